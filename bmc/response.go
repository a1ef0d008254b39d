package bmc

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/derive"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// A Derivation is the outcome of Engine.Respond.
type Derivation struct {
	Proved      bool
	Obligations []transition.Obligation
	// Used names the Streett pairs that the proof needs; Diverges is set if it needs time to diverge.
	Used     []string
	Diverges bool
	// Stuck lists, if there is no proof, what was known of a run that could not be ruled out.
	Stuck []string
}

// Respond proves that every Start is followed by Goal, given lemmas that always hold. It supposes a run in which
// Goal never comes, and collects what is true of all its steps from some point on, until that is contradictory.
// The system knows its time, so the term for it is not read.
func (e *Engine) Respond(ctx context.Context, lemmas []transition.Predicate, r transition.Response, _ *logic.Term, effort Effort) (d *Derivation, err error) {
	defer logic.Recover(&err)
	search := derive.Search{Tail: kernel.NewTail(e.paths, lemmas, r), Solver: e.solver(effort)}
	found, err := search.Run(ctx)
	if found == nil {
		return &Derivation{Stuck: search.Stuck}, err
	}
	obligations, err := search.Tail.Obligations(found)
	if err != nil {
		return nil, err
	}
	d = &Derivation{}
	for _, in := range search.Used {
		d.Diverges = d.Diverges || in.Rule == kernel.ByTimer
		if in.Rule == kernel.ByFairness && !slices.Contains(d.Used, in.Pair.Name) {
			d.Used = append(d.Used, in.Pair.Name)
		}
	}
	d.Obligations, d.Proved, err = e.discharge(ctx, effort, obligations...)
	return d, err
}
