package engine

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/smt"
)

// Gather returns all that some pieces of knowledge have proved. Any of them may be nil. The hints, the claimed
// invariants and the recalled formulas that none has proved are open.
func (w *Workspace) Gather(pieces ...*Knowledge) *Knowledge {
	all := &Knowledge{k: 1}
	for _, piece := range pieces {
		if piece != nil {
			all.theorems, all.k = append(all.theorems, piece.theorems...), max(all.k, piece.k)
			all.undecided = append(all.undecided, piece.undecided...)
		}
	}
	all.open = unproved(slices.Concat(w.candidates(), w.recalled), all.theorems)
	if !slices.ContainsFunc(pieces, func(piece *Knowledge) bool { return piece != nil }) {
		all.undecided = all.open // no induction has ended
	}
	return all
}

// Salvage returns known with those of the first conjectures that the kernel accepts, where no query takes more than
// some work. What is proved when ctx ends stands.
func (w *Workspace) Salvage(ctx context.Context, known *Knowledge, conjectures []asm.Term, work smt.Work) (*Knowledge, error) {
	const most = 64
	guesses := w.guesses(conjectures, slices.Concat(kernel.FactsOf(known.theorems...), known.open))
	guesses = guesses[:min(len(guesses), most)]
	// The recalled formulas may not have had their turn.
	singles := slices.Concat(guesses, unproved(w.recalled, known.theorems))
	if len(singles) == 0 && len(known.theorems) > 0 {
		return known, nil
	}
	known, err := w.singly(ctx, known, singles, work)
	var stronger *Knowledge
	if err == nil {
		stronger, err = w.sift(ctx, known, unproved(guesses, known.theorems), work)
	}
	if ctx.Err() != nil || Limited(err) {
		return known, nil
	}
	return stronger, err
}

// singly proves guesses one by one, the shortest first, with some work in all. Houdini has nothing to show until it
// ends, and most guesses need no more than those before them. It returns what it has, also with an error.
func (w *Workspace) singly(ctx context.Context, known *Knowledge, guesses []kernel.Fact, work smt.Work) (*Knowledge, error) {
	ctx, spent := meter.Count(ctx)
	e := w.effortAt(0, 0)
	e.Rounds, e.AllOrNone, e.Quick, e.Work = 1, true, true, work/queriesPerAllowance
	stronger := *known
	for _, guess := range slices.SortedStableFunc(slices.Values(guesses), func(a, b kernel.Fact) int { return len(a.Name) - len(b.Name) }) {
		if smt.Work(spent.Load()) > work {
			break
		}
		th, _, err := w.induct(ctx, "invariants", []kernel.Fact{guess}, stronger.theorems, e)
		if err != nil {
			return &stronger, err
		}
		if th != nil {
			stronger.theorems = append(slices.Clip(stronger.theorems), th)
			stronger.open = unproved(stronger.open, []*kernel.Theorem{th})
		}
	}
	return &stronger, nil
}

// Keepsakes returns what a later run should start from: the inferred invariants that are proved, some conjectures, and
// the recalled formulas that are open, each once and in this order.
func (w *Workspace) Keepsakes(known *Knowledge, conjectures []asm.Term) []asm.Term {
	formulas := func(facts []kernel.Fact) (terms []asm.Term) {
		for _, f := range facts {
			if f.Kind == kernel.Always {
				terms = append(terms, f.Condition.Formula)
			}
		}
		return terms
	}
	return formulas(w.guesses(slices.Concat(formulas(inferredIn(known.theorems)), conjectures, formulas(w.recalled)), w.candidates()))
}
