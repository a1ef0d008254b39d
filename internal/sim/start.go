package sim

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/blprove/blprove/internal/asm"
)

// ErrNoStart is the cause of errors about sizes at which no initial state was found.
var ErrNoStart = errors.New("no initial state was found")

// Starts supplies initial states that random draws hardly find: it returns values of free locations that meet the
// assumptions whatever the other locations hold. All its chance comes from r.
type Starts func(ctx context.Context, sizes asm.Sizes, r *rand.Rand) ([]asm.Assignment, error)

// StartFrom makes e ask a source for initial states once its own draws mostly fail. The source may be nil.
func (e *Explorer) StartFrom(source Starts) *Explorer {
	e.source = source
	return e
}

// begin draws constants and initial states until they meet the assumptions.
func (e *Explorer) begin(ctx context.Context) (*Execution, error) {
	const attempts, firstTries, triesForEach = 5000, 100, 30
	var err error
	for range attempts {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if e.source != nil && e.badDraws >= firstTries+triesForEach*e.goodDraws {
			return e.beginAtSource(ctx)
		}
		var x *Execution
		x, err = e.beginWith(e.draw)
		if err == nil {
			e.goodDraws++
			return x, nil
		}
		if errors.Is(err, ErrUndecided) {
			return nil, err
		}
		e.badDraws++
	}
	if e.source != nil {
		return e.beginAtSource(ctx)
	}
	return nil, fmt.Errorf("%w in %d random draws: %w", ErrNoStart, attempts, err)
}

func (e *Explorer) beginAtSource(ctx context.Context) (*Execution, error) {
	known, err := e.source(ctx, e.sizes, e.rand)
	if err != nil {
		return nil, err
	}
	return e.beginWith(lookup(known, e.draw))
}

func (e *Explorer) beginWith(start func(asm.Location) asm.Value) (*Execution, error) {
	w := NewWorld(e.m, e.sizes, start)
	w.quiet, w.work = e.quiet, e.work
	return &Execution{World: w, First: Initial(), Last: Initial()}, w.Begins()
}

func (e *Explorer) draw(loc asm.Location) asm.Value { return e.gen.value(loc.Func.Result) }

// Draw returns a random value of a type, as for a free location.
func (e *Explorer) Draw(t asm.Type) asm.Value { return e.gen.value(t) }
