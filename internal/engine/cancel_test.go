package engine_test

import (
	"context"
	"errors"
	"math"
	"sync/atomic"
	"testing"

	"github.com/blprove/blprove/internal/engine"
	"github.com/blprove/blprove/internal/spectest"
)

// A fuse is a context that ends once it has been asked so many times.
type fuse struct {
	context.Context
	left atomic.Int64
}

func (f *fuse) Err() error {
	if f.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

// Another lane may win at any moment, also while an engine makes a finding of its run.
func TestAnEngineThatIsStoppedLateEndsWithItsRunOrTheCause(t *testing.T) {
	const lastChecks = 25
	type closer interface {
		engine.Engine
		Close()
	}
	m := spectest.Machine(t, "function up(P) : Bool = false module P up(Me) := true claim c always forall p, q in P: up(p) and up(q) implies p = q")
	w, q := workspace(t.Context(), spectest.Pool(t, "z3"), m, engine.Options{}), question(m, m.Claims[0])
	for name, start := range map[string]func() closer{
		"separation": func() closer { return w.NewSeparation(q) },
		"zones":      func() closer { return w.NewZones(q) },
	} {
		step := func(checks int64) (found *engine.Finding, asked int64) {
			ctx, e := &fuse{Context: t.Context()}, start()
			defer e.Close()
			ctx.left.Store(checks)
			found, err := e.Step(ctx, budget(2))
			if err != nil && !errors.Is(err, context.Canceled) || found != nil && !found.Denies {
				t.Errorf("%s, stopped after %d checks: %+v, %v", name, checks, found, err)
			}
			return found, checks - ctx.left.Load()
		}
		found, all := step(math.MaxInt32)
		if found == nil {
			t.Fatalf("%s finds no run", name)
		}
		for checks := max(all-lastChecks, 0); checks < all; checks++ {
			step(checks)
		}
	}
}
