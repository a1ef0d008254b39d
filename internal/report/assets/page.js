"use strict";

// Without a script every move's panel shows. With it one does, and the last comes first: it is the point of the run.
for (const run of document.querySelectorAll(".run")) {
  const panels = run.querySelectorAll(".panel");
  const moves = run.querySelectorAll("[data-move]");
  const buttons = run.querySelectorAll("[data-step]");
  let current;
  const show = (n) => {
    current = Math.max(0, Math.min(n, panels.length - 1));
    panels.forEach((panel, i) => { panel.hidden = i !== current; });
    moves.forEach((move, i) => move.classList.toggle("current", i === current));
    // On a narrow screen the chart follows the move.
    const frame = run.querySelector(".scroll");
    const text = run.querySelectorAll(".move")[current]?.querySelector(".message, .own");
    if (text) frame.scrollLeft += text.getBoundingClientRect().left - frame.getBoundingClientRect().left - 40;
    buttons.forEach((button) => button.setAttribute("aria-disabled", !panels[current + Number(button.dataset.step)]));
  };
  moves.forEach((move, i) => move.addEventListener("click", () => show(i)));
  buttons.forEach((button) => button.addEventListener("click", () => show(current + Number(button.dataset.step))));
  run.addEventListener("keydown", (event) => {
    const next = { ArrowLeft: current - 1, ArrowRight: current + 1, Home: 0, End: panels.length }[event.key];
    if (next !== undefined && !event.altKey && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      show(next);
    }
  });
  run.querySelector(".controls").hidden = false;
  show(panels.length);
}

// A link to a claim opens it.
const reveal = (hash) => {
  const claim = document.getElementById(decodeURIComponent(hash.slice(1)));
  if (claim) claim.open = true;
};
document.addEventListener("click", (event) => reveal(event.target.closest("a[href^='#']")?.getAttribute("href") ?? ""));
addEventListener("hashchange", () => reveal(location.hash));
reveal(location.hash);
