package bmc

import (
	"context"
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

// close tries loops in which only times drift, and then those in which counters do too.
func (l lasso) close(n int, closed *logic.Term, progress *Progress, accept func(transition.Trace) (bool, error)) (bool, error) {
	exact, drifting := l.returns(n, l.B.Int(0)), l.returns(n, l.B.Const("drift@", logic.Int))
	for i, returns := range []*logic.Term{exact, drifting} {
		if i > 0 && drifting == exact {
			break
		}
		result, err := l.solver.Check(closed, returns)
		if err != nil || result == smt.Unknown {
			progress.GaveUp = l.solver.Reason()
			return true, err
		}
		if result == smt.Unsat {
			continue
		}
		t := l.trace(n)
		for t.Loop < n && t.Value(0, l.inLoop(n-1-t.Loop)) == l.B.True {
			t.Loop++
		}
		if progress.Found, err = accept(t); progress.Found || err != nil {
			return true, err
		}
	}
	return false, nil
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

func (l lasso) starves(n int, responses []transition.Response) *logic.Term {
	var some []*logic.Term
	for _, r := range responses {
		pending := l.B.False
		for k := range n {
			pending = l.B.And(l.B.Or(pending, l.At(k, r.Start.Term)), l.B.Not(l.At(k, r.Goal.Term)))
		}
		some = append(some, l.B.And(r.Given, pending, l.B.Not(l.often(n, r.Goal))))
	}
	return l.B.Or(some...)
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
