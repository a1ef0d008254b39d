package decide

import (
	"context"
	"sync"

	"golang.org/x/sync/semaphore"
)

// Seats shares the solvers among the long engines of some provers. Inference has many short dialogues, and would
// otherwise queue for each behind the long turns of every search. A nil Seats has no limit.
type Seats struct{ free *semaphore.Weighted }

// NewSeats returns a seat for each solver that may work at once.
func NewSeats(solvers int) *Seats { return &Seats{semaphore.NewWeighted(int64(solvers))} }

func (s *Seats) take(ctx context.Context) error {
	if s == nil {
		return nil
	}
	return s.free.Acquire(ctx, 1)
}

func (s *Seats) give() {
	if s != nil {
		s.free.Release(1)
	}
}

// seated returns an attempt that runs on a seat.
func (t *task) seated(attempt func() error) func() error {
	return func() error {
		if err := t.opts.Seats.take(t.ctx); err != nil {
			return err
		}
		defer t.opts.Seats.give()
		return attempt()
	}
}

// A seat is kept while anyone of a group waits for it or works on it.
type seat struct {
	mu      sync.Mutex
	members int
	taken   bool
}

func (s *seat) join() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.members++
}

// claim takes the seat unless the group has it. Only one member at a time may call it.
func (s *seat) claim(ctx context.Context, seats *Seats) error {
	s.mu.Lock()
	taken := s.taken
	s.mu.Unlock()
	if taken {
		return nil
	}
	err := seats.take(ctx)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.taken = err == nil
	return err
}

func (s *seat) leave(seats *Seats) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.members--; s.members == 0 && s.taken {
		s.taken = false
		seats.give()
	}
}
