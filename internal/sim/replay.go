package sim

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// An Execution is a run that the interpreter has carried out.
type Execution struct {
	World *World
	// First is the state before the first delay, and Last the one after the last.
	// If the last step has a fault, Last is the state before it.
	First, Last *State
	Steps       []*Step
	// Loop is the number of steps at the end that repeat for ever.
	Loop int

	// open is set if the run ends with a move, and no delay after it.
	open bool
}

// Replay carries out a run, and fails unless it is a run of m. Fill may be nil.
func Replay(m *asm.Machine, run *asm.Run, fill asm.Filler) (*Execution, error) {
	return replay(m, run, fill, recorded, false)
}

func replay(m *asm.Machine, run *asm.Run, fill asm.Filler, chooser func([][]asm.Value) Chooser, quiet bool) (*Execution, error) {
	if fill == nil {
		fill = func(int, asm.Element, asm.Location) asm.Value { return nil }
	}
	w := NewWorld(m, run.Sizes, lookup(run.Start, func(loc asm.Location) asm.Value { return fill(-1, asm.Element{}, loc) }))
	w.arbitrary, w.samples, w.quiet = run.Arbitrary, run.Samples, quiet
	x := &Execution{World: w, First: Initial(), Loop: run.Loop}
	if run.Arbitrary {
		x.First = x.First.At(run.Begin)
	} else if err := w.Begins(); err != nil {
		return nil, err
	}
	x.Last = x.First
	for i, step := range run.Steps {
		var movers []Inputs
		for _, move := range step.Moves {
			external := lookup(move.Externals, func(loc asm.Location) asm.Value { return fill(i, move.Agent, loc) })
			choose := chooser(move.Choices)
			if move.Offers != nil {
				choose = offered(move.Offers)
			}
			movers = append(movers, Inputs{move.Agent, external, choose})
		}
		if err := x.extend(step.Time, movers); err != nil {
			return nil, fmt.Errorf("move %d: %w", i+1, err)
		}
	}
	if err := x.finish(run.End); err != nil {
		return nil, err
	}
	return x, nil
}

// Faulty reports whether the run ended with a fault.
func (x *Execution) Faulty() bool { return len(x.Steps) > 0 && x.Steps[len(x.Steps)-1].Faults != nil }

// extend delays until t and fires. Last is then the state right after the step.
func (x *Execution) extend(t *big.Rat, movers []Inputs) error {
	if err := x.admits(movers); err != nil {
		return err
	}
	before, err := x.World.Delay(x.Last, t)
	if err != nil {
		return err
	}
	step, err := x.World.Fire(before, movers...)
	if err != nil {
		return err
	}
	x.add(step)
	return nil
}

// admits fails unless some agents may make the next step together.
func (x *Execution) admits(movers []Inputs) error {
	agents := map[asm.Element]bool{}
	for _, in := range movers {
		agents[in.Agent] = true
	}
	switch {
	case x.Faulty():
		return fmt.Errorf("%w: the move before it has a fault", ErrExcluded)
	case len(movers) == 0 || len(agents) < len(movers) || len(movers) > 1 && !x.World.Machine.Simultaneous:
		return fmt.Errorf("%w: these agents cannot move together", ErrExcluded)
	}
	return nil
}

func (x *Execution) add(step *Step) {
	x.Steps, x.Last = append(x.Steps, step), step.After
	if x.Faulty() {
		x.Last = step.Before
	}
}

// finish makes the last delay. With a nil end the run stops right after its last move.
func (x *Execution) finish(end *big.Rat) (err error) {
	if end != nil && !x.Faulty() {
		x.Last, err = x.World.Delay(x.Last, end)
	}
	x.open = end == nil
	return err
}

func lookup(known []asm.Assignment, otherwise func(asm.Location) asm.Value) func(asm.Location) asm.Value {
	values := make(map[key]asm.Value, len(known))
	for _, a := range known {
		values[keyOf(a.Location)] = a.Value
	}
	return func(loc asm.Location) asm.Value {
		if v, ok := values[keyOf(loc)]; ok {
			return v
		}
		return otherwise(loc)
	}
}

