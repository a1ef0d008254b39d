package engine

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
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

// Salvage returns known with those of some conjectures that the kernel accepts, where no query takes more than some
// work. Houdini has no result until it ends, so the conjectures go in batches, and what is proved when ctx ends stands.
func (w *Workspace) Salvage(ctx context.Context, known *Knowledge, conjectures []asm.Term, work smt.Work) (*Knowledge, error) {
	guesses := w.guesses(conjectures, slices.Concat(kernel.FactsOf(known.theorems...), known.open))
	for _, batch := range []int{16, 48} {
		batch = min(batch, len(guesses))
		if batch == 0 && len(known.theorems) > 0 {
			break
		}
		stronger, err := w.sift(ctx, known, guesses[:batch], work)
		if ctx.Err() != nil {
			break
		}
		if err != nil {
			return nil, err
		}
		known, guesses = stronger, guesses[batch:]
		if len(guesses) == 0 {
			break
		}
	}
	return known, nil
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
