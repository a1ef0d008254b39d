package sim

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
)

// An Explorer makes random runs. Like a coverage-guided fuzzer, it keeps the structured inputs of
// runs that reached a new rule, and varies them, since few random lists get past a guard.
type Explorer struct {
	m     *asm.Machine
	sizes asm.Sizes
	rand  *rand.Rand
	gen   generator

	covered map[coverage]bool
	corpus  []palette
}

// coverage is an event at a place, with the names among its values.
type coverage struct {
	pos   source.Pos
	names string
}

// A palette holds the values that one run draws from for some external functions.
type palette map[*asm.Function][]asm.Value

// NewExplorer returns an explorer whose runs depend only on its arguments.
func NewExplorer(m *asm.Machine, sizes asm.Sizes, seed uint64) *Explorer {
	r := rand.New(rand.NewPCG(seed, 0x626c70726f7665))
	return &Explorer{m: m, sizes: sizes, rand: r, gen: newGenerator(m, sizes, r), covered: map[coverage]bool{}}
}

// Warm makes short runs to fill the corpus, if the machine has structured inputs.
func (e *Explorer) Warm(ctx context.Context) {
	const runs, steps = 400, 10
	if !slices.ContainsFunc(e.m.Functions, structured) {
		return
	}
	for i := 0; i < runs && ctx.Err() == nil; i++ {
		if _, err := e.Run(ctx, steps); err != nil {
			return
		}
	}
}

func structured(f *asm.Function) bool {
	return f.Role == asm.External && (f.Result.Any || f.Result.Lists)
}

// Run makes a run of at most the given number of steps. It ends early at a fault, or when it finds no
// move that updates anything.
func (e *Explorer) Run(ctx context.Context, steps int) (*Execution, error) {
	x, err := e.begin()
	if err != nil {
		return nil, err
	}
	colours, agents := e.palette(), x.World.Agents()
	// Each run favours some agents and some values, so that rare orders come up (swarm testing).
	for _, agent := range slices.Clone(agents) {
		agents = append(agents, slices.Repeat([]asm.Element{agent}, pick(e.rand, []int{0, 2, 5}))...)
	}
	patience := 20*len(agents) + 100
	for misses := 0; len(x.Steps) < steps && !x.Faulty() && misses < patience && ctx.Err() == nil; {
		misses++
		longer := *x
		t, err := e.time(x)
		if err == nil {
			err = longer.extend(t, e.movers(agents, colours))
		}
		switch {
		case errors.Is(err, ErrExcluded):
		case err != nil && len(x.Steps) == 0 && misses == patience:
			return nil, err
		case err == nil && longer.Steps[len(x.Steps)].busy():
			*x, misses = longer, 0
		}
	}
	e.learn(x)
	if t, err := e.time(x); err == nil {
		if ended := *x; ended.finish(t) == nil {
			return &ended, nil
		}
	}
	return x, x.finish(x.Last.Time)
}

func (s *Step) busy() bool { return s.After != s.Before || s.Faults != nil }

// begin draws constants and initial states until they meet the assumptions.
func (e *Explorer) begin() (*Execution, error) {
	const attempts = 5000
	var err error
	for range attempts {
		w := NewWorld(e.m, e.sizes, func(loc asm.Location) asm.Value { return e.gen.value(loc.Func.Result) })
		if err = w.Begins(); err == nil {
			return &Execution{World: w, First: Initial(), Last: Initial()}, nil
		} else if errors.Is(err, ErrUndecided) {
			return nil, err
		}
	}
	return nil, fmt.Errorf("no initial state was found in %d random draws: %w", attempts, err)
}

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

func (e *Explorer) movers(agents []asm.Element, colours palette) []Inputs {
	external := func(loc asm.Location) asm.Value {
		if values := colours[loc.Func]; values != nil {
			return pick(e.rand, values)
		}
		return e.gen.value(loc.Func.Result)
	}
	movers := []Inputs{{pick(e.rand, agents), external, e.choose}}
	for e.m.Simultaneous && e.rand.IntN(2) == 0 {
		movers = append(movers, Inputs{pick(e.rand, agents), external, e.choose})
	}
	return movers
}

func (e *Explorer) choose(c *Choice) ([]asm.Value, error) {
	const draws = 8
	for range draws {
		var tuple []asm.Value
		for _, v := range c.Rule.Vars {
			tuple = append(tuple, e.gen.value(v.Type))
		}
		if c.Admits(tuple) {
			return tuple, nil
		}
	}
	switch candidates, all := c.Candidates(); {
	case len(candidates) > 0:
		return pick(e.rand, candidates), nil
	case !all:
		return nil, tooMany(c.Rule.Pos, c.Rule.Vars)
	}
	return nil, nil
}

func (e *Explorer) palette() palette {
	const size = 4
	colours := palette{}
	for _, f := range e.m.Functions {
		if f.Role == asm.External && f.Result.Same(asm.BoolType) && e.rand.IntN(3) > 0 {
			colours[f] = append(slices.Repeat([]asm.Value{e.gen.value(f.Result)}, 2*size), asm.True, asm.False)
		}
		for i := 0; i < size && structured(f); i++ {
			v := e.gen.value(f.Result)
			if len(e.corpus) > 0 && e.rand.IntN(5) > 0 {
				// Later entries reached deeper.
				entry := e.corpus[max(e.rand.IntN(len(e.corpus)), e.rand.IntN(len(e.corpus)))]
				if values := entry[f]; values != nil {
					if v = pick(e.rand, values); e.rand.IntN(2) == 0 {
						v = e.gen.vary(v, f.Result)
					}
				}
			}
			colours[f] = append(colours[f], v)
		}
	}
	return colours
}

// learn keeps the latest structured inputs before each new event of x.
func (e *Explorer) learn(x *Execution) {
	if !slices.ContainsFunc(e.m.Functions, structured) {
		return
	}
	latest := palette{}
	for _, step := range x.Steps {
		fresh := false
		for _, move := range step.Moves {
			for _, a := range move.externals.order {
				if structured(a.Func) {
					latest[a.Func] = []asm.Value{a.Value}
				}
			}
			for _, ev := range move.Events {
				c := coverage{pos: ev.Pos}
				if s, ok := first(ev.Values).(*asm.Symbol); ok && ev.Source.Kind == asm.Ran {
					c.names = s.Name
				}
				fresh, e.covered[c] = fresh || !e.covered[c], true
			}
		}
		if fresh {
			e.corpus = append(e.corpus, maps.Clone(latest))
		}
	}
}

func first(values []asm.Value) asm.Value {
	if len(values) == 0 {
		return nil
	}
	return values[0]
}

func pick[T any](r *rand.Rand, items []T) T { return items[r.IntN(len(items))] }
