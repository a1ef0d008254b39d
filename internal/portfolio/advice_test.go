package portfolio

import (
	"context"
	"strings"
	"testing"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/claims"
	"github.com/blprove/blprove/internal/engine"
	"github.com/blprove/blprove/internal/spectest"
)

func TestAClaimThatIsCutOffGetsAdvice(t *testing.T) {
	m := spectest.Machine(t, `function n, square : Int = 0
		module M[1] n := n + 1 square := square + 2 * n + 1
		claim c always n = 1000 implies square = 1000000
		hint grows: n >= 0`)
	n := &claims.Node{ID: "c", Machine: m, Claim: m.Claims[0]}
	opts := Options{Sizes: func(*asm.Machine) asm.Sizes { return nil }, Depth: 5, Advise: true}
	p := New(t.Context(), spectest.Pool(t, "z3"), claims.Graph{n}, []*claims.Node{n}, opts)
	p.rounds = roundsFor(false, true)
	var cut context.CancelFunc
	p.cutoff, cut = context.WithCancel(t.Context())
	cut()
	out, err := p.Decide(n)
	if err != nil {
		t.Fatal(err)
	}
	if out.Verdict != claims.Unknown || !strings.HasPrefix(out.Reason, "time ran out") || len(out.Advice.Failures) != 1 || out.Lead == nil {
		t.Fatalf("got %+v", out)
	}
	if lemmas := out.Advice.Lemmas; len(lemmas) != 2 || lemmas[0].Cells[1].Status != engine.Broken || !lemmas[1].Proved {
		t.Errorf("got %+v", lemmas)
	}
}
