package linear

import (
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/logic"
)

// mostConstants keeps each index a valid rune.
const mostConstants = 50_000

// An implicant collects constraints under which formulas have the truth values that they have in a model.
type implicant struct {
	logic.Justifier
	// constants are in the order of their indices, with their values in the model.
	constants []*logic.Term
	values    []*big.Rat
	indices   map[*logic.Term]int

	fractions   map[*logic.Term]fraction
	constraints Polyhedron
}

// A fraction has a denominator that the constraints make positive.
type fraction struct{ numerator, denominator Sum }

var unit = Sum{One: one}

func newImplicant(model func(*logic.Term) *logic.Term, first []*logic.Term) *implicant {
	c := &implicant{indices: map[*logic.Term]int{}, fractions: map[*logic.Term]fraction{}}
	c.Justifier = logic.Justifier{Model: model, Pick: c.pick, Visit: c.visit}
	for _, x := range first {
		c.index(x)
	}
	return c
}

// pick prefers an argument that needs no new constraint, and then one that is about control, whose constraints the
// rest is likely to need too. Among equals the last is mostly the general case, and the first a special one.
func (c *implicant) pick(deciding []*logic.Term) *logic.Term {
	for _, t := range deciding {
		budget := 200
		if len(deciding) > 1 && c.settled(t, &budget) {
			return t
		}
	}
	for _, t := range slices.Backward(deciding) {
		atom := t
		if t.Op == logic.OpNot {
			atom = t.Args[0]
		}
		if !comparison(atom) || atom.Args[0].Sort != logic.Real {
			return t
		}
	}
	return deciding[len(deciding)-1]
}

// settled reports whether the value of t follows from the formulas seen so far. It looks at no more terms than a budget.
func (c *implicant) settled(t *logic.Term, budget *int) bool {
	settled := func(t *logic.Term) bool { return c.settled(t, budget) }
	*budget--
	switch {
	case t.Literal() || c.Seen(t):
		return true
	case *budget < 0 || t.Op == logic.OpApply || t.Quantified:
		return false
	case t.Op == logic.OpIte && c.Model(t.Args[0]).Op == logic.OpTrue:
		return settled(t.Args[0]) && settled(t.Args[1])
	case t.Op == logic.OpIte:
		return settled(t.Args[0]) && settled(t.Args[2])
	case t.Op == logic.OpAnd && c.Model(t).Op == logic.OpFalse, t.Op == logic.OpOr && c.Model(t).Op == logic.OpTrue:
		return slices.ContainsFunc(t.Args, func(a *logic.Term) bool { return c.Model(a) == c.Model(t) && settled(a) })
	}
	return !slices.ContainsFunc(t.Args, func(a *logic.Term) bool { return !settled(a) })
}

func (c *implicant) index(x *logic.Term) int {
	i, known := c.indices[x]
	if known {
		return i
	}
	if len(c.constants) == mostConstants {
		logic.Abort(ErrNotLinear)
	}
	c.indices[x] = len(c.constants)
	c.constants, c.values = append(c.constants, x), append(c.values, c.Model(x).Num)
	return c.indices[x]
}

// visit adds the constraints of a comparison, and reports whether t is a connective.
func (c *implicant) visit(t *logic.Term) bool {
	switch {
	case t.Literal():
		return false
	case comparison(t):
		c.compare(t)
		return false
	case !slices.Contains([]logic.Op{logic.OpAnd, logic.OpOr, logic.OpNot, logic.OpEq, logic.OpIte}, t.Op):
		logic.Abort(ErrNotLinear)
	}
	return true
}

func comparison(t *logic.Term) bool {
	return t.Op == logic.OpLe || t.Op == logic.OpEq && t.Args[0].Sort != logic.Bool && t.Args[0].Sort.Builtin()
}

// gap has the sign of the right side of a comparison minus its left.
func (c *implicant) gap(t *logic.Term) Sum {
	return c.fraction(t.Args[1]).plus(minusOne, c.fraction(t.Args[0])).numerator
}

func (c *implicant) compare(t *logic.Term) {
	gap := c.gap(t)
	if t.Op == logic.OpLe && gap.At(c.values).Sign() >= 0 {
		c.constraints = c.constraints.with(constrain(gap, false))
		return
	}
	c.constraints = c.withSign(c.constraints, gap)
}

