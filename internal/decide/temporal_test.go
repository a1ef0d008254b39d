package decide

import (
	"context"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/internal/spectest"
)

// The solver works on the encoder's relation and on invariants over ghosts, and the graph search on the
// interpreter's states and the formula itself. The last claim is the one before it in a form that needs a tableau.
func TestTheSolverAndTheStateGraphAgree(t *testing.T) {
	pool := spectest.Pool(t, "z3")
	compared := map[bool]int{}
	spectest.Check(t, 15, func(t *rapid.T) {
		g := &spectest.AsmetaL{T: t}
		ltl := g.LTL(rapid.IntRange(1, 2).Draw(t, "depth"))
		fairness := rapid.SampledFrom([]string{"", "", "", "JUSTICE m", "COMPASSION (m, a = 0)", "INVAR k != a"}).Draw(t, "assumed")
		text := g.Model(fairness, "CTLSPEC "+g.CTL(1), "CTLSPEC "+g.CTL(2), "LTLSPEC "+ltl, "LTLSPEC "+ltl+" or f(g(false))")
		model, errs := asmeta.Load(source.Tree{FS: fstest.MapFS{"m.asm": {Data: []byte(text)}}}, "m.asm")
		if model == nil {
			t.Fatalf("%v\n%s", errs, text)
		}
		ctx, stop := context.WithCancel(t.Context())
		defer stop()
		p := New(ctx, pool, model.Translate().Machine, Options{Depth: 4, NoInference: true})
		truths := map[string]bool{}
		for _, c := range p.m.Claims {
			work := &task{Prover: p, ctx: ctx, claim: c, stalled: func() {}}
			for engine, decide := range map[string]func() (*Outcome, error){"the solver": work.solve, "the graph": work.exhaustive} {
				out, err := decide()
				if err != nil {
					t.Fatalf("%s on %s: %v\n%s", engine, c.ID, err, text)
				}
				if !out.decided() || !work.stands(out) {
					continue
				}
				holds := out.Verdict != Refuted
				if other, seen := truths[c.ID]; seen && other != holds {
					t.Fatalf("%s alone finds %s %s\n%s", engine, c.ID, out.Verdict, text)
				} else if seen {
					compared[holds]++
				}
				truths[c.ID] = holds
			}
		}
		plain, decided := truths["ltl1"]
		tableau, also := truths["ltl2"]
		if decided && also && plain != tableau && truths[string(asm.NoClash)] && truths[string(asm.InDomain)] && truths[string(asm.Defined)] && fairness != "INVAR k != a" {
			t.Fatalf("the tableau finds the opposite\n%s", text)
		}
	})
	if compared[true] < 10 || compared[false] < 10 {
		t.Errorf("too few verdicts were compared: %v", compared)
	}
}
