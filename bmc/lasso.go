package bmc

import (
	"context"
	"slices"
	"strconv"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// Lasso looks for a shortest fair lasso in which time passes, and in which one of the responses starts
// and never meets its goal. A loop whose numbers drift is only likely to repeat; accept has to check it.
func (e *Engine) Lasso(ctx context.Context, responses []transition.Response, fair []transition.Streett, r transition.Recurrence, bounds Bounds, accept func(transition.Trace) (bool, error)) (Progress, error) {
	progress := Progress{Next: bounds.From}
	err := e.unroll(ctx, true, bounds, func(u *unrolling) error {
		l := lasso{u, r}
		for n := 1; n <= bounds.To; n++ {
			u.move(n - 1)
			u.assert(n-1, e.sys.Completion)
			if !bounds.Plain {
				u.solver.Assert(u.B.Or(l.inLoop(n-1), u.B.Not(u.At(n-1, u.Idle))))
			}
			u.solver.Assert(u.B.Implies(l.inLoop(n-2), l.inLoop(n-1)))
			if n < bounds.From {
				continue
			}
			closed := u.B.And(l.inLoop(n-1), l.fair(n, fair), l.starves(n, responses))
			if done, err := l.close(n, closed, &progress, accept); done || err != nil {
				return err
			}
			progress.Next = n + 1
			spent, err := u.solver.Spent()
			if err != nil || bounds.Work > 0 && spent >= bounds.Work {
				return err
			}
		}
		return nil
	})
	return progress, err
}

type lasso struct {
	*unrolling
	transition.Recurrence
}

func (l lasso) inLoop(k int) *logic.Term {
	if k < 0 {
		return l.B.False
	}
	return l.B.Const("inLoop@"+strconv.Itoa(k), logic.Bool)
}

// close tries loops in which only times drift, and then those in which counters do too. Of a loop that is
// refused it also tries one that begins after every time that the system names.
func (l lasso) close(n int, closed *logic.Term, progress *Progress, accept func(transition.Trace) (bool, error)) (bool, error) {
	exact, drifting := l.returns(n, l.B.Int(0)), l.returns(n, l.B.Const("drift@", logic.Int))
	for _, returns := range slices.Compact([]*logic.Term{exact, drifting}) {
		for _, begins := range slices.Compact([]*logic.Term{l.B.True, l.late(n)}) {
			result, err := l.solver.Check(l.B.And(closed, begins), returns)
			if err != nil || result == smt.Unknown {
				progress.GaveUp = l.solver.Reason()
				return true, err
			}
			if result == smt.Unsat {
				break
			}
			t := l.trace(n)
			for t.Loop < n && t.Value(0, l.inLoop(n-1-t.Loop)) == l.B.True {
				t.Loop++
			}
			progress.Found, err = accept(t)
			if progress.Found || err != nil {
				return true, err
			}
		}
	}
	return false, nil
}

func (l lasso) late(n int) *logic.Term {
	var all []*logic.Term
	for k := 0; k < n && l.Now != nil; k++ {
		all = append(all, l.B.Implies(l.inLoop(k), l.B.Le(l.At(0, l.Scale), l.At(k, l.Now))))
	}
	return l.B.And(all...)
}

// often says that p is true of a step in the loop.
func (l lasso) often(n int, p transition.Predicate) *logic.Term {
	var some []*logic.Term
	for k := range n {
		some = append(some, l.B.And(l.inLoop(k), l.At(k, p.Term)))
	}
	return l.B.Or(some...)
}

func (l lasso) fair(n int, pairs []transition.Streett) *logic.Term {
	var all []*logic.Term
	for _, pair := range pairs {
		ways := []*logic.Term{l.often(n, pair.Then)}
		for _, premise := range pair.If {
			ways = append(ways, l.B.Not(l.often(n, premise)))
		}
		all = append(all, l.B.Or(ways...))
	}
	return l.B.And(all...)
}

// starves says that a response starts at some instant, and that its goal is met at none from then on, or in the loop.
func (l lasso) starves(n int, responses []transition.Response) *logic.Term {
	b := l.B
	var some []*logic.Term
	for _, r := range responses {
		met := transition.Predicate{Term: r.Goal.Term}
		if l.changesInDelay(r.Goal) {
			met.Term = b.Or(met.Term, b.Not(l.During(l.Now, b.Not(r.Goal.Term))))
		}
		pending := l.startsInDelay(r, 0)
		for k := range n {
			pending = b.And(b.Or(pending, l.At(k, r.Start.Term)), b.Not(l.At(k, met.Term)))
			pending = b.Or(pending, l.startsInDelay(r, k+1))
		}
		some = append(some, b.And(r.Given, pending, b.Not(l.often(n, met))))
	}
	return b.Or(some...)
}

func (l lasso) changesInDelay(p transition.Predicate) bool {
	return p.Place == transition.OnState && l.ReadsTime(p.Term)
}

// startsInDelay says that a response starts inside the delay before state k, and is still pending at its end.
func (l lasso) startsInDelay(r transition.Response, k int) *logic.Term {
	b := l.B
	if !l.changesInDelay(r.Start) {
		return b.False // if the start is true there, it is at the end too
	}
	since, begins := b.Const("CT~start", logic.Real), b.Default(logic.Real)
	if k > 0 {
		begins = l.At(k-1, l.Now)
	}
	pending := l.Retimed(since, r.Start.Term)
	if r.Goal.Place == transition.OnState {
		pending = b.And(pending, l.Since(since, b.Not(r.Goal.Term)))
	}
	return b.And(b.Le(begins, since), b.Le(since, l.At(k, l.Now)), l.At(k, pending))
}

// returns says that state n is like the first state of the loop.
func (l lasso) returns(n int, drift *logic.Term) *logic.Term {
	var all []*logic.Term
	for k := range n {
		all = append(all, l.B.Implies(l.B.And(l.inLoop(k), l.B.Not(l.inLoop(k-1))), l.alike(k, n, drift)))
	}
	return l.B.And(all...)
}

func (l lasso) alike(k, n int, drift *logic.Term) *logic.Term {
	b := l.B
	var all []*logic.Term
	for _, part := range l.Same {
		all = append(all, b.Forall(part.Params, b.Eq(l.At(k, part.Body), l.At(n, part.Body))))
	}
	if l.Now != nil {
		all = append(all, b.Lt(l.At(k, l.Now), l.At(n, l.Now)))
	}
	for _, q := range l.Drifting {
		first, last := l.At(k, q.Value), l.At(n, q.Value)
		stays, shift := b.Eq(first, last), drift
		if l.Now != nil && q.Value.Sort == logic.Real {
			// A time that stays must be so old that comparing it with the present has a settled outcome.
			stays = b.And(stays, b.Le(b.Add(first, l.At(0, l.Scale)), l.At(k, l.Now)))
			shift = b.Sub(l.At(n, l.Now), l.At(k, l.Now))
		}
		all = append(all, b.Implies(l.At(k, q.Defined), b.Or(stays, b.Eq(b.Add(first, shift), last))))
	}
	return b.And(all...)
}
