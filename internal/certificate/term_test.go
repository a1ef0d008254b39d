package certificate

import (
	"encoding/json"
	"testing"

	"pgregory.net/rapid"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/spectest"
)

func TestInvariantsComeBackTheSame(t *testing.T) {
	compared := 0
	spectest.Check(t, 50, func(t *rapid.T) {
		m := spectest.Machine(t, spectest.RandomMachine(true).Draw(t, "machine"))
		theory := kernel.NewTheory(t.Context(), m, m.Fill(nil, 2))
		c := newCodec(theory)
		for _, claim := range m.Claims {
			safety, ok := claim.Property.(*asm.Safety)
			if !ok || safety.Clauses[0].OnMove {
				continue
			}
			written := kernel.Invariant(safety.Clauses[0].Formula)
			want := theory.Predicates(written)[0].Term
			for _, f := range []kernel.Fact{written, {Kind: kernel.Encoded, Term: want}} {
				var stored fact
				data, _ := json.Marshal(c.storeFact(f))
				if err := json.Unmarshal(data, &stored); err != nil {
					t.Fatal(err)
				}
				compared++
				if theory.Predicates(c.fact(stored))[0].Term != want {
					t.Fatalf("%s comes back as another formula", data)
				}
			}
		}
	})
	if compared == 0 {
		t.Error("no claim was about states")
	}
}
