package portfolio

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/blprove/blprove/internal/engine"
	"github.com/blprove/blprove/internal/logic"
)

// A rank is a point of logical time. That of a step is its round, unless its lane says otherwise.
type rank int

// prompt is the rank of the prelude, which comes before round 0.
const prompt rank = -1

// A contest is the engines that work on one question.
type contest struct {
	*Portfolio
	title string
	// The engines of the prelude run one after another. The lanes then run side by side, each in rounds.
	prelude []engine.Engine
	lanes   []*lane
	// accept, if set, may turn a finding down. Its lane then goes on.
	accept func(context.Context, *engine.Finding) (bool, error)
	// passed, if set, is told each rank up to which there is no proof, and for ranks up to 0 no finding at all.
	passed func(rank)

	mu sync.Mutex
	// stepped lists the engines that have had a step, and limits what has ended any of them.
	stepped []engine.Engine
	limits  map[engine.Engine]error
}

// A side is what a lane can find. If two lanes have no side in common, only one of them can succeed.
type side uint8

const (
	proofs side = 1 << iota
	runs
)

// A lane is a sequence of steps.
type lane struct {
	side side
	last int
	// eager gives the rounds up to lending the rank of round 1.
	eager bool
	// explicit is set if it can do without the encoding of the machine.
	explicit bool
	// spare, if set, reports whether all that it has left is work without end, which must not hold up a verdict.
	spare func() bool
	// round makes the steps of one round, and returns whether a later one has any.
	round func(context.Context, *turn) (more bool, err error)
}

func (l *lane) rank(round int) rank {
	if l.eager && round <= lending {
		return rank(min(round, 1))
	}
	return rank(round)
}

// laneOf returns a lane in which some engines step in every round from the first on.
func laneOf(s side, first, last int, engines ...engine.Engine) *lane {
	return &lane{side: s, last: last, round: func(ctx context.Context, t *turn) (bool, error) {
		if t.budget.Round < first {
			return true, nil
		}
		return t.step(ctx, others, engines...)
	}}
}

// A turn is one round of one lane.
type turn struct {
	*contest
	budget engine.Budget
	// found is the finding that has ended the lane, and finder its engine.
	found  *engine.Finding
	finder engine.Engine
}

// step gives each engine that has something left to try the turn's budget, until one has a finding. It returns
// whether any is left for a later round.
func (t *turn) step(ctx context.Context, c class, engines ...engine.Engine) (more bool, err error) {
	for _, e := range engines {
		if t.found != nil {
			return false, nil
		}
		if t.ended(e) {
			continue
		}
		found, err := t.stepOne(ctx, c, e)
		if found != nil && t.accept != nil {
			var accepted bool
			if accepted, err = t.accept(ctx, found); !accepted {
				found = nil
				t.retire(e)
			}
		}
		if err != nil {
			return false, err
		}
		t.found, t.finder = found, e
		more = more || !t.ended(e)
	}
	return more && t.found == nil, nil
}

func (t *turn) stepOne(ctx context.Context, c class, e engine.Engine) (found *engine.Finding, err error) {
	if t.budget.Round > 0 {
		release, err := t.queue.take(ctx, c, t.budget.Round)
		if err != nil {
			return nil, err
		}
		defer release()
	}
	t.enlist(e, nil)
	func() {
		defer logic.Recover(&err)
		found, err = e.Step(ctx, t.budget)
	}()
	t.log(ctx, e, found, err)
	switch {
	case found != nil:
		return found, nil
	case engine.Limited(err) && ctx.Err() == nil:
		t.enlist(e, err)
		return nil, nil
	}
	return nil, cmp.Or(err, ctx.Err())
}

func (t *turn) log(ctx context.Context, e engine.Engine, found *engine.Finding, err error) {
	progress := e.Progress()
	result := progress.Reached
	switch {
	case found != nil && found.Denies:
		result = "a run, by " + found.Method
	case found != nil:
		result = "an answer, by " + found.Method
	case ctx.Err() != nil:
		result = "stopped"
	case err != nil:
		result = err.Error()
	}
	t.opts.Log.Debug("step", "claim", t.title, "engine", progress.Engine, "round", t.budget.Round, "result", result)
}

// errRetired ends an engine whose finding was turned down.
var errRetired = errors.New("what it found does not settle the claim")

// retire ends an engine, unless it has other views to go on with.
func (c *contest) retire(e engine.Engine) {
	if _, views := e.(*engine.Graph); !views {
		c.enlist(e, errRetired)
	}
}

func (c *contest) enlist(e engine.Engine, limit error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.limits == nil {
		c.limits = map[engine.Engine]error{}
	}
	if !slices.Contains(c.stepped, e) {
		c.stepped = append(c.stepped, e)
	}
	c.limits[e] = limit
}

func (c *contest) ended(e engine.Engine) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.limits[e] != nil || e.Progress().Done
}

// A win is a finding with where it comes from.
type win struct {
	*engine.Finding
	finder engine.Engine
	rank   rank
	lane   int
}

// run returns the first finding in the order of ranks and lanes, or nil if there is none. If ctx ends, that is
// the first among those that have been made.
func (c *contest) run(ctx context.Context) (*win, error) {
	t := &turn{contest: c, budget: preludeBudget}
	if _, err := t.step(ctx, others, c.prelude...); err != nil {
		return nil, err
	}
	if t.found != nil {
		return &win{t.found, t.finder, prompt, 0}, nil
	}
	for _, e := range c.prelude {
		if errors.Is(c.limits[e], logic.ErrTooLarge) && !slices.ContainsFunc(c.lanes, func(l *lane) bool { return l.explicit }) {
			return nil, c.limits[e]
		}
	}
	c.pass(prompt)
	// Round 0 is cheap, and settles most of what is left. No lane goes on until all have had it.
	if w, err := c.race(ctx, 0, 0); w != nil || err != nil {
		return w, err
	}
	c.pass(0)
	return c.race(ctx, 1, unbounded)
}

func (c *contest) pass(r rank) {
	if c.passed != nil {
		c.passed(r)
	}
}
