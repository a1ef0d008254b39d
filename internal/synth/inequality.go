package synth

import (
	"math/big"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/linear"
)

// converse gives the comparison for swapped sides.
var converse = map[asm.Op]asm.Op{asm.Ge: asm.Le, asm.Gt: asm.Lt, asm.Le: asm.Ge, asm.Lt: asm.Gt}

// comparison writes a constraint as a person would: with whole factors, no minus sign, and the first of its
// constants on the left. A single constant stands alone. Names has a term for each index.
func comparison(c *linear.Constraint, names []asm.Term) asm.Term {
	monomials := c.Monomials()
	if c.Sum[linear.One] != nil {
		monomials = monomials[:len(monomials)-1]
	}
	lead := monomials[0]
	for _, m := range monomials {
		if m.Factors()[0] < lead.Factors()[0] {
			lead = m
		}
	}
	op, side := asm.Ge, c.Sum[lead].Sign()
	if c.Strict {
		op = asm.Gt
	}
	if side < 0 {
		op = converse[op]
	}
	var left, right asm.Term
	for _, m := range monomials {
		part := product(new(big.Rat).Abs(c.Sum[m]), m, names)
		if c.Sum[m].Sign() == side {
			left = plus(left, part)
		} else {
			right = plus(right, part)
		}
	}
	offset := new(big.Rat).Mul(c.Offset(), big.NewRat(int64(-side), 1))
	read, alone := left.(*asm.Read)
	switch {
	case right == nil && alone && !read.Func.Result.Numbers.Real:
		op, right = rounded(op, offset)
	case right == nil || offset.Sign() > 0:
		right = plus(right, numeral(offset))
	case offset.Sign() < 0:
		left = plus(left, numeral(offset.Neg(offset)))
	}
	return asm.Apply(op, left, right)
}

func numeral(x *big.Rat) asm.Term { return asm.Constant(asm.Number{Rat: x}) }

func product(factor *big.Rat, m linear.Monomial, names []asm.Term) asm.Term {
	var factors []asm.Term
	if factor.Cmp(big.NewRat(1, 1)) != 0 {
		factors = append(factors, numeral(factor))
	}
	for _, i := range m.Factors() {
		factors = append(factors, names[i])
	}
	t := factors[0]
	for _, next := range factors[1:] {
		t = asm.Apply(asm.Mul, t, next)
	}
	return t
}

// plus takes a nil sum for 0.
func plus(sum, part asm.Term) asm.Term {
	if sum == nil {
		return part
	}
	return asm.Apply(asm.Add, sum, part)
}

// rounded returns a comparison with a whole number that the same integers meet as meet op and bound.
func rounded(op asm.Op, bound *big.Rat) (asm.Op, asm.Term) {
	if bound.IsInt() {
		return op, numeral(bound)
	}
	floor := new(big.Rat).SetInt(new(big.Int).Div(bound.Num(), bound.Denom()))
	if op == asm.Le || op == asm.Lt {
		return asm.Le, numeral(floor)
	}
	return asm.Ge, numeral(floor.Add(floor, big.NewRat(1, 1)))
}
