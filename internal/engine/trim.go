package engine

import (
	"context"
	"errors"
	"slices"

	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/smt"
)

// Recalls reports whether a finding has an invariant of an earlier run among its theorems.
func (w *Workspace) Recalls(found *Finding) bool {
	return len(unproved(w.recalled, found.Theorems)) < len(w.recalled)
}

// Trim returns a proof whose Inferred are all the invariants of engines that it has. As far as some work can tell,
// it has only those that it needs.
func (w *Workspace) Trim(ctx context.Context, q Question, found *Finding, work smt.Work) (*Finding, error) {
	whole := *found
	whole.Inferred = inferredIn(found.Theorems)
	var trimmed *Finding
	err := attempt(func() (err error) {
		trimmed, err = w.trim(ctx, q, &whole, work)
		return err
	})
	switch {
	case ctx.Err() != nil, Limited(err), errors.Is(err, errSpent), trimmed == nil && err == nil:
		return &whole, nil
	case err != nil:
		return nil, err
	}
	trimmed.Method = found.Method
	return trimmed, nil
}

func (w *Workspace) trim(ctx context.Context, q Question, found *Finding, work smt.Work) (*Finding, error) {
	hinted, err := w.Hinted(ctx)
	if err != nil {
		return nil, err
	}
	needed, err := w.neededBy(ctx, q, hinted, found, work)
	if err != nil || subset(found.Inferred, needed) {
		return nil, err
	}
	e := w.effortAt(0, 0)
	e.Work, e.vetted, e.AllOrNone = w.opts.Budget(guessRound).Proof, true, true
	invariants := slices.DeleteFunc(unproved(needed, hinted.theorems), func(f kernel.Fact) bool { return !f.OfStates() })
	known, err := w.strengthen(ctx, hinted, invariants, e)
	if err != nil || len(unproved(invariants, known.theorems)) > 0 {
		return nil, err
	}
	known.open = unproved(hinted.open, known.theorems)
	trimmed, _, err := w.prove(ctx, q, known, e)
	if trimmed != nil {
		trimmed.Inferred = slices.DeleteFunc(slices.Clone(found.Inferred), func(f kernel.Fact) bool { return !slices.Contains(needed, f) })
	}
	return trimmed, err
}

// neededBy returns the facts of a question, the hints that a proof has, and all that those seem to rest on.
func (w *Workspace) neededBy(ctx context.Context, q Question, hinted *Knowledge, found *Finding, work smt.Work) ([]kernel.Fact, error) {
	settled := kernel.FactsOf(slices.Concat(hinted.theorems, q.given())...)
	e := examiner{work: &allowance{left: work, query: work / queriesPerAllowance}}
	needed := slices.Clone(q.Facts)
	for _, f := range kernel.FactsOf(slices.Concat(found.Theorems, q.given())...) {
		if f.OfStates() || f.IsSafety() && slices.Contains(settled, f) {
			e.hypotheses = append(e.hypotheses, f)
		}
		if f.Hint != nil && !slices.Contains(settled, f) {
			needed = append(needed, f)
		}
	}
	for done := 0; done < len(needed); {
		batch := needed[done:]
		done = len(needed)
		more, err := w.supportOf(ctx, e, batch, slices.Concat(settled, needed))
		if err != nil {
			return nil, err
		}
		needed = append(needed, more...)
	}
	return needed, nil
}

// supportOf returns the hypotheses that preserve some facts, beyond those that are there already. It returns errSpent
// if the solver cannot tell.
func (w *Workspace) supportOf(ctx context.Context, e examiner, facts, have []kernel.Fact) ([]kernel.Fact, error) {
	size, before := usualSize, len(have)
	if w.relational() {
		size--
	}
	err := w.examine(ctx, w.m.Fill(w.opts.Sizes, size), e, len(facts), func(e *examiner, i int) error {
		broken, _ := e.breach(facts[i])
		more, ok, err := e.support(func(f kernel.Fact) bool { return slices.Contains(have, f) }, broken)
		have = append(have, more...)
		if !ok && err == nil {
			return errSpent
		}
		return err
	})
	if err != nil || !w.relational() {
		return have[before:], err
	}
	err = w.examineAll(ctx, e, len(facts), func(e *examiner, i int) error {
		more, err := e.widen(ctx, facts[i], e.sys.B.True, have)
		have = append(have, more...)
		return err
	})
	return have[before:], err
}
