package synth

import (
	"slices"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/smt"
)

// examine finds the discrete states in which a real will be written before it is read. Zones leave it open there,
// which lets a stamp that is no longer used stop growing older. It also checks that the real has no other thresholds.
func (r *reach) examine(solver *smt.Solver, loc *location) (err error) {
	x := r.values[loc.dimension]
	change := r.alter(x)
	loc.dead, err = change.deadWhere(solver, r.discreteFacts())
	if err != nil {
		return err
	}
	loc.expired, err = change.expiredWhere(solver, r.expired(x), loc.dead)
	return err
}

// discreteFacts lists true, and that a location with few values has one of them.
func (r *reach) discreteFacts() []*logic.Term {
	const mostValues = 16
	facts := []*logic.Term{r.b.True}
	for _, loc := range r.locations {
		values, finite := loc.Func.Result.Values(r.sizes)
		if !finite || len(values) > mostValues || !loc.Func.Dynamic() {
			continue
		}
		for _, v := range values {
			facts = append(facts, formula(r.e, contains(loc.Location, v)))
		}
	}
	return facts
}

// An alteration compares a step with the one from a state that differs in one real.
type alteration struct {
	*image
	altered *logic.Rewriter
	// matters says that the two differ in more than that real, and lasts that they differ in it afterwards.
	matters, lasts *logic.Term
}

func (r *reach) alter(x *logic.Term) alteration {
	b, a := r.b, alteration{image: r.step}
	now := a.At(0, x)
	a.altered = b.Rewriter(func(f *logic.Func, _ []*logic.Term) *logic.Term {
		if f == now.Func {
			return b.Const("other~value", logic.Real)
		}
		return nil
	})
	differs := func(t *logic.Term) *logic.Term { return b.Not(b.Eq(t, a.altered.Rewrite(t))) }
	// The two states can change places, so one direction is enough.
	loses := func(t *logic.Term) *logic.Term { return b.And(t, b.Not(a.altered.Rewrite(t))) }
	matters := []*logic.Term{loses(a.relation)}
	for _, g := range r.goals {
		matters = append(matters, loses(g.formula))
	}
	for _, f := range a.State {
		if f != x.Func && len(f.Params) == 0 {
			matters = append(matters, b.And(a.relation, differs(a.At(1, b.Apply(f)))))
		}
	}
	a.matters, a.lasts = b.Or(matters...), b.And(a.relation, differs(a.At(1, x)))
	return a
}

// shows reports whether the alteration can matter where a formula holds, or outlast it.
func (a alteration) shows(solver *smt.Solver, where *logic.Term) (bool, error) {
	b, before := a.b, a.At(0, where)
	return satisfiable(solver, before, a.altered.Rewrite(before), b.Or(a.matters, b.And(a.lasts, b.Not(a.At(1, where)))))
}

// deadWhere returns the disjunction of as many candidates as hide the alteration together.
func (a alteration) deadWhere(solver *smt.Solver, candidates []*logic.Term) (*logic.Term, error) {
	for {
		dead := a.b.Or(candidates...)
		shows, err := a.shows(solver, dead)
		if !shows {
			return dead, err
		}
		before := len(candidates)
		candidates = slices.DeleteFunc(candidates, func(c *logic.Term) bool { return valueIn(solver, a.At(0, c)) == a.b.True })
		if len(candidates) == before {
			return a.b.False, nil
		}
	}
}

// expiredWhere returns a formula, which may be nil, if it hides the alteration; and else nil.
func (a alteration) expiredWhere(solver *smt.Solver, expired, dead *logic.Term) (*logic.Term, error) {
	if expired == nil {
		return nil, nil
	}
	shows, err := a.shows(solver, a.b.Or(expired, dead))
	if shows || err != nil {
		return nil, err
	}
	return expired, nil
}
