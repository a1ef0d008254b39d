package ctl

import (
	"testing"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
)

// checker has a node for each pair of a state and the next one. The atom home is true in state 0, and away elsewhere.
func checker(explored []bool, fairness []*asm.Fairness, moves ...[2]int32) *Checker {
	k := &sim.Kripke{Explored: explored}
	for _, m := range moves {
		k.Nodes = append(k.Nodes, sim.Node{State: m[0], Next: []int32{m[1]}})
	}
	c := newChecker(k, fairness, func(atom asm.Term) func(int) bool {
		return func(n int) bool { return atom == truth.Atom || (atom == home.Atom) == (k.Nodes[n].State == 0) }
	})
	c.prepare()
	return c
}

var (
	truth = &asm.Formula{Atom: &asm.Variable{Name: "true"}}
	home  = &asm.Formula{Atom: &asm.Variable{Name: "home"}}
	away  = &asm.Formula{Atom: &asm.Variable{Name: "away"}}
)

func op(o asm.TemporalOp, args ...*asm.Formula) *asm.Formula { return &asm.Formula{Op: o, Args: args} }

func TestAnswers(t *testing.T) {
	leaving := []*asm.Fairness{{Then: away.Atom}}
	whole := checker([]bool{true, true}, nil, [2]int32{0, 0}, [2]int32{0, 1}, [2]int32{1, 1})
	fair := checker([]bool{true, true}, leaving, [2]int32{0, 0}, [2]int32{0, 1}, [2]int32{1, 1})
	unfair := checker([]bool{true}, leaving, [2]int32{0, 0})
	part := checker([]bool{true, true, false}, nil, [2]int32{0, 1}, [2]int32{1, 2})
	efAway, afAway := op(asm.EU, truth, away), op(asm.Neg, op(asm.EG, home))
	for i, c := range []struct {
		check func(*asm.Formula) (Answer, sim.Path)
		f     *asm.Formula
		want  Answer
	}{
		{whole.Check, efAway, Holds},
		{whole.Check, op(asm.EX, away), Fails}, // one initial node stays at home
		{whole.Check, afAway, Fails},
		{fair.Check, afAway, Holds},
		{unfair.Check, afAway, Vacuous},
		{part.Check, efAway, Holds},
		{part.Check, op(asm.EX, op(asm.EU, truth, home)), Open},
		{whole.CheckLinear, efAway, Fails},
		{fair.CheckLinear, efAway, Holds},
		{part.CheckLinear, op(asm.EX, op(asm.EU, truth, home)), Open},
	} {
		if got, _ := c.check(c.f); got != c.want {
			t.Errorf("row %d has the answer %d, not %d", i, got, c.want)
		}
	}
}
