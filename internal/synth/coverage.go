package synth

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/linear"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/smt"
)

// confirmation bounds each query of a coverage.
var confirmation = smt.Options{Work: 50_000_000}

// A coverage is the claim that at each point of a region some reals make timing true.
type coverage struct {
	b              *logic.Builder
	parameters     []*logic.Term
	region, timing *logic.Term
	// projection proposes the proof.
	projection *linear.Projection
}

// confirm has the solver check a chain of implications from the region to timing. Each link may give one real
// that is no parameter a new value, so no query has a quantifier.
func (c coverage) confirm(ctx context.Context, pool *smt.Pool) (confirmed bool, err error) {
	err = pool.With(ctx, c.b, confirmation, func(solver *smt.Solver) error {
		goals := []*logic.Term{c.timing}
		for _, step := range append(c.projection.Steps(), linear.Step{Rest: []*logic.Term{c.region}}) {
			valid, err := c.link(solver, step, goals)
			if !valid {
				return err
			}
			goals = step.Rest
		}
		confirmed = true
		return nil
	})
	return confirmed, err
}

// link reports whether the rest of a step implies the goals, given its witness.
func (c coverage) link(solver *smt.Solver, step linear.Step, goals []*logic.Term) (bool, error) {
	if step.Gone != nil && (step.Gone.Sort != logic.Real || slices.Contains(c.parameters, step.Gone)) {
		return false, nil
	}
	witnessed := c.b.Rewriter(func(f *logic.Func, _ []*logic.Term) *logic.Term {
		if step.Gone != nil && f == step.Gone.Func {
			return step.Witness
		}
		return nil
	})
	var open []*logic.Term
	for _, goal := range goals {
		goal = witnessed.Rewrite(goal)
		if !slices.Contains(step.Rest, goal) {
			open = append(open, goal)
		}
	}
	result, err := solver.Check(append(slices.Clip(step.Rest), c.b.Not(c.b.And(open...)))...)
	return result == smt.Unsat, err
}
