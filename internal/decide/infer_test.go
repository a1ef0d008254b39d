package decide

import (
	"os"
	"slices"
	"testing"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/spectest"
)

// On a slow machine the hasty plan runs out of time, so the thorough one must do all that it does.
func TestTheThoroughPlanAloneProvesTheTicketLock(t *testing.T) {
	text, err := os.ReadFile("../../specs/examples/ticket.bl")
	if err != nil {
		t.Fatal(err)
	}
	m := spectest.Machine(t, string(text))
	c := m.Claims[slices.IndexFunc(m.Claims, func(c *asm.Claim) bool { return c.ID == "mutex" })]
	work := &task{Prover: New(t.Context(), spectest.Pool(t, "z3"), m, Options{NoHints: true}), ctx: t.Context(), claim: c}
	if pr, err := work.infer(goalsOf(c), thorough); pr == nil || err != nil {
		t.Errorf("there is no proof: %v", err)
	}
}
