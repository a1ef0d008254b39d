package engine

import (
	"context"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/derive"
	"github.com/blprove/blprove/internal/kernel"
)

// A Response proves a leads-to fact. Round 0 has the invariants of level 0. Later rounds have those of the next
// level, and that no deadline is passed.
type Response struct {
	w    *Workspace
	q    Question
	done bool

	// Known is the knowledge of the last attempt, and Stuck says where the first one ended.
	Known *Knowledge
	Stuck string
}

// NewResponse returns the engine for a question about one fact of the kind Responds or NeverFair.
func (w *Workspace) NewResponse(q Question) *Response { return &Response{w: w, q: q} }

// timedKnowledge returns the invariants that a proof about time and fairness has in a round.
func (w *Workspace) timedKnowledge(ctx context.Context, round int) (*Knowledge, error) {
	if round == 0 {
		return w.Hinted(ctx)
	}
	return w.timed.Get(ctx, round)
}

func (w *Workspace) learnDeadlines(ctx context.Context, round int) (*Knowledge, error) {
	known, err := w.levels.Get(ctx, stage{nativeLevel, round})
	if err != nil || len(w.m.Deadlines) == 0 {
		return known, err
	}
	stronger, err := w.strengthen(ctx, known, w.deadlineInvariants(), w.effortAt(0, round))
	if err != nil {
		return nil, err
	}
	stronger.open, stronger.doubt = known.open, known.doubt
	return stronger, nil
}

// Step implements Engine.
func (r *Response) Step(ctx context.Context, b Budget) (found *Finding, err error) {
	known, err := r.w.timedKnowledge(ctx, b.Round)
	if err != nil {
		return nil, err
	}
	r.Known, r.done = known, b.Round > 0 && !outOfBudget(known.gaveUp)
	l := r.q.Facts[0].LeadsTo
	found, err = r.deriveBy(ctx, l.By, b.Round)
	if found != nil || err != nil {
		return found, err
	}
	if more := thresholds(r.w.m, l); len(more) > 0 {
		return r.deriveBy(ctx, slices.Concat(l.By, more), b.Round)
	}
	return nil, nil
}

// deriveBy tries some guides with each while.
func (r *Response) deriveBy(ctx context.Context, by []asm.Guide, round int) (*Finding, error) {
	for _, while := range r.whiles() {
		for _, keepAll := range []bool{false, true} {
			found, refused, err := r.derive(ctx, while, by, keepAll, round)
			if found != nil || err != nil {
				return found, err
			}
			if refused == nil {
				break
			}
		}
	}
	return nil, nil
}

// whiles lists what may hold from the start until the goal. Nil stands for the start itself. If time can
// make that false, its other conjuncts may still last.
func (r *Response) whiles() []asm.Term {
	l := r.q.Facts[0].LeadsTo
	if r.q.Facts[0].Kind == kernel.Responds && l.While != nil {
		return []asm.Term{l.While}
	}
	start, conjunction := l.Start.Formula.(*asm.Operation)
	if !conjunction || start.Op != asm.And || l.Start.OnMove {
		return []asm.Term{nil}
	}
	lasting := slices.DeleteFunc(slices.Clone(start.Args), func(t asm.Term) bool { return asm.NeedsOf(t)&asm.NeedsTime != 0 })
	if len(lasting) == len(start.Args) {
		return []asm.Term{nil}
	}
	return []asm.Term{nil, asm.All(lasting...)}
}

// derive searches for the derivations under some guides. If it finds them and the kernel does not agree, it returns the refusal.
func (r *Response) derive(ctx context.Context, while asm.Term, by []asm.Guide, keepAll bool, round int) (*Finding, *kernel.Refusal, error) {
	proposal := &kernel.LeadsTo{Fact: r.q.Facts[0], While: while, By: by}
	lemmas := slices.Concat(r.Known.theorems, r.q.given())
	tails, err := r.w.Tails(proposal, kernel.FactsOf(lemmas...))
	if err != nil {
		return nil, nil, err
	}
	found, solver := &Finding{Method: "fairness rules", Known: r.Known}, r.w.effortAt(0, round).Solver
	for _, tail := range tails {
		search := derive.Search{Tail: tail, Solver: solver, KeepAll: keepAll}
		derivation, err := search.Run(ctx)
		if derivation == nil {
			r.done = r.done && !outOfBudget(search.GaveUp)
			if r.Stuck == "" && err == nil {
				r.Stuck = "no rule excludes a run without the goal" + strings.Join(slices.Insert(search.Stuck, 0, ""), ", in which ")
			}
			return nil, nil, err
		}
		proposal.Cases = append(proposal.Cases, derivation)
		r.credit(found, search.Used)
	}
	th, err := r.w.Check(ctx, solver, r.q.Title, proposal, lemmas...)
	if th == nil {
		refused, err := refusal(err)
		return nil, refused, err
	}
	found.Theorems = []*kernel.Theorem{th}
	return found, nil, nil
}

// credit records the assumptions that some inferences rest on, also through the claims that they use.
func (r *Response) credit(found *Finding, used []*kernel.Inference) {
	for _, in := range used {
		found.Diverges = found.Diverges || in.Rule == kernel.ByTimer
		if in.Rule != kernel.ByFairness {
			continue
		}
		if !in.Pair.Lemma {
			found.Fairness = append(found.Fairness, in.Pair.Name)
			continue
		}
		for _, given := range r.q.Given {
			if slices.ContainsFunc(kernel.FactsOf(given.Theorems...), func(f kernel.Fact) bool { return f.Name == in.Pair.Name }) {
				found.Fairness = append(found.Fairness, given.Fairness...)
				found.Diverges = found.Diverges || given.Diverges
			}
		}
	}
}

// Progress implements Engine.
func (r *Response) Progress() Progress {
	p := Progress{Engine: "fairness rules", Reached: r.Stuck, Done: r.done}
	if r.Stuck == "" {
		p.Reached = "no answer yet"
	}
	return p
}
