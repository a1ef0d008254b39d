// Package lazy shares work that several callers need, and stops it when the last of them has gone.
//
// A computation must be pure: one that was stopped starts afresh when it is needed again, so its value never
// depends on who asked for it, or when.
package lazy

import (
	"context"
	"sync"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/meter"
)

// A Map computes the value of each key at most once to its end. It is safe for concurrent use.
type Map[K comparable, V any] struct {
	ctx     context.Context
	compute func(context.Context, K) (V, error)

	mu   sync.Mutex
	jobs map[K]*Job[V]
}

// New returns a map whose computations all stop when ctx ends.
func New[K comparable, V any](ctx context.Context, compute func(context.Context, K) (V, error)) *Map[K, V] {
	return &Map[K, V]{ctx: ctx, compute: compute, jobs: map[K]*Job[V]{}}
}

// A Job is one computation.
type Job[V any] struct {
	// Done is closed once Value and Err are set.
	Done  chan struct{}
	Value V
	Err   error

	needs int
	stop  context.CancelFunc
	time  *meter.Meter
}

// Get returns the value of a key, unless ctx ends first.
func (m *Map[K, V]) Get(ctx context.Context, key K) (V, error) {
	job, release := m.Need(ctx, key)
	defer release()
	select {
	case <-job.Done:
	case <-ctx.Done():
	}
	if !job.Finished() {
		var none V
		return none, ctx.Err()
	}
	return job.Value, job.Err
}

// Finished reports whether the job has its value.
func (j *Job[V]) Finished() bool {
	select {
	case <-j.Done:
		return true
	default:
		return false
	}
}

// Need starts the job of a key unless there is one, and keeps it going until release is called.
// Its time counts for the task of ctx too.
func (m *Map[K, V]) Need(ctx context.Context, key K) (job *Job[V], release func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.jobs[key] == nil {
		m.jobs[key] = m.start(key)
	}
	job = m.jobs[key]
	job.needs++
	meter.Share(ctx, job.time)
	return job, sync.OnceFunc(func() { m.release(key, job) })
}

func (m *Map[K, V]) start(key K) *Job[V] {
	job := &Job[V]{Done: make(chan struct{})}
	ctx, stop := context.WithCancel(m.ctx)
	ctx, job.time = meter.With(ctx)
	job.stop = stop
	go func() {
		defer close(job.Done)
		defer logic.Recover(&job.Err)
		job.Value, job.Err = m.compute(ctx, key)
	}()
	return job
}

func (m *Map[K, V]) release(key K, job *Job[V]) {
	m.mu.Lock()
	defer m.mu.Unlock()
	job.needs--
	if job.needs > 0 {
		return
	}
	if !job.Finished() {
		delete(m.jobs, key)
	}
	job.stop()
}
