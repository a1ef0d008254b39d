package engine

import (
	"context"
	"fmt"
	"strings"

	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// A Spacer asks Z3's IC3 for an invariant, and proposes it for induction.
type Spacer struct {
	w    *Workspace
	q    Question
	done bool
}

// NewSpacer returns the engine for a question about safety facts. It needs z3, and every size fixed.
func (w *Workspace) NewSpacer(q Question) *Spacer {
	return &Spacer{w: w, q: q, done: len(w.SmallSizes()) > 1 || !strings.HasPrefix(w.pool.Version(), "z3")}
}

// Horn returns the problem of some safety facts, given others.
func Horn(t *kernel.Theory, facts, lemmas []kernel.Fact) (h *transition.Horn, err error) {
	defer logic.Recover(&err)
	return t.Encoding().System().Horn((&instance{Theory: t}).breaches(facts), t.Predicates(lemmas...))
}

// Step implements Engine.
func (s *Spacer) Step(ctx context.Context, b Budget) (*Finding, error) {
	known, err := s.w.Base(ctx)
	if err != nil {
		return nil, err
	}
	h, err := Horn(s.w.Theory, s.q.Facts, kernel.FactsOf(known.theorems...))
	if err != nil {
		s.done = true
		return nil, ctx.Err() // the other engines need no Horn problem
	}
	var invariant *logic.Term
	// Spacer rejects some of what is valid SMT-LIB. That is no reason to doubt the solver's other answers.
	_ = s.w.pool.With(ctx, s.w.Encoding().System().B, smt.Options{Work: b.Search}, func(solver *smt.Solver) (err error) {
		invariant, err = solver.Solve(h)
		s.done = !outOfBudget(solver.Reason()) && ctx.Err() == nil
		return err
	})
	if invariant == nil {
		return nil, ctx.Err()
	}
	return s.confirm(ctx, known, invariant)
}

// confirm proves an invariant as it can be written in the language or, failing that, as it is.
func (s *Spacer) confirm(ctx context.Context, known *Knowledge, invariant *logic.Term) (*Finding, error) {
	var written, encoded []kernel.Fact
	for i, part := range transition.Conjuncts(invariant) {
		name := fmt.Sprintf("inferred for %s, part %d", s.q.Title, i+1)
		encoded = append(encoded, kernel.Fact{Name: name, Kind: kernel.Encoded, Term: part, Inferred: true})
		if formula := s.w.Encoding().Explain(part); formula != nil {
			written = append(written, kernel.Invariant(formula))
		}
	}
	e := s.w.effortAt(0, 0)
	e.vetted = true
	for _, invariants := range [][]kernel.Fact{written, encoded} {
		found, _, err := s.w.proveWith(ctx, s.q, known, invariants, e)
		if found != nil {
			found.Method = "spacer, " + found.Method
		}
		if found != nil || err != nil {
			return found, err
		}
	}
	return nil, nil
}

// Progress implements Engine.
func (s *Spacer) Progress() Progress {
	return Progress{Engine: "spacer", Reached: "no invariant", Done: s.done}
}
