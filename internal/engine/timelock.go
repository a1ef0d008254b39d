package engine

import (
	"context"
	"errors"
	"fmt"

	"github.com/blprove/blprove/bmc"
	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// lookahead is the most moves in one instant that are considered for lifting a deadline.
const lookahead = 3

// A Timelock looks for a run that ends where time stays stopped: among random runs, and with the solver. That
// can only find a sign of one, which the interpreter has to confirm. After a false alarm it looks one move further ahead.
type Timelock struct {
	// Frontiers is for the sign that one deadline stays due. The sign of turns is that time stays stopped, be it by
	// deadlines that take turns. Every timelock shows that one, but it is harder, and many deadlines at once show it too.
	Frontiers
	turns Frontiers
	// alarms counts the false alarms at each frontier.
	alarms map[*Frontier]int
	// simulate is set until the random runs have been tried.
	simulate bool
}

// NewTimelock returns the engine for a machine with deadlines. Without simulate it uses only the solver.
func (w *Workspace) NewTimelock(simulate bool) *Timelock {
	return &Timelock{w.frontiers("timelock"), w.frontiers("timelock"), map[*Frontier]int{}, simulate}
}

// MovesNeeded returns how many moves it has taken to lift one deadline, as far as the false alarms tell.
func (t *Timelock) MovesNeeded() int {
	moves := 1
	for _, f := range t.All {
		moves = max(moves, t.alarms[f]+1)
	}
	return min(moves, lookahead)
}

// Step implements Engine.
func (t *Timelock) Step(ctx context.Context, b Budget) (found *Finding, err error) {
	defer t.describe()
	for i, f := range t.inRound(b) {
		found, err = t.pursue(ctx, f, (*encode.Encoding).Jammed, t.w.opts.Depth, b.Search)
		if found == nil && err == nil {
			found, err = t.pursue(ctx, t.turns.All[i], (*encode.Encoding).Locked, t.w.opts.Depth, b.Search/4)
		}
		if found != nil || err != nil {
			return found, err
		}
	}
	if !t.simulate {
		return nil, nil
	}
	x, err := t.w.findRandomRun(ctx, lockedPrefix)
	t.simulate = err != nil
	if x == nil {
		return nil, err
	}
	return t.w.confirmTimelock(ctx, x, "simulation")
}

// Survey returns the engine that searches beyond the frontiers, for one deadline that stays due.
func (t *Timelock) Survey(endless bool) *Survey {
	return t.survey(2, endless, func(ctx context.Context, f *Frontier, depth int, work smt.Work) (*Finding, error) {
		return t.pursue(ctx, f, (*encode.Encoding).Jammed, depth, work)
	})
}

// describe claims no more for the depth of the frontiers than the harder search has shown too.
func (t *Timelock) describe() {
	t.Sought = "timelock"
	for i, f := range t.All {
		if t.turns.All[i].Next < f.Next {
			t.Sought = "timelock by one deadline"
		}
	}
}

// Progress implements Engine.
func (t *Timelock) Progress() Progress {
	p := t.Frontiers.Progress()
	p.Done = p.Done && t.turns.Exhausted()
	return p
}

// A sign encodes a sign of a timelock that so many moves do not remove.
type sign func(e *encode.Encoding, moves int) transition.Predicate

func (t *Timelock) pursue(ctx context.Context, f *Frontier, s sign, depth int, work smt.Work) (*Finding, error) {
	for {
		x, err := t.suspect(ctx, f, s, depth, work)
		if x == nil {
			return nil, err
		}
		if found, err := t.w.confirmTimelock(ctx, x, "bmc"); found != nil || err != nil {
			return found, err
		}
		t.alarms[f]++
		if t.alarms[f] == lookahead {
			f.Closed = fmt.Sprintf("after %d moves a deadline stops time, and it is open whether further moves lift it", len(x.Steps))
		}
	}
}

// lockedPrefix returns the shortest prefix of a run that ends in a timelock, if the run does.
func lockedPrefix(x *sim.Execution) (prefix *sim.Execution) {
	for n := len(x.Steps); n >= 0; n-- {
		shorter := x.Prefix(n, false)
		if locked, _ := kernel.Broken(kernel.NoTimelock, shorter); !locked {
			break
		}
		prefix = shorter
	}
	return prefix
}

func (t *Timelock) suspect(ctx context.Context, f *Frontier, s sign, depth int, work smt.Work) (*sim.Execution, error) {
	stopped := func(x *sim.Execution) error {
		_, err := x.Stopped()
		return err
	}
	return t.advance(ctx, f, t.w.m, depth, work, func(ctx context.Context, in *instance, bounds bmc.Bounds, found **sim.Execution) (bmc.Progress, error) {
		return in.engine().Search(ctx, []transition.Predicate{s(in.Encoding(), t.alarms[f]+1)}, bounds, func(_ int, trace transition.Trace) (err error) {
			*found, err = in.replay(trace, stopped)
			return err
		})
	})
}

// confirmTimelock shows that time never passes after x: by trying all moves or, where there are too many, by a trap.
// It returns nil if it cannot.
func (w *Workspace) confirmTimelock(ctx context.Context, x *sim.Execution, method string) (found *Finding, err error) {
	stop, err := x.Stopped()
	if err != nil {
		return nil, err
	}
	locked, err := x.Timelocked()
	switch {
	case errors.Is(err, sim.ErrUndecided):
		found, err = w.trap(ctx, x, method)
	case locked:
		found, err = w.example(ctx, kernel.NoTimelock, x, method)
	}
	if found != nil {
		found.Reason = fmt.Sprintf("a timelock: the deadline %s stops time at %s, and no moves let it go on", stop, stop.Time.RatString())
	}
	return found, err
}
