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
	// Work bounds each query, and no new one is begun once the search has used as much; 0 is no bound.
	Work smt.Work
}

// Progress says how far a search came.
type Progress struct {
	// Next is the least length that is not ruled out.
	Next  int
	Found bool
	// GaveUp is the reason if the search ended at an unknown answer.
	GaveUp string
	// Asked is set if a search for paths has needed the solver: the goals were not plainly out of reach.
	Asked bool
}

// An unrolling is a path that is being asserted, step by step.
type unrolling struct {
	*transition.Path
	solver *smt.Solver
	plain  bool
	// needed is the condition under which the step that is being added belongs to the path.
	needed *logic.Term
	// seen holds, for each element of each symmetric set, the condition that it was picked so far.
	seen map[string][]*logic.Term
}

func (u *unrolling) assert(k int, groups ...[]logic.Fact) {
	for _, f := range u.Facts(k, groups...) {
		u.solver.Assert(u.B.Implies(u.needed, f.Term))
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
				u.solver.Assert(u.B.Implies(u.B.And(u.needed, pick), seen[j-1]))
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

// unroll runs search on a new unrolling of a path.
func (e *Engine) unroll(ctx context.Context, initial bool, bounds Bounds, search func(*unrolling) error) error {
	return e.pool.With(ctx, e.sys.B, smt.Options{Limit: bounds.Limit, Work: bounds.Work}, func(solver *smt.Solver) error {
		u := &unrolling{solver: solver, plain: bounds.Plain, needed: e.sys.B.True, seen: map[string][]*logic.Term{}}
		if initial {
			u.Path = e.paths.Initial()
			u.assert(0, e.sys.Always, e.sys.Initially)
		} else {
			u.Path = e.paths.Arbitrary()
			u.assert(0, e.sys.Always)
		}
		return search(u)
	})
}

// Search looks for a shortest path from an initial state that ends in one of the goals, and calls found
// with it while the solver has the model. Only the last step of a path may be idle.
func (e *Engine) Search(ctx context.Context, goals []transition.Predicate, bounds Bounds, found func(goal int, t transition.Trace) error) (Progress, error) {
	s := search{goals: goals, bounds: bounds, found: found, progress: Progress{Next: bounds.From}}
	for began := time.Now(); !s.over && s.progress.Next <= bounds.To; {
		if err := e.unroll(ctx, true, s.bounds, s.deepen); err != nil {
			return s.progress, err
		}
		if bounds.Limit > 0 {
			s.bounds.Limit = max(bounds.Limit-time.Since(began), 1)
		}
	}
	return s.progress, nil
}

type search struct {
	goals    []transition.Predicate
	bounds   Bounds
	found    func(goal int, t transition.Trace) error
	progress Progress
	spent    smt.Work
	over     bool
}

// deepen tries longer and longer paths until one length is hard. A solver then does the next one several times
// faster if it has not seen the shorter ones.
func (s *search) deepen(u *unrolling) (err error) {
	const hard smt.Work = 250_000
	var spent smt.Work
	for n := 0; n <= s.bounds.To; n++ {
		u.lengthen(n)
		if n < s.progress.Next {
			continue
		}
		s.over, err = u.reach(n, s.goals, &s.progress, s.found)
		if s.over || err != nil {
			return err
		}
		s.progress.Next = n + 1
		before := spent
		if spent, err = u.solver.Spent(); err != nil {
			return err
		}
		s.spent += spent - before
		s.over = s.bounds.Work > 0 && s.spent >= s.bounds.Work
		if s.over || spent-before > hard {
			return nil
		}
	}
	return nil
}

// Escape is EscapeWithin with a limit on the time.
func (e *Engine) Escape(ctx context.Context, lemmas, goals []transition.Predicate, limit time.Duration, found func(goal int, t transition.Trace) error) (Progress, error) {
	return e.EscapeWithin(ctx, lemmas, goals, Bounds{Limit: limit}, found)
}

// EscapeWithin looks for one step that leads from a state in which the lemmas hold, reachable or not, to a goal.
func (e *Engine) EscapeWithin(ctx context.Context, lemmas, goals []transition.Predicate, bounds Bounds, found func(goal int, t transition.Trace) error) (Progress, error) {
	var progress Progress
	err := e.unroll(ctx, false, bounds, func(u *unrolling) error {
		u.assert(0, transition.About(transition.OnState, lemmas))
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
	return u.reachAny(u.ends(n, goals), progress, found)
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
