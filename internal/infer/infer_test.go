package infer_test

import (
	"testing"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/engine"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/spectest"
)

func budget(round int) engine.Budget {
	const work = 4_000_000
	return engine.Budget{Round: round, Search: work, Proof: work, Inference: work}
}

// proves runs the thorough plan on each claim in turn, and hands on the memory of each success.
func proves(t *testing.T, text string) map[string]bool {
	t.Helper()
	m := spectest.Machine(t, text)
	w := engine.NewWorkspace(t.Context(), spectest.Pool(t, "z3"), m, engine.Options{Budget: budget})
	proved := map[string]bool{}
	var memory *engine.Memory
	for _, c := range m.Claims {
		safety, ok := c.Property.(*asm.Safety)
		if !ok {
			continue
		}
		in := w.NewInference(engine.Question{Title: c.ID, Facts: kernel.Clauses(m, c, "", safety)}, engine.Thorough, memory)
		found, err := in.Step(t.Context(), budget(1))
		in.Close()
		if err != nil {
			t.Fatal(err)
		}
		proved[c.ID] = found != nil
		memory = nil
		if found != nil {
			memory = in.Memory()
		}
	}
	return proved
}

func TestInequalitiesAmongSeveralNumbers(t *testing.T) {
	for name, text := range map[string]string{
		"a stock that may spoil": `
			const Stock : Int where Stock >= 0
			function shelf : Int = Stock
			function basket : Int = 0
			function sold : Int = 0
			external n : Int
			module Customer if 0 < n and n <= shelf then shelf := shelf - n basket := basket + n endif
			module Till[1] sold := sold + basket basket := 0
			module Mould[1] if 0 < n and n <= shelf then shelf := shelf - n endif
			claim right always sold <= Stock
			claim wrong always sold < Stock or Stock = 0`,
		"a credit for each user": `
			function granted(User) : Real = 0
			function credit(User) : Real = 0
			function used(User) : Real = 0
			external n : Real
			module Bank[1] choose u in User if n > 0 then granted(u) := granted(u) + n credit(u) := credit(u) + n / 2 endif endchoose
			module User if 0 < n and n <= credit(Me) then credit(Me) := credit(Me) - n used(Me) := used(Me) + n endif
			module Fee[1] choose u in User credit(u) := 0 endchoose
			claim right always forall u in User: 2 * used(u) <= granted(u)
			claim wrong always forall u in User: 3 * used(u) <= granted(u)`,
	} {
		t.Run(name, func(t *testing.T) {
			proved := proves(t, text)
			if !proved["right"] || proved["wrong"] {
				t.Errorf("proved: %v", proved)
			}
		})
	}
}

func TestProvedClausesServeTheNextClaimButProveNothingFalse(t *testing.T) {
	proved := proves(t, `
		enum Stage = idle | holding | working
		function stage(Worker) : Stage = idle
		function owner : Worker | undef = undef
		module Worker
			if stage(Me) = idle and owner = undef then owner := Me stage(Me) := holding
			elseif stage(Me) = holding then stage(Me) := working
			elseif stage(Me) = working then owner := undef stage(Me) := idle endif
		claim first always forall a, b in Worker: stage(a) = working and stage(b) = working implies a = b
		claim second always forall a in Worker: stage(a) = working implies owner != undef
		claim wrong always forall a in Worker: owner = a implies stage(a) = holding`)
	if !proved["first"] || !proved["second"] || proved["wrong"] {
		t.Errorf("proved: %v", proved)
	}
}
