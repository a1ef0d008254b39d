package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/blprove/blprove/bmc"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// A Frontier is how far a bounded search has come at one size.
type Frontier struct {
	Sizes asm.Sizes
	// Next is the least length that is not ruled out.
	Next int
	// Closed says why the search cannot go on, if it cannot.
	Closed string
	// passing is set if the encoding is not worth its memory between visits.
	passing bool
	// asked is set once the goal has not been plainly out of reach.
	asked bool
}

// Frontiers is the state of a bounded search, smallest size first.
type Frontiers struct {
	w   *Workspace
	All []*Frontier
	// Sought says what the search is for, as in "no counterexample".
	Sought string
	// spent is the solver's work so far, but for what a caller counts itself.
	spent smt.Work
}

func (w *Workspace) frontiers(sought string) Frontiers {
	fs := Frontiers{w: w, Sought: sought}
	for _, sizes := range w.SmallSizes() {
		fs.All = append(fs.All, &Frontier{Sizes: sizes})
	}
	return fs
}

// workPerTerm is about what each term of a machine's extent adds to a search.
const workPerTerm = 40

// cost is the work so far, with the least that the largest size will take.
func (fs Frontiers) cost() smt.Work {
	const most = 1e12
	return fs.spent + smt.Work(min(workPerTerm*extent(fs.w.m, fs.All[len(fs.All)-1].Sizes), most))
}

// inRound returns the frontiers that a round works on. The first has only the least size, and the second leaves out
// those whose very encoding would outweigh its budget.
func (fs Frontiers) inRound(b Budget) []*Frontier {
	n := len(fs.All)
	if b.Round == 0 {
		n = 1
	}
	for b.Round == 1 && n > 1 && workPerTerm*extent(fs.w.m, fs.All[n-1].Sizes) > float64(b.Search) {
		n--
	}
	return fs.All[:n]
}

// Exhausted reports whether each search has reached the depth, or cannot go on.
func (fs Frontiers) Exhausted() bool {
	return !slices.ContainsFunc(fs.All, func(f *Frontier) bool { return f.Closed == "" && f.Next <= fs.w.opts.Depth })
}

// Reached says how long a run was ruled out at each size.
func (fs Frontiers) Reached() string {
	var parts []string
	for _, f := range fs.All {
		if f.Next > 0 {
			parts = append(parts, strings.TrimSuffix(fmt.Sprintf("%d moves at %s", f.Next-1, fs.w.m.Describe(f.Sizes)), " at "))
		}
	}
	if parts == nil {
		return "no answer yet"
	}
	return fmt.Sprintf("no %s within %s", fs.Sought, strings.Join(parts, "; "))
}

// Progress implements Engine for the searches.
func (fs Frontiers) Progress() Progress {
	return Progress{Engine: "bmc", Reached: fs.Reached(), Done: fs.Exhausted()}
}

// A probe searches an instance within some bounds. It stores the run that it finds.
type probe func(ctx context.Context, in *instance, bounds bmc.Bounds, found **sim.Execution) (bmc.Progress, error)

// advance moves a frontier on, and returns a shortest run there, or nil.
func (fs *Frontiers) advance(ctx context.Context, f *Frontier, m *asm.Machine, depth int, work smt.Work, search probe) (run *sim.Execution, err error) {
	if f.Closed != "" || f.Next > depth {
		return nil, nil
	}
	w := fs.w
	// At the least size it is as cheap to let the search itself find that there is no initial state.
	if f.Next == 0 && f != fs.All[0] {
		obstacle, err := w.starts.NewSource().Obstacle(ctx, f.Sizes)
		if obstacle != nil {
			f.Next = max(depth, w.opts.Depth) + 1
		}
		if obstacle != nil || err != nil {
			return nil, err
		}
	}
	if meter.CounterOf(ctx) == nil {
		counted, spent := meter.Count(ctx)
		ctx = counted
		defer func() { fs.spent += smt.Work(spent.Load()) }()
	}
	progress := bmc.Progress{Next: f.Next}
	err = attempt(func() (err error) {
		progress, err = search(ctx, w.instanceAt(ctx, m, f), bmc.Bounds{From: f.Next, To: depth, Work: work, Plain: w.opts.Plain}, &run)
		return err
	})
	f.Next, f.asked = progress.Next, f.asked || progress.Asked
	switch {
	case Limited(err) && progress.Found:
		f.Closed = fmt.Sprintf("the solver found a run of %d moves that could not be confirmed: %v", f.Next, err)
	case Limited(err):
		f.Closed = err.Error()
	case err == nil && progress.GaveUp == smt.AnsweredUnknown:
		f.Closed = progress.GaveUp
	default:
		return run, err
	}
	return nil, nil
}

// instanceAt stops as the methods of a logic.Builder do.
func (w *Workspace) instanceAt(ctx context.Context, m *asm.Machine, f *Frontier) *instance {
	if !f.passing {
		return w.instance(ctx, m, f.Sizes)
	}
	defer meter.Start(ctx)()
	in := w.newInstance(ctx, m, f.Sizes)
	in.Encoding()
	return in
}

// A check fails unless a run is one that a search is after.
type check func(*sim.Execution) error

// breaking returns the check that a run breaks a fact, as far as the interpreter can tell.
func breaking(f kernel.Fact) check {
	return func(x *sim.Execution) error {
		if f.Kind == kernel.MapsStart || f.Kind == kernel.MapsStep {
			return nil
		}
		broken, err := kernel.Broken(f, x)
		if !broken && err == nil {
			return errUnbroken
		}
		return err
	}
}

var errUnbroken = errors.New("it does not break the claim")

// replay has the interpreter carry out a trace and check it. The result does not depend on the solver.
func (in *instance) replay(trace transition.Trace, wanted check) (x *sim.Execution, err error) {
	run, fill := in.Encoding().Decode(trace)
	// The first pass learns which inputs matter; the second shows that they are all that is needed.
	for range 2 {
		if x, err = sim.Replay(in.Machine(), run, fill); err == nil {
			err = wanted(x)
		}
		switch {
		case Limited(err):
			return nil, err
		case err != nil:
			return nil, fmt.Errorf("%w: the interpreter rejects a run that the solver found in %s: %w", ErrInternal, in.Machine().Name, err)
		}
		run, fill = x.Run(), nil
	}
	return x, nil
}

// example has the kernel check that a run breaks a fact.
func (w *Workspace) example(ctx context.Context, f kernel.Fact, x *sim.Execution, method string) (*Finding, error) {
	th, err := w.Check(ctx, nil, f.Name, &kernel.Example{Fact: f, Run: x.Run()})
	switch {
	case Limited(err):
		return nil, err
	case err != nil:
		return nil, fmt.Errorf("%w: the kernel rejects a run that breaks %s: %w", ErrInternal, f.Name, err)
	}
	return &Finding{Theorems: []*kernel.Theorem{th}, Denies: true, Method: method, Run: th.Run()}, nil
}
