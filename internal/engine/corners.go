package engine

import (
	"context"
	"math/rand/v2"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/zone"
)

// corners returns runs to the bounds of the first zones at some sizes, for a few values of the parameters.
func (w *Workspace) corners(ctx context.Context, facts []kernel.Fact, sizes asm.Sizes) (corners []*sim.Execution) {
	const runs, draws, work = 120, 4, zone.WorkPerSecond / 25
	problem, known := w.ZoneProblem(facts)
	problem.Sizes = sizes
	if !w.m.Timed || !known || zone.Suits(problem) != nil {
		return nil
	}
	points, r, instances := w.newPoints(), rand.New(rand.NewPCG(1, 1)), 1
	if points.parameters != nil {
		instances = draws
	}
	for range instances {
		if points.parameters != nil {
			problem.Parameters = points.draw(ctx)
		}
		g := zone.New(problem)
		if g.Explore(ctx, zone.Limits{Work: work / int64(instances), Bytes: zone.MostBytes}) != nil {
			break
		}
		for _, run := range g.Corners(ctx, runs/instances, r) {
			x, err := sim.Replay(w.m, run, nil)
			if err == nil && !x.Faulty() {
				corners = append(corners, x)
			}
		}
	}
	return corners
}
