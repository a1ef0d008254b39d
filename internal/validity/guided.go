package validity

import (
	"context"

	"github.com/blprove/blprove/internal/instances"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/smt"
)

// stepsPerWork is how many steps of a search for instances take as long as a unit of work.
const stepsPerWork = 8

// guided gives the solver the instances that its own models call for. The work is for the whole dialogue.
func (v Solver) guided(work smt.Work) method {
	return method{decide: func(ctx context.Context, b *logic.Builder, s logic.Sequent) (outcome, error) {
		return v.search(ctx, b, s, work)
	}}
}

func (v Solver) search(ctx context.Context, b *logic.Builder, s logic.Sequent, work smt.Work) (out outcome, err error) {
	formulas := refutation(b, s)
	abstraction := b.Abstraction()
	err = v.Pool.With(ctx, b, smt.Options{Work: work, Limit: v.Limit}, func(solver *smt.Solver) error {
		for _, f := range formulas {
			solver.Assert(abstraction.Of(f))
		}
		search := instances.New(b, abstraction, formulas)
		out, err = refine(solver, abstraction, search, work)
		if counter := meter.CounterOf(ctx); counter != nil {
			counter.Add(int64(search.Steps() / stepsPerWork))
		}
		return err
	})
	if out.result == smt.Unsat {
		out.evidence = []logic.Sequent{abstracted(b, abstraction, s)}
	}
	return out, err
}

// refine adds lemmas until the solver has no model, or one of the formulas themselves.
func refine(solver *smt.Solver, abstraction *logic.Abstraction, search *instances.Search, work smt.Work) (outcome, error) {
	for asserted, watched := 0, 0; ; {
		for _, lemma := range abstraction.Lemmas()[asserted:] {
			solver.Assert(lemma)
		}
		for _, t := range search.Watched()[watched:] {
			solver.Watch(t)
		}
		asserted, watched = len(abstraction.Lemmas()), len(search.Watched())
		result, err := solver.Check()
		if result != smt.Sat {
			return outcome{result: result, gaveUp: solver.Reason()}, err
		}
		spent, err := solver.Spent()
		if err != nil {
			return outcome{}, err
		}
		model, err := solver.Watched()
		if err != nil {
			return outcome{}, err
		}
		switch search.Refine(model, int(work-spent)*stepsPerWork-search.Steps()) {
		case instances.Exhausted:
			return outcome{gaveUp: smt.OutOfWork}, nil
		case instances.Satisfied:
			return outcome{result: smt.Sat}, nil
		case instances.Saturated:
			return outcome{saturated: true}, nil
		}
	}
}

// abstracted returns the sequent that the solver has found valid.
func abstracted(b *logic.Builder, abstraction *logic.Abstraction, s logic.Sequent) logic.Sequent {
	var ground logic.Sequent
	for _, f := range s.Facts {
		ground.Facts = append(ground.Facts, logic.Fact{Label: f.Label, Term: abstraction.Of(f.Term)})
	}
	ground.Facts = append(ground.Facts, logic.Fact{Label: "each constant all!... is a universal, and counter!... falsifies it if anything does (instances)", Term: b.And(abstraction.Lemmas()...)})
	ground.Goals = []logic.Fact{{Label: s.Goals[0].Label, Term: abstraction.Of(s.Goals[0].Term)}}
	return ground
}
