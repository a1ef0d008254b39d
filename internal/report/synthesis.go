package report

import (
	"strings"

	"github.com/blprove/blprove/lemmas"
)

// Synthesis writes a condition with the evidence for each direction.
func (t *Text) Synthesis(s *lemmas.Synthesis) {
	t.printf("%s\n\n", s.Condition)
	switch {
	case s.Sufficient && s.Necessary:
		t.printf("This condition is exact.\n")
	case s.Sufficient:
		t.printf("This condition is sufficient. That it is necessary could not be checked.\n")
	case s.Necessary:
		t.printf("This condition is necessary. That it is sufficient could not be proved.\n")
	default:
		t.printf("Neither direction could be checked.\n")
	}
	switch {
	case s.Condition == "false" && s.Necessary:
		t.printf("The claims hold for no value of the parameters.\n")
	case s.Condition == "true" && s.Sufficient:
		t.printf("The claims hold for every value of the parameters.\n")
	}
	if len(s.Integers) > 0 {
		t.printf("It speaks only of whole values of %s.\n", strings.Join(s.Integers, ", "))
	}
	if len(s.Skipped) > 0 {
		t.printf("It is about safety claims, and says nothing of %s.\n", strings.Join(s.Skipped, ", "))
	}
	for _, r := range s.Claims {
		if r.Verdict == lemmas.Vacuous && s.Condition != "false" {
			t.printf("Where it is true, %s is vacuous.\n", r.ID)
		}
	}
	if len(s.Ignored) > 0 {
		t.printf("It takes the place of the assumption %s.\n", strings.Join(s.Ignored, ", "))
	}
	t.printf("\nOutside:\n")
	for _, r := range s.Regions {
		t.printf("%s%s breaks in %s where %s\n", indent, r.Claim, Count(r.Trace.Moves, "move"), r.Condition)
		if t.Witnesses {
			t.Trace("Counterexample", r.Trace)
		}
	}
	t.printf("\nInside:\n")
	inside := Text{Out: t.Out}
	for _, r := range s.Claims {
		inside.IDWidth = max(inside.IDWidth, len(r.ID))
	}
	for _, r := range s.Claims {
		inside.Result(r)
	}
}
