package portfolio

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/engine"
)

// A pairing is the lane of inference for a machine that both engines can work on. In each round the one that suits
// it goes first.
type pairing struct {
	separation *engine.Separation
	clauses    *inferring
	// relational is set for a machine that suits separation.
	relational bool

	separated, inferred bool
	unreserve           func()
}

// pair returns the pairing for a machine with universes of any size and no time, and else nil.
func pair(clauses *inferring) *pairing {
	m := clauses.w.Machine()
	if m.Timed || len(m.Open()) == 0 {
		return nil
	}
	// Samples for clauses are slow to make under axioms, and separation knows little arithmetic.
	numeric := slices.ContainsFunc(m.Functions, func(f *asm.Function) bool { return f.Dynamic() && f.Result.Numbers != nil })
	axiomatic := slices.ContainsFunc(m.Assumptions, func(a *asm.Assumption) bool {
		_, quantified := a.Formula.(*asm.Quantified)
		return quantified
	})
	return &pairing{separation: clauses.w.NewSeparation(clauses.question), clauses: clauses, relational: axiomatic || !numeric, unreserve: func() {}}
}

// round gives the second engine little for as long as the first has something left to try.
func (p *pairing) round(ctx context.Context, t *turn) (more bool, err error) {
	const share = 4
	if t.budget.Round == 1 && !p.separated {
		p.unreserve = t.queue.reserve()
		context.AfterFunc(ctx, p.unreserve)
	}
	first, second := p.infer, p.separate
	if p.relational {
		first, second = second, first
	}
	more, err = first(ctx, t)
	switch {
	case err != nil || t.found != nil:
		return false, err
	case more && p.relational && t.budget.Round < lending:
		return true, nil
	case more && !p.relational:
		t.budget.Inference /= share
	}
	rest, err := second(ctx, t)
	return more || rest, err
}

func (p *pairing) separate(ctx context.Context, t *turn) (more bool, err error) {
	more, err = t.step(ctx, inference, p.separation)
	p.separated = !more
	if p.separated {
		p.unreserve()
	}
	return more, err
}

func (p *pairing) infer(ctx context.Context, t *turn) (more bool, err error) {
	if !p.inferred {
		more, err = p.clauses.round(ctx, t)
	}
	p.inferred = !more
	return more, err
}
