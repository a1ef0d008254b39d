package engine

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/smt"
)

// guessRound is the round whose budget a query about guessed invariants has.
const guessRound = 2

// Base returns what inference starts from: what the first induction proves, and those of the recalled formulas that
// are inductive with it. The other recalled formulas are among its open facts.
func (w *Workspace) Base(ctx context.Context) (*Knowledge, error) {
	if len(w.recalled) == 0 {
		return w.Hinted(ctx)
	}
	return w.base.Get(ctx, struct{}{})
}

// recall is apart from the first induction, so that a claim which its hints prove never waits for it.
func (w *Workspace) recall(ctx context.Context, _ struct{}) (*Knowledge, error) {
	hinted, err := w.Hinted(ctx)
	if err != nil {
		return nil, err
	}
	return w.sift(ctx, hinted, w.recalled, w.opts.Budget(guessRound).Proof)
}

// sift returns known with those of its open facts and of some guesses that are inductive.
func (w *Workspace) sift(ctx context.Context, known *Knowledge, guesses []kernel.Fact, work smt.Work) (stronger *Knowledge, err error) {
	e := w.effortAt(0, 0)
	e.Work, e.hopeful = work, false
	err = attempt(func() (err error) {
		stronger, err = w.strengthen(ctx, known, slices.Concat(known.open, guesses), e)
		return err
	})
	if Limited(err) && ctx.Err() == nil {
		return known, nil
	}
	return stronger, err
}

// guesses makes facts of those formulas that are about states, and that differ from each other and from some known facts.
func (w *Workspace) guesses(formulas []asm.Term, known []kernel.Fact) []kernel.Fact {
	if len(formulas) == 0 {
		return nil
	}
	seen := map[string]bool{}
	for _, f := range known {
		if f.Kind == kernel.Always {
			seen[asm.Format(f.Condition.Formula)] = true
		}
	}
	var facts []kernel.Fact
	for _, formula := range formulas {
		text := asm.Format(formula)
		if !seen[text] && w.aboutStates(formula) {
			facts = append(facts, kernel.Invariant(formula))
		}
		seen[text] = true
	}
	return facts
}

// aboutStates reports whether a formula means something in every state of every instance.
func (w *Workspace) aboutStates(formula asm.Term) bool {
	needs := asm.NeedsOf(formula)
	fits := needs&asm.NeedsMove == 0 && (w.m.Timed || needs&asm.NeedsTime == 0)
	walker := asm.Walker{OnTerm: func(p *asm.Term) {
		if literal, ok := (*p).(*asm.Literal); ok {
			fits = fits && w.exists(literal.Value)
		}
	}}
	walker.Term(&formula)
	return fits
}

func (w *Workspace) exists(v asm.Value) bool {
	switch v := v.(type) {
	case asm.Element:
		return 0 <= v.Index && v.Index < w.opts.Sizes.Of(v.Universe)
	case asm.List:
		return !slices.ContainsFunc(v, func(item asm.Value) bool { return !w.exists(item) })
	}
	return true
}

// A Recall proves safety facts with the invariants that earlier runs have found.
type Recall struct {
	w *Workspace
	q Question
	// Known is set after its one step.
	Known *Knowledge
}

// NewRecall returns the engine for a question about safety facts, or nil if nothing is recalled.
func (w *Workspace) NewRecall(q Question) *Recall {
	if len(w.recalled) == 0 {
		return nil
	}
	return &Recall{w: w, q: q}
}

// Step implements Engine.
func (r *Recall) Step(ctx context.Context, _ Budget) (*Finding, error) {
	known, err := r.w.Base(ctx)
	if err != nil {
		return nil, err
	}
	r.Known = known
	return r.w.ProveFrom(ctx, r.q, known)
}

// Progress implements Engine.
func (r *Recall) Progress() Progress {
	p := Progress{Engine: "recall", Reached: "no answer yet", Done: r.Known != nil}
	if p.Done {
		p.Reached = "what earlier runs found does not suffice"
	}
	return p
}

// ProveFrom tries one induction with the invariants that were found in the wake of a failed proof.
func (w *Workspace) ProveFrom(ctx context.Context, q Question, known *Knowledge) (*Finding, error) {
	if len(inferredIn(known.theorems)) == 0 {
		return nil, nil
	}
	e := w.effortAt(0, 0)
	e.Work = w.opts.Budget(guessRound).Proof
	found, _, err := w.prove(ctx, q, known, e)
	if found != nil {
		found.Method, found.Inferred = "inference, "+found.Method, inferredIn(known.theorems)
	}
	return found, err
}

func inferredIn(theorems []*kernel.Theorem) []kernel.Fact {
	return slices.DeleteFunc(kernel.FactsOf(theorems...), func(f kernel.Fact) bool { return !f.Inferred })
}
