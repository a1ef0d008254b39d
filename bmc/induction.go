package bmc

import (
	"cmp"
	"context"
	"slices"

	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// An Induction is the outcome of Engine.Induct.
type Induction struct {
	// Holds tells for each candidate whether it is proved.
	Holds       []bool
	Obligations []transition.Obligation
	// GaveUp is set if a candidate was lost to an unknown answer.
	GaveUp string
}

// Induct finds the largest set of candidates that is k-inductive, given lemmas that always hold
// (Flanagan and Leino's Houdini).
func (e *Engine) Induct(ctx context.Context, k int, lemmas, candidates []transition.Predicate, effort Effort) (out *Induction, err error) {
	defer logic.Recover(&err)
	out = &Induction{Holds: slices.Repeat([]bool{true}, len(candidates))}
	var base []transition.Obligation
	for pass := 0; ; pass++ {
		rule := kernel.Inductor{Paths: e.paths, K: k, Lemmas: lemmas, LemmasAtEnd: effort.Native}
		var live []int
		for i, holds := range out.Holds {
			if holds {
				live, rule.Candidates = append(live, i), append(rule.Candidates, candidates[i])
			}
		}
		// A base case assumes no candidate, so it stays valid when some are dropped.
		var obligations []kernel.Obligation
		if pass == 0 {
			obligations = rule.Base()
		}
		split := len(obligations)
		obligations = append(obligations, rule.Step()...)
		answers, err := e.solver(effort).Decide(ctx, e.sys.B, obligations)
		if err != nil {
			return nil, err
		}
		base = append(base, evidence(obligations[:split], answers[:split])...)
		stable := out.drop(live, answers)
		switch {
		case stable:
			out.Obligations = append(base, evidence(obligations[split:], answers[split:])...)
			return out, nil
		case effort.AllOrNone:
			return &Induction{Holds: make([]bool, len(candidates)), GaveUp: out.GaveUp}, nil
		}
	}
}

// drop gives up the live candidates that fail an obligation, and returns whether there was none.
func (out *Induction) drop(live []int, answers []kernel.Answer) (stable bool) {
	stable = true
	for _, a := range answers {
		for i, valid := range a.Valid {
			if !valid {
				out.Holds[live[i]], stable = false, false
				out.GaveUp = cmp.Or(out.GaveUp, a.GaveUp)
			}
		}
	}
	return stable
}

func evidence(obligations []kernel.Obligation, answers []kernel.Answer) []transition.Obligation {
	var all []transition.Obligation
	for i, o := range obligations {
		for _, s := range answers[i].Evidence {
			all = append(all, transition.Obligation{Name: o.Name, Sequent: s})
		}
	}
	return all
}

// Implied returns the obligations that show that every goal holds in every state in which the lemmas
// do, or ok = false.
func (e *Engine) Implied(ctx context.Context, lemmas, goals []transition.Predicate, effort Effort) (obligations []transition.Obligation, ok bool, err error) {
	defer logic.Recover(&err)
	return e.discharge(ctx, effort, kernel.Implication(e.paths, lemmas, goals))
}

func (e *Engine) discharge(ctx context.Context, effort Effort, obligations ...kernel.Obligation) ([]transition.Obligation, bool, error) {
	answers, err := e.solver(effort).Decide(ctx, e.sys.B, obligations)
	if err != nil || slices.ContainsFunc(answers, func(a kernel.Answer) bool { return slices.Contains(a.Valid, false) }) {
		return nil, false, err
	}
	return evidence(obligations, answers), true, nil
}
