// Package linear projects formulas of linear real arithmetic onto some of their constants.
package linear

import (
	"errors"
	"maps"
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/logic"
)

// ErrNotLinear is the error for a formula outside linear real arithmetic, or one too large to project.
var ErrNotLinear = errors.New("the run's condition is not a small linear one")

// A Sum maps constants to their coefficients, none of which is zero. The key nil stands for 1.
type Sum map[*logic.Term]*big.Rat

// A Constraint says that a sum is positive or, unless Strict, zero.
type Constraint struct {
	Sum
	Strict bool
}

// Not returns the opposite constraint.
func (c Constraint) Not() Constraint {
	return Constraint{Sum{}.Plus(big.NewRat(-1, 1), c.Sum), !c.Strict}
}

// Plus returns s + factor * other.
func (s Sum) Plus(factor *big.Rat, other Sum) Sum {
	out := Sum{}
	maps.Copy(out, s)
	for x, coefficient := range other {
		total := new(big.Rat).Mul(factor, coefficient)
		if out[x] != nil {
			total.Add(total, out[x])
		}
		out[x] = total
		if total.Sign() == 0 {
			delete(out, x)
		}
	}
	return out
}

func (s Sum) constant() (*big.Rat, bool) {
	if len(s) == 0 {
		return new(big.Rat), true
	}
	return s[nil], len(s) == 1 && s[nil] != nil
}

// Project returns constraints on the kept constants under which some values of the others make a formula
// true. They hold in the model, which satisfies the formula: it picks one case of each disjunction, and
// Fourier-Motzkin elimination then projects that case exactly.
func Project(formula *logic.Term, model func(*logic.Term) *logic.Term, keep func(*logic.Term) bool) (out []Constraint, err error) {
	defer logic.Recover(&err)
	c := &implicant{}
	// The last argument that decides is mostly the general case, and the first a special one.
	last := func(deciding []*logic.Term) *logic.Term { return deciding[len(deciding)-1] }
	c.Justifier = logic.Justifier{Model: model, Pick: last, Visit: c.visit}
	c.Justify(formula)
	for _, x := range c.constants {
		if !keep(x) {
			c.constraints = eliminate(c.constraints, x)
		}
	}
	return c.constraints, nil
}

// An implicant collects constraints under which formulas have the truth values that they have in a model.
type implicant struct {
	logic.Justifier
	constants   []*logic.Term
	constraints []Constraint
}

// visit adds the constraints of a comparison, and reports whether t is a connective.
func (c *implicant) visit(t *logic.Term) bool {
	switch {
	case t.Literal():
		return false
	case t.Op == logic.OpLe || t.Op == logic.OpEq && t.Args[0].Sort != logic.Bool && t.Args[0].Sort.Builtin():
		c.compare(t)
		return false
	case !slices.Contains([]logic.Op{logic.OpAnd, logic.OpOr, logic.OpNot, logic.OpEq, logic.OpIte}, t.Op):
		logic.Abort(ErrNotLinear)
	}
	return true
}

func (c *implicant) compare(t *logic.Term) {
	x, y := t.Args[0], t.Args[1]
	le := Constraint{Sum: c.sum(y).Plus(big.NewRat(-1, 1), c.sum(x))}
	ge := Constraint{Sum: le.Not().Sum}
	switch sign := c.Model(x).Num.Cmp(c.Model(y).Num); {
	case sign > 0:
		c.constraints = add(c.constraints, le.Not())
	case t.Op == logic.OpLe:
		c.constraints = add(c.constraints, le)
	case sign < 0:
		c.constraints = add(c.constraints, ge.Not())
	default:
		c.constraints = add(add(c.constraints, le), ge)
	}
}

func (c *implicant) sum(t *logic.Term) Sum {
	one := big.NewRat(1, 1)
	switch t.Op {
	case logic.OpNumber:
		return Sum{}.Plus(t.Num, Sum{nil: one})
	case logic.OpToReal:
		return c.sum(t.Args[0])
	case logic.OpAdd:
		return c.sum(t.Args[0]).Plus(one, c.sum(t.Args[1]))
	case logic.OpSub:
		return c.sum(t.Args[0]).Plus(big.NewRat(-1, 1), c.sum(t.Args[1]))
	case logic.OpIte:
		c.Justify(t.Args[0])
		if c.Model(t.Args[0]).Op == logic.OpTrue {
			return c.sum(t.Args[1])
		}
		return c.sum(t.Args[2])
	case logic.OpMul:
		if factor, ok := c.sum(t.Args[0]).constant(); ok {
			return Sum{}.Plus(factor, c.sum(t.Args[1]))
		}
	case logic.OpApply:
		if !slices.Contains(c.constants, t) {
			c.constants = append(c.constants, t)
		}
		if len(t.Args) == 0 {
			return Sum{t: one}
		}
	}
	logic.Abort(ErrNotLinear)
	return nil
}

// add leaves out a constraint that is trivial, or there already.
func add(constraints []Constraint, c Constraint) []Constraint {
	const most = 2000
	if len(constraints) > most {
		logic.Abort(ErrNotLinear)
	}
	if _, trivial := c.constant(); trivial || slices.ContainsFunc(constraints, func(old Constraint) bool {
		return old.Strict == c.Strict && maps.EqualFunc(old.Sum, c.Sum, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 })
	}) {
		return constraints
	}
	return append(constraints, c)
}

func eliminate(constraints []Constraint, x *logic.Term) (out []Constraint) {
	for _, lower := range constraints {
		if lower.Sum[x] == nil {
			out = add(out, lower)
			continue
		}
		for _, upper := range constraints {
			if lower.Sum[x].Sign() > 0 && upper.Sum[x] != nil && upper.Sum[x].Sign() < 0 {
				factor := new(big.Rat).Quo(lower.Sum[x], upper.Sum[x])
				out = add(out, Constraint{lower.Plus(factor.Neg(factor), upper.Sum), lower.Strict || upper.Strict})
			}
		}
	}
	return out
}
