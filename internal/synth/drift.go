package synth

import (
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// A drift says how far each real moves if the origin of time does: 1 for a time stamp, and 0 for a duration.
// If no comparison sees that move, zones can leave the origin open, and so a cycle comes back to the zone that it left.
type drift struct {
	b *logic.Builder
	// equations say that the two sides of each comparison and update move alike.
	equations []*logic.Term
	rates     map[*logic.Term]*logic.Term
	// solution has a number for the rate of each function. It is nil before solve, and empty if there are none.
	solution map[*logic.Func]*logic.Term
	unknowns []*logic.Func
}

func newDrift(sys *transition.System, comparisons []*logic.Term) *drift {
	b := sys.B
	d := &drift{b: b, rates: map[*logic.Term]*logic.Term{}}
	d.equate(d.rate(sys.Now), b.Int(1))
	for _, f := range sys.State {
		next := sys.Next[f]
		if f.Result == logic.Real && !next.Body.Literal() {
			d.equate(d.rate(b.Apply(f, next.Params...)), d.rate(next.Body))
		}
	}
	for _, t := range comparisons {
		d.equate(d.rate(t.Args[0]), d.rate(t.Args[1]))
	}
	return d
}

func (d *drift) equate(x, y *logic.Term) { d.equations = append(d.equations, d.b.Eq(x, y)) }

func (d *drift) unknown(f *logic.Func) *logic.Term { return d.b.Const("rate~"+f.Name, logic.Real) }

func (d *drift) rate(t *logic.Term) *logic.Term {
	if d.rates[t] == nil {
		d.rates[t] = d.derive(t)
	}
	return d.rates[t]
}

func (d *drift) derive(t *logic.Term) *logic.Term {
	zero := d.b.Default(logic.Real)
	switch {
	case t.Sort != logic.Real:
		return zero
	case t.Op == logic.OpApply:
		d.unknowns = append(d.unknowns, t.Func)
		return d.unknown(t.Func)
	case t.Op == logic.OpAdd, t.Op == logic.OpSub:
		return d.b.Rebuild(t, []*logic.Term{d.rate(t.Args[0]), d.rate(t.Args[1])})
	case t.Op == logic.OpMul && t.Args[0].Literal():
		return d.b.Mul(t.Args[0], d.rate(t.Args[1]))
	case t.Op == logic.OpIte:
		return d.either(t.Args[1], t.Args[2])
	}
	for _, a := range t.Args {
		d.equate(d.rate(a), zero)
	}
	return zero
}

// either takes a number beside a time stamp for a value that is not read.
func (d *drift) either(x, y *logic.Term) *logic.Term {
	if x.Literal() {
		return d.rate(y)
	}
	if !y.Literal() {
		d.equate(d.rate(x), d.rate(y))
	}
	return d.rate(x)
}

// solve finds rates for which the given constants stay as they are.
func (d *drift) solve(solver *smt.Solver, fixed []*logic.Term) error {
	for _, x := range fixed {
		d.equate(d.rate(x), d.b.Int(0))
	}
	d.solution = map[*logic.Func]*logic.Term{}
	solved, err := satisfiable(solver, d.b.And(d.equations...))
	for i := 0; solved && i < len(d.unknowns); i++ {
		d.solution[d.unknowns[i]] = valueIn(solver, d.unknown(d.unknowns[i]))
	}
	return err
}

// of returns the rate of a location's value.
func (d *drift) of(value *logic.Term) *logic.Term {
	if rate := d.solution[value.Func]; rate != nil {
		return rate
	}
	return d.b.Default(logic.Real)
}
