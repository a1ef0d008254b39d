package engine

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/validity"
	"github.com/blprove/blprove/smt"
)

// relational reports whether the machine has open universes and no numbers. To ask about all sizes at once is then far
// cheaper than to ask about size 3, whose symmetric cases a solver goes through one by one.
func (w *Workspace) relational() bool {
	numeric := func(t asm.Type) bool { return t.Any || t.Lists || t.Numbers != nil }
	open := slices.ContainsFunc(w.m.Open(), func(u *asm.Universe) bool { return w.opts.Sizes[u] == 0 })
	return open && !w.m.Timed && !slices.ContainsFunc(w.m.Functions, func(f *asm.Function) bool {
		return numeric(f.Result) || slices.ContainsFunc(f.Params, func(v *asm.Variable) bool { return numeric(v.Type) })
	})
}

// examineAll is examine for all sizes at once. There is no dialogue, so ask can use only follows and widen.
func (w *Workspace) examineAll(ctx context.Context, e examiner, n int, ask func(e *examiner, i int) error) error {
	return attempt(func() (err error) {
		e.prepare(ctx, w, w.opts.Sizes)
		for i := 0; i < n && err == nil; i++ {
			err = ask(&e, i)
		}
		return err
	})
}

// follows reports whether some of the hypotheses keep a fact from being broken in the steps that meet a condition.
func (e *examiner) follows(ctx context.Context, f kernel.Fact, when *logic.Term, hypotheses []kernel.Fact) (bool, error) {
	if e.work.left <= 0 {
		return false, errSpent
	}
	possible, broken := e.ending(f)
	facts := append(e.given(), logic.Fact{Label: "the case", Term: e.sys.B.And(possible, when)})
	for i, h := range e.hypotheses {
		if slices.Contains(hypotheses, h) {
			facts = append(facts, logic.Fact{Label: h.Name, Term: e.assumed[i]})
		}
	}
	sequent := logic.Sequent{Facts: facts, Goals: []logic.Fact{{Label: f.Name, Term: e.sys.B.Not(broken)}}}
	ctx, spent := meter.Count(ctx)
	solver := validity.Solver{Pool: e.w.pool, Rounds: 1, AllOrNone: true, Work: e.work.query}
	answers, err := solver.Decide(ctx, e.sys.B, []kernel.Obligation{{Name: f.Name, Sequent: sequent}})
	e.work.left -= smt.Work(spent.Load())
	return err == nil && answers[0].Valid[0], err
}

// widen returns the hypotheses that a fact needs beyond some, given that it follows from all. It halves them as
// Junker's QuickXplain does.
func (e *examiner) widen(ctx context.Context, f kernel.Fact, when *logic.Term, some []kernel.Fact) ([]kernel.Fact, error) {
	var pick func(base, rest []kernel.Fact, tried bool) ([]kernel.Fact, error)
	pick = func(base, rest []kernel.Fact, tried bool) ([]kernel.Fact, error) {
		if !tried {
			enough, err := e.follows(ctx, f, when, base)
			if enough || err != nil {
				return nil, err
			}
		}
		if len(rest) <= 1 {
			return rest, nil
		}
		front, back := rest[:len(rest)/2], rest[len(rest)/2:]
		ofBack, err := pick(slices.Concat(base, front), back, false)
		if err != nil {
			return nil, err
		}
		ofFront, err := pick(slices.Concat(base, ofBack), front, len(ofBack) == 0)
		return slices.Concat(ofFront, ofBack), err
	}
	return pick(some, slices.DeleteFunc(slices.Clone(e.hypotheses), func(h kernel.Fact) bool { return slices.Contains(some, h) }), false)
}
