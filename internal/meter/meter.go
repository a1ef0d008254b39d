// Package meter adds up what a task costs: the time that is worked for it, without the time that it waits its
// turn, and the solver's work. The time is only reported. Decisions depend on the work alone.
package meter

import (
	"context"
	"sync"
	"sync/atomic"
	"time"
)

// A Meter adds up time. It is safe for concurrent use.
type Meter struct {
	own atomic.Int64

	mu     sync.Mutex
	shared map[*Meter]bool
}

type (
	meterKey   struct{}
	counterKey struct{}
)

// With returns a context whose time is counted by a new meter, and no other.
func With(ctx context.Context) (context.Context, *Meter) {
	m := &Meter{shared: map[*Meter]bool{}}
	return context.WithValue(ctx, meterKey{}, m), m
}

// Share counts the time of another task for that of ctx too, but once.
func Share(ctx context.Context, other *Meter) {
	if m, ok := ctx.Value(meterKey{}).(*Meter); ok {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.shared[other] = true
	}
}

// Total is the time so far, with what is shared.
func (m *Meter) Total() time.Duration { return m.total(map[*Meter]bool{}) }

func (m *Meter) total(seen map[*Meter]bool) time.Duration {
	if seen[m] {
		return 0
	}
	seen[m] = true
	m.mu.Lock()
	defer m.mu.Unlock()
	sum := time.Duration(m.own.Load())
	for other := range m.shared {
		sum += other.total(seen)
	}
	return sum
}

// Start counts the time for the task of ctx until stop is called.
func Start(ctx context.Context) (stop func()) {
	began := time.Now()
	return func() {
		if m, ok := ctx.Value(meterKey{}).(*Meter); ok {
			m.own.Add(int64(time.Since(began)))
		}
	}
}

// Count returns a context whose solver work is added to a new counter, and no other.
func Count(ctx context.Context) (context.Context, *atomic.Int64) {
	counter := new(atomic.Int64)
	return CountIn(ctx, counter), counter
}

// CountIn is Count with a counter that is there already.
func CountIn(ctx context.Context, counter *atomic.Int64) context.Context {
	return context.WithValue(ctx, counterKey{}, counter)
}

// CounterOf returns the counter of ctx, or nil.
func CounterOf(ctx context.Context) *atomic.Int64 {
	counter, _ := ctx.Value(counterKey{}).(*atomic.Int64)
	return counter
}