// withSign adds that a sum has the sign that it has in the model.
func (c *implicant) withSign(p Polyhedron, s Sum) Polyhedron {
	if s.constant() {
		return p
	}
	switch s.At(c.values).Sign() {
	case 1:
		return p.with(constrain(s, true))
	case -1:
		return p.with(constrain(s.negated(), true))
	}
	return p.with(constrain(s, false)).with(constrain(s.negated(), false))
}

func (f fraction) plus(factor *big.Rat, g fraction) fraction {
	ratio, alike := unit, true
	if !f.denominator.constant() || !g.denominator.constant() {
		ratio, alike = f.denominator.over(g.denominator)
	}
	if alike {
		return fraction{f.numerator.plus(factor, g.numerator.times(ratio)), f.denominator}
	}
	return fraction{f.numerator.times(g.denominator).plus(factor, g.numerator.times(f.denominator)), f.denominator.times(g.denominator)}
}

// times keeps a denominator that is a number at 1.
func (f fraction) times(g fraction) fraction {
	product := fraction{f.numerator.times(g.numerator), f.denominator.times(g.denominator)}
	if product.denominator.constant() {
		return fraction{Sum{}.plus(new(big.Rat).Inv(product.denominator.Offset()), product.numerator), unit}
	}
	return product
}

func (c *implicant) fraction(t *logic.Term) fraction {
	f, known := c.fractions[t]
	if !known {
		f = c.translate(t)
		checkSize(f.numerator)
		checkSize(f.denominator)
		c.fractions[t] = f
	}
	return f
}

func (c *implicant) translate(t *logic.Term) fraction {
	switch t.Op {
	case logic.OpNumber:
		return fraction{number(t.Num), unit}
	case logic.OpToReal:
		return c.fraction(t.Args[0])
	case logic.OpAdd:
		return c.fraction(t.Args[0]).plus(one, c.fraction(t.Args[1]))
	case logic.OpSub:
		return c.fraction(t.Args[0]).plus(minusOne, c.fraction(t.Args[1]))
	case logic.OpMul:
		return c.fraction(t.Args[0]).times(c.fraction(t.Args[1]))
	case logic.OpDivide:
		return c.fraction(t.Args[0]).times(c.inverse(c.fraction(t.Args[1])))
	case logic.OpIte:
		c.Justify(t.Args[0])
		if c.Model(t.Args[0]).Op == logic.OpTrue {
			return c.fraction(t.Args[1])
		}
		return c.fraction(t.Args[2])
	case logic.OpApply:
		if len(t.Args) == 0 {
			return fraction{Sum{Single(c.index(t)): one}, unit}
		}
	}
	logic.Abort(ErrNotLinear)
	return fraction{}
}

func (c *implicant) inverse(f fraction) fraction {
	c.constraints = c.withSign(c.constraints, f.numerator)
	switch f.numerator.At(c.values).Sign() {
	case 1:
		return fraction{f.denominator, f.numerator}
	case -1:
		return fraction{f.denominator.negated(), f.numerator.negated()}
	}
	// Nothing depends on the result of a division by zero.
	return fraction{Sum{}, unit}
}

// checkSize stops at a polynomial that neither a solver nor a reader could use.
func checkSize(s Sum) {
	const mostMonomials, highestDegree = 1000, 6
	for m := range s {
		if len(s) > mostMonomials || len([]rune(m)) > highestDegree {
			logic.Abort(ErrNotLinear)
		}
	}
}

// Borders returns, for each comparison in a formula about some constants, a constraint whose sum is zero where
// the comparison changes its truth. The model only decides conditionals within numbers.
func Borders(formula *logic.Term, model func(*logic.Term) *logic.Term, constants []*logic.Term) (borders []*Constraint, err error) {
	defer logic.Recover(&err)
	c := newImplicant(model, constants)
	logic.Visit(map[*logic.Term]bool{}, func(t *logic.Term) {
		if comparison(t) {
			borders = append(borders, constrain(c.gap(t), false))
		}
	}, formula)
	if len(c.constraints) > 0 || len(c.constants) > len(constants) {
		return nil, ErrNotLinear
	}
	return borders, nil
}
