package linear

import (
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// A Constraint says that a sum is positive or, unless Strict, zero. But for the offset, its coefficients are
// integers without a common divisor.
type Constraint struct {
	Sum
	Strict bool

	// direction is the same for constraints that differ only in offset and strictness.
	direction string
	// constants lists the indices in the sum.
	constants []int
	// monomials and entries are its row in a tableau.
	monomials []Monomial
	entries   []int64
}

func constrain(s Sum, strict bool) *Constraint {
	c := &Constraint{Sum: primitive(s), Strict: strict}
	c.monomials = c.Monomials()
	c.entries = entriesOf(c.Sum, c.monomials)
	var direction strings.Builder
	for _, m := range c.monomials {
		if m != One {
			direction.WriteString(strconv.Itoa(len(m)) + ":" + string(m) + c.Sum[m].RatString() + " ")
			c.constants = append(c.constants, m.Factors()...)
		}
	}
	slices.Sort(c.constants)
	c.direction, c.constants = direction.String(), slices.Compact(c.constants)
	return c
}

// primitive scales s by a positive number, so that its coefficients are as in a Constraint.
func primitive(s Sum) Sum {
	divisor, multiple := new(big.Int), big.NewInt(1)
	for m, coefficient := range s {
		if m == One {
			continue
		}
		divisor.GCD(nil, nil, divisor, coefficient.Num())
		if !coefficient.IsInt() {
			common := new(big.Int).GCD(nil, nil, multiple, coefficient.Denom())
			multiple.Mul(multiple, common.Quo(coefficient.Denom(), common))
		}
	}
	if divisor.Sign() == 0 || divisor.Cmp(multiple) == 0 {
		return s
	}
	return Sum{}.plus(new(big.Rat).SetFrac(multiple, divisor), s)
}

// Not returns the opposite constraint.
func (c *Constraint) Not() *Constraint { return constrain(c.negated(), !c.Strict) }

func (c *Constraint) mentions(index int) bool { return slices.Contains(c.constants, index) }

// tighter reports whether c has the direction of another, and implies it.
func (c *Constraint) tighter(other *Constraint) bool {
	if c.direction != other.direction {
		return false
	}
	order := c.Offset().Cmp(other.Offset())
	return order < 0 || order == 0 && (c.Strict || !other.Strict)
}

// mirrors reports whether c and another say together that their sum is zero.
func (c *Constraint) mirrors(other *Constraint) bool {
	return !c.Strict && !other.Strict && slices.Equal(c.constants, other.constants) && len(c.plus(one, other.Sum)) == 0
}

// A Polyhedron is a conjunction of constraints that has a solution.
type Polyhedron []*Constraint

// with adds a constraint that holds somewhere, and keeps only the tightest of its direction. It reuses p.
func (p Polyhedron) with(c *Constraint) Polyhedron {
	if c.constant() {
		return p
	}
	i := slices.IndexFunc(p, func(old *Constraint) bool { return old.direction == c.direction })
	if i < 0 {
		return append(p, c)
	}
	if !p[i].tighter(c) {
		p[i] = c
	}
	return p
}

// implies may miss that c follows, if that takes large numbers or more than linear arithmetic.
func (p Polyhedron) implies(c *Constraint) bool {
	return slices.ContainsFunc(p, func(own *Constraint) bool { return own.tighter(c) }) || refutes(p, c)
}

// Within reports whether all of p is shown to lie in another polyhedron.
func (p Polyhedron) Within(other Polyhedron) bool {
	return !slices.ContainsFunc(other, func(c *Constraint) bool { return !p.implies(c) })
}

// pruned drops the constraints that follow from the rest, the longest first.
func (p Polyhedron) pruned() Polyhedron {
	p = slices.Clone(p)
	slices.SortStableFunc(p, func(a, b *Constraint) int { return len(a.constants) - len(b.constants) })
	for i := len(p) - 1; i >= 0; i-- {
		rest := slices.Delete(slices.Clone(p), i, i+1)
		if rest.implies(p[i]) {
			p = rest
		}
	}
	return p
}
