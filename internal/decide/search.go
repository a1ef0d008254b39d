package decide

import (
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/blprove/blprove/bmc"
	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// A goal is something that a run may meet at its end.
type goal struct {
	// name is that of the opposite: the property that it is never met.
	name   string
	encode func(*instance) transition.Predicate
	// meets is the same goal for the interpreter; nil if it has no way to tell.
	meets *sim.Goal
	// support names the inferred invariants that exclude it, once there are any.
	support []string
}

func conditionGoal(name string, c asm.Condition) goal {
	return goal{name: name, encode: func(in *instance) transition.Predicate { return in.Condition(name, c) }, meets: &sim.Goal{Condition: c}}
}

func encodeAll(in *instance, goals []goal) []transition.Predicate {
	predicates := make([]transition.Predicate, len(goals))
	for i, g := range goals {
		predicates[i] = g.encode(in)
	}
	return predicates
}

// A frontier is how far the search at one size has come.
type frontier struct {
	sizes asm.Sizes
	next  int
	// closed says why the search cannot go on, if it cannot.
	closed string
}

func (p *Prover) frontiers() []*frontier {
	var all []*frontier
	for _, sizes := range p.smallSizes() {
		all = append(all, &frontier{sizes: sizes})
	}
	return all
}

// unconfirmed reports whether err only says that a run cannot be checked, or an instance not be built.
func unconfirmed(err error) bool {
	return errors.Is(err, sim.ErrUndecided) || errors.Is(err, encode.ErrOpaque) || errors.Is(err, smt.ErrIrrational) || errors.Is(err, logic.ErrTooLarge)
}

// replay has the interpreter carry out a trace and check it. The result does not depend on the solver.
// It may be tidied only if check covers all that makes the run of interest.
func (in *instance) replay(trace transition.Trace, check func(*sim.Execution) error, tidy bool) (*sim.Execution, error) {
	run, fill := in.Decode(trace)
	var x *sim.Execution
	// The first pass learns which inputs matter; the second shows that they are all that is needed.
	for range 2 {
		var err error
		if x, err = sim.Replay(in.m, run, fill); err == nil {
			err = check(x)
		}
		switch {
		case err == nil:
			run, fill = x.Run(), nil
		case unconfirmed(err) || errors.Is(err, sim.ErrNoLoop):
			return nil, err
		default:
			return nil, fmt.Errorf("%w: the interpreter rejects a run that the solver found in %s: %w", ErrInternal, in.m.Name, err)
		}
	}
	if tidy {
		x = sim.Tidy(in.ctx, x, check)
	}
	return x, nil
}

func (g goal) check(x *sim.Execution) error {
	if g.meets == nil {
		return nil
	}
	met, err := x.Meets(*g.meets)
	if !met && err == nil {
		return errors.New("it does not break " + g.name)
	}
	return err
}

// extend searches at one size up to a depth, and returns a shortest run there that meets a goal, or nil.
func (t *task) extend(f *frontier, goals []goal, depth int, limit time.Duration) (run *sim.Execution, err error) {
	return t.advance(f, t.m, depth, limit, func(in *instance, bounds bmc.Bounds, found **sim.Execution) (bmc.Progress, error) {
		return in.Search(t.ctx, encodeAll(in, goals), bounds, func(i int, trace transition.Trace) (err error) {
			*found, err = in.replay(trace, goals[i].check, goals[i].meets != nil)
			return err
		})
	})
}

// advance moves a frontier on with some search.
func (t *task) advance(f *frontier, m *asm.Machine, depth int, limit time.Duration, search func(*instance, bmc.Bounds, **sim.Execution) (bmc.Progress, error)) (run *sim.Execution, err error) {
	if f.closed != "" || f.next > depth {
		return nil, nil
	}
	progress := bmc.Progress{Next: f.next}
	func() {
		defer logic.Recover(&err)
		var in *instance
		if in, err = t.instance(t.ctx, m, f.sizes); err == nil {
			progress, err = search(in, bmc.Bounds{From: f.next, To: depth, Limit: limit, Plain: t.opts.Plain}, &run)
		}
	}()
	f.next = progress.Next
	switch {
	case unconfirmed(err) && progress.Found:
		f.closed = fmt.Sprintf("the solver found a run of %d moves that could not be confirmed: %v", f.next, err)
	case unconfirmed(err):
		f.closed = err.Error()
	case err == nil && progress.GaveUp == smt.AnsweredUnknown:
		f.closed = progress.GaveUp
	default:
		return run, err
	}
	return nil, nil
}

// A corpus is the random runs of a machine, each made when it is first needed. The interpreter is not safe
// for concurrent use, hence the lock.
type corpus struct {
	mu   sync.Mutex
	runs []*sim.Execution
	// explorer makes the runs at one of the small sizes, and has made so many.
	explorer   *sim.Explorer
	size, made int
}

// overRandomRuns calls visit for each random run until it returns one.
func (t *task) overRandomRuns(visit func(*sim.Execution) (*sim.Execution, error)) (*sim.Execution, error) {
	t.corpus.mu.Lock()
	defer t.corpus.mu.Unlock()
	defer meter.Start(t.ctx)()
	for i := 0; t.ctx.Err() == nil && (i < len(t.corpus.runs) || t.addRandomRun()); i++ {
		if found, err := visit(t.corpus.runs[i]); found != nil || err != nil && !unconfirmed(err) {
			return found, err
		}
	}
	return nil, t.ctx.Err()
}

// addRandomRun extends the corpus, unless it is complete.
func (p *Prover) addRandomRun() bool {
	const short, long, runsPerSize, maxElements = 40, 400, 40, 200
	c := &p.corpus
	for sizes := p.smallSizes(); c.size < len(sizes); c.explorer, c.size, c.made = nil, c.size+1, 0 {
		if c.explorer == nil {
			if elements, _ := (asm.Type{Universes: p.m.Universes}).Values(sizes[c.size]); len(elements) > maxElements {
				continue
			}
			c.explorer = sim.NewExplorer(p.m, sizes[c.size], uint64(c.size))
		}
		steps := short
		if c.made++; c.made > runsPerSize {
			continue
		} else if c.made == runsPerSize {
			steps = long
		}
		// After an error the solver may still find what random draws do not.
		if x, err := c.explorer.Run(p.ctx, steps); err == nil {
			c.runs = append(c.runs, x)
			return true
		}
	}
	return false
}

// simulate returns a short run that meets a goal, made from a random one, or nil.
func (t *task) simulate(goals []goal) (*sim.Execution, error) {
	earliest := func(x *sim.Execution) (best *sim.Execution) {
		for _, g := range goals {
			if g.meets == nil {
				continue
			}
			if found, _ := x.Earliest(t.ctx, *g.meets); found != nil && (best == nil || len(found.Steps) < len(best.Steps)) {
				best = found
			}
		}
		return best
	}
	return t.overRandomRuns(func(x *sim.Execution) (*sim.Execution, error) { return t.shrunk(x, earliest) })
}

// shrunk returns a short run of interest to keep that shares nothing with x, or nil if x is of no interest.
func (t *task) shrunk(x *sim.Execution, keep func(*sim.Execution) *sim.Execution) (*sim.Execution, error) {
	if x = keep(x); x == nil {
		return nil, nil
	}
	x, err := sim.Replay(t.m, sim.Shrink(t.ctx, x, keep).Run(), nil)
	if err == nil {
		x = keep(x)
	}
	if x == nil {
		return nil, fmt.Errorf("%w: a random run of %s does not replay: %w", ErrInternal, t.m.Name, err)
	}
	return sim.Tidy(t.ctx, x, func(edited *sim.Execution) error {
		if prefix := keep(edited); prefix == nil || len(prefix.Steps) < len(edited.Steps) {
			return errors.New("the run is not the same")
		}
		return nil
	}), nil
}
