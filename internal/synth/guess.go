package synth

import (
	"context"
	"slices"
	"strconv"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/smt"
)

// mostBounds limits the constraints that guesses are made of, and mostGuesses those that are handed on.
const mostBounds, mostGuesses = 200, 40

// A guess says that a bound holds where a guard does. The guard may be nil.
type guess struct{ guard, bound asm.Term }

func (g guess) term() asm.Term {
	if g.guard == nil {
		return g.bound
	}
	return asm.Apply(asm.Implies, g.guard, g.bound)
}

// guesses returns formulas that are true of all zones so far, written for any size. Inference has no other way
// to come by a bound such as 9 * due(c) <= 9 * CT + 10 * Term.
func (r *reach) guesses(ctx context.Context, pool *smt.Pool, condition asm.Term) (formulas []asm.Term, err error) {
	var standing []guess
	err = pool.With(ctx, r.b, exploration, func(solver *smt.Solver) (err error) {
		solver.Assert(r.step.At(0, r.b.And(formula(r.e, asm.All(condition, r.hint().Formula)), r.step.All(r.step.Always))))
		standing, err = r.sift(solver, r.candidates())
		return err
	})
	seen := map[string]bool{}
	for _, g := range standing {
		general := generalised(g.term())
		needless := g.guard != nil && slices.Contains(standing, guess{bound: g.bound})
		if !needless && !seen[asm.Format(general)] && len(formulas) < mostGuesses {
			formulas = append(formulas, general)
			seen[asm.Format(general)] = true
		}
	}
	return formulas, err
}

// candidates pairs each constraint of a zone with each discrete fact there that is about no other elements.
func (r *reach) candidates() []guess {
	var all []guess
	bounds, seen := map[string]asm.Term{}, map[[2]string]bool{}
	for _, z := range r.zones {
		for i := 0; i < len(z.Polyhedron) && !z.needless; i++ {
			bound := comparison(z.Polyhedron[i], r.names)
			text := asm.Format(bound)
			if asm.OnlyParameters(bound) || bounds[text] == nil && len(bounds) == mostBounds {
				continue
			}
			if bounds[text] == nil {
				bounds[text], all = bound, append(all, guess{bound: bound})
			}
			named := elementsOf(bound)
			for _, guard := range asm.Conjuncts(z.discrete) {
				key := [2]string{asm.Format(guard), text}
				foreign := slices.ContainsFunc(elementsOf(guard), func(e asm.Element) bool { return !slices.Contains(named, e) })
				if !foreign && !seen[key] {
					all, seen[key] = append(all, guess{guard, bounds[text]}), true
				}
			}
		}
	}
	return all
}

// sift returns the guesses that the solver's assertions imply.
func (r *reach) sift(solver *smt.Solver, guesses []guess) ([]guess, error) {
	formulas := map[guess]*logic.Term{}
	for _, g := range guesses {
		formulas[g] = r.step.At(0, formula(r.e, g.term()))
	}
	for {
		var all []*logic.Term
		for _, g := range guesses {
			all = append(all, formulas[g])
		}
		broken, err := satisfiable(solver, r.b.Not(r.b.And(all...)))
		if !broken {
			return guesses, err
		}
		before := len(guesses)
		guesses = slices.DeleteFunc(guesses, func(g guess) bool { return valueIn(solver, formulas[g]) != r.b.True })
		if len(guesses) == before {
			return nil, errUndecided
		}
	}
}

func elementOf(t asm.Term) (e asm.Element, ok bool) {
	if l, literal := t.(*asm.Literal); literal {
		e, ok = l.Value.(asm.Element)
	}
	return e, ok
}

func elementsOf(t asm.Term) []asm.Element {
	var all []asm.Element
	w := asm.Walker{OnTerm: func(p *asm.Term) {
		e, ok := elementOf(*p)
		if ok && !slices.Contains(all, e) {
			all = append(all, e)
		}
	}}
	w.Term(&t)
	return all
}

// generalised says of all distinct elements what t says of some.
func generalised(t asm.Term) asm.Term {
	elements := elementsOf(t)
	var vars []*asm.Variable
	var distinct []asm.Term
	for i, e := range elements {
		vars = append(vars, &asm.Variable{Name: "e" + strconv.Itoa(i+1), Type: asm.TypeOf(e)})
		for j, other := range elements[:i] {
			if other.Universe == e.Universe {
				distinct = append(distinct, asm.Apply(asm.Ne, vars[j], vars[i]))
			}
		}
	}
	body := asm.Rewrite(t, func(t asm.Term) asm.Term {
		if e, ok := elementOf(t); ok {
			return vars[slices.Index(elements, e)]
		}
		return nil
	})
	if distinct != nil {
		body = asm.Apply(asm.Implies, asm.All(distinct...), body)
	}
	return asm.Quantify(true, vars, body)
}
