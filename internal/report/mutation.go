package report

import (
	"fmt"
	"slices"

	"github.com/blprove/blprove/lemmas"
)

// Mutant writes one line for a mutant.
func (t *Text) Mutant(m lemmas.Mutant) {
	fate := ""
	switch {
	case m.Fate == lemmas.Undecided:
		fate = fmt.Sprintf("  (%s is neither proved nor refuted)", m.Claim)
	case m.Moves != nil:
		fate = fmt.Sprintf("  (by %s, in %s)", m.Claim, Count(*m.Moves, "move"))
	case m.Fate == lemmas.Killed:
		fate = fmt.Sprintf("  (by %s)", m.Claim)
	}
	t.printf("%-10s %s:%d:%d: %s%s\n", m.Fate, m.File, m.Line, m.Column, m.Edit, fate)
}

// Mutation writes the mutants that were not killed, by source line, and the totals.
func (t *Text) Mutation(m *lemmas.Mutation) {
	for _, r := range m.Claims {
		if r.Verdict != lemmas.Proved && r.Cause == "" {
			t.printf("%s is %s before any mutation, and so kills nothing\n", r.ID, r.Verdict)
		}
	}
	left := slices.DeleteFunc(slices.Clone(m.Mutants), func(m lemmas.Mutant) bool { return m.Fate == lemmas.Killed })
	if len(left) > 0 {
		t.printf("\nSurvivors:\n")
	}
	undecided := 0
	for _, mutant := range left {
		if t.Mutant(mutant); mutant.Fate == lemmas.Undecided {
			undecided++
		}
	}
	t.printf("\n%s: %d killed, %d survived, %d undecided\n", Count(len(m.Mutants), "mutant"), len(m.Mutants)-len(left), len(left)-undecided, undecided)
}
