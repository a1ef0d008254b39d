package engine

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/sim"
)

// Outrun lifts the deadlines that stop time at the end of a run, lets the run go on at random, and reports whether
// it then breaks one of some safety facts. If those are proved, they hold only because time stops.
func (w *Workspace) Outrun(ctx context.Context, locked *asm.Run, facts []kernel.Fact) (bool, error) {
	const runs, steps = 100, 40
	defer meter.Start(ctx)()
	x, err := sim.Replay(w.m, locked, nil)
	if err != nil {
		return false, err
	}
	stopping := x.Stopping()
	freed := *w.m
	freed.Deadlines = slices.DeleteFunc(slices.Clone(w.m.Deadlines), func(d *asm.Deadline) bool { return slices.Contains(stopping, d) })
	var goals []sim.Goal
	for _, f := range facts {
		if g, known := f.Breach(); known {
			goals = append(goals, g)
		}
	}
	explorer := sim.NewExplorer(&freed, locked.Sizes, 0)
	for n := 0; n < runs && goals != nil && ctx.Err() == nil; n++ {
		longer, err := explorer.Continue(ctx, locked, steps)
		if err != nil {
			break
		}
		if broken, _ := earliest(ctx, longer, goals); broken != nil {
			return true, nil
		}
	}
	return false, ctx.Err()
}
