package sim

import (
	"errors"
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

func (s Stop) String() string {
	if len(s.Args) == 0 {
		return s.Deadline.Name
	}
	return s.Deadline.Name + "(" + asm.Join(s.Args) + ")"
}

// due returns a deadline that lets no time pass in s, or nil.
func (w *World) due(s *State) (*Stop, error) {
	stops, err := w.Stops(s)
	if len(stops) == 0 || stops[0].Time.Cmp(s.Time) > 0 {
		return nil, err
	}
	return &stops[0], nil
}

// Stopped returns a deadline that lets no time pass at the end of x, and fails if there is none.
func (x *Execution) Stopped() (*Stop, error) {
	stop, err := x.World.due(x.Last)
	if stop == nil && err == nil {
		err = errors.New("no deadline is due at its end")
	}
	return stop, err
}

// Timelocked reports whether time stays stopped at the end of x, whatever moves follow.
func (x *Execution) Timelocked() (bool, error) { return x.instant(func(*Stop) {}) }

// Stopping lists the deadlines that are due at the end of x, or after moves in that instant.
func (x *Execution) Stopping() []*asm.Deadline {
	var due []*asm.Deadline
	// If there are too many moves, those that were tried will have to do.
	_, _ = x.instant(func(stop *Stop) {
		if !slices.Contains(due, stop.Deadline) {
			due = append(due, stop.Deadline)
		}
	})
	return due
}

// instant goes through the states that follow x with no delay, until time can pass in one. It calls visit
// with a deadline that is due in each, and reports whether every one has such a deadline.
func (x *Execution) instant(visit func(*Stop)) (stopped bool, err error) {
	const maxStates = 5000
	w := x.World
	seen := map[string]bool{w.Fingerprint(x.Last): true}
	for queue := []*State{x.Last}; len(queue) > 0; queue = queue[1:] {
		stop, err := w.due(queue[0])
		if stop == nil {
			return false, err
		}
		visit(stop)
		switch {
		case w.Machine.Simultaneous:
			return false, fmt.Errorf("%w: agents move simultaneously", ErrUndecided)
		case len(seen) > maxStates:
			return false, fmt.Errorf("%w: more than %d states follow in one instant", ErrUndecided, maxStates)
		}
		for _, agent := range w.Agents() {
			err := w.Successors(queue[0], agent, func(step *Step) error {
				if id := w.Fingerprint(step.After); step.Faults == nil && !seen[id] {
					seen[id], queue = true, append(queue, step.After)
				}
				return nil
			})
			if err != nil {
				return false, err
			}
		}
	}
	return true, nil
}
