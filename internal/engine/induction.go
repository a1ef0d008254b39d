package engine

import (
	"context"
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/smt"
)

// An Induction proves safety facts by k-induction, with the invariants that the same level proves. Round 0 has
// level 0. Later rounds go on to deeper levels, and come back to those at which the solver ran out of work.
type Induction struct {
	w *Workspace
	q Question
	// next is the first level that was not tried, and again lists those that more work might change.
	next  level
	again []level

	// Known is the knowledge of the last level that was tried, and GaveUp the solver's excuse at level 0.
	Known  *Knowledge
	GaveUp string
}

// NewInduction returns the engine for a question about safety facts.
func (w *Workspace) NewInduction(q Question) *Induction { return &Induction{w: w, q: q} }

// Step implements Engine.
func (in *Induction) Step(ctx context.Context, b Budget) (*Finding, error) {
	ctx, work := meter.Count(ctx)
	again := in.again
	in.again = nil
	for _, l := range again {
		if l == 0 && b.Proof <= firstQuery {
			in.again = append(in.again, l)
			continue
		}
		if found, err := in.try(ctx, stage{l, b.Round}); found != nil || err != nil {
			return found, err
		}
	}
	// If a level is too hard, so are the deeper ones.
	stalled := func() bool { return slices.ContainsFunc(in.again, func(l level) bool { return l > nativeLevel }) }
	for in.next <= lastLevel && (in.next == 0 || b.Round > 0 && !stalled() && smt.Work(work.Load()) < b.Proof) {
		found, err := in.try(ctx, stage{in.next, b.Round})
		if found != nil || err != nil {
			return found, err
		}
		if in.next > 0 {
			work.Add(int64(in.Known.cost))
		}
		in.next++
	}
	return nil, nil
}

func (in *Induction) try(ctx context.Context, s stage) (*Finding, error) {
	known, err := in.w.levels.Get(ctx, s)
	if err != nil {
		return nil, err
	}
	in.Known = known
	found, gaveUp, err := in.w.prove(ctx, in.q, known, in.w.effortAt(s.level, s.round))
	if s.level == 0 {
		in.GaveUp = gaveUp
	}
	if s.level == 0 && gaveUp == "" && len(known.Undecided()) > 0 {
		in.GaveUp = known.gaveUp
	}
	if outOfBudget(gaveUp) || outOfBudget(known.gaveUp) {
		in.again = append(in.again, s.level)
	}
	return found, err
}

// Progress implements Engine.
func (in *Induction) Progress() Progress {
	p := Progress{Engine: "induction", Reached: "no answer yet", Done: in.next > lastLevel && len(in.again) == 0}
	if in.next > 0 {
		p.Reached = fmt.Sprintf("no proof up to k = %d", max(in.next-1, 1))
	}
	return p
}

// prove tries one induction on the facts of a question that are not known yet. If it fails, it may have the solver's excuse.
func (w *Workspace) prove(ctx context.Context, q Question, known *Knowledge, e effort) (found *Finding, gaveUp string, err error) {
	finding := func(k int, theorems ...*kernel.Theorem) *Finding {
		return &Finding{Theorems: slices.Concat(known.theorems, theorems), Method: fmt.Sprint(k, "-induction"), Known: known}
	}
	goals := unproved(q.Facts, known.theorems)
	if len(goals) == 0 {
		return finding(known.k), "", nil
	}
	lemmas := slices.Concat(known.theorems, q.given())
	if e.k == 1 && len(lemmas) > 0 && !slices.ContainsFunc(goals, func(f kernel.Fact) bool { return !f.OfStates() }) {
		th, err := w.Check(ctx, e.Solver, q.Title, &kernel.Consequence{Facts: goals}, lemmas...)
		if th != nil {
			return finding(known.k, th), "", nil
		}
		if _, err = refusal(err); err != nil {
			return nil, "", err
		}
	}
	if len(q.Given) == 0 && !e.vetted && known.gaveUp == "" && subset(goals, known.open) {
		return nil, "", nil // this induction has failed already, with more candidates to lean on
	}
	th, left, err := w.houdini(ctx, q.Title, goals, lemmas, e)
	if th == nil || len(unproved(goals, []*kernel.Theorem{th})) > 0 {
		return nil, left.gaveUp, err
	}
	return finding(max(known.k, e.k), th), "", nil
}

func subset(some, all []kernel.Fact) bool {
	return !slices.ContainsFunc(some, func(f kernel.Fact) bool { return !slices.Contains(all, f) })
}
