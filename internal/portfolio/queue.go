package portfolio

import (
	"context"
	"slices"
	"sync"
)

// A queue hands out slots for the steps after round 0, which are long, across all claims and machines. The
// earliest round goes first. Inference has many short dialogues and the best chances, so while any is under way,
// one slot is kept for it, and one for the rest. No outcome depends on these choices.
type queue struct {
	mu      sync.Mutex
	slots   int
	running map[class]int
	waiting []*ticket
	// inferring counts the lanes of inference that are under way, also those between steps.
	inferring int
}

// A class is the kind of a lane, as far as the queue cares.
type class bool

const (
	inference class = true
	others    class = false
)

type ticket struct {
	class class
	round int
	turn  chan struct{}
}

func newQueue(slots int) *queue { return &queue{slots: max(slots, 1), running: map[class]int{}} }

// update changes the queue, and then starts what can start.
func (q *queue) update(change func()) {
	q.mu.Lock()
	defer q.mu.Unlock()
	change()
	for next := q.next(); next != nil; next = q.next() {
		q.waiting = slices.DeleteFunc(q.waiting, func(t *ticket) bool { return t == next })
		q.running[next.class]++
		close(next.turn)
	}
}

func (q *queue) next() (best *ticket) {
	if q.running[inference]+q.running[others] == q.slots {
		return nil
	}
	kept := q.inferring > 0 && q.slots > 1 && q.running[others] >= q.slots-1
	for _, t := range q.waiting {
		switch {
		case t.class == others && kept:
		case best == nil, q.running[t.class] < q.running[best.class]:
			best = t
		case q.running[t.class] == q.running[best.class] && t.round < best.round:
			best = t
		}
	}
	return best
}

// reserve keeps a slot for inference until release is called.
func (q *queue) reserve() (release func()) {
	q.update(func() { q.inferring++ })
	return sync.OnceFunc(func() { q.update(func() { q.inferring-- }) })
}

// take waits for a slot.
func (q *queue) take(ctx context.Context, c class, round int) (release func(), err error) {
	t := &ticket{c, round, make(chan struct{})}
	q.update(func() { q.waiting = append(q.waiting, t) })
	release = func() {
		q.update(func() {
			if i := slices.Index(q.waiting, t); i >= 0 {
				q.waiting = slices.Delete(q.waiting, i, i+1)
			} else {
				q.running[c]--
			}
		})
	}
	select {
	case <-t.turn:
		return release, nil
	case <-ctx.Done():
		release()
		return nil, ctx.Err()
	}
}
