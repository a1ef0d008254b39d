package bmc

import (
	"context"
	"slices"
	"time"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// Bounds delimit a search to paths of From to To steps.
type Bounds struct {
	From, To int
	// Limit bounds the time; 0 is no bound.
	Limit time.Duration
	// Plain switches the reductions off. They change the time that a search takes, never its outcome.
	Plain bool
}

// Progress says how far a search came.
type Progress struct {
	// Next is the least length that is not ruled out.
	Next  int
	Found bool
	// GaveUp is the reason if the search ended at an unknown answer.
	GaveUp string
}

// An unrolling is a path that is being asserted, step by step.
type unrolling struct {
	*transition.Path
	solver *smt.Solver
	plain  bool
	// seen holds, for each element of each symmetric set, the condition that it was picked so far.
	seen map[string][]*logic.Term
}

func (u *unrolling) assert(k int, groups ...[]logic.Fact) {
	for _, f := range u.Facts(k, groups...) {
		u.solver.Assert(f.Term)
	}
}

// move asserts that step k is possible, and picks no element before the one that precedes it.
func (u *unrolling) move(k int) {
	u.assert(k, u.Move)
	for i := 0; i < len(u.Mentions) && !u.plain; i++ {
		m := u.Mentions[i]
		if u.seen[m.Set] == nil {
			u.seen[m.Set] = slices.Repeat([]*logic.Term{u.B.False}, len(m.Picks))
		}
		seen := u.seen[m.Set]
		for j, pick := range slices.Backward(m.Picks) {
			if pick = u.At(k, pick); j > 0 {
				u.solver.Assert(u.B.Implies(pick, seen[j-1]))
			}
			seen[j] = u.B.Or(seen[j], pick)
		}
	}
}

// lengthen makes a path of n-1 steps one of n.
func (u *unrolling) lengthen(n int) {
	if n > 1 && !u.plain {
		u.assert(n-2, u.Busy())
	}
	if n > 1 {
		u.assert(n-2, u.Completion)
	}
	if n > 0 {
		u.move(n - 1)
	}
}

func (u *unrolling) trace(steps int) transition.Trace {
	return transition.Trace{Steps: steps, Value: func(k int, t *logic.Term) *logic.Term {
		value, err := u.solver.Value(u.At(k, t))
		if err != nil {
			logic.Abort(err)
		}
		return value
	}}
}

// unroll runs search on a new unrolling, in a fresh solver so that traces are the same in every run.
func (e *Engine) unroll(ctx context.Context, initial bool, bounds Bounds, search func(*unrolling) error) error {
	return e.pool.With(ctx, e.sys.B, smt.Options{Limit: bounds.Limit, Fresh: true}, func(solver *smt.Solver) error {
		u := &unrolling{e.path(pathKey{initial, -1, 0}), solver, bounds.Plain, map[string][]*logic.Term{}}
		if u.assert(0, e.sys.Always); initial {
			u.assert(0, e.sys.Initially)
		}
		return search(u)
	})
}

// Search looks for a shortest path from an initial state that ends in one of the goals, and calls found
// with it while the solver has the model. Only the last step of a path may be idle.
func (e *Engine) Search(ctx context.Context, goals []transition.Predicate, bounds Bounds, found func(goal int, t transition.Trace) error) (Progress, error) {
	// Once a length is hard, a solver does the next one several times faster if it has not seen the shorter ones.
	const hard = 50 * time.Millisecond
	progress := Progress{Next: bounds.From}
	for over := false; !over && progress.Next <= bounds.To; {
		err := e.unroll(ctx, true, bounds, func(u *unrolling) (err error) {
			if began := time.Now(); bounds.Limit > 0 {
				defer func() { bounds.Limit = max(bounds.Limit-time.Since(began), 1) }()
			}
			for n, slow := 0, false; n <= bounds.To && !slow; n++ {
				if u.lengthen(n); n < progress.Next {
					continue
				}
				began := time.Now()
				if over, err = u.reach(n, goals, &progress, found); over || err != nil {
					return err
				}
				progress.Next, slow = n+1, time.Since(began) > hard
			}
			return nil
		})
		if err != nil {
			return progress, err
		}
	}
	return progress, nil
}

// Escape looks for one step that leads from a state in which the lemmas hold, reachable or not, to a goal.
func (e *Engine) Escape(ctx context.Context, lemmas, goals []transition.Predicate, limit time.Duration, found func(goal int, t transition.Trace) error) (Progress, error) {
	var progress Progress
	err := e.unroll(ctx, false, Bounds{Limit: limit}, func(u *unrolling) error {
		u.assert(0, facts(lemmas, transition.OnState))
		u.move(0)
		_, err := u.reach(1, goals, &progress, func(goal int, t transition.Trace) error {
			t.Arbitrary = true
			return found(goal, t)
		})
		return err
	})
	return progress, err
}

// reach asks whether the path can end in a goal after n steps, and reports whether the search is over.
func (u *unrolling) reach(n int, goals []transition.Predicate, progress *Progress, found func(int, transition.Trace) error) (bool, error) {
	var flags, samples []*logic.Term
	possible := false
	for _, g := range goals {
		// The witnesses of a goal's existentials tell the interpreter which values to try.
		met := u.B.Not(u.B.Open(u.B.Not(u.ending(n, g)), "sample", func(c *logic.Term) { samples = append(samples, c) }))
		flags, possible = append(flags, u.solver.Flag(met)), possible || met != u.B.False
	}
	if !possible {
		return false, nil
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
	goal, t := slices.Index(met, true), u.trace(n)
	t.Open, progress.Found = goals[goal].Place == transition.OnMove || goals[goal].Place == transition.OnStep, true
	for _, c := range samples {
		t.Samples = append(t.Samples, t.Value(0, c))
	}
	return true, found(goal, t)
}

// ending says that a path of n steps ends in g.
func (u *unrolling) ending(n int, g transition.Predicate) *logic.Term {
	switch {
	case n == 0 && (g.Place == transition.OnState || g.Place == transition.OnStart):
		return u.At(0, g.Term)
	case n == 0 || g.Place == transition.OnStart:
		return u.B.False
	case g.Place == transition.OnMove:
		return u.At(n-1, g.Term)
	case g.Place == transition.OnStep:
		return u.B.And(u.At(n-1, g.Term), u.At(n-1, u.All(u.Completion)))
	}
	return u.B.And(u.At(n, g.Term), u.At(n-1, u.All(u.Completion)))
}
