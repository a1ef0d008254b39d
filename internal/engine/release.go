package engine

import (
	"context"
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/kernel"
)

// NoDeadline is the method of the proof that a machine without deadlines has no timelock.
const NoDeadline = "no deadline"

// A Release proves that there is no timelock, since a few moves lift any deadline that is due.
type Release struct {
	w *Workspace
	q Question
	// moves returns how many moves are worth considering. Each further one makes the formulas much larger.
	moves func() int
	// tried is the most that have failed with the invariants of the later rounds, whatever the budget.
	tried int
}

// NewRelease returns the engine that considers up to so many moves, which may grow from step to step.
func (w *Workspace) NewRelease(q Question, moves func() int) *Release {
	return &Release{w: w, q: q, moves: moves, tried: -1}
}

// Step implements Engine.
func (r *Release) Step(ctx context.Context, b Budget) (*Finding, error) {
	if len(r.w.m.Deadlines) == 0 {
		th, err := r.w.Check(ctx, nil, r.q.Title, &kernel.Release{})
		if err != nil {
			return nil, err
		}
		return &Finding{Theorems: []*kernel.Theorem{th}, Method: NoDeadline}, nil
	}
	known, err := r.w.timedKnowledge(ctx, b.Round)
	if err != nil {
		return nil, err
	}
	solver := r.w.effortAt(0, b.Round).Solver
	solver.Native, solver.NativeWork = true, b.Proof
	lemmas := slices.Concat(slices.DeleteFunc(slices.Clone(known.theorems), bulky), r.q.given())
	final := b.Round > 0
	for moves := r.tried + 1; moves <= r.moves(); moves++ {
		th, err := r.w.Check(ctx, solver, r.q.Title, &kernel.Release{Moves: moves}, lemmas...)
		if th != nil {
			return &Finding{Theorems: []*kernel.Theorem{th}, Method: fmt.Sprint(known.k, "-induction"), Known: known}, nil
		}
		refused, err := refusal(err)
		if err != nil {
			return nil, err
		}
		final = final && !outOfBudget(refused.GaveUp)
		if final {
			r.tried = moves
		}
	}
	return nil, nil
}

func bulky(th *kernel.Theorem) bool {
	return slices.ContainsFunc(kernel.FactsOf(th), func(f kernel.Fact) bool { return f.Hint != nil && f.Hint.Bulky })
}

// Progress implements Engine.
func (r *Release) Progress() Progress {
	reached := fmt.Sprintf("no proof that every deadline can be lifted in moves up to %d", r.moves())
	return Progress{Engine: "release", Reached: reached, Done: r.tried >= r.moves()}
}
