package lemmas

import (
	"cmp"
	"context"
	"slices"

	"github.com/blprove/blprove/internal/engine"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// A Hint is a helper invariant in a file.
type Hint struct {
	Name string `json:"name"`
	Place
}

// A HintReview is the verdicts, with the hints that none of their proofs needs.
type HintReview struct {
	*Report
	Unneeded []Hint `json:"unneeded"`
}

// ReviewHints decides the selected claims, and then tries each of their obligations without each hint.
func (p *Project) ReviewHints(ctx context.Context, opts Options) (*HintReview, error) {
	chosen, err := p.selected(opts.Claims, true)
	if err = cmp.Or(err, p.checkOptions(opts)); err != nil {
		return nil, err
	}
	review := &HintReview{Unneeded: []Hint{}}
	review.Report, err = p.withSolver(ctx, opts, func(pool *smt.Pool, failed error) ([]*Result, error) {
		results, err := p.decide(ctx, pool, failed, chosen, opts)
		if err == nil {
			err = review.find(ctx, pool, p, results)
		}
		if ctx.Err() != nil {
			return results, nil
		}
		return results, err
	})
	if review.Report == nil {
		return nil, err
	}
	return review, err
}

func (review *HintReview) find(ctx context.Context, pool *smt.Pool, p *Project, results []*Result) error {
	var theorems []*kernel.Theorem
	for _, r := range results {
		theorems = append(theorems, r.theorems...)
	}
	var all []Hint
	needed := map[Hint]bool{}
	for _, m := range p.loaded.Machines {
		var obligations []transition.Obligation
		for _, th := range kernel.Closure(theorems...) {
			if th.Theory().Machine() == m {
				obligations = append(obligations, th.Evidence()...)
			}
		}
		names, err := engine.NeededHints(ctx, pool, obligations)
		if err != nil {
			return err
		}
		// A hint in a shared file is needed if any machine needs it.
		for _, h := range m.Hints {
			hint := Hint{h.Name, placeOf(h.Pos)}
			needed[hint] = needed[hint] || names[h.Name]
			if obligations != nil && !slices.Contains(all, hint) {
				all = append(all, hint)
			}
		}
	}
	review.Unneeded = append(review.Unneeded, slices.DeleteFunc(all, func(h Hint) bool { return needed[h] })...)
	return nil
}
