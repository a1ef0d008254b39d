package decide

import (
	"context"
	"time"

	"github.com/blprove/blprove/bmc"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// ProvedByInduction tells which claims 1- and 2-induction prove on the encoding for any size. It leaves
// out the checks at small sizes, which would hide a mistake in that encoding.
func ProvedByInduction(ctx context.Context, t spectest.Failer, pool *smt.Pool, m *asm.Machine) map[string]bool {
	proved := map[string]bool{}
	err := func() (err error) {
		defer logic.Recover(&err)
		in, err := New(ctx, pool, m, Options{}).general(ctx)
		for i := 0; i < len(m.Claims) && err == nil; i++ {
			c := m.Claims[i]
			var p transition.Predicate
			if safety, ok := c.Property.(*asm.Safety); ok {
				p = in.Condition(c.ID, safety.Clauses[0].Condition)
			} else if c.Property != asm.NoTimelock {
				p = in.System().Not(in.Fault(c.Property.(asm.Builtin)))
			} else {
				continue
			}
			for k := 1; k <= 2 && !proved[c.ID]; k++ {
				result, err := in.Induct(ctx, k, nil, []transition.Predicate{p}, bmc.Effort{Rounds: 3 - k, Limit: time.Second})
				if err != nil {
					return err
				}
				proved[c.ID] = result.Holds[0]
			}
		}
		return err
	}()
	if err != nil {
		t.Fatalf("%v", err)
	}
	return proved
}

// ProvedByInference tells which claims a short search for invariants proves, with no search for a counterexample beside it.
func ProvedByInference(ctx context.Context, t spectest.Failer, pool *smt.Pool, m *asm.Machine) map[string]bool {
	proved, prover, brief := map[string]bool{}, New(ctx, pool, m, Options{}), &plan{2, widths}
	for _, c := range m.Claims {
		if goals := goalsOf(c); goals != nil {
			pr, err := (&task{Prover: prover, ctx: ctx, claim: c}).within(glance, func(t *task) (*proof, error) { return t.infer(goals, brief) })
			if proved[c.ID] = pr != nil; err != nil && !unconfirmed(err) {
				t.Fatalf("%s: %v", c.ID, err)
			}
		}
	}
	return proved
}
