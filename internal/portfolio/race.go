package portfolio

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/blprove/blprove/internal/engine"
)

const unbounded = math.MaxInt

// A runner is a lane in a race.
type runner struct {
	*lane
	stop context.CancelFunc
	// clear is the last rank that it has finished without a finding.
	clear         rank
	over, stopped bool
	idle          bool
}

// A report says that a lane has cleared a rank, or is over.
type report struct {
	lane  int
	clear rank
	over  bool
	// idle is set if the lane is spare.
	idle bool
	win  *win
	err  error
}

// race runs some rounds of all lanes at once. A finding stops the lanes of the other side, which cannot succeed,
// and waits for those of its own until they have cleared the ranks that come before it.
func (c *contest) race(ctx context.Context, first, last int) (best *win, failure error) {
	reports, runners := make(chan report), make([]*runner, len(c.lanes))
	for i, l := range c.lanes {
		ctx, stop := context.WithCancel(ctx)
		defer stop()
		runners[i] = &runner{lane: l, stop: stop, clear: rank(first) - 1}
		go c.follow(ctx, i, first, min(last, l.last), reports)
	}
	for running := len(runners); running > 0; {
		r := <-reports
		from := runners[r.lane]
		from.clear, from.over, from.idle = max(from.clear, r.clear), r.over, r.idle
		if r.over {
			running--
		}
		if r.err != nil && !from.stopped && ctx.Err() == nil {
			failure = cmp.Or(failure, r.err)
		}
		if r.win != nil && best != nil && runners[best.lane].side&from.side == 0 {
			failure = fmt.Errorf("%w: two engines disagree on %s", engine.ErrInternal, c.title)
		}
		if r.win != nil && (best == nil || r.win.rank < best.rank || r.win.rank == best.rank && c.winsTie(r.lane, best)) {
			best = r.win
		}
		spare := first > 0 && best == nil && !slices.ContainsFunc(runners, func(r *runner) bool { return !r.over && !r.idle })
		for i, other := range runners {
			if failure != nil || spare || best != nil && !c.mayPrecede(other, i, best) {
				other.stopped = true
				other.stop()
			}
		}
		if first > 0 && best == nil && failure == nil && ctx.Err() == nil {
			c.pass(clearOfProofs(runners))
		}
	}
	switch {
	case failure != nil:
		return nil, failure
	case best == nil:
		return nil, ctx.Err()
	}
	return best, nil
}

// mayPrecede reports whether the lane at an index can still make a finding that comes before w.
func (c *contest) mayPrecede(r *runner, index int, w *win) bool {
	return r.side&c.sideOf(w) != 0 && (r.clear < w.rank-1 || r.clear < w.rank && c.winsTie(index, w))
}

// sideOf tells the proofs of a lane of inference from the runs that it comes across.
func (c *contest) sideOf(w *win) side {
	switch l := c.lanes[w.lane]; {
	case !l.mixed():
		return l.side
	case w.Denies:
		return runs
	}
	return proofs
}

// winsTie reports whether a finding of the lane at an index would come before w, at the same rank. The first lane wins,
// but the run of a search does not wait for inference, which only comes across one.
func (c *contest) winsTie(index int, w *win) bool {
	mixed := c.lanes[index].mixed()
	if c.sideOf(w) == runs && mixed != c.lanes[w.lane].mixed() {
		return !mixed
	}
	return index < w.lane
}

// mixed reports whether l is a lane of inference that may also find a run.
func (l *lane) mixed() bool { return l.side == proofs|runs && !l.explicit }

func clearOfProofs(runners []*runner) rank {
	least := rank(unbounded)
	for _, r := range runners {
		if r.side&proofs != 0 && !r.over {
			least = min(least, r.clear)
		}
	}
	return least
}

// follow runs the rounds of one lane.
func (c *contest) follow(ctx context.Context, index, first, last int, reports chan<- report) {
	l, end := c.lanes[index], report{lane: index, clear: prompt, over: true}
	defer func() { reports <- end }()
	for round := first; round <= last; round++ {
		t := &turn{contest: c, budget: budget(round)}
		more, err := l.round(ctx, t)
		if t.found != nil {
			end.win = &win{t.found, t.finder, l.rank(round), index}
			return
		}
		end.err = cmp.Or(err, ctx.Err())
		if end.err != nil || !more {
			return
		}
		reports <- report{lane: index, clear: l.rank(round+1) - 1, idle: l.spare != nil && l.spare()}
	}
}
