package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/blprove/blprove/lemmas"
)

// Trace writes a run as a numbered list of moves, each with only what it changed.
func (t *Text) Trace(title string, trace *lemmas.Trace) {
	title += ", " + Count(trace.Moves, "move")
	if len(trace.Sizes) > 0 {
		title += ", at " + strings.ReplaceAll(Sizes(trace.Sizes), ",", " ")
	}
	t.wrap(indent, title+":")
	const inner = indent + "  "
	t.contents(inner, "with ", trace.Constants)
	t.contents(inner, "from ", trace.Start)
	timeWidth := 0
	for _, s := range trace.Steps {
		timeWidth = max(timeWidth, len(s.Time))
	}
	now := "0"
	for i, s := range trace.Steps {
		if trace.Loop != nil && *trace.Loop == i {
			t.printf("%sfrom here on, for ever:\n", inner)
		}
		head := fmt.Sprintf("%2d.", i+1)
		if s.Together {
			head = "  &"
		}
		if now = s.Time; now != "" {
			head += fmt.Sprintf(" t=%-*s ", timeWidth, now)
		}
		t.step(inner+head+" ", s)
	}
	switch {
	case trace.Loop != nil && trace.End != "":
		t.printf("%sand again from move %d, at t=%s\n", inner, *trace.Loop+1, trace.End)
	case trace.Loop != nil:
		t.printf("%sand again from move %d\n", inner, *trace.Loop+1)
	case trace.End != "" && trace.End != now:
		t.printf("%sthen time passes until t=%s\n", inner, trace.End)
	}
	if trace.Subject != "" {
		t.wrap(inner, "The goal never comes for "+trace.Subject+".")
	}
	for _, fault := range trace.Faults {
		t.printf("%s%s\n", inner, fault)
	}
}

func equations(contents []lemmas.Content) []string {
	var parts []string
	for _, c := range contents {
		parts = append(parts, c.Location+" = "+c.Value)
	}
	return parts
}

func (t *Text) contents(prefix, lead string, contents []lemmas.Content) {
	if parts := equations(contents); len(parts) > 0 {
		parts[0] = lead + parts[0]
		t.wrapParts(prefix, parts, ", ")
	}
}

// Invocation writes an action as the rule has it, with the values of its arguments.
func Invocation(a lemmas.Action) string {
	if len(a.Args) == 0 {
		return a.Macro
	}
	return a.Macro + "(" + strings.Join(a.Args, ", ") + ")"
}

// Deeds says in a few words what a move did: its macros, the reads that are watched, and its own updates.
func Deeds(s lemmas.Step) []string {
	var deeds []string
	for _, read := range equations(s.Reads) {
		deeds = append(deeds, "reads "+read)
	}
	for _, c := range s.Changes {
		if c.Action == nil {
			deeds = append(deeds, c.Location+" := "+c.Value)
		}
	}
	for _, a := range s.Actions {
		deed := Invocation(a)
		if len(a.To) > 0 {
			deed += " to " + strings.Join(a.To, " and ")
		} else if a.Idle {
			deed += " to no effect"
		}
		deeds = append(deeds, deed)
	}
	if len(deeds) == 0 {
		return []string{"changes nothing"}
	}
	return deeds
}

// Decisions lists the inputs and choices of a move that its macros do not show already.
func Decisions(s lemmas.Step) []string {
	return equations(slices.DeleteFunc(slices.Concat(s.Inputs, s.Choices), func(c lemmas.Content) bool {
		return c.Value != "true" && c.Value != "false" && slices.ContainsFunc(s.Actions, func(a lemmas.Action) bool {
			return slices.Contains(a.To, c.Value) || slices.Contains(a.Args, c.Value)
		})
	}))
}

func (t *Text) step(head string, s lemmas.Step) {
	line := head + s.Agent + ": " + strings.Join(Deeds(s), ", ")
	if decisions := Decisions(s); len(decisions) > 0 {
		line += "  [" + strings.Join(decisions, ", ") + "]"
	}
	t.printf("%s\n", line)
	// What the macros changed is grouped by argument, which is mostly an agent.
	var groups []string
	changes := map[string][]string{}
	for _, c := range s.Changes {
		if name, args, _ := strings.Cut(c.Location, "("); c.Action != nil {
			if changes[args] == nil {
				groups = append(groups, args)
			}
			changes[args] = append(changes[args], name+" := "+c.Value)
		}
	}
	for _, args := range groups {
		if args != "" {
			changes[args][0] = "at " + strings.TrimSuffix(args, ")") + ": " + changes[args][0]
		}
		t.wrapParts(strings.Repeat(" ", len(head)+2), changes[args], ", ")
	}
}

// Simulation writes a random run.
func (t *Text) Simulation(s lemmas.Simulation) {
	t.printf("%s, seed %d\n", s.Machine, s.Seed)
	if s.Trace != nil {
		t.Trace("Run", s.Trace)
	}
	if len(s.Broken) > 0 {
		t.wrap(indent, "The run breaks "+strings.Join(s.Broken, ", ")+".")
	}
	if len(s.Unchecked) > 0 {
		t.wrap(indent, "Not checked, for too many cases or lack of time: "+strings.Join(s.Unchecked, ", ")+".")
	}
	if s.Ended != "" {
		t.wrap(indent, "The run ends here: "+s.Ended+".")
	}
}
