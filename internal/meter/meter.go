// Package meter adds up the time that is worked for a task, without the time that it waits its turn.
package meter

import (
	"context"
	"sync/atomic"
	"time"
)

// A Meter is safe for concurrent use.
type Meter struct{ total atomic.Int64 }

type key struct{}

// With returns a context whose work is counted by a new meter, and no other.
func With(ctx context.Context) (context.Context, *Meter) {
	m := &Meter{}
	return context.WithValue(ctx, key{}, m), m
}

// Total is the time so far.
func (m *Meter) Total() time.Duration { return time.Duration(m.total.Load()) }

// Add counts time for the task of ctx, if it has a meter.
func Add(ctx context.Context, d time.Duration) {
	if m, ok := ctx.Value(key{}).(*Meter); ok {
		m.total.Add(int64(d))
	}
}

// Start counts the time until stop is called.
func Start(ctx context.Context) (stop func()) {
	began := time.Now()
	return func() { Add(ctx, time.Since(began)) }
}
