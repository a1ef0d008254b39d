package sim

import (
	"errors"
	"fmt"

	"github.com/blprove/blprove/internal/asm"
)

// A decider goes through all sequences of decisions, one for each attempt, like an odometer.
type decider struct {
	taken, options []int
	next           int
}

func (d *decider) decide(options int) int {
	if d.next == len(d.taken) {
		d.taken, d.options = append(d.taken, 0), append(d.options, options)
	}
	d.next++
	return d.taken[d.next-1]
}

func (d *decider) advance() bool {
	for i := len(d.taken) - 1; i >= 0; i-- {
		if d.taken[i]++; d.taken[i] < d.options[i] {
			d.taken, d.options, d.next = d.taken[:i+1], d.options[:i+1], 0
			return true
		}
	}
	return false
}

// Successors calls visit for every move of an agent in a state, with every input that it or visit reads.
func (w *World) Successors(s *State, agent asm.Element, visit func(*Step) error) error {
	return w.successors(s, agent, func(asm.Location) asm.Value { return nil }, visit)
}

// successors takes the externals from given, and tries all values where that returns nil.
func (w *World) successors(s *State, agent asm.Element, given func(asm.Location) asm.Value, visit func(*Step) error) error {
	var d decider
	var failed error
	in := Inputs{Agent: agent}
	in.External = func(loc asm.Location) asm.Value {
		if v := given(loc); v != nil {
			return v
		}
		values, all := loc.Func.Result.Values(w.Sizes)
		if !all {
			failed = fmt.Errorf("%w: the external %s has too many values to try", ErrUndecided, loc.Func.Name)
			return nil
		}
		return values[d.decide(len(values))]
	}
	in.Choose = func(c *Choice) ([]asm.Value, error) {
		switch candidates, all := c.Candidates(); {
		case !all:
			return nil, tooMany(c.Rule.Pos, c.Rule.Vars)
		case len(candidates) == 0:
			return nil, nil
		default:
			return candidates[d.decide(len(candidates))], nil
		}
	}
	for more := true; more; more = d.advance() {
		step, err := w.Fire(s, in)
		if err == nil {
			err = visit(step)
		} else if errors.Is(err, ErrExcluded) {
			err = nil
		}
		if err = errors.Join(failed, err); err != nil {
			return err
		}
	}
	return nil
}
