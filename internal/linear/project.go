package linear

import (
	"errors"
	"slices"

	"github.com/blprove/blprove/internal/logic"
)

// ErrNotLinear is the error for a formula outside real arithmetic, or one too large to project.
var ErrNotLinear = errors.New("the run's condition is not one of small polynomials")

// mostNear bounds the constraints that one elimination may produce.
const mostNear = 2000

// A Projection is a set of values of the kept constants, at each of which some values of the others make a formula true.
type Projection struct {
	// Polyhedron has for each constant its position among the kept ones as its index.
	Polyhedron

	*implicant
	b            *logic.Builder
	eliminations []elimination
	// positive holds the polynomials that the constraints make positive, and that were multiplied in.
	positive []Sum
}

// An elimination is one constant's bounds, and the constraints that are left without it.
type elimination struct {
	x            int
	lower, upper []bound
	rest         Polyhedron
}

// A bound is a constraint written as scale * x + rest, or as rest - scale * x, with a positive scale.
type bound struct {
	*Constraint
	scale, rest Sum
}

// Project projects the case of a formula that a model of it is in.
func Project(b *logic.Builder, formula *logic.Term, model func(*logic.Term) *logic.Term, kept []*logic.Term) (p *Projection, err error) {
	defer logic.Recover(&err)
	p = &Projection{implicant: newImplicant(model, kept), b: b}
	p.Justify(formula)
	p.Polyhedron = p.constraints
	for x := p.cheapest(len(kept)); x >= 0; x = p.cheapest(len(kept)) {
		b.Tick()
		p.eliminate(x, len(kept))
	}
	p.Polyhedron = p.pruned()
	return p, nil
}

// cheapest returns the constant whose elimination adds the fewest constraints, or -1 if only kept ones are left.
func (p *Projection) cheapest(kept int) int {
	// A product raises the degree of all that it is combined with, so its factors go last.
	const productCost = 1 << 20
	type count struct{ lower, upper, products int }
	counts := make([]count, len(p.constants))
	for _, c := range p.Polyhedron {
		for _, m := range c.monomials {
			for _, r := range m {
				switch {
				case m != Single(int(r)):
					counts[r].products++
				case c.Sum[m].Sign() > 0:
					counts[r].lower++
				default:
					counts[r].upper++
				}
			}
		}
	}
	best, least := -1, 0
	for x := kept; x < len(counts); x++ {
		n := counts[x]
		cost := n.lower*n.upper - n.lower - n.upper + n.products*productCost
		if n != (count{}) && (best < 0 || cost < least) {
			best, least = x, cost
		}
	}
	return best
}

// eliminate replaces the constraints on x by what they say of the other constants.
func (p *Projection) eliminate(x, kept int) {
	e := elimination{x: x}
	touched, near, far := p.around(x, kept)
	before := len(touched) + len(near)
	for _, c := range touched {
		scale, rest := c.split(Single(x))
		if constrain(scale, false).mentions(x) {
			logic.Abort(ErrNotLinear)
		}
		near = p.withSign(near, scale)
		switch scale.At(p.values).Sign() {
		case 1:
			e.lower = append(e.lower, p.bound(c, scale, rest))
		case -1:
			e.upper = append(e.upper, p.bound(c, scale.negated(), rest))
		default:
			near = near.with(constrain(rest, c.Strict))
		}
	}
	for _, pair := range e.pairs() {
		near = near.with(p.combine(pair[0], pair[1]))
		if len(near) > mostNear {
			logic.Abort(ErrNotLinear)
		}
	}
	if len(near) > before {
		near = near.pruned()
	}
	e.rest = slices.Concat(far, near)
	p.Polyhedron, p.eliminations = e.rest, append(p.eliminations, e)
}

// around splits the constraints into those on x, those on its neighbours and the kept constants alone, and the others.
func (p *Projection) around(x, kept int) (touched, near, far Polyhedron) {
	neighbour := make([]bool, len(p.constants))
	for _, c := range p.Polyhedron {
		if c.mentions(x) {
			for _, y := range c.constants {
				neighbour[y] = true
			}
		}
	}
	for _, c := range p.Polyhedron {
		switch {
		case c.mentions(x):
			touched = append(touched, c)
		case slices.ContainsFunc(c.constants, func(y int) bool { return y >= kept && !neighbour[y] }):
			far = append(far, c)
		default:
			near = append(near, c)
		}
	}
	return touched, near, far
}

func (p *Projection) bound(c *Constraint, scale, rest Sum) bound {
	if !scale.constant() {
		p.positive = append(p.positive, scale)
	}
	return bound{c, scale, rest}
}

// pairs lists the lower and upper bounds to compare. An equation stands for the constant, so only its pairs are needed.
func (e elimination) pairs() [][2]bound {
	var lowerHalf, upperHalf *Constraint
	for _, l := range e.lower {
		for _, u := range e.upper {
			if lowerHalf == nil && l.mirrors(u.Constraint) {
				lowerHalf, upperHalf = l.Constraint, u.Constraint
			}
		}
	}
	var pairs [][2]bound
	for _, l := range e.lower {
		for _, u := range e.upper {
			if lowerHalf == nil || l.Constraint == lowerHalf || u.Constraint == upperHalf {
				pairs = append(pairs, [2]bound{l, u})
			}
		}
	}
	return pairs
}

// combine says that a lower bound is below an upper one, without the factors that are known to be positive.
func (p *Projection) combine(l, u bound) *Constraint {
	s := l.rest.times(u.scale).plus(one, u.rest.times(l.scale))
	for _, factor := range p.positive {
		quotient, divides := s.over(factor)
		if divides {
			s = quotient
		}
	}
	checkSize(s)
	return constrain(s, l.Strict || u.Strict)
}
