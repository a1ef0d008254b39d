package linear

import (
	"errors"
	"math/big"
	"slices"
	"testing"

	"github.com/blprove/blprove/internal/logic"
)

func TestProject(t *testing.T) {
	b := logic.NewBuilder(t.Context())
	p, x := b.Const("p", logic.Real), b.Const("x", logic.Real)
	at := func(pValue, xValue int) func(*logic.Term) *logic.Term {
		return b.Rewriter(func(f *logic.Func, _ []*logic.Term) *logic.Term {
			if f == p.Func {
				return b.ToReal(b.Int(pValue))
			}
			return b.ToReal(b.Int(xValue))
		}).Rewrite
	}
	keep := func(t *logic.Term) bool { return t == p }
	n := b.Int
	for name, c := range map[string]struct {
		formula *logic.Term
		p, x    int
		// want lists the values of p from 0 to 6 that are in the projection.
		want []int64
	}{
		"a weak bound":     {b.And(b.Le(n(4), x), b.Le(x, p)), 5, 4, []int64{4, 5, 6}},
		"a strict bound":   {b.And(b.Lt(n(4), x), b.Le(x, p)), 5, 5, []int64{5, 6}},
		"an equation":      {b.And(b.Eq(b.Mul(n(2), x), p), b.Le(x, n(1))), 2, 1, []int64{0, 1, 2}},
		"an inequation":    {b.Not(b.Eq(p, n(3))), 1, 0, []int64{0, 1, 2}},
		"the case that is": {b.Or(b.Le(p, n(1)), b.Le(n(5), p)), 0, 0, []int64{0, 1}},
		"the last case":    {b.Or(b.Le(p, n(1)), b.Le(p, n(3))), 0, 0, []int64{0, 1, 2, 3}},
		"a conditional":    {b.Le(b.Ite(b.Le(p, n(2)), x, p), n(5)), 4, 0, []int64{3, 4, 5}},
	} {
		constraints, err := Project(c.formula, at(c.p, c.x), keep)
		var got []int64
		for value := range int64(7) {
			if !slices.ContainsFunc(constraints, func(c Constraint) bool { return !meets(c, value) }) {
				got = append(got, value)
			}
		}
		if err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, %v; want %v", name, got, err, c.want)
		}
	}
	for _, formula := range []*logic.Term{b.Le(b.Mul(x, p), n(1)), b.IsInt(x)} {
		_, err := Project(formula, at(1, 1), keep)
		if !errors.Is(err, ErrNotLinear) {
			t.Errorf("got %v for a formula that is not linear", err)
		}
	}
}

// meets evaluates a constraint on one constant.
func meets(c Constraint, value int64) bool {
	total := new(big.Rat)
	for x, coefficient := range c.Sum {
		if x != nil {
			coefficient = new(big.Rat).Mul(coefficient, big.NewRat(value, 1))
		}
		total.Add(total, coefficient)
	}
	return total.Sign() > 0 || total.Sign() == 0 && !c.Strict
}
