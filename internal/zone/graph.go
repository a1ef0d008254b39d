package zone

import (
	"context"
	"errors"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A Graph is the zones of a problem, as far as they are explored. It is not safe for concurrent use.
type Graph struct {
	problem   Problem
	functions []*asm.Function
	guesses   *guesses
	// search is nil before each start. Wasted is the work of those that met a wrong guess.
	search *search
	wasted int64
	// obstacle is what has ended the search for good.
	obstacle error

	escapes *escapes
	report  *Report
}

// New returns a graph with no zone yet.
func New(p Problem) *Graph {
	g := &Graph{problem: p, functions: functionsOf(&p)}
	g.guesses = firstGuesses(&p, g.functions)
	return g
}

// Suits fails with ErrUnfit if the text of a problem shows that no values of its parameters would make it fit.
func Suits(p Problem) error {
	for _, f := range p.Machine.Functions {
		if f.Parameter() {
			p.Parameters = append(slices.Clip(p.Parameters), asm.Assignment{Location: asm.Location{Func: f}, Value: asm.Int(1)})
		}
	}
	g := New(p)
	for g.obstacle == nil {
		_, err := compile(&g.problem, g.functions, g.guesses)
		wrong, missed := errors.AsType[*miss](err)
		if !missed {
			return err
		}
		g.restart(wrong)
	}
	return g.obstacle
}

// Limits bound a search, from its beginning.
type Limits struct {
	// Work counts in units of which a core does about WorkPerSecond.
	Work  int64
	Bytes int64
	// PastGoals goes on after a goal is met.
	PastGoals bool
}

// WorkPerSecond is a rough rate.
const WorkPerSecond = 500_000_000

// MostBytes is the memory that one search should get at most.
const MostBytes = 1 << 30

// ErrTooMany says that the zones do not fit their memory.
var ErrTooMany = errors.New("too many zones")

// Explore goes on until the graph is finished, a goal is met, or the work is done. It may fail with ErrUnfit or ErrTooMany.
func (g *Graph) Explore(ctx context.Context, limits Limits) error {
	for g.obstacle == nil && g.Work() < limits.Work {
		err := g.attempt(ctx, limits)
		if errors.Is(err, ErrUnfit) && len(g.guesses.stamps) > 0 {
			err = &miss{noStamps: true}
		}
		wrong, missed := errors.AsType[*miss](err)
		if !missed {
			if errors.Is(err, ErrUnfit) {
				g.obstacle = err
			}
			return err
		}
		g.restart(wrong)
	}
	return g.obstacle
}

func (g *Graph) attempt(ctx context.Context, limits Limits) error {
	if g.search == nil {
		p, err := compile(&g.problem, g.functions, g.guesses)
		if err != nil {
			return err
		}
		if g.search, err = newSearch(p, g.problem.Timelock); err != nil {
			return err
		}
	}
	s := g.search
	spent := func() bool { return g.Work() >= limits.Work || s.size() > limits.Bytes }
	err := s.run(ctx, func() bool { return spent() || s.breach != nil && !limits.PastGoals })
	if err == nil && s.finished() && g.problem.Timelock {
		if g.escapes == nil {
			g.escapes = newEscapes(s, true)
		}
		err = g.escapes.run(ctx, spent)
	}
	if err == nil && s.size() > limits.Bytes && !g.Finished() {
		return ErrTooMany
	}
	return err
}

func (g *Graph) restart(wrong *miss) {
	const compiling, late = 100_000, WorkPerSecond / 50
	lost := int64(compiling)
	if g.search != nil {
		lost += g.search.spent()
	}
	g.search, g.wasted = nil, g.wasted+lost
	g.obstacle = g.guesses.mend(wrong, lost > late)
}

// Work returns how much was done.
func (g *Graph) Work() int64 {
	if g.search == nil {
		return g.wasted
	}
	return g.wasted + g.search.spent()
}

// Finished reports whether there is nothing left to explore.
func (g *Graph) Finished() bool {
	if g.obstacle != nil || g.search == nil || !g.search.finished() {
		return false
	}
	return !g.problem.Timelock || g.escapes != nil && g.escapes.finished()
}

// Size counts what a graph holds.
type Size struct {
	States, Zones int
	// Made counts the zones that were dropped again, too.
	Made  int
	Bytes int64
}

// Size returns that of the present search.
func (g *Graph) Size() Size {
	s := g.search
	if s == nil {
		return Size{}
	}
	inhabited := func(q *state) bool { return q != s.root && len(q.zones) > 0 }
	states := len(slices.DeleteFunc(slices.Clone(s.built), func(q *state) bool { return !inhabited(q) }))
	return Size{States: states, Zones: s.zones, Made: s.made, Bytes: s.size()}
}