// recorded takes the given choices in order, and checks each.
func recorded(choices [][]asm.Value) Chooser {
	return func(c *Choice) ([]asm.Value, error) {
		if len(choices) == 0 {
			return nil, fmt.Errorf("%w: no choice is recorded for %s", ErrExcluded, c.Rule.Pos)
		}
		chosen := choices[0]
		if choices = choices[1:]; chosen != nil {
			if !c.Admits(chosen) {
				return nil, fmt.Errorf("%w: %s is no candidate at %s", ErrExcluded, asm.Join(chosen), c.Rule.Pos)
			}
			return chosen, nil
		}
		switch candidates, all := c.Candidates(); {
		case len(candidates) > 0:
			return nil, fmt.Errorf("%w: the choose at %s has a candidate", ErrExcluded, c.Rule.Pos)
		case !all:
			return nil, tooMany(c.Rule.Pos, c.Rule.Vars)
		}
		return nil, nil
	}
}

// Run returns the decisions of x: all that it, and the formulas evaluated on it so far, have read.
func (x *Execution) Run() *asm.Run {
	w := x.World
	run := &asm.Run{Sizes: w.Sizes, Start: w.Start(), Arbitrary: w.arbitrary, Begin: x.First.Time, Loop: x.Loop, Samples: w.samples}
	if !x.open {
		run.End = x.Last.Time
	}
	for _, step := range x.Steps {
		run.Steps = append(run.Steps, step.decisions())
	}
	return run
}

func (s *Step) decisions() asm.Step {
	step := asm.Step{Time: s.Before.Time}
	for _, m := range s.Moves {
		step.Moves = append(step.Moves, asm.Move{Agent: m.Agent, Externals: m.Externals(), Choices: m.Choices})
	}
	return step
}

// A Goal is something to meet at the end of a run: a condition, or else a fault.
type Goal struct {
	Condition asm.Condition
	Fault     asm.Builtin
	// EvenFaulty lets a move with a fault meet the condition, which must then not be about its outcome.
	EvenFaulty bool
	// Hasty looks only at the ends of delays. That may miss the goal, and is for searches.
	Hasty bool
}

// OnMove reports whether the goal is about the last move, and not the last state.
func (g Goal) OnMove() bool { return g.Fault != "" || g.Condition.OnMove }

// Meets reports whether x ends in the goal.
func (x *Execution) Meets(g Goal) (bool, error) {
	if !g.OnMove() {
		if x.Faulty() {
			return false, nil
		}
		return x.World.Holds(g.Condition.Formula, x.Last, nil)
	}
	if len(x.Steps) == 0 {
		return false, nil
	}
	last := x.Steps[len(x.Steps)-1]
	if g.Fault != "" || last.Faults != nil && !g.EvenFaulty {
		return last.Faults[g.Fault] != nil, nil
	}
	return x.World.Happens(g.Condition.Formula, last, nil)
}

// Prefix returns the first n steps of x. It ends after the delay that follows them, unless open is set.
func (x *Execution) Prefix(n int, open bool) *Execution {
	p := *x
	p.Steps, p.Loop = slices.Clip(x.Steps[:n]), 0
	if n < len(x.Steps) {
		p.Last, p.open = x.Steps[n].Before, false
	}
	if open && n > 0 && !p.Faulty() {
		p.Last, p.open = x.Steps[n-1].After, true
	}
	return &p
}

// delay returns the first and the last instant of the delay that follows n steps.
func (x *Execution) delay(n int) (from, to *State) {
	from, to = x.First, x.Last
	if n > 0 {
		from = x.Steps[n-1].After
	}
	if n < len(x.Steps) {
		to = x.Steps[n].Before
	}
	return from, to
}

// Earliest returns a prefix of x that meets the goal and has the fewest steps, or nil.
func (x *Execution) Earliest(ctx context.Context, g Goal) (*Execution, error) {
	var undecided error
	for n := range len(x.Steps) + 1 {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		p, err := x.meetingAfter(n, g)
		switch {
		case errors.Is(err, ErrUndecided):
			undecided = err
		case err != nil || p != nil:
			return p, err
		}
	}
	return nil, undecided
}

// meetingAfter returns a prefix of n steps that meets the goal, or nil.
func (x *Execution) meetingAfter(n int, g Goal) (*Execution, error) {
	p := x.Prefix(n, g.OnMove())
	met, err := p.Meets(g)
	switch {
	case err != nil:
		return nil, err
	case met:
		return p, nil
	case g.OnMove() || g.Hasty || p.Faulty() || !x.World.readsTime(g.Condition.Formula):
		return nil, nil
	}
	from, to := x.delay(n)
	inside, err := x.World.firstInstant(g.Condition.Formula, from, to.Time, nil)
	if inside == nil {
		return nil, err
	}
	p.Last = inside
	return p, nil
}
