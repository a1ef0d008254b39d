package engine

import (
	"context"
	"maps"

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

func (s *Search) extend(ctx context.Context, f *Frontier, depth int, work smt.Work) (*Finding, error) {
	var broken kernel.Fact
	x, err := s.w.advance(ctx, f, s.w.m, depth, work, func(in *instance, bounds bmc.Bounds, found **sim.Execution) (bmc.Progress, error) {
		return in.engine().Search(ctx, in.breaches(s.facts), bounds, func(i int, trace transition.Trace) (err error) {
			broken = s.facts[i]
			*found, err = in.replay(trace, breaking(broken))
			return err
		})
	})
	if x == nil {
		return nil, err
	}
	if _, known := broken.Breach(); !known {
		return &Finding{Denies: true, Method: "bmc", Run: x}, nil
	}
	return s.w.example(ctx, broken, sim.Tidy(ctx, x, breaking(broken)), "bmc")
}

// Shorten looks at all sizes for a run that is shorter than one that was found. It returns the best that it knows.
func (s *Search) Shorten(ctx context.Context, found *Finding, work smt.Work) (*Finding, error) {
	smaller := true
	for _, f := range s.All {
		// At a smaller size, a run of the same length is better too.
		depth := len(found.Run.Steps)
		smaller = smaller && !maps.Equal(f.Sizes, found.Run.World.Sizes)
		if !smaller {
			depth--
		}
		depth = min(depth, s.w.opts.Depth)
		shorter, err := s.extend(ctx, f, depth, work)
		switch {
		case ctx.Err() != nil:
			return found, nil
		case err != nil:
			return found, err
		case shorter != nil:
			found, smaller = shorter, false
		case f.Next <= depth:
			return found, nil // larger sizes would be slower still
		}
	}
	return found, nil
}
