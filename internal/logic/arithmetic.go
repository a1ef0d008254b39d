package logic

import (
	"fmt"
	"math/big"
)

// maxBits bounds a literal, since folding a chain of squares doubles it each time.
const maxBits = 1 << 16

// Number returns a literal of sort Int or Real.
func (b *Builder) Number(x *big.Rat, s *Sort) *Term {
	if x.Num().BitLen()+x.Denom().BitLen() > maxBits {
		Abort(fmt.Errorf("%w: a number has more than the limit of %d bits", ErrTooLarge, maxBits))
	}
	return b.intern(Term{Op: OpNumber, Sort: s, Num: x})
}

// Int returns an integer literal.
func (b *Builder) Int(n int) *Term { return b.Number(big.NewRat(int64(n), 1), Int) }

// align converts an integer that stands beside a real.
func (b *Builder) align(x, y *Term) (*Term, *Term) {
	if x.Sort != y.Sort {
		return b.ToReal(x), b.ToReal(y)
	}
	return x, y
}

// ToReal converts an integer; a real stays as it is.
func (b *Builder) ToReal(t *Term) *Term {
	switch {
	case t.Sort == Real:
		return t
	case t.Sort != Int:
		panic("logic: " + t.Sort.Name + " is not a number")
	case t.value:
		return b.Number(t.Num, Real)
	case t.choice:
		return b.lift(lift{op: OpToReal, of: t}, b.ToReal)
	}
	return b.intern(Term{Op: OpToReal, Sort: Real, Args: []*Term{t}})
}

// ToInt rounds down.
func (b *Builder) ToInt(t *Term) *Term {
	switch {
	case t.Sort == Int:
		return t
	case t.Op == OpToReal:
		return t.Args[0]
	case t.value:
		return b.Number(new(big.Rat).SetInt(new(big.Int).Div(t.Num.Num(), t.Num.Denom())), Int)
	case t.Op == OpIte:
		return b.lift(lift{op: OpToInt, of: t}, b.ToInt)
	}
	return b.intern(Term{Op: OpToInt, Sort: Int, Args: []*Term{t}})
}

// IsInt tests whether a number is whole.
func (b *Builder) IsInt(t *Term) *Term {
	switch {
	case t.Sort == Int || t.Op == OpToReal:
		return b.True
	case t.value:
		return b.Truth(t.Num.IsInt())
	case t.Op == OpIte:
		return b.lift(lift{op: OpIsInt, of: t}, b.IsInt)
	}
	return b.intern(Term{Op: OpIsInt, Sort: Bool, Args: []*Term{t}})
}

// Le is x <= y.
func (b *Builder) Le(x, y *Term) *Term {
	switch x, y = b.align(x, y); {
	case x == y:
		return b.True
	case x.value && y.value:
		return b.Truth(x.Num.Cmp(y.Num) <= 0)
	case x.choice && y.value:
		return b.lift(lift{op: OpLe, of: x, with: y}, func(t *Term) *Term { return b.Le(t, y) })
	case x.value && y.choice:
		return b.lift(lift{op: OpLe, of: y, with: x, field: 1}, func(t *Term) *Term { return b.Le(x, t) })
	}
	return b.intern(Term{Op: OpLe, Sort: Bool, Args: []*Term{x, y}})
}

// Lt is x < y.
func (b *Builder) Lt(x, y *Term) *Term { return b.Not(b.Le(y, x)) }

func isNumber(t *Term, n int64) bool {
	return t.Op == OpNumber && t.Num.IsInt() && t.Num.Num().IsInt64() && t.Num.Num().Int64() == n
}

func (b *Builder) binary(op Op, fold func(z, x, y *big.Rat) *big.Rat, x, y *Term) *Term {
	if x.value && y.value {
		return b.Number(fold(new(big.Rat), x.Num, y.Num), x.Sort)
	}
	return b.intern(Term{Op: op, Sort: x.Sort, Args: []*Term{x, y}})
}

// Add is x + y.
func (b *Builder) Add(x, y *Term) *Term {
	switch x, y = b.align(x, y); {
	case isNumber(x, 0):
		return y
	case isNumber(y, 0):
		return x
	}
	return b.binary(OpAdd, (*big.Rat).Add, x, y)
}

// Sub is x - y.
func (b *Builder) Sub(x, y *Term) *Term {
	if x, y = b.align(x, y); isNumber(y, 0) {
		return x
	}
	return b.binary(OpSub, (*big.Rat).Sub, x, y)
}

// Mul is x * y. A choice among literals is split, which keeps the product linear.
func (b *Builder) Mul(x, y *Term) *Term {
	if x, y = b.align(x, y); y.value || y.choice && !x.choice {
		x, y = y, x
	}
	switch {
	case isNumber(x, 0):
		return x
	case isNumber(x, 1):
		return y
	case x.choice && !x.value:
		return b.lift(lift{op: OpMul, of: x, with: y}, func(t *Term) *Term { return b.Mul(t, y) })
	}
	return b.binary(OpMul, (*big.Rat).Mul, x, y)
}

// Divide is real division. Nothing may depend on the result if y is zero.
func (b *Builder) Divide(x, y *Term) *Term {
	switch x, y = b.ToReal(x), b.ToReal(y); {
	case isNumber(y, 0):
		return y
	case y.value:
		return b.Mul(b.Number(new(big.Rat).Inv(y.Num), Real), x)
	case y.choice:
		return b.lift(lift{op: OpDivide, of: y, with: x}, func(t *Term) *Term { return b.Divide(x, t) })
	}
	return b.intern(Term{Op: OpDivide, Sort: Real, Args: []*Term{x, y}})
}

// Div is SMT-LIB's integer division, whose remainder is never negative. Nothing may depend on the
// result if y is zero.
func (b *Builder) Div(x, y *Term) *Term {
	switch {
	case isNumber(y, 0):
		return y
	case isNumber(y, 1):
		return x
	case y.choice && !y.value:
		return b.lift(lift{op: OpDiv, of: y, with: x}, func(t *Term) *Term { return b.Div(x, t) })
	}
	return b.binary(OpDiv, func(z, x, y *big.Rat) *big.Rat { return z.SetInt(new(big.Int).Div(x.Num(), y.Num())) }, x, y)
}

// Abs is the absolute value.
func (b *Builder) Abs(x *Term) *Term { return b.Ite(b.Le(b.Int(0), x), x, b.Sub(b.Int(0), x)) }
