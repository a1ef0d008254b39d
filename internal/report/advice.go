package report

import (
	"slices"
	"strings"

	"github.com/blprove/blprove/lemmas"
)

const inductionTitle = "Counterexample to induction (its first state may be unreachable)"

// advice writes what is proved, what breaks what, and the first counterexample; with Witnesses, all of them.
func (t *Text) advice(r *lemmas.Result) {
	a := r.Advice
	t.provedLemmas(r)
	t.wrap(indent, inductionSummary(a))
	for _, l := range a.Lemmas {
		if fate := fateOf(a, l); !l.Proved && fate != "" {
			t.wrap(indent+"  ", titleOf(l)+" "+fate)
			if l.Formula != "" && strings.Contains(l.Name, "/") {
				t.printf("%s    %s\n", indent, l.Formula)
			}
		}
	}
	for i, f := range a.Failures {
		if i > 0 && !t.Witnesses {
			t.wrap(indent, "-v shows "+Count(len(a.Failures)-1, "more counterexample")+".")
			break
		}
		t.failure(f)
	}
}

// provedLemmas prints the inferred ones as hints to paste, each once for a machine.
func (t *Text) provedLemmas(r *lemmas.Result) {
	const most = 12
	var hints []string
	var found []lemmas.Lemma
	for _, l := range r.Advice.Lemmas {
		switch {
		case l.Proved && l.Kind == "hint":
			hints = append(hints, l.Name)
		case l.Proved && l.Kind == "inferred" && l.Formula != "" && !t.advised[r.Machine+" "+l.Name]:
			found = append(found, l)
		}
	}
	if len(hints) > 0 {
		t.wrap(indent, "Proved hints: "+strings.Join(hints, ", "))
	}
	if len(found) == 0 {
		return
	}
	if t.advised == nil {
		t.advised = map[string]bool{}
	}
	// Those that something rests on have cells, and go first.
	slices.SortStableFunc(found, func(a, b lemmas.Lemma) int { return len(b.Cells) - len(a.Cells) })
	t.wrap(indent, "Found and proved, to paste as hints:")
	for i, l := range found {
		if i >= most && l.Cells == nil && !t.Witnesses {
			t.wrap(indent, "-v shows "+Count(len(found)-i, "more hint")+".")
			break
		}
		t.advised[r.Machine+" "+l.Name] = true
		t.printf("%shint %s: %s\n", indent, l.Name, l.Formula)
	}
}

func titleOf(l lemmas.Lemma) string {
	if l.Kind == "hint" {
		return "hint " + l.Name
	}
	return l.Name
}

// inductionSummary heads the fates of the open lemmas.
func inductionSummary(a *lemmas.Advice) string {
	at := ""
	if len(a.Sizes) > 0 {
		at = " at sizes up to " + strings.ReplaceAll(Sizes(a.Sizes), ",", " ")
	}
	if len(a.Sizes) > 0 && slices.ContainsFunc(a.Failures, func(f lemmas.Failure) bool { return exceeds(f.Trace.Sizes, a.Sizes) }) {
		at += ", and at some larger ones"
	}
	has := func(status lemmas.CellStatus) bool {
		return slices.ContainsFunc(a.Lemmas, func(l lemmas.Lemma) bool { return len(causesWith(l, status)) > 0 })
	}
	switch {
	case has(lemmas.CellBroken):
		return "Where induction fails" + at + ":"
	case has(lemmas.CellNotKnown) || a.Partial:
		return "No counterexample to induction was found" + at + ", but the solver gave up or time ran out."
	}
	return "There is no counterexample to induction" + at + ". It takes larger sizes, or the solver could not finish the proof."
}

func exceeds(sizes, bounds map[string]int) bool {
	for name, size := range sizes {
		if size > bounds[name] {
			return true
		}
	}
	return false
}

func causesWith(l lemmas.Lemma, status lemmas.CellStatus) []string {
	var causes []string
	for _, c := range l.Cells {
		if c.Status == status {
			causes = append(causes, c.Cause)
		}
	}
	return causes
}

// fateOf says what keeps an open lemma from being proved, or returns "" if nothing is known to.
func fateOf(a *lemmas.Advice, l lemmas.Lemma) string {
	broken, unknown := causesWith(l, lemmas.CellBroken), causesWith(l, lemmas.CellNotKnown)
	if len(broken) > 0 && len(a.Causes) > 0 && broken[0] == a.Causes[0].Name {
		return "is false at the start"
	}
	var parts, open []string
	if len(broken) > 0 {
		parts = append(parts, "is broken by "+strings.Join(broken, ", "))
	}
	switch {
	case len(unknown) > 0 && len(unknown) == len(l.Cells):
		parts = append(parts, "is not known to be preserved, nor to be broken")
	case len(unknown) > 0:
		parts = append(parts, "is not known for "+strings.Join(unknown, ", "))
	}
	for _, other := range a.Lemmas {
		if !other.Proved && slices.ContainsFunc(l.Cells, func(c lemmas.Cell) bool { return slices.Contains(c.Support, other.Name) }) {
			open = append(open, other.Name)
		}
	}
	if len(parts) == 0 && len(open) > 0 {
		return "is preserved, given " + strings.Join(open, ", ")
	}
	return strings.Join(parts, "; ")
}

func (t *Text) failure(f lemmas.Failure) {
	title := inductionTitle
	if !f.Trace.Arbitrary {
		title = "Initial state"
	}
	t.Trace(title, f.Trace)
	t.wrap(indent+"  ", outcomeOf(f))
}

// outcomeOf says what a failure ends in.
func outcomeOf(f lemmas.Failure) string {
	text := "After " + f.Cause + ", " + f.Lemma + " is false"
	if !f.Trace.Arbitrary {
		text = "There " + f.Lemma + " is false"
	}
	if len(f.For) > 0 {
		text += " for " + strings.Join(equations(f.For), ", ")
	}
	return text + "."
}
