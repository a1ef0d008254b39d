package sim

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// ErrExcluded is the cause of errors about what breaks an assumption or a deadline.
var ErrExcluded = errors.New("not a run")

// A Step is one move, or several at once, between two states of the same time.
type Step struct {
	Before, After *State
	Moves         []*Move
	// Faults holds the first fault of each kind. A step with a fault ends the run.
	Faults map[asm.Builtin]*Fault
}

// A Fault is a clash, with both updates, an update outside a domain, or an abort.
type Fault struct {
	Message string
	Updates []Update
}

// Inputs are an agent and the source of its decisions.
type Inputs struct {
	Agent    asm.Element
	External func(asm.Location) asm.Value
	Choose   Chooser
}

// Fire makes the agents move at once, and runs the observers.
func (w *World) Fire(s *State, movers ...Inputs) (*Step, error) {
	step := &Step{Before: s}
	var updates []Update
	for _, in := range movers {
		module := w.Machine.ModuleOf(in.Agent.Universe)
		if module == nil || !valid(asm.AnyType, in.Agent, w.Sizes) {
			return nil, fmt.Errorf("%w: %s is not an agent", ErrExcluded, in.Agent)
		}
		move := &Move{Agent: in.Agent, externals: &table{ask: in.External, sizes: w.Sizes}}
		x := executor{evaluator: evaluator{w: w, state: s, move: move, recording: true}, choose: in.Choose, faults: step}
		move.Events, w.events = w.events[:0], nil
		x.rule(module.Body, nil)
		w.events = move.Events
		move.Events = append([]Event(nil), move.Events...)
		if x.err != nil {
			return nil, x.err
		}
		move.Updates, step.Moves, updates = x.updates, append(step.Moves, move), append(updates, x.updates...)
	}
	updates = w.admissible(step, updates)
	observed, err := w.observe(step)
	if err != nil {
		return nil, err
	}
	step.After = observed.with(updates)
	for _, a := range w.Machine.Assumptions {
		if a.Scope != asm.EveryMove {
			continue
		}
		if broken, err := w.Happens(asm.Apply(asm.Not, a.Formula), step, nil); err != nil || broken {
			return nil, excluded(a, err)
		}
	}
	if step.Faults == nil {
		err = w.Assumed(asm.EveryState, step.After)
	}
	return step, err
}

func excluded(a *asm.Assumption, err error) error {
	if err != nil {
		return err
	}
	return fmt.Errorf("%w: it breaks the assumption %s", ErrExcluded, a.Name)
}

// observe returns the state before the step with the ghost updates of its handlers.
func (w *World) observe(step *Step) (*State, error) {
	state := step.Before
	for _, move := range step.Moves {
		for _, ev := range move.Events {
			for _, h := range w.Machine.Handlers {
				if h.Pattern.Source != ev.Source {
					continue
				}
				x := executor{evaluator: evaluator{w: w, state: state, move: move}, faults: step}
				if env := (*Env)(nil).Bind(h.Pattern.Vars, ev.Values); x.holds(h.Pattern.Where, env) {
					x.rule(h.Body, env)
				}
				if x.err != nil {
					return nil, x.err
				}
				state = state.with(w.admissible(step, x.updates))
			}
		}
	}
	return state, nil
}

func (s *Step) fault(kind asm.Builtin, message string, updates ...Update) {
	if s.Faults == nil {
		s.Faults = map[asm.Builtin]*Fault{}
	}
	if s.Faults[kind] == nil {
		s.Faults[kind] = &Fault{message, updates}
	}
}

