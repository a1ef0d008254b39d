package asmeta_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/internal/spectest"
)

// A run of the machine, saved as a scenario, must end in the same state or fail in the same step. A scenario
// computes with constants, so this checks all that the translation does with terms that are not.
func TestScenariosAndMachinesAgree(t *testing.T) {
	ended := map[bool]int{}
	const cases = 300
	spectest.Check(t, cases, func(t *rapid.T) {
		text := (&spectest.AsmetaL{T: t}).Model()
		m, errs := asmeta.Load(source.Tree{FS: spectest.Files("m.asm", text)}, "m.asm")
		if m == nil {
			t.Fatalf("%v\n%s", errs, text)
		}
		tr := m.Translate()
		x, err := sim.NewExplorer(tr.Machine, nil, 1).Run(t.Context(), 5)
		if err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		scenario, err := tr.Scenario(x, "nothing", "m.asm")
		if err != nil || len(x.Steps) == 0 {
			return
		}
		for _, f := range tr.Machine.Functions {
			if f.Role == asm.Controlled && len(f.Params) == 0 && !strings.Contains(f.Name, ":") {
				scenario += fmt.Sprintf("check %s = %s;\n", f.Name, x.World.Read(x.Last, asm.Location{Func: f}))
			}
		}
		err = play(t, spectest.Files("m.asm", text, "s.avalla", scenario))
		if x.Faulty() && !errors.Is(err, asmeta.ErrFailed) || err != nil && (!x.Faulty() || strings.Contains(err.Error(), "the check")) {
			// The machine has no locations outside a function's domain, and the simulator may meet a witness before an abort.
			if fault := x.Steps[len(x.Steps)-1].Faults; fault[asm.InDomain] == nil && !strings.Contains(text, "choose") || !x.Faulty() {
				t.Fatalf("the machine has the faults %v, and the scenario ends with %v\n%s\n%s", fault, err, text, scenario)
			}
		}
		ended[x.Faulty()]++
	})
	if !testing.Short() && (ended[true] < cases/15 || ended[false] < cases/15) {
		t.Errorf("too few runs were compared: %v", ended)
	}
}
