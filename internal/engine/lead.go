package engine

import (
	"context"
	"fmt"
	"slices"

	"github.com/blprove/blprove/bmc"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// Lead returns a counterexample to induction: a step, at the least size, that breaks one of the facts from a state
// which meets them, all that is known, and all that the solver gave up on.
func (s *Search) Lead(ctx context.Context, known *Knowledge, work smt.Work) (run *sim.Execution, err error) {
	own := slices.DeleteFunc(slices.Clone(s.facts), func(f kernel.Fact) bool { return !f.OfStates() })
	hypotheses := slices.Concat(kernel.FactsOf(known.theorems...), known.undecided, own)
	for _, f := range s.All {
		err = attempt(func() error {
			in := s.w.instance(ctx, s.w.m, f.Sizes)
			_, err := in.engine().EscapeWithin(ctx, in.Predicates(hypotheses...), in.breaches(s.facts), bmc.Bounds{Work: work},
				func(i int, trace transition.Trace) (err error) {
					run, err = in.replay(trace, leaving(own, s.facts[i]))
					return err
				})
			return err
		})
		if run != nil || err != nil && !Limited(err) {
			return run, err
		}
	}
	return nil, nil
}

// leaving returns the check that a run starts within some facts and breaks another. Evaluating them reads the
// part of the state that is worth showing.
func leaving(within []kernel.Fact, broken kernel.Fact) check {
	return func(x *sim.Execution) error {
		for _, f := range within {
			breach, _ := f.Breach()
			outside, err := x.World.Holds(breach.Condition.Formula, x.First, nil)
			if outside && err == nil {
				return fmt.Errorf("it starts outside %s", f.Name)
			}
		}
		return breaking(broken)(x)
	}
}
