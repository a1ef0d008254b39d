package decide

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/blprove/blprove/bmc"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/linear"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// A Region is values of the parameters for all of which a claim has a counterexample.
type Region struct {
	// Outside holds comparisons of the parameters, one of which is true everywhere else.
	Outside []asm.Term
	// Example is a counterexample at one point of it.
	Example *sim.Execution
	// Checked is set if the solver confirms that the example's moves are one at every point, at other times.
	Checked bool
}

// Generalise finds a counterexample to a safety claim of the size and length of a known one, and returns
// the region of the parameters, which are free numeric constants, in which its moves are one.
func (p *Prover) Generalise(ctx context.Context, c *asm.Claim, known *sim.Execution, params []*asm.Function) (region *Region, err error) {
	defer logic.Recover(&err)
	in, err := p.instance(ctx, p.m, known.World.Sizes)
	if err != nil {
		return nil, err
	}
	goals, n, b := goalsOf(c), len(known.Steps), in.System().B
	var covered logic.Sequent
	_, err = in.Search(ctx, encodeAll(in, goals), bmc.Bounds{From: n, To: n}, func(i int, trace transition.Trace) (err error) {
		region = &Region{}
		if region.Example, err = in.replay(trace, goals[i].check, true); err != nil {
			return err
		}
		model := func(t *logic.Term) *logic.Term { return trace.Value(0, t) }
		isParam := func(f *logic.Func) bool {
			read, ok := in.Explain(b.Apply(f)).(*asm.Read)
			return ok && slices.Contains(params, read.Func)
		}
		// What remains is about the times and the parameters.
		timing := b.Rewriter(func(f *logic.Func, args []*logic.Term) *logic.Term {
			if len(args) == 0 && (f.Result == logic.Real || isParam(f)) {
				return nil
			}
			return model(b.Apply(f, args...))
		}).Rewrite(pathFormula(in.System(), n, goals[i].encode(in)))
		constraints, err := linear.Project(timing, model, func(t *logic.Term) bool { return isParam(t.Func) })
		for _, constraint := range constraints {
			covered.Facts = append(covered.Facts, logic.Fact{Term: in.Condition("", asm.Condition{Formula: in.comparison(constraint, params)}).Term})
			region.Outside = append(region.Outside, in.comparison(constraint.Not(), params))
		}
		covered.Goals = []logic.Fact{{Term: b.Exists(b.Abstract(timing, "some~", func(f *logic.Func) bool { return !isParam(f) }))}}
		return err
	})
	if region == nil || err != nil {
		return nil, errors.Join(err, ctx.Err())
	}
	region.Checked, err = p.valid(ctx, b, covered)
	return region, err
}

// pathFormula says that a run of n steps ends in a goal.
func pathFormula(sys *transition.System, n int, g transition.Predicate) *logic.Term {
	path := sys.FromInit(nil)
	facts := path.Facts(0, sys.Always, sys.Initially)
	for k := range n {
		if facts = append(facts, path.Facts(k, sys.Move)...); k < n-1 || g.Place != transition.OnMove {
			facts = append(facts, path.Facts(k, sys.Completion)...)
		}
	}
	if g.Place != transition.OnState {
		n--
	}
	return sys.B.And(sys.All(facts), path.At(n, g.Term))
}

// comparison writes a constraint with the first of the parameters in it alone on the left.
func (in *instance) comparison(c linear.Constraint, params []*asm.Function) asm.Term {
	coefficients := map[*asm.Function]*big.Rat{nil: c.Sum[nil]}
	for x, coefficient := range c.Sum {
		if x != nil {
			coefficients[in.Explain(x).(*asm.Read).Func] = coefficient
		}
	}
	first := slices.IndexFunc(params, func(f *asm.Function) bool { return coefficients[f] != nil })
	lead := coefficients[params[first]]
	var right asm.Term
	for _, f := range append(slices.Clone(params[first+1:]), nil) {
		if coefficients[f] == nil {
			continue
		}
		factor, op := new(big.Rat).Quo(coefficients[f], lead), asm.Sub
		if factor.Sign() < 0 || right == nil {
			factor, op = factor.Neg(factor), asm.Add
		}
		part := asm.Constant(asm.Number{Rat: factor})
		if f != nil && factor.Cmp(big.NewRat(1, 1)) == 0 {
			part = &asm.Read{Func: f}
		} else if f != nil {
			part = asm.Apply(asm.Mul, part, &asm.Read{Func: f})
		}
		if right != nil {
			part = asm.Apply(op, right, part)
		}
		right = part
	}
	if right == nil {
		right = asm.Constant(asm.Int(0))
	}
	op := map[[2]bool]asm.Op{{true, true}: asm.Gt, {true, false}: asm.Ge, {false, true}: asm.Lt, {false, false}: asm.Le}[[2]bool{lead.Sign() > 0, c.Strict}]
	return asm.Apply(op, &asm.Read{Func: params[first]}, right)
}

func (p *Prover) valid(ctx context.Context, b *logic.Builder, s logic.Sequent) (valid bool, err error) {
	err = p.pool.With(ctx, b, smt.Options{Limit: 10 * firstSlice}, func(solver *smt.Solver) error {
		result, err := solver.CheckScript(smt.Script(nil, s))
		valid = result == smt.Unsat
		return err
	})
	return valid, err
}

// Simplify shortens a conjunction of disjunctions about the constants, given the machine's assumptions on them.
func (p *Prover) Simplify(ctx context.Context, clauses [][]asm.Term) (out [][]asm.Term, err error) {
	defer logic.Recover(&err)
	in, err := p.instance(ctx, p.m, p.smallSizes()[0])
	if err != nil {
		return nil, err
	}
	formula := func(clauses ...[]asm.Term) *logic.Term {
		return in.Condition("", asm.Condition{Formula: Conjunction(clauses)}).Term
	}
	out = slices.Clone(clauses)
	err = p.pool.With(ctx, in.System().B, smt.Options{}, func(solver *smt.Solver) (err error) {
		solver.Assert(in.System().All(in.System().Always))
		follows := func(clause []asm.Term, from [][]asm.Term) bool {
			result, checkErr := solver.Check(formula(from...), in.System().B.Not(formula(clause)))
			err = cmp.Or(err, checkErr)
			return result == smt.Unsat
		}
		for i := range out {
			for j := len(out[i]) - 1; j >= 0; j-- {
				if shorter := slices.Delete(slices.Clone(out[i]), j, j+1); follows(shorter, out) {
					out[i] = shorter
				}
			}
		}
		for i := len(out) - 1; i >= 0; i-- {
			if rest := slices.Delete(slices.Clone(out), i, i+1); follows(out[i], rest) {
				out = rest
			}
		}
		return err
	})
	return out, err
}

// Conjunction joins disjunctions.
func Conjunction(clauses [][]asm.Term) asm.Term {
	var all []asm.Term
	for _, clause := range clauses {
		switch len(clause) {
		case 0:
			all = append(all, asm.Constant(asm.False))
		case 1:
			all = append(all, clause[0])
		default:
			all = append(all, asm.Apply(asm.Or, clause...))
		}
	}
	return asm.All(all...)
}

// Opposite returns the negation of a disjunction of comparisons of numbers.
func Opposite(comparisons []asm.Term) asm.Term {
	var all []asm.Term
	for _, t := range comparisons {
		c := t.(*asm.Operation)
		all = append(all, asm.Apply(c.Op.Opposite(), c.Args...))
	}
	return asm.All(all...)
}
