package validity

import (
	"cmp"
	"context"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/smt"
)

// A method tries to decide a sequent with one goal.
type method struct {
	decide func(ctx context.Context, b *logic.Builder, s logic.Sequent) (outcome, error)
	// afterSaturation is set if it is worth trying on a sequent that is likely to be invalid.
	afterSaturation bool
}

// An outcome is what a method has found: Unsat for a valid sequent, with evidence, and Sat for one that is not.
type outcome struct {
	result   smt.Result
	evidence []logic.Sequent
	gaveUp   string
	// saturated says that there is a counterexample as far as the integers in sight tell.
	saturated bool
}

// quickWork is for the first attempts. Nearly all sequents that are ever decided need less.
const quickWork smt.Work = 2_000_000

// quickMethods has the solver's own search second, since it is better at finding a small model.
func (v Solver) quickMethods() []method {
	if v.Work == 0 {
		return []method{v.guided(mostNative)}
	}
	work := min(v.Work, quickWork)
	return []method{v.guided(work), v.native(1, work)}
}

func (v Solver) slowMethods() []method {
	// Most of a large bound is for sequents without quantifiers, which are sure to get an answer.
	work := max(min(v.Work, mostNative), v.Work/8)
	switch {
	case v.Quick:
		return nil
	case v.Work == 0:
		return v.unboundedMethods()
	case work <= quickWork:
		return []method{v.inRounds(work)}
	}
	return []method{v.guided(work), v.inRounds(work), v.native(2, min(cmp.Or(v.NativeWork, work), mostNative))}
}

// unboundedMethods gives each method its turn before any that may never end.
func (v Solver) unboundedMethods() []method {
	return []method{
		v.native(1, quickWork), v.inRounds(mostNative), v.guided(16 * mostNative), v.native(2, mostNative),
		v.inRounds(0), v.native(1, 0),
	}
}

// native leaves the quantifiers to the solver.
func (v Solver) native(strategy smt.Strategy, work smt.Work) method {
	decide := func(ctx context.Context, b *logic.Builder, s logic.Sequent) (out outcome, err error) {
		err = v.Pool.With(ctx, b, smt.Options{Work: work, Limit: v.Limit, Strategy: strategy}, func(solver *smt.Solver) error {
			for _, f := range refutation(b, s) {
				solver.Assert(f)
			}
			out.result, err = solver.Check()
			out.gaveUp = solver.Reason()
			return err
		})
		if out.result == smt.Unsat {
			out.evidence = []logic.Sequent{s}
		}
		if work == mostNative && out.gaveUp != "" {
			out.gaveUp = smt.AnsweredUnknown
		}
		return out, err
	}
	return method{decide: decide, afterSaturation: v.Native || v.Work == 0 && work > 0}
}

// inRounds gives the solver the instances at all terms in sight.
func (v Solver) inRounds(work smt.Work) method {
	v.Native, v.Work = false, work
	decide := func(ctx context.Context, b *logic.Builder, s logic.Sequent) (outcome, error) {
		r, err := v.Track(ctx, b, s, 0)
		if !r.Valid[0] || err != nil {
			return outcome{gaveUp: r.GaveUp}, err
		}
		return outcome{result: smt.Unsat, evidence: r.Evidence}, nil
	}
	return method{decide: decide, afterSaturation: true}
}

// refutation lists the facts of a sequent and the negations of its goals.
func refutation(b *logic.Builder, s logic.Sequent) []*logic.Term {
	var formulas []*logic.Term
	for _, f := range s.Facts {
		formulas = append(formulas, f.Term)
	}
	for _, g := range s.Goals {
		formulas = append(formulas, b.Not(g.Term))
	}
	return formulas
}
