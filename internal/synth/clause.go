package synth

import (
	"cmp"
	"context"
	"slices"

	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/smt"
)

// simplification bounds each query about clauses. Without an answer they only stay longer.
var simplification = smt.Options{Work: 2_000_000}

// A clause is a disjunction of comparisons of the parameters.
type clause []asm.Term

func conjunction(clauses []clause) asm.Term {
	var all []asm.Term
	for _, c := range clauses {
		all = append(all, anyOf(c))
	}
	return asm.All(all...)
}

func anyOf(terms []asm.Term) asm.Term {
	switch len(terms) {
	case 0:
		return asm.Constant(asm.False)
	case 1:
		return terms[0]
	}
	return asm.Apply(asm.Or, terms...)
}

func opposite(t asm.Term) asm.Term {
	comparison := t.(*asm.Operation)
	return asm.Apply(comparison.Op.Opposite(), comparison.Args...)
}

// opposites lists the comparisons that all hold where c does not.
func (c clause) opposites() []asm.Term {
	var all []asm.Term
	for _, t := range c {
		all = append(all, opposite(t))
	}
	return all
}

func (c clause) has(t asm.Term) bool {
	text := asm.Format(t)
	return slices.ContainsFunc(c, func(own asm.Term) bool { return asm.Format(own) == text })
}

// A simplifier rewrites clauses in ways that the solver shows to change nothing within the domain.
type simplifier struct {
	parameters []*asm.Function
	e          *encode.Encoding
	solver     *smt.Solver
	failed     error
}

// simplifying calls use with a simplifier.
func (p *Problem) simplifying(ctx context.Context, pool *smt.Pool, use func(*simplifier)) (err error) {
	defer logic.Recover(&err)
	e, err := p.vocabulary(ctx)
	if err != nil {
		return err
	}
	return pool.With(ctx, e.System().B, simplification, func(solver *smt.Solver) error {
		s := &simplifier{parameters: p.Parameters, e: e, solver: solver}
		solver.Assert(formula(e, asm.All(p.domain...)))
		use(s)
		return s.failed
	})
}

// vocabulary returns an encoding for formulas about the parameters.
func (p *Problem) vocabulary(ctx context.Context) (*encode.Encoding, error) {
	return encode.New(ctx, p.m, p.m.Fill(nil, 1))
}

func formula(e *encode.Encoding, t asm.Term) *logic.Term {
	return e.Condition("", asm.Condition{Formula: t}).Term
}

// implies reports whether one formula is shown to imply another.
func (s *simplifier) implies(premise, conclusion asm.Term) bool {
	if s.failed != nil {
		return false
	}
	result, err := s.solver.Check(formula(s.e, premise), s.e.System().B.Not(formula(s.e, conclusion)))
	s.failed = cmp.Or(s.failed, err)
	return result == smt.Unsat
}

func (s *simplifier) follows(c clause, from ...clause) bool {
	return s.implies(conjunction(from), anyOf(c))
}

// shorten returns c, which follows from some clauses, without the comparisons that it does not need for that.
// The last ones go first.
func (s *simplifier) shorten(c clause, from ...clause) clause {
	for j := len(c) - 1; j >= 0; j-- {
		shorter := slices.Delete(slices.Clone(c), j, j+1)
		if s.follows(shorter, from...) {
			c = shorter
		}
	}
	return c
}

// add returns the conjunction of clauses and one more. That one may take the comparisons of the others in place of
// its own, so a region swallows the neighbours with which it makes a convex whole.
func (s *simplifier) add(clauses []clause, c clause) []clause {
	var wide clause
	for _, t := range slices.Concat(clauses...) {
		if !c.has(t) && !wide.has(t) && s.follows(c, clause{t}) {
			wide = append(wide, t)
		}
	}
	return s.simplify(append(slices.Clone(clauses), append(wide, c...)))
}

// simplify shortens each clause, and then drops those that follow from the rest.
func (s *simplifier) simplify(clauses []clause) []clause {
	for i := len(clauses) - 1; i >= 0; i-- {
		clauses[i] = s.shorten(clauses[i], clauses...)
	}
	for i := len(clauses) - 1; i >= 0; i-- {
		rest := slices.Delete(slices.Clone(clauses), i, i+1)
		if s.follows(clauses[i], rest...) {
			clauses = rest
		}
	}
	return clauses
}

// needed drops the regions that the others of their claim cover, the oldest first.
func (s *simplifier) needed(regions []Region) []Region {
	for i := 0; i < len(regions); {
		var others []clause
		for j, other := range regions {
			if j != i && other.Claim == regions[i].Claim {
				others = append(others, other.outside)
			}
		}
		if others != nil && s.follows(regions[i].outside, others...) {
			regions = slices.Delete(regions, i, i+1)
		} else {
			i++
		}
	}
	return regions
}
