package sim

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A Seeker makes random runs in search of some goals, at any sizes. It is several times faster than an Explorer, since
// it evaluates only what matters and keeps only moves that change the state. What it finds has to be replayed.
type Seeker struct {
	// template is copied for each run.
	template Explorer
	goals    []Goal
	// dense is set if the machine has time or real inputs. Half of its runs then aim.
	dense bool
}

// NewSeeker returns a seeker for goals that stem from the claims of m.
func NewSeeker(m *asm.Machine, goals []Goal, source Starts) *Seeker {
	template := Explorer{m: assumingOnce(m), quiet: !watchesLocations(m), source: source, picker: picker{}, direct: true}
	return &Seeker{template, goals, m.Timed || readsDials(m, isReal)}
}

// assumingOnce returns a machine with the runs of m, in which assumptions on constants are checked only at the start.
func assumingOnce(m *asm.Machine) *asm.Machine {
	once := *m
	once.Assumptions = slices.Clone(m.Assumptions)
	for i, a := range m.Assumptions {
		if a.Scope == asm.EveryState && asm.NeedsOf(a.Formula) == 0 {
			once.Assumptions[i] = &asm.Assumption{Pos: a.Pos, Name: a.Name, Scope: asm.InitialState, Formula: a.Formula}
		}
	}
	return &once
}

// watchesLocations reports whether anything in m depends on the events of reading and writing.
func watchesLocations(m *asm.Machine) bool {
	watches := slices.ContainsFunc(m.Handlers, func(h *asm.Handler) bool { return h.Pattern.Source.Func != nil })
	w := asm.Walker{OnTerm: func(p *asm.Term) {
		if occurs, ok := (*p).(*asm.Occurs); ok && occurs.Pattern.Source.Func != nil {
			watches = true
		}
	}}
	w.Machine(m)
	return watches
}

// Seek makes one run of at most so many steps and about so much work, which counts the terms that are evaluated. It
// returns the run if that meets a goal, and the work that it took. All its chance comes from r.
func (s *Seeker) Seek(ctx context.Context, sizes asm.Sizes, r *rand.Rand, steps int, limit int64) (run *asm.Run, work int64, err error) {
	e := s.template
	e.sizes, e.rand, e.gen, e.work = sizes, r, newGenerator(e.m, sizes, r), &work
	x, err := e.beginSoon(ctx)
	if err != nil {
		return nil, work, err
	}
	if s.dense && r.IntN(2) == 0 {
		e.aims = true
		e.drawPaces(x.World.Agents())
	}
	found := e.seek(ctx, x, &lookout{goals: s.goals, work: &work}, steps, limit)
	if found == nil {
		return nil, work, ctx.Err()
	}
	return found.Run(), work, nil
}

func (e *Explorer) seek(ctx context.Context, x *Execution, look *lookout, steps int, limit int64) *Execution {
	const sweeps = 16
	e.gen.taste = e.gen.newTaste(e.m)
	e.gen.weighInputs(e.m)
	agents := x.World.Agents()
	crowd, sweep := weighted(e.rand, agents), len(agents)+2
	// In half of the runs there is a focus. It moves on after so many misses in a row, and now and then for no reason.
	patience := 0
	if e.rand.IntN(2) == 0 {
		patience = 4 + e.rand.IntN(4*sweep)
		e.gen.refocus(e.m)
	}
	found := look.atState(x, true)
	for misses := 0; found == nil && len(x.Steps) < steps && misses < sweeps*sweep+2*patience && *e.work < limit && ctx.Err() == nil; {
		if patience > 0 && (misses%patience == patience-1 || e.rand.IntN(8*patience) == 0) {
			e.gen.refocus(e.m)
		}
		before := len(x.Steps)
		found = e.tryMove(x, e.movers(pick(e.rand, crowd), agents), look)
		misses++
		if len(x.Steps) > before {
			misses = 0
		}
	}
	if found == nil {
		return look.atState(x, true)
	}
	return found
}

// tryMove adds a step to x if it changes the state, and returns a run that meets a goal, or nil. Otherwise the constants
// that it was the first to read are drawn again next time, so that they come to suit the guards.
func (e *Explorer) tryMove(x *Execution, movers []Inputs, look *lookout) (found *Execution) {
	*e.work += moveWork
	longer, settled := *x, len(x.World.start.order)
	err := e.advance(&longer, func() []Inputs { return movers })
	if err == nil {
		found = look.atMove(&longer)
	}
	if err == nil && found == nil && longer.Last.Time.Cmp(x.Last.Time) > 0 {
		found = look.atState(longer.Prefix(len(x.Steps), false), false)
	}
	if found != nil {
		return found
	}
	if err != nil || longer.Faulty() || !x.World.changes(longer.Steps[len(x.Steps)]) {
		x.World.forget(settled)
		return nil
	}
	*x = longer
	return look.atState(x, false)
}

// forget frees all but the first n of the free locations that were read.
func (w *World) forget(n int) {
	if len(w.start.order) == n {
		return
	}
	for _, a := range w.start.order[n:] {
		delete(w.start.places, keyOf(a.Location))
	}
	w.start.order = w.start.order[:n]
	clear(w.initial)
}

// moveWork is what a move costs beside its terms.
const moveWork = 40

// beginSoon gives the draws only a few tries, since a seeker does not stay at one size to learn how good they are.
func (e *Explorer) beginSoon(ctx context.Context) (x *Execution, err error) {
	const tries = 3
	for range tries {
		x, err = e.beginWith(e.draw)
		if err == nil {
			return x, nil
		}
	}
	if e.source == nil {
		return nil, ErrNoStart
	}
	return e.beginAtSource(ctx)
}

// changes reports whether a step leads to another state.
func (w *World) changes(step *Step) bool {
	for i, v := range step.After.values {
		if v == nil {
			continue
		}
		var old asm.Value
		if i < len(step.Before.values) {
			old = step.Before.values[i]
		}
		if old == nil {
			old = w.Read(step.Before, step.After.layout.locations[i])
		}
		if !asm.Equal(v, old) {
			return true
		}
	}
	return false
}

// A lookout tests the goals along a run. A goal that cannot be evaluated is not met.
type lookout struct {
	goals []Goal
	work  *int64
	// due is the work from which it looks at a state again, so that looking takes at most about half of all.
	due int64
}

func (l *lookout) atState(x *Execution, anyway bool) *Execution {
	before := *l.work
	if before < l.due && !anyway {
		return nil
	}
	met := l.meets(x, false)
	l.due = *l.work + (*l.work - before)
	return met
}

func (l *lookout) atMove(x *Execution) *Execution { return l.meets(x.Prefix(len(x.Steps), true), true) }

func (l *lookout) meets(x *Execution, onMove bool) *Execution {
	for _, g := range l.goals {
		if g.OnMove() != onMove {
			continue
		}
		if met, err := x.Meets(g); met && err == nil {
			return x
		}
	}
	return nil
}
