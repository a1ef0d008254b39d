package sim

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
)

// An Explorer makes random runs.
type Explorer struct {
	m     *asm.Machine
	sizes asm.Sizes
	rand  *rand.Rand
	gen   generator
	// best holds the tastes whose runs reached most, which later runs mostly reuse.
	best []taste

	source              Starts
	goodDraws, badDraws int
	picker              picker
	// direct leaves every finite choose to the picker. Quiet and work are for the worlds.
	direct, quiet bool
	work          *int64

	// aims and hurries are set by Aim and Hurry. Paces is for one run, and may be nil.
	aims, hurries bool
	paces         map[asm.Element]pace
}

// NewExplorer returns an explorer whose runs depend only on its arguments.
func NewExplorer(m *asm.Machine, sizes asm.Sizes, seed uint64) *Explorer {
	r := rand.New(rand.NewPCG(seed, 0x626c70726f7665))
	return &Explorer{m: m, sizes: sizes, rand: r, gen: newGenerator(m, sizes, r), picker: picker{}, work: new(int64)}
}

// Work counts the terms that were evaluated in the explorer's runs.
func (e *Explorer) Work() int64 { return *e.work }

// Run makes a run of at most the given number of steps. It ends early at a fault, or when it finds no
// move that updates anything.
func (e *Explorer) Run(ctx context.Context, steps int) (*Execution, error) {
	e.gen.favourite = nil
	x, err := e.begin(ctx)
	if err != nil {
		return nil, err
	}
	w := x.World
	defer func() { w.work = nil }() // others may come to share the world
	return e.lengthen(ctx, x, steps)
}

// Continue replays a run, and goes on as Run does. It ends with a long delay, if that is possible.
func (e *Explorer) Continue(ctx context.Context, run *asm.Run, steps int) (*Execution, error) {
	x, err := Replay(e.m, run, nil)
	if err != nil {
		return nil, err
	}
	if x, err = e.lengthen(ctx, x, len(x.Steps)+steps); err != nil {
		return nil, err
	}
	const long = 1 << 40
	if ended := *x; ended.finish(arithmetic(asm.Add, x.Last.Time, big.NewRat(long, 1))) == nil {
		return &ended, nil
	}
	return x, nil
}

func (e *Explorer) lengthen(ctx context.Context, x *Execution, steps int) (*Execution, error) {
	if e.gen.taste = e.gen.newTaste(e.m); len(e.best) > 0 && e.rand.IntN(2) > 0 {
		e.gen.taste = pick(e.rand, e.best)
	}
	defer e.rate(x)
	// Now and then an agent that is about to move sleeps for many moves, which a uniform choice would hardly ever let it.
	agents, wakes := x.World.Agents(), map[asm.Element]int{}
	const longestSleep = 20
	// After so many misses in a row the run ends; after fewer, it is no longer choosy.
	patience, choosy := 40*len(agents), 20*len(agents)
	if e.aims {
		patience, choosy = 160*len(agents), 6*len(agents)
	}
	if e.hurries {
		e.drawPaces(agents)
	}
	var undecided error
	for misses := 0; len(x.Steps) < steps && !x.Faulty() && misses < patience && ctx.Err() == nil; {
		agent := pick(e.rand, agents)
		misses++
		if wakes[agent] > len(x.Steps) && misses < choosy {
			continue
		}
		longer := *x
		err := e.advance(&longer, func() []Inputs { return e.movers(agent, agents) })
		if errors.Is(err, ErrUndecided) {
			undecided = err
		}
		switch {
		case err != nil || !longer.Steps[len(x.Steps)].busy():
		case e.aims && misses < patience/4 && !x.World.matters(longer.Steps[len(x.Steps)]): // its delay may pass a narrow guard
		case e.rand.IntN(6) == 0 && !slices.ContainsFunc(agents, func(a asm.Element) bool { return wakes[a] > len(x.Steps) }):
			wakes[agent] = len(x.Steps) + e.rand.IntN(longestSleep)
		default:
			*x, misses = longer, 0
		}
	}
	if len(x.Steps) == 0 && undecided != nil {
		return nil, undecided
	}
	if t, err := e.lastTime(x, len(x.Steps) < steps); err == nil {
		if ended := *x; ended.finish(t) == nil {
			return &ended, nil
		}
	}
	return x, x.finish(x.Last.Time)
}

// lastTime picks the end of a run. One that aims and is stuck goes up to the next deadline, to show that time stops.
func (e *Explorer) lastTime(x *Execution, stuck bool) (*big.Rat, error) {
	if !e.aims || !stuck {
		return e.time(x)
	}
	until, err := x.horizon()
	if until == nil && err == nil {
		return e.time(x)
	}
	return until, err
}

func (s *Step) busy() bool { return s.After != s.Before || s.Faults != nil }

// time picks the time of the next move: mostly now or soon, sometimes the next deadline.
func (e *Explorer) time(x *Execution) (*big.Rat, error) {
	now := x.Last.Time
	if !e.m.Timed || e.rand.IntN(2) == 0 {
		return now, nil
	}
	stops, err := x.World.Stops(x.Last)
	if err != nil {
		return nil, err
	}
	t := arithmetic(asm.Add, now, e.gen.duration(x.World))
	if len(stops) > 0 && (t.Cmp(stops[0].Time) > 0 || e.rand.IntN(8) == 0) {
		t = stops[0].Time
	}
	if t.Cmp(now) < 0 {
		return now, nil
	}
	return t, nil
}

func (e *Explorer) movers(first asm.Element, agents []asm.Element) []Inputs {
	movers := []Inputs{{first, e.gen.external, e.choose}}
	for e.m.Simultaneous && e.rand.IntN(2) == 0 {
		movers = append(movers, Inputs{pick(e.rand, agents), e.gen.external, e.choose})
	}
	return movers
}

func (e *Explorer) choose(c *Choice) ([]asm.Value, error) {
	const fewTuples = 64
	draws, tuples := 8, c.tuples()
	if e.direct && tuples > 0 {
		draws = 1
	}
	if e.gen.focus != nil && tuples > 0 {
		draws = 0
	}
	for range draws {
		var tuple []asm.Value
		for _, v := range c.Rule.Vars {
			tuple = append(tuple, e.gen.value(v.Type))
		}
		if c.Admits(tuple) {
			return tuple, nil
		}
	}
	if tuples > fewTuples || e.direct && tuples > 0 {
		return e.picker.pick(c, e.gen.first)
	}
	switch candidates, all := c.Candidates(); {
	case len(candidates) > 0:
		return pick(e.rand, candidates), nil
	case !all:
		return nil, tooMany(c.Rule.Pos, c.Rule.Vars)
	}
	return nil, nil
}

func (e *Explorer) rate(x *Execution) {
	const keep = 8
	places := map[source.Pos]bool{}
	for _, step := range x.Steps {
		for _, ev := range step.Moves[0].Events {
			places[ev.Pos] = true
		}
	}
	if e.gen.reach == 0 {
		e.gen.reach = len(places)
		e.best = append(e.best, e.gen.taste)
		slices.SortStableFunc(e.best, func(a, b taste) int { return b.reach - a.reach })
		e.best = e.best[:min(len(e.best), keep)]
	}
}

func pick[T any](r *rand.Rand, items []T) T { return items[r.IntN(len(items))] }
