package linear

import (
	"cmp"
	"maps"
	"math/big"
	"slices"
	"strings"
)

// A Monomial is a product of constants: a rune for the index of each, in ascending order. The empty one is 1.
type Monomial string

// One is the monomial without factors.
const One Monomial = ""

// Single returns the monomial that is the constant with an index.
func Single(index int) Monomial { return Monomial(rune(index)) }

// Factors returns the indices of the constants in m.
func (m Monomial) Factors() []int {
	var indices []int
	for _, r := range m {
		indices = append(indices, int(r))
	}
	return indices
}

func (m Monomial) times(other Monomial) Monomial {
	runes := []rune(m + other)
	slices.Sort(runes)
	return Monomial(runes)
}

// over divides m by another monomial, if that is a factor of it.
func (m Monomial) over(other Monomial) (Monomial, bool) {
	for _, r := range other {
		before, after, found := strings.Cut(string(m), string(r))
		if !found {
			return One, false
		}
		m = Monomial(before + after)
	}
	return m, true
}

// A Sum is a polynomial. None of its coefficients is zero, and it is never modified.
type Sum map[Monomial]*big.Rat

var one, minusOne = big.NewRat(1, 1), big.NewRat(-1, 1)

func number(x *big.Rat) Sum { return Sum{}.plus(x, Sum{One: one}) }

// Monomials lists those of s: higher degrees first, and then by their factors.
func (s Sum) Monomials() []Monomial {
	return slices.SortedFunc(maps.Keys(s), func(a, b Monomial) int {
		return cmp.Or(len([]rune(b))-len([]rune(a)), cmp.Compare(a, b))
	})
}

// Offset is the coefficient of One.
func (s Sum) Offset() *big.Rat { return cmp.Or(s[One], new(big.Rat)) }

func (s Sum) constant() bool { return len(s) == 0 || len(s) == 1 && s[One] != nil }

func (s Sum) accumulate(m Monomial, coefficient *big.Rat) {
	if s[m] != nil {
		coefficient = new(big.Rat).Add(coefficient, s[m])
	}
	s[m] = coefficient
	if coefficient.Sign() == 0 {
		delete(s, m)
	}
}

// plus returns s + factor * other.
func (s Sum) plus(factor *big.Rat, other Sum) Sum {
	out := make(Sum, len(s)+len(other))
	maps.Copy(out, s)
	for m, coefficient := range other {
		out.accumulate(m, new(big.Rat).Mul(factor, coefficient))
	}
	return out
}

func (s Sum) negated() Sum { return Sum{}.plus(minusOne, s) }

func (s Sum) times(other Sum) Sum {
	out := Sum{}
	for m, a := range s {
		for n, b := range other {
			out.accumulate(m.times(n), new(big.Rat).Mul(a, b))
		}
	}
	return out
}

// over divides s by a sum that is not zero, if nothing remains.
func (s Sum) over(divisor Sum) (Sum, bool) {
	quotient, lead := Sum{}, divisor.Monomials()[0]
	for len(s) > 0 {
		first := s.Monomials()[0]
		m, divides := first.over(lead)
		if !divides {
			return nil, false
		}
		factor := new(big.Rat).Quo(s[first], divisor[lead])
		quotient.accumulate(m, factor)
		s = s.plus(minusOne, divisor.times(Sum{m: factor}))
	}
	return quotient, true
}

// split writes s as coefficient * x + rest, where rest has no x.
func (s Sum) split(x Monomial) (coefficient, rest Sum) {
	coefficient, rest = Sum{}, Sum{}
	for m, c := range s {
		others, divides := m.over(x)
		if divides {
			coefficient[others] = c
		} else {
			rest[m] = c
		}
	}
	return coefficient, rest
}

// At evaluates s, given a value for each index.
func (s Sum) At(values []*big.Rat) *big.Rat {
	total := new(big.Rat)
	for m, coefficient := range s {
		product := new(big.Rat).Set(coefficient)
		for _, r := range m {
			product.Mul(product, values[r])
		}
		total.Add(total, product)
	}
	return total
}
