package engine

import (
	"context"

	"github.com/blprove/blprove/bmc"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// A Search is bounded model checking: it looks for a shortest run that breaks one of some safety facts.
type Search struct {
	Frontiers
	facts []kernel.Fact
}

// NewSearch returns the engine for some safety facts. Sought says what a run that breaks one is.
func (w *Workspace) NewSearch(facts []kernel.Fact, sought string) *Search {
	return &Search{w.frontiers(sought), facts}
}

// Step implements Engine.
func (s *Search) Step(ctx context.Context, b Budget) (*Finding, error) {
	for _, f := range s.inRound(b) {
		if found, err := s.extend(ctx, f, s.w.opts.Depth, b.Search); found != nil || err != nil {
			return found, err
		}
	}
	return nil, nil
}

// Survey returns the engine that searches beyond the frontiers. Without simulate it uses only the solver.
func (s *Search) Survey(endless, simulate bool) *Survey {
	survey := s.survey(1, endless, s.leap)
	if simulate {
		survey.roaming = s.w.newRoaming(s.facts)
	}
	return survey
}

// A pathSearch is Search or Within of a bmc.Engine.
type pathSearch func(*bmc.Engine, context.Context, []transition.Predicate, bmc.Bounds, func(int, transition.Trace) error) (bmc.Progress, error)

// extend looks for a shortest run at a frontier.
func (s *Search) extend(ctx context.Context, f *Frontier, depth int, work smt.Work) (*Finding, error) {
	x, broken, err := s.runAt(ctx, f, depth, work, (*bmc.Engine).Search)
	if x == nil {
		return nil, err
	}
	return s.report(ctx, x, broken)
}

// leap looks for any run at a frontier, and shrinks it.
func (s *Search) leap(ctx context.Context, f *Frontier, depth int, work smt.Work) (*Finding, error) {
	x, broken, err := s.runAt(ctx, f, depth, work, (*bmc.Engine).Within)
	if x == nil {
		return nil, err
	}
	if breach, known := broken.Breach(); known {
		short, err := s.w.shrunk(ctx, x, quarry{goals: []sim.Goal{breach}}.atEnd)
		if short != nil && err == nil {
			x = short
		}
	}
	return s.report(ctx, x, broken)
}

func (s *Search) runAt(ctx context.Context, f *Frontier, depth int, work smt.Work, search pathSearch) (x *sim.Execution, broken kernel.Fact, err error) {
	x, err = s.advance(ctx, f, s.w.m, depth, work, func(ctx context.Context, in *instance, bounds bmc.Bounds, found **sim.Execution) (bmc.Progress, error) {
		return search(in.engine(), ctx, in.breaches(s.facts), bounds, func(i int, trace transition.Trace) (err error) {
			broken = s.facts[i]
			*found, err = in.replay(trace, breaking(broken))
			return err
		})
	})
	return x, broken, err
}

func (s *Search) report(ctx context.Context, x *sim.Execution, broken kernel.Fact) (*Finding, error) {
	if _, known := broken.Breach(); !known {
		return &Finding{Denies: true, Method: "bmc", Run: x}, nil
	}
	return s.w.example(ctx, broken, sim.Tidy(ctx, s.w.pared(ctx, x, broken), breaking(broken)), "bmc")
}
