package engine

import (
	"slices"
	"testing"

	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/internal/validity"
	"github.com/blprove/blprove/smt"
)

func TestAHintThatTheSolverGivesUpOnIsUndecided(t *testing.T) {
	m := spectest.Machine(t, `function asked(Node), served(Node) : Bool = false
		module Node
			if asked(Me) then served(Me) := true else asked(Me) := true endif
		hint right: forall n in Node: served(n) implies asked(n)
		hint wrong: forall n in Node: asked(n) implies served(n)`)
	pool := spectest.Pool(t, "z3")
	w := NewWorkspace(t.Context(), pool, m, Options{})
	known := &Knowledge{open: w.candidates(), k: 1}
	for _, c := range []struct {
		work               smt.Work
		dropped, undecided []string
	}{
		{1, []string{"right", "wrong"}, []string{"right", "wrong"}},
		{4_000_000, []string{"wrong"}, nil},
	} {
		var err error
		known, err = w.strengthen(t.Context(), known, known.open, effort{k: 1, Solver: validity.Solver{Pool: pool, Work: c.work}})
		if err != nil {
			t.Fatal(err)
		}
		_, dropped := known.Hints()
		if !slices.Equal(dropped, c.dropped) || !slices.Equal(known.Undecided(), c.undecided) || outOfBudget(known.gaveUp) != (c.undecided != nil) {
			t.Errorf("with work %d: dropped %v, undecided %v, since %q", c.work, dropped, known.Undecided(), known.gaveUp)
		}
	}
}