// admissible records the faults of an update set, and returns the updates that stay in their domains.
func (w *World) admissible(step *Step, updates []Update) []Update {
	if len(updates) == 0 {
		return nil
	}
	fault := step.fault
	e := evaluator{w: w}
	seen := make(map[key]Update, len(updates))
	return slices.DeleteFunc(slices.Clone(updates), func(u Update) bool {
		w.log.fixed(u.Args...)
		w.log.member(u.Value, u.Func.Result)
		place := keyOf(u.Location)
		if old, ok := seen[place]; !ok {
			seen[place] = u
		} else if w.log.compared(old.Value, u.Value); !asm.Equal(old.Value, u.Value) {
			fault(asm.NoClash, fmt.Sprintf("%s gets both %s at %s and %s at %s", u.Location, old.Value, old.Pos, u.Value, u.Pos), old, u)
		}
		switch {
		case !e.inDomain(u.Func.Params, u.Args):
			fault(asm.InDomain, fmt.Sprintf("%s at %s is outside the domain of %s", u.Location, u.Pos, u.Func.Name), u)
		case !u.Func.Result.Has(u.Value):
			fault(asm.InDomain, fmt.Sprintf("%s gets %s at %s, which is not in %s", u.Location, u.Value, u.Pos, u.Func.Result), u)
		default:
			return false
		}
		return true
	})
}

// A Stop is a deadline that is in force.
type Stop struct {
	Deadline *asm.Deadline
	Args     []asm.Value
	Time     *big.Rat
}

// Stops lists the deadlines in force in s, earliest first.
func (w *World) Stops(s *State) ([]Stop, error) {
	var stops []Stop
	for _, d := range w.Machine.Deadlines {
		e := evaluator{w: w, state: s}
		e.exists(d.Pos, d.Vars, nil, filter{d.When, true}, func(env *Env, tuple []asm.Value) bool {
			if e.holds(d.When, env) {
				if bound, ok := e.term(d.Bound, env).(asm.Number); ok {
					stops = append(stops, Stop{d, slices.Clone(tuple), bound.Rat})
				}
			}
			return false
		})
		if e.err != nil {
			return nil, e.err
		}
	}
	slices.SortStableFunc(stops, func(a, b Stop) int { return compare(a.Time, b.Time) })
	return stops, nil
}

// Delay lets time pass until t, and checks the assumptions at every instant.
func (w *World) Delay(s *State, t *big.Rat) (*State, error) {
	if sign := compare(t, s.Time); sign < 0 {
		return nil, fmt.Errorf("%w: time goes back to %s", ErrExcluded, t.RatString())
	} else if sign > 0 {
		stops, err := w.Stops(s)
		if err != nil {
			return nil, err
		}
		for _, stop := range stops {
			if w.log.bounded(t, stop.Time); compare(t, stop.Time) > 0 {
				return nil, fmt.Errorf("%w: the deadline %s stops time at %s", ErrExcluded, stop.Deadline.Name, stop.Time.RatString())
			}
		}
	}
	next := s.At(t)
	if err := w.Assumed(asm.EveryState, next); err != nil {
		return next, err
	}
	return next, w.assumedThroughout(s, t)
}

// ErrInsideDelay is a further cause of errors about a delay that meets the assumptions only at its ends.
var ErrInsideDelay = errors.New("inside a delay")

func (w *World) assumedThroughout(s *State, until *big.Rat) error {
	for _, a := range w.Machine.Assumptions {
		if a.Scope != asm.EveryState || compare(until, s.Time) == 0 || !w.readsTime(a.Formula) {
			continue
		}
		instants, err := w.Instants(s, until, nil, asm.Condition{Formula: a.Formula})
		if err != nil {
			return err
		}
		for _, instant := range instants {
			holds, err := w.Holds(a.Formula, instant, nil)
			if err != nil {
				return err
			}
			if !holds {
				return fmt.Errorf("%w %w", excluded(a, nil), ErrInsideDelay)
			}
		}
	}
	return nil
}

// Begins checks the assumptions on the initial state.
func (w *World) Begins() error {
	return cmp.Or(w.Assumed(asm.InitialState, Initial()), w.Assumed(asm.EveryState, Initial()))
}

// Assumed checks the assumptions of one scope in a state.
func (w *World) Assumed(scope asm.Scope, s *State) error {
	for _, a := range w.Machine.Assumptions {
		if a.Scope != scope {
			continue
		}
		if holds, err := w.Holds(a.Formula, s, nil); err != nil || !holds {
			return excluded(a, err)
		}
	}
	return nil
}
