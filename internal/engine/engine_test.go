package engine_test

import (
	"context"
	"os"
	"testing"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/engine"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/smt"
)

func budget(round int) engine.Budget {
	work := smt.Work(2_000_000) << (2 * round)
	return engine.Budget{Round: round, Search: work, Proof: work, Inference: work, Moves: 1 << (10 + 2*round)}
}

func workspace(ctx context.Context, pool *smt.Pool, m *asm.Machine, opts engine.Options) *engine.Workspace {
	opts.Budget = budget
	return engine.NewWorkspace(ctx, pool, m, opts)
}

// question is about a safety claim or a fault check. It has no facts for other claims.
func question(m *asm.Machine, c *asm.Claim) engine.Question {
	q := engine.Question{Title: c.ID}
	switch p := c.Property.(type) {
	case *asm.Safety:
		q.Facts = kernel.Clauses(m, c, "", p)
	case asm.Builtin:
		if p != asm.NoTimelock {
			q.Facts = []kernel.Fact{kernel.FreeOf(p)}
		}
	}
	return q
}

// run steps an engine up to a round, and returns its finding or nil.
func run(ctx context.Context, t spectest.Failer, e engine.Engine, rounds int) (found *engine.Finding) {
	t.Helper()
	if in, ok := e.(interface{ Close() }); ok {
		defer in.Close()
	}
	var err error
	for round := 0; round <= rounds && found == nil && err == nil && !e.Progress().Done; round++ {
		func() {
			defer logic.Recover(&err)
			found, err = e.Step(ctx, budget(round))
		}()
	}
	if err != nil && !engine.Limited(err) {
		t.Fatalf("%s: %v", e.Progress().Engine, err)
	}
	return found
}

const lights = `enum Light = red | green | amber
	function light : Light = red
	function cars : Int = 0
	module M[1]
		if light = red then light := green
		elseif light = green then cars := cars + 1 light := amber
		else cars := cars - 1 light := red endif
	claim right always cars <= 1
	claim wrong always cars <= 0`

func TestEachEngineOnATrueAndAFalseClaim(t *testing.T) {
	m, pool := spectest.Machine(t, lights), spectest.Pool(t, "z3")
	type build func(*engine.Workspace, engine.Question) engine.Engine
	for name, c := range map[string]struct {
		build
		proves bool
	}{
		"induction": {func(w *engine.Workspace, q engine.Question) engine.Engine { return w.NewInduction(q) }, true},
		"inference": {func(w *engine.Workspace, q engine.Question) engine.Engine {
			return w.NewInference(q, engine.Quick, nil)
		}, true},
		"spacer":     {func(w *engine.Workspace, q engine.Question) engine.Engine { return w.NewSpacer(q) }, true},
		"bmc":        {func(w *engine.Workspace, q engine.Question) engine.Engine { return w.NewSearch(q.Facts, "run") }, false},
		"simulation": {func(w *engine.Workspace, q engine.Question) engine.Engine { return w.NewSimulation(q.Facts) }, false},
	} {
		t.Run(name, func(t *testing.T) {
			w := workspace(t.Context(), pool, m, engine.Options{Depth: 6})
			right := run(t.Context(), t, c.build(w, question(m, m.Claims[0])), 1)
			wrong := run(t.Context(), t, c.build(w, question(m, m.Claims[1])), 1)
			if (right != nil) != c.proves || (wrong != nil) == c.proves || right != nil && right.Denies || wrong != nil && !wrong.Denies {
				t.Errorf("it finds %+v of the true claim, and %+v of the false one", right, wrong)
			}
		})
	}
}

func TestInferenceGoesOnWhereItsBudgetEnded(t *testing.T) {
	text, err := os.ReadFile("../../specs/examples/ticket.bl")
	if err != nil {
		t.Fatal(err)
	}
	m := spectest.Machine(t, string(text))
	w := workspace(t.Context(), spectest.Pool(t, "z3"), m, engine.Options{NoHints: true})
	in := w.NewInference(question(m, m.Claims[0]), engine.Thorough, nil)
	defer in.Close()
	for steps := 1; !in.Progress().Done; steps++ {
		found, err := in.Step(t.Context(), engine.Budget{Round: 1, Inference: 50_000})
		if err != nil || found != nil && steps == 1 {
			t.Fatalf("step %d: %v, %v", steps, found, err)
		}
		if found != nil {
			return
		}
	}
	t.Error("there is no proof")
}
