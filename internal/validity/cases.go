package validity

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/blprove/blprove/internal/instances"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/smt"
)

const (
	// mostCases bounds the cases of one goal.
	mostCases = 24
	// Cases are tried in batches that double up to largestBatch. They do not depend on the number of solvers, so
	// the work before a failure is the same on any machine.
	largestBatch = 16
	// fewInstances take about as long as the cases of one goal, and mostSaved bounds the goals that this is counted for.
	fewInstances, mostSaved = 200, 10
	// fewFacts more slow a quick method down less than a second dialogue would.
	fewFacts = 16
)

// suitsCases reports whether a sequent has quantifiers, and models can guide their instances.
func suitsCases(b *logic.Builder, s logic.Sequent) bool {
	return s.Quantified() && instances.Supports(refutation(b, s))
}

// A piece is one case of one goal.
type piece struct {
	goal  int
	label string
	logic.Case
	// likely, if not nil, holds the facts that the goal is likely to need.
	facts, likely []logic.Fact

	outcome
	// failed is set once it is refuted, or no method is left.
	failed bool
}

// byCases decides each case of each goal by itself. All get the quick methods before any gets the slow ones, since
// one refuted case settles its goal.
func (v Solver) byCases(ctx context.Context, b *logic.Builder, o kernel.Obligation) (kernel.Answer, error) {
	easy, err := v.easyGoals(ctx, b, o.Sequent)
	if err != nil {
		return kernel.Answer{}, err
	}
	pieces := piecesOf(b, o, easy.Valid)
	err = v.each(ctx, pieces, func(ctx context.Context, p *piece) error {
		err := p.try(ctx, b, v.quickMethods(), len(p.facts)-len(p.likely) > fewFacts)
		p.failed = p.result == smt.Sat
		return err
	})
	if err != nil {
		return kernel.Answer{}, err
	}
	err = v.each(ctx, pieces, func(ctx context.Context, p *piece) error {
		err := p.try(ctx, b, v.slowMethods(), true)
		p.failed = p.result != smt.Unsat
		return err
	})
	a := summary(len(o.Goals), pieces)
	a.Evidence = append(easy.Evidence, a.Evidence...)
	return a, err
}

// easyGoals asks about all goals at once if one round of instances is small, which saves a dialogue for each case.
func (v Solver) easyGoals(ctx context.Context, b *logic.Builder, s logic.Sequent) (kernel.Answer, error) {
	open := slices.DeleteFunc(slices.Clone(s.Goals), func(g logic.Fact) bool { return g.Term == b.True })
	none := kernel.Answer{Valid: make([]bool, len(s.Goals))}
	if len(open) == 0 {
		return none, nil
	}
	ground, few := b.Few(s, fewInstances*min(len(open), mostSaved))
	if !few {
		return none, nil
	}
	v.Work, v.AllOrNone = min(cmp.Or(v.Work, quickWork), quickWork), false
	r, err := v.Track(ctx, b, ground, 0)
	return r.Answer, err
}

func piecesOf(b *logic.Builder, o kernel.Obligation, valid []bool) []*piece {
	var pieces []*piece
	splitter := b.Splitter(o.Facts)
	for i, goal := range o.Goals {
		if valid[i] || goal.Term == b.True {
			continue
		}
		likely := likelyFacts(o, i)
		for _, c := range splitter.Split(goal.Term, mostCases) {
			pieces = append(pieces, &piece{goal: i, label: goal.Label, Case: c, facts: o.Facts, likely: likely})
		}
	}
	return pieces
}

// likelyFacts returns those facts of an obligation that a goal is likely to need, or nil for all.
func likelyFacts(o kernel.Obligation, goal int) []logic.Fact {
	if o.Narrow == nil {
		return nil
	}
	narrow := o.Narrow(goal).Facts
	likely := slices.DeleteFunc(slices.Clone(o.Facts), func(f logic.Fact) bool { return !slices.Contains(narrow, f) })
	if len(likely) == len(o.Facts) {
		return nil
	}
	return likely
}

// each works on the pieces that are open and still matter.
func (v Solver) each(ctx context.Context, pieces []*piece, work func(context.Context, *piece) error) error {
	needless := func(p *piece) bool {
		return p.result == smt.Unsat || slices.ContainsFunc(pieces, func(q *piece) bool { return q.failed && (v.AllOrNone || q.goal == p.goal) })
	}
	left := slices.Clone(pieces)
	for batch := 1; ; batch = min(2*batch, largestBatch) {
		left = slices.DeleteFunc(left, needless)
		if len(left) == 0 {
			return nil
		}
		some := left[:min(batch, len(left))]
		left = left[len(some):]
		group, ctx := errgroup.WithContext(ctx)
		for _, p := range some {
			group.Go(func() (err error) {
				defer logic.Recover(&err)
				return work(ctx, p)
			})
		}
		if err := group.Wait(); err != nil {
			return err
		}
	}
}

// try goes through some methods until one decides the piece. With narrow, each gets the likely facts first; only all
// can refute it.
func (p *piece) try(ctx context.Context, b *logic.Builder, methods []method, narrow bool) error {
	for _, m := range methods {
		if p.saturated && !m.afterSaturation {
			continue
		}
		if narrow && p.likely != nil {
			out, err := m.decide(ctx, b, b.Under(p.Case, p.likely, p.label))
			if out.result == smt.Unsat || err != nil {
				p.outcome = out
				return err
			}
			if out.result == smt.Sat {
				p.likely = nil
			}
		}
		out, err := m.decide(ctx, b, b.Under(p.Case, p.facts, p.label))
		out.saturated = out.saturated || p.saturated
		if !out.saturated && p.gaveUp == smt.OutOfWork {
			out.gaveUp = p.gaveUp // more work may help, whatever another method says
		}
		p.outcome = out
		if p.result != smt.Unknown || err != nil {
			return err
		}
	}
	return nil
}

// summary calls a goal valid if all its pieces are.
func summary(goals int, pieces []*piece) kernel.Answer {
	a := kernel.Answer{Valid: slices.Repeat([]bool{true}, goals), Refuted: make([]bool, goals)}
	for _, p := range pieces {
		a.Valid[p.goal] = a.Valid[p.goal] && p.result == smt.Unsat
		a.Refuted[p.goal] = a.Refuted[p.goal] || p.result == smt.Sat
	}
	for _, p := range pieces {
		switch {
		case a.Valid[p.goal]:
			a.Evidence = append(a.Evidence, p.evidence...)
		case p.failed && !a.Refuted[p.goal]:
			a.GaveUp = cmp.Or(a.GaveUp, p.gaveUp)
		}
	}
	return a
}
