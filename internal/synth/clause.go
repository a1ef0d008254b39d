package synth

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/smt"
)

// A clause is a disjunction of comparisons of the parameters.
type clause []asm.Term

func conjunction(clauses []clause) asm.Term {
	var all []asm.Term
	for _, c := range clauses {
		switch len(c) {
		case 0:
			all = append(all, asm.Constant(asm.False))
		case 1:
			all = append(all, c[0])
		default:
			all = append(all, asm.Apply(asm.Or, c...))
		}
	}
	return asm.All(all...)
}

func (c clause) opposite() asm.Term {
	var all []asm.Term
	for _, t := range c {
		comparison := t.(*asm.Operation)
		all = append(all, asm.Apply(comparison.Op.Opposite(), comparison.Args...))
	}
	return asm.All(all...)
}

// exclude adds a clause to others. It returns the clause and the whole, each as short as the domain allows.
func (p *Problem) exclude(ctx context.Context, pool *smt.Pool, outside clause, clauses []clause) (own clause, all []clause, err error) {
	defer logic.Recover(&err)
	e, err := encode.New(ctx, p.m, p.m.Fill(nil, 1))
	if err != nil {
		return nil, nil, err
	}
	b := e.System().B
	formula := func(t asm.Term) *logic.Term { return e.Condition("", asm.Condition{Formula: t}).Term }
	err = pool.With(ctx, b, smt.Options{}, func(solver *smt.Solver) error {
		var failed error
		solver.Assert(formula(asm.All(p.domain...)))
		follows := func(c clause, from []clause) bool {
			result, err := solver.Check(formula(conjunction(from)), b.Not(formula(conjunction([]clause{c}))))
			failed = cmp.Or(failed, err)
			return result == smt.Unsat
		}
		own = shorten([]clause{outside}, 0, follows)
		all = simplify(append(slices.Clone(clauses), own), follows)
		return failed
	})
	return own, all, err
}

// shorten returns one of some clauses without the comparisons that their conjunction does not need.
func shorten(clauses []clause, i int, follows func(clause, []clause) bool) clause {
	c := clauses[i]
	for j := len(c) - 1; j >= 0; j-- {
		shorter := slices.Delete(slices.Clone(c), j, j+1)
		if follows(shorter, clauses) {
			c = shorter
		}
	}
	return c
}

// simplify shortens each clause, and then drops those that follow from the rest.
func simplify(clauses []clause, follows func(clause, []clause) bool) []clause {
	for i := range clauses {
		clauses[i] = shorten(clauses, i, follows)
	}
	for i := len(clauses) - 1; i >= 0; i-- {
		rest := slices.Delete(slices.Clone(clauses), i, i+1)
		if follows(clauses[i], rest) {
			clauses = rest
		}
	}
	return clauses
}

// An inequality says that a sum of multiples of the parameters is positive or, unless strict, zero.
type inequality struct {
	// coefficients has no zeros. The key nil stands for 1.
	coefficients map[*asm.Function]*big.Rat
	strict       bool
}

// comparison writes q with the first of the parameters in it alone on the left.
func (q inequality) comparison(params []*asm.Function) asm.Term {
	first := slices.IndexFunc(params, func(f *asm.Function) bool { return q.coefficients[f] != nil })
	lead := q.coefficients[params[first]]
	op := asm.Ge
	if q.strict {
		op = asm.Gt
	}
	if lead.Sign() < 0 {
		op = map[asm.Op]asm.Op{asm.Ge: asm.Le, asm.Gt: asm.Lt}[op]
	}
	var right asm.Term
	for _, f := range append(slices.Clone(params[first+1:]), nil) {
		if q.coefficients[f] != nil {
			factor := new(big.Rat).Quo(q.coefficients[f], lead)
			right = plus(right, factor.Neg(factor), f)
		}
	}
	if right == nil {
		right = asm.Constant(asm.Int(0))
	}
	if l, ok := right.(*asm.Literal); ok && !params[first].Result.Numbers.Real {
		op, right = rounded(op, l.Value.(asm.Number).Rat)
	}
	return asm.Apply(op, &asm.Read{Func: params[first]}, right)
}

// plus writes sum + factor * f. A nil sum is 0, and a nil f is 1.
func plus(sum asm.Term, factor *big.Rat, f *asm.Function) asm.Term {
	op := asm.Add
	if sum != nil && factor.Sign() < 0 {
		op, factor = asm.Sub, new(big.Rat).Neg(factor)
	}
	part := asm.Constant(asm.Number{Rat: factor})
	switch {
	case f == nil:
	case factor.Cmp(big.NewRat(1, 1)) == 0:
		part = &asm.Read{Func: f}
	default:
		part = asm.Apply(asm.Mul, part, &asm.Read{Func: f})
	}
	if sum == nil {
		return part
	}
	return asm.Apply(op, sum, part)
}

// rounded returns a comparison with a whole number that the same integers meet as meet op and bound.
func rounded(op asm.Op, bound *big.Rat) (asm.Op, asm.Term) {
	if bound.IsInt() {
		return op, asm.Constant(asm.Number{Rat: bound})
	}
	floor := new(big.Rat).SetInt(new(big.Int).Div(bound.Num(), bound.Denom()))
	if op == asm.Le || op == asm.Lt {
		return asm.Le, asm.Constant(asm.Number{Rat: floor})
	}
	return asm.Ge, asm.Constant(asm.Number{Rat: floor.Add(floor, big.NewRat(1, 1))})
}
