package engine

import (
	"context"
	"errors"
	"fmt"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/zone"
)

// ZonesMethod is the method of all findings of Zones.
const ZonesMethod = "zones"

// Zones decides a question about one instance. Where sizes or numeric constants are free, it looks for a run in one
// instance after another.
type Zones struct {
	w *Workspace
	q Question

	points *points
	// graph is that of the present instance. Proof has it too, if that is the only one.
	graph *zone.Graph
	proof *kernel.ZoneGraph
	// credit is the work that it may still do.
	credit int64
	// held is its part of the workspace's zoneBytes.
	held           int64
	point, reached string
	done           bool
}

// NewZones returns the engine for some safety facts, a leads-to fact, or that there is no timelock. The caller must Close it.
func (w *Workspace) NewZones(q Question) *Zones {
	return &Zones{w: w, q: q, points: w.newPoints(), reached: "no zone yet"}
}

// Step implements Engine.
func (z *Zones) Step(ctx context.Context, b Budget) (found *Finding, err error) {
	// A search that cannot end in a proof gets a share of the work and of the memory.
	const perUnit, share = zone.WorkPerSecond / 4_000_000, 4
	defer meter.Start(ctx)()
	work, bytes := int64(b.Proof)*perUnit, int64(zone.MostBytes)
	if !z.w.Concrete() {
		work, bytes = work/share, bytes/(share*share)
	}
	z.credit += work
	for z.credit > 0 && !z.done && found == nil && err == nil {
		if z.graph == nil {
			err = z.begin(ctx)
		} else {
			found, err = z.explore(ctx, bytes)
		}
	}
	if found != nil || z.done {
		z.Close()
	}
	return found, err
}

// Close ends the search, and frees its memory for others.
func (z *Zones) Close() {
	z.graph, z.proof, z.done = nil, nil, true
	z.hold(0)
}

func (z *Zones) hold(bytes int64) {
	z.w.zoneBytes.Add(bytes - z.held)
	z.held = bytes
}

// begin goes on to the next instance, if there is one.
func (z *Zones) begin(ctx context.Context) error {
	problem, known := z.w.ZoneProblem(z.q.Facts)
	switch {
	case !known:
		z.reached, z.done = "zones do not apply to this kind of claim", true
		return nil
	case z.w.Concrete():
		z.proof = z.w.NewZoneGraph(z.q.Facts)
		z.graph = z.proof.Zones()
		return nil
	}
	// Drawing constants may take the solver, so a machine that no constants would suit is turned away first.
	if err := zone.Suits(problem); err != nil {
		z.reached, z.done = err.Error(), true
		return nil
	}
	next, more := z.points.next(ctx)
	if more {
		problem.Sizes, problem.Parameters = next.sizes, next.parameters
		z.graph, z.point = zone.New(problem), " at "+next.describe(z.w.m)
	}
	z.done = !more && ctx.Err() == nil
	return ctx.Err()
}

// explore spends the credit on the present instance.
func (z *Zones) explore(ctx context.Context, bytes int64) (*Finding, error) {
	// Other values of the constants may be much easier.
	const mostForParameters = zone.WorkPerSecond / 4
	// mostForMachine is for all claims together.
	const mostForMachine = 3 * zone.MostBytes / 2
	g := z.graph
	before := g.Work()
	room := z.held + mostForMachine - z.w.zoneBytes.Load()
	err := g.Explore(ctx, zone.Limits{Work: before + z.credit, Bytes: min(bytes, room)})
	size := g.Size()
	z.credit -= g.Work() - before
	z.hold(size.Bytes)
	z.describe(size, err)
	switch run, goal := g.Breach(ctx); {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case run != nil:
		z.done = true
		return z.refute(ctx, z.q.Facts[goal], run)
	case err != nil:
		z.done = true
	case g.Finished():
		z.graph, z.done = nil, z.proof != nil
		return z.conclude(ctx, g)
	case z.credit > 0:
		z.done = true // it has met a goal, by a run that is too long to be timed
	case z.points.parameters != nil && g.Work() > mostForParameters:
		z.graph = nil
	}
	return nil, nil
}

func (z *Zones) describe(size zone.Size, err error) {
	z.reached = fmt.Sprintf("%d zones in %d states%s", size.Zones, size.States, z.point)
	switch {
	case errors.Is(err, zone.ErrUnfit):
		z.reached = err.Error()
	case errors.Is(err, zone.ErrTooMany):
		z.reached += ", which is all that fit its memory"
	}
}

// conclude returns what a finished graph shows, if anything.
func (z *Zones) conclude(ctx context.Context, g *zone.Graph) (*Finding, error) {
	fact := z.q.Facts[0]
	if fact.IsSafety() && z.proof == nil {
		return nil, nil
	}
	report, err := g.Report(ctx)
	switch {
	case err != nil:
		return nil, err
	case report.Starves && fact.Kind == kernel.NeverFair:
		// No verdict rests on this, so it needs no lasso, which a machine whose indices grow does not have.
		return &Finding{Denies: true, Method: ZonesMethod, Reason: "its zones have a fair cycle"}, nil
	case report.Starves:
		z.reached += ", with a fair cycle that avoids the goal"
		for _, run := range g.Lassos(ctx, report) {
			if found, err := z.refute(ctx, fact, run); found != nil || err != nil {
				return found, err
			}
		}
		return nil, nil
	case report.Stalls:
		z.reached += ", from some of which time cannot go far"
		return z.refute(ctx, fact, g.Lock(ctx, 4*g.Work()))
	case z.proof == nil:
		return nil, nil
	}
	th, err := z.w.Check(ctx, nil, z.q.Title, &kernel.Zones{Facts: z.q.Facts, Graph: z.proof})
	if err != nil {
		return nil, fmt.Errorf("%w: the kernel rejects the zones of %s: %w", ErrInternal, z.q.Title, err)
	}
	found := &Finding{Theorems: []*kernel.Theorem{th}, Method: ZonesMethod}
	if fact.LeadsTo != nil && !fact.IsSafety() {
		found.Diverges = z.w.m.Timed
		for _, f := range z.w.m.Fairness {
			found.Fairness = append(found.Fairness, f.Name)
		}
	}
	return found, nil
}

// refute returns nil unless the interpreter finds that a run breaks a fact. The zones leave out what the fact does
// not depend on, where the run may have a fault; and not every cycle is a lasso.
func (z *Zones) refute(ctx context.Context, f kernel.Fact, run *asm.Run) (*Finding, error) {
	if run == nil {
		return nil, ctx.Err()
	}
	x, err := sim.Replay(z.w.Observed(f), run, nil)
	if err == nil && f.Kind == kernel.TimePasses {
		if _, running := x.Stopped(); running == nil {
			return z.w.confirmTimelock(ctx, x, ZonesMethod)
		}
	}
	broken := false
	if err == nil {
		broken, err = kernel.Broken(f, x)
	}
	if !broken || err != nil {
		z.reached += "; the interpreter does not confirm its run"
		return nil, nil
	}
	if f.IsSafety() {
		x = z.w.pared(ctx, x, f)
	}
	return z.w.example(ctx, f, x, ZonesMethod)
}

// Progress implements Engine.
func (z *Zones) Progress() Progress {
	return Progress{Engine: ZonesMethod, Reached: z.reached, Done: z.done}
}
