package engine

import (
	"context"
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/ctl"
	"github.com/blprove/blprove/internal/explore"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/sim"
)

// GraphMethod is the method of all findings of a Graph.
const GraphMethod = "state graph search"

// A Graph decides facts on the state graphs that the interpreter builds for a claim.
type Graph struct {
	w     *Workspace
	claim *asm.Claim
	// facts is nil for the claim's temporal formula.
	facts []kernel.Fact
	// open lists the indices of the views that may still tell something, smallest first. It is nil before the first step.
	open    []int
	reached string
}

// NewGraph returns the engine for some safety facts of a claim or, with none, for its temporal formula.
func (w *Workspace) NewGraph(c *asm.Claim, facts []kernel.Fact) *Graph {
	return &Graph{w: w, claim: c, facts: facts, reached: "no answer yet"}
}

// Step implements Engine. After a finding on a slice it can go on with the whole machine.
func (g *Graph) Step(ctx context.Context, b Budget) (*Finding, error) {
	// A slice is much cheaper, so the whole machine lags behind until the slice has had this many moves.
	const sliceFirst, glimpse = 1 << 20, 1 << 10
	defer meter.Start(ctx)()
	views, err := g.w.Views(g.claim)
	if err != nil {
		return nil, err
	}
	if g.open == nil {
		g.open = []int{}
		for i := range views {
			g.open = slices.Insert(g.open, 0, i)
		}
	}
	for _, i := range slices.Clone(g.open) {
		moves := b.Moves
		if i != g.open[0] && moves < sliceFirst {
			moves = glimpse
		}
		// Growing in stages finds what lies near the start without paying for the rest.
		for stage := min(glimpse, moves); stage <= moves && slices.Contains(g.open, i); stage *= 4 {
			if found, err := g.look(ctx, views[i], i, stage); found != nil || err != nil {
				return found, err
			}
		}
	}
	return nil, nil
}

// look judges the facts by one view, as far as it is explored with so many moves.
func (g *Graph) look(ctx context.Context, view *explore.View, index, moves int) (found *Finding, err error) {
	var shown []kernel.Fact
	var broken kernel.Fact
	err = view.With(ctx, moves, func(graph *explore.Graph) (err error) {
		if g.facts == nil {
			found, shown, err = g.formula(ctx, graph, view.HasFaults())
		} else {
			found, broken, err = g.safety(ctx, graph)
			shown = g.facts
		}
		if graph.Finished || found != nil {
			g.open = slices.DeleteFunc(g.open, func(i int) bool { return i == index })
		}
		g.reached = graph.Extent()
		return err
	})
	switch {
	case found == nil || err != nil:
		return nil, err
	case broken != kernel.Fact{}:
		return g.w.example(ctx, broken, found.Run, GraphMethod)
	case shown == nil:
		return found, nil
	}
	th, err := g.w.Check(context.WithoutCancel(ctx), nil, g.claim.ID, &kernel.Exhaustion{Facts: shown, Claim: g.claim, View: index, Moves: moves})
	if refused, err := refusal(err); refused != nil || err != nil {
		return nil, err
	}
	found.Theorems = []*kernel.Theorem{th}
	return found, nil
}

// safety returns a shortest run that breaks one of the facts, and which; or that there is none.
func (g *Graph) safety(ctx context.Context, graph *explore.Graph) (found *Finding, broken kernel.Fact, err error) {
	for _, f := range g.facts {
		bad := kernel.BadNodes(graph, f)
		if bad == nil {
			return nil, broken, nil
		}
		path := graph.Reach(bad)
		if path.Nodes == nil {
			continue
		}
		path.Fault = f.Fault
		x, err := g.follow(ctx, graph, path)
		if x == nil {
			return nil, broken, err
		}
		breach, _ := f.Breach()
		if x, _ = x.Earliest(ctx, breach); x == nil {
			return nil, broken, ctx.Err()
		}
		return &Finding{Run: x}, f, nil
	}
	if graph.Whole() {
		found = &Finding{Method: GraphMethod}
	}
	return found, broken, nil
}

// formula returns what a graph tells of the claim's formula, if anything.
func (g *Graph) formula(ctx context.Context, graph *explore.Graph, evenFaulty bool) (*Finding, []kernel.Fact, error) {
	answer, path := graph.Formula(g.claim.Property.(*asm.Temporal))
	x, err := g.follow(ctx, graph, path)
	found := &Finding{Method: GraphMethod, Run: x}
	for _, f := range g.w.m.Fairness {
		found.Fairness = append(found.Fairness, f.Name)
	}
	switch {
	case err != nil || answer == ctl.Open || answer == ctl.Fails && x == nil:
		return nil, nil, err
	case answer == ctl.Cut:
		return &Finding{Method: GraphMethod, Reason: "it fails only because a faulty move ends a run; see the built-in checks"}, nil, nil
	case answer == ctl.Vacuous:
		found.Reason = "the assumptions allow no fair run"
	case answer == ctl.Holds && len(path.Nodes) <= 1:
		found.Run = nil
	case answer == ctl.Fails:
		found.Denies = true
		if x.Loop == 0 {
			found.Reason = "the state graph shows that it fails at the end of this run"
		}
	}
	return found, kernel.Answered(g.claim, answer, evenFaulty), nil
}

func (g *Graph) follow(ctx context.Context, graph *explore.Graph, path sim.Path) (*sim.Execution, error) {
	if path.Nodes == nil {
		return nil, nil
	}
	x, err := graph.Run(ctx, path)
	if err != nil && ctx.Err() == nil {
		return nil, fmt.Errorf("%w: %w", ErrInternal, err)
	}
	return x, err
}

// Progress implements Engine.
func (g *Graph) Progress() Progress {
	return Progress{Engine: GraphMethod, Reached: g.reached, Done: g.open != nil && len(g.open) == 0}
}
