package decide

import (
	"testing"

	"github.com/blprove/blprove/internal/spectest"
)

// In the portfolio, which engine answers first varies; so Spacer is asked on its own.
func TestSpacer(t *testing.T) {
	m := spectest.Machine(t, `enum Light = red | green | amber
		function light : Light = red
		function cars : Int = 0
		module M[1]
			if light = red then light := green
			elseif light = green then cars := cars + 1 light := amber
			else cars := cars - 1 light := red endif
		claim true_ always cars <= 1
		claim false_ always cars <= 0`)
	p := New(t.Context(), spectest.Pool(t, "z3"), m, Options{})
	for i, want := range []bool{true, false} {
		c := m.Claims[i]
		pr, err := (&task{Prover: p, ctx: t.Context(), claim: c}).spacer(goalsOf(c))
		if err != nil || (pr != nil) != want || want && len(pr.inferred) == 0 {
			t.Errorf("%s: got %+v, %v", c.ID, pr, err)
		}
	}
}
