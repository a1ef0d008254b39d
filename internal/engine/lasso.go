package engine

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/blprove/blprove/bmc"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// A Lasso looks for a fair lasso that breaks a leads-to fact: with the solver at the least size, then in parts
// of the state graphs at other sizes, and then with the solver there too.
type Lasso struct {
	Frontiers
	fact kernel.Fact
	m    *asm.Machine
	// explore is set until the state graphs have been tried.
	explore bool
}

// NewLasso returns the engine for a fact of the kind Responds or NeverFair. Without explore it uses only the solver.
func (w *Workspace) NewLasso(f kernel.Fact, explore bool) *Lasso {
	return &Lasso{w.frontiers("fair lasso"), f, w.Observed(f), explore}
}

// Step implements Engine.
func (l *Lasso) Step(ctx context.Context, b Budget) (*Finding, error) {
	var x *sim.Execution
	var err error
	if l.explore && b.Round > 0 {
		l.explore = false
		x = l.cycle(ctx)
	}
	for _, f := range l.inRound(b) {
		if x == nil && err == nil {
			x, err = l.extend(ctx, f, l.w.opts.Depth, b.Search)
		}
	}
	if x == nil {
		return nil, err
	}
	return l.report(ctx, x)
}

// Survey returns the engine that searches beyond the frontiers.
func (l *Lasso) Survey(endless bool) *Survey {
	return l.survey(2, endless, func(ctx context.Context, f *Frontier, depth int, work smt.Work) (*Finding, error) {
		x, err := l.extend(ctx, f, depth, work)
		if x == nil {
			return nil, err
		}
		return l.report(ctx, x)
	})
}

func (l *Lasso) report(ctx context.Context, x *sim.Execution) (*Finding, error) {
	if l.fact.Kind == kernel.Responds {
		x = sim.Tidy(ctx, l.w.pared(ctx, x, l.fact), breaking(l.fact))
	}
	return l.w.example(ctx, l.fact, x, "lasso")
}

// Progress implements Engine.
func (l *Lasso) Progress() Progress {
	p := l.Frontiers.Progress()
	p.Done = p.Done && !l.explore
	return p
}

func (l *Lasso) extend(ctx context.Context, f *Frontier, depth int, work smt.Work) (*sim.Execution, error) {
	return l.advance(ctx, f, l.m, depth, work, func(ctx context.Context, in *instance, bounds bmc.Bounds, found **sim.Execution) (bmc.Progress, error) {
		e := in.Encoding()
		return in.engine().Lasso(ctx, e.Responses(l.fact.Property(), nil), e.Fairness(), e.Recurrence(), bounds, func(trace transition.Trace) (ok bool, err error) {
			*found, err = in.replay(trace, breaking(l.fact))
			if errors.Is(err, errUnbroken) {
				return false, nil // a loop whose numbers drift is only likely to repeat
			}
			return err == nil, err
		})
	})
}

// cycle has the interpreter look for a lasso. It tries small graphs at all sizes before larger ones.
func (l *Lasso) cycle(ctx context.Context) *sim.Execution {
	defer meter.Start(ctx)()
	source := l.w.starts.NewSource()
	for seed, maxStates := range []int{400, 400, 400, 1500} {
		for i, sizes := range l.w.unevenSizes() {
			x, err := sim.NewExplorer(l.m, sizes, uint64(seed<<8+i)).StartFrom(source.Start).Starve(ctx, l.fact.Property(), maxStates)
			if errors.Is(err, sim.ErrNoStart) {
				continue
			}
			if x != nil || err != nil {
				return x // the solver needs no enumeration
			}
		}
	}
	return nil
}

// unevenSizes lists sizes by their number of agents. Starvation often needs more agents in one pool
// than in another, so each pool has one or two.
func (w *Workspace) unevenSizes() []asm.Sizes {
	const maxPools = 5
	small := w.SmallSizes()
	all, pools := small[:1:1], 0
	for _, u := range w.m.Open() {
		if u.Component == nil || w.opts.Sizes[u] > 0 || pools == maxPools {
			continue
		}
		pools++
		for _, sizes := range all {
			larger := maps.Clone(sizes)
			larger[u] = 2
			all = append(all, larger)
		}
	}
	agents := func(sizes asm.Sizes) int {
		values, _ := w.m.Agents().Values(sizes)
		return len(values)
	}
	slices.SortStableFunc(all, func(a, b asm.Sizes) int { return agents(a) - agents(b) })
	if len(small) > 1 && !maps.Equal(small[1], all[len(all)-1]) {
		all = append(all, small[1])
	}
	return all
}
