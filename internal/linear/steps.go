package linear

import (
	"math/big"

	"github.com/blprove/blprove/internal/logic"
)

// A Step is a claim that a solver can check: Rest implies the Rest of the step before, with Witness in the place of Gone.
// The first step has no Gone, and its Rest implies the projected formula.
type Step struct {
	Gone, Witness *logic.Term
	Rest          []*logic.Term
}

// Steps leads from the formula to constraints that the projection implies. It stops as the builder does.
func (p *Projection) Steps() []Step {
	known := map[*Constraint]*logic.Term{}
	formulas := func(constraints Polyhedron) []*logic.Term {
		var all []*logic.Term
		for _, c := range constraints {
			if known[c] == nil {
				known[c] = p.formula(c)
			}
			all = append(all, known[c])
		}
		return all
	}
	steps := []Step{{Rest: formulas(p.constraints)}}
	for _, e := range p.eliminations {
		steps = append(steps, Step{p.constants[e.x], p.witness(e), formulas(e.rest)})
	}
	return steps
}

func (p *Projection) formula(c *Constraint) *logic.Term {
	if c.Strict {
		return p.b.Lt(p.term(Sum{}), p.term(c.Sum))
	}
	return p.b.Le(p.term(Sum{}), p.term(c.Sum))
}

func (p *Projection) term(s Sum) *logic.Term {
	total := p.b.Default(logic.Real)
	for _, m := range s.Monomials() {
		product := p.b.Number(s[m], logic.Real)
		for _, r := range m {
			product = p.b.Mul(product, p.constants[r])
		}
		total = p.b.Add(total, product)
	}
	return total
}

// witness is a value between the bounds.
func (p *Projection) witness(e elimination) *logic.Term {
	b := p.b
	below, above := p.least(e.lower), p.least(e.upper)
	switch {
	case below == nil && above == nil:
		return b.Default(logic.Real)
	case below == nil:
		return b.Sub(above, b.Int(1))
	case above == nil:
		return b.Sub(b.Int(1), below)
	}
	return b.Mul(b.Number(big.NewRat(1, 2), logic.Real), b.Sub(above, below))
}

// least is the least upper bound, or the greatest lower bound negated. It is nil if there is none.
func (p *Projection) least(bounds []bound) *logic.Term {
	var least *logic.Term
	for _, limit := range bounds {
		t := p.b.Divide(p.term(limit.rest), p.term(limit.scale))
		if least != nil {
			t = p.b.Ite(p.b.Le(t, least), t, least)
		}
		least = t
	}
	return least
}
