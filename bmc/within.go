package bmc

import (
	"context"
	"slices"
	"strconv"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// Within is Search in one query, for a path of any length within the bounds. The path need not be a shortest one, so
// the solver is spared the lengths that just fail, which are the hardest.
func (e *Engine) Within(ctx context.Context, goals []transition.Predicate, bounds Bounds, found func(goal int, t transition.Trace) error) (Progress, error) {
	progress := Progress{Next: bounds.From}
	err := e.unroll(ctx, true, bounds, func(u *unrolling) error {
		var ends []end
		for n := 0; n <= bounds.To; n++ {
			u.needed = u.B.Const("reaches!"+strconv.Itoa(n), logic.Bool)
			if n > 0 {
				u.solver.Assert(u.B.Implies(u.needed, u.B.Const("reaches!"+strconv.Itoa(n-1), logic.Bool)))
			}
			u.lengthen(n)
			if n >= bounds.From {
				ends = append(ends, u.ends(n, goals)...)
			}
		}
		over, err := u.reachAny(ends, &progress, found)
		if !over {
			progress.Next = bounds.To + 1
		}
		return err
	})
	return progress, err
}

// An end is a way for a path to meet a goal.
type end struct {
	goal, steps int
	// open is set if the goal is about the last step, and not the state after it.
	open bool
	// possible is unset if the goal is plainly false there.
	possible bool
	flag     *logic.Term
	// samples are the witnesses of the goal's existentials. They tell the interpreter which values to try.
	samples []*logic.Term
}

// ends lists the ways to meet a goal after n steps.
func (u *unrolling) ends(n int, goals []transition.Predicate) []end {
	var ends []end
	for i, g := range goals {
		e := end{goal: i, steps: n, open: g.Place == transition.OnMove || g.Place == transition.OnStep}
		met := u.B.Not(u.B.Open(u.B.Not(u.ending(n, g)), "sample", func(c *logic.Term) { e.samples = append(e.samples, c) }))
		e.flag, e.possible = u.solver.Flag(u.B.And(u.needed, met)), met != u.B.False
		ends = append(ends, e)
	}
	return ends
}

// reachAny asks whether the path can have one of some ends, and reports whether the search is over.
func (u *unrolling) reachAny(ends []end, progress *Progress, found func(int, transition.Trace) error) (bool, error) {
	if !slices.ContainsFunc(ends, func(e end) bool { return e.possible }) {
		return false, nil
	}
	progress.Asked = true
	flags := make([]*logic.Term, len(ends))
	for i, e := range ends {
		flags[i] = e.flag
	}
	switch result, err := u.solver.Check(u.B.Or(flags...)); {
	case err != nil || result == smt.Unknown:
		progress.GaveUp = u.solver.Reason()
		return true, err
	case result == smt.Unsat:
		return false, nil
	}
	met, err := u.solver.Flags(flags)
	if err != nil {
		return true, err
	}
	e := ends[slices.Index(met, true)]
	t := u.trace(e.steps)
	t.Open, progress.Found = e.open, true
	for _, c := range e.samples {
		t.Samples = append(t.Samples, t.Value(0, c))
	}
	return true, found(e.goal, t)
}
