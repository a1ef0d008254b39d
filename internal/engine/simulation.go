package engine

import (
	"context"
	"errors"
	"fmt"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/sim"
)

// A corpus is the random runs of a machine, each made when it is first needed.
type corpus struct {
	// turn is held while it is in use, since the interpreter is not safe for concurrent use.
	turn chan struct{}
	runs []sample
	// explorer makes the runs at one of the small sizes, and has made so many.
	explorer   *sim.Explorer
	size, made int
}

// A sample is a random run. Its execution is a replay, in which whatever a claim is the first to read has
// a default and not a random value, so that no claim changes what another sees.
type sample struct {
	run *asm.Run
	x   *sim.Execution
}

// A filter returns the prefix of a run that is of interest, or nil.
type filter func(*sim.Execution) *sim.Execution

// findRandomRun returns a short run of interest that is made from a random one, or nil.
func (w *Workspace) findRandomRun(ctx context.Context, keep filter) (*sim.Execution, error) {
	run, err := w.firstKept(ctx, keep)
	if run == nil {
		return nil, err
	}
	x, err := sim.Replay(w.m, run, nil)
	if err != nil {
		return nil, err
	}
	return w.shrunk(ctx, x, keep)
}

func (w *Workspace) firstKept(ctx context.Context, keep filter) (*asm.Run, error) {
	c := &w.corpus
	select {
	case c.turn <- struct{}{}:
		defer func() { <-c.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	defer meter.Start(ctx)()
	for i := 0; ctx.Err() == nil; i++ {
		if i == len(c.runs) {
			w.addRandomRun()
		}
		if i == len(c.runs) {
			break
		}
		if keep(c.runs[i].x) != nil {
			return c.runs[i].run, nil
		}
	}
	return nil, ctx.Err()
}

// explorer returns an explorer that gets its initial states from the solver where draws fail.
func (w *Workspace) explorer(sizes asm.Sizes, seed uint64) *sim.Explorer {
	return sim.NewExplorer(w.m, sizes, seed).StartFrom(w.starts.NewSource().Start)
}

// addRandomRun extends the corpus, unless it is complete.
func (w *Workspace) addRandomRun() {
	const short, long, runsPerSize, maxElements = 40, 400, 40, 200
	const termsPerSize = 250_000
	c, sizes := &w.corpus, w.SmallSizes()
	for ; c.size < len(sizes); c.explorer, c.size, c.made = nil, c.size+1, 0 {
		elements, _ := asm.Type{Universes: w.m.Universes}.Values(sizes[c.size])
		if len(elements) > maxElements || c.made == runsPerSize {
			continue
		}
		if c.explorer == nil {
			c.explorer = w.explorer(sizes[c.size], uint64(c.size))
		}
		// A survey makes better use of the work at the larger sizes.
		if c.size > 0 && c.explorer.Work() > termsPerSize {
			continue
		}
		c.made++
		steps := short
		if c.made == runsPerSize {
			steps = long
		}
		// After an error the solver may still find what random draws do not.
		random, err := c.explorer.Run(w.ctx, steps)
		if err != nil {
			continue
		}
		run := random.Run()
		if x, err := sim.Replay(w.m, run, nil); err == nil {
			c.runs = append(c.runs, sample{run, x})
			return
		}
	}
}

// shrunk returns a short run of interest, at small sizes, that shares nothing with x, or nil if x is of no interest.
func (w *Workspace) shrunk(ctx context.Context, x *sim.Execution, keep filter) (*sim.Execution, error) {
	defer meter.Start(ctx)()
	x = keep(x)
	if x == nil {
		return nil, ctx.Err()
	}
	var err error
	// Shrinking skips operands that cannot matter, which the replay may be unable to decide.
	for _, run := range []*asm.Run{sim.Shrink(ctx, x, w.free(), keep).Run(), x.Run()} {
		x, err = sim.Replay(w.m, run, nil)
		if err == nil {
			x = keep(x)
		}
		if x != nil {
			break
		}
	}
	switch {
	case x == nil && (ctx.Err() != nil || Limited(err)):
		return nil, ctx.Err()
	case x == nil:
		return nil, fmt.Errorf("%w: a random run of %s does not replay: %w", ErrInternal, w.m.Name, err)
	}
	return sim.Tidy(ctx, x, func(edited *sim.Execution) error {
		if prefix := keep(edited); prefix == nil || len(prefix.Steps) < len(edited.Steps) {
			return errors.New("the run is not the same")
		}
		return nil
	}), nil
}

// A Simulation looks among random runs for one that breaks a safety fact. It has one step.
type Simulation struct {
	w     *Workspace
	facts []kernel.Fact
	done  bool
}

// NewSimulation returns the engine for some safety facts.
func (w *Workspace) NewSimulation(facts []kernel.Fact) *Simulation {
	return &Simulation{w: w, facts: facts}
}

// Step implements Engine.
func (s *Simulation) Step(ctx context.Context, _ Budget) (*Finding, error) {
	q := quarryOf(s.facts)
	if q.goals == nil {
		s.done = true
		return nil, nil
	}
	x, err := s.w.findRandomRun(ctx, q.filter(ctx))
	s.done = err == nil
	if x == nil {
		return nil, err
	}
	return q.report(ctx, s.w, x, "simulation")
}

// A quarry is the safety facts whose breach the interpreter can see, with those breaches.
type quarry struct {
	facts []kernel.Fact
	goals []sim.Goal
}

func quarryOf(facts []kernel.Fact) (q quarry) {
	for _, f := range facts {
		if g, known := f.Breach(); known {
			g.Hasty = true
			q.facts, q.goals = append(q.facts, f), append(q.goals, g)
		}
	}
	return q
}

func (q quarry) filter(ctx context.Context) filter {
	return func(x *sim.Execution) *sim.Execution {
		prefix, _ := earliest(ctx, x, q.goals)
		return prefix
	}
}

// atEnd is a filter that looks only at the end of a run, which is far cheaper.
func (q quarry) atEnd(x *sim.Execution) *sim.Execution {
	for _, g := range q.goals {
		whole := x.Prefix(len(x.Steps), g.OnMove())
		if met, err := whole.Meets(g); met && err == nil {
			return whole
		}
	}
	return nil
}

// report makes a finding of a run that the filter has kept, even if time has run out meanwhile.
func (q quarry) report(ctx context.Context, w *Workspace, x *sim.Execution, method string) (*Finding, error) {
	ctx = context.WithoutCancel(ctx)
	x, which := earliest(ctx, x, q.goals)
	return w.example(ctx, q.facts[which], x, method)
}

// earliest returns the shortest prefix of a run that meets one of some goals, or nil, and which goal.
func earliest(ctx context.Context, x *sim.Execution, goals []sim.Goal) (best *sim.Execution, which int) {
	for i, g := range goals {
		prefix, _ := x.Earliest(ctx, g) // a goal that cannot be evaluated is not met
		if prefix != nil && (best == nil || len(prefix.Steps) < len(best.Steps)) {
			best, which = prefix, i
		}
	}
	return best, which
}

// Progress implements Engine.
func (s *Simulation) Progress() Progress {
	return Progress{Engine: "simulation", Reached: "nothing in random runs", Done: s.done}
}

// Escape looks for a run that the specification of a refinement cannot match: misfit, if there is one, or a
// random run. If the interpreter cannot tell, it says why.
func (w *Workspace) Escape(ctx context.Context, c *asm.Claim, misfit *sim.Execution) (found *Finding, why string, err error) {
	const runsPerSize, steps = 1000, 40
	escapes := func(x *sim.Execution) *sim.Execution {
		prefix, err := x.Escapes(c.Property.(*asm.Refinement))
		if err != nil {
			why = err.Error()
		}
		return prefix
	}
	var run *sim.Execution
	if misfit != nil {
		run, err = w.shrunk(ctx, misfit, escapes)
	}
	for i, sizes := range w.SmallSizes() {
		explorer := w.explorer(sizes, uint64(i))
		for n := 0; n < runsPerSize && run == nil && why == "" && err == nil; n++ {
			x, failure := explorer.Run(ctx, steps)
			if failure != nil {
				break
			}
			run, err = w.shrunk(ctx, x, escapes)
		}
	}
	if run == nil {
		return nil, why, err
	}
	found, err = w.example(ctx, kernel.Inclusion(c), run, "trace inclusion")
	return found, "", err
}
