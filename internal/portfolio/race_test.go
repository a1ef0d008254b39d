package portfolio

import (
	"context"
	"errors"
	"log/slog"
	"testing"

	"github.com/blprove/blprove/internal/engine"
)

// A scripted engine has its finding in one round, but not before a channel is closed.
type scripted struct {
	name  string
	round int
	after <-chan struct{}
	// found is closed when it has its finding.
	found chan struct{}
}

func script(name string, round int, after <-chan struct{}) *scripted {
	return &scripted{name, round, after, make(chan struct{})}
}

func (s *scripted) Step(ctx context.Context, b engine.Budget) (*engine.Finding, error) {
	if b.Round != s.round {
		return nil, nil
	}
	select {
	case <-s.after:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	close(s.found)
	return &engine.Finding{Method: s.name}, nil
}

func (s *scripted) Progress() engine.Progress { return engine.Progress{Engine: s.name} }

func contestOf(lanes ...*lane) *contest {
	p := &Portfolio{opts: Options{Log: slog.New(slog.DiscardHandler)}, queue: newQueue(len(lanes))}
	return &contest{Portfolio: p, lanes: lanes}
}

func closed() <-chan struct{} {
	now := make(chan struct{})
	close(now)
	return now
}

func TestTheFirstInOrderWinsAndNotTheFirstToArrive(t *testing.T) {
	for name, c := range map[string]struct {
		slowRound, slowLane int
	}{"an earlier round": {1, 1}, "an earlier lane": {2, 0}} {
		fast := script("fast", 2, closed())
		lanes := []*lane{laneOf(proofs, 0, 3, fast), laneOf(proofs, 0, 3, fast)}
		lanes[c.slowLane] = laneOf(proofs, 0, 3, script("slow", c.slowRound, fast.found))
		if w, err := contestOf(lanes...).run(t.Context()); err != nil || w.Method != "slow" {
			t.Errorf("%s: %+v, %v", name, w, err)
		}
	}
}

func TestAFindingStopsTheOtherSide(t *testing.T) {
	c := contestOf(laneOf(runs, 0, 3, script("endless", 1, nil)), laneOf(proofs, 0, 3, script("proof", 2, closed())))
	if w, err := c.run(t.Context()); err != nil || w.Method != "proof" {
		t.Errorf("%+v, %v", w, err)
	}
}

func TestAFindingIsKeptWhenTimeEndsWhileItWaits(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	proof := script("proof", 2, closed())
	go func() {
		<-proof.found
		stop()
	}()
	c := contestOf(laneOf(proofs, 0, 3, script("endless", 1, nil)), laneOf(proofs, 0, 3, proof))
	if w, err := c.run(ctx); err != nil || w.Method != "proof" {
		t.Errorf("%+v, %v", w, err)
	}
}

func TestTheQueueKeepsASlotForInference(t *testing.T) {
	q := newQueue(2)
	unreserve := q.reserve()
	if _, err := q.take(t.Context(), others, 1); err != nil {
		t.Fatal(err)
	}
	gone, stop := context.WithCancel(t.Context())
	stop()
	if _, err := q.take(gone, others, 1); !errors.Is(err, context.Canceled) {
		t.Fatalf("a second search got a slot: %v", err)
	}
	release, err := q.take(t.Context(), inference, 9)
	if err != nil {
		t.Fatal(err)
	}
	release()
	unreserve()
	if _, err := q.take(t.Context(), others, 1); err != nil {
		t.Error(err)
	}
}
