package starts_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/internal/starts"
)

const ladder = `universe Rung, Colour
	const under(Rung, Rung) : Bool
	const foot, middle, top : Rung
	const height(Rung) : Int
	assume Strict: forall x, y in Rung: not (under(x, y) and under(y, x))
	assume Total: forall x, y in Rung: x = y or under(x, y) or under(y, x)
	assume Rising: forall x, y in Rung: under(x, y) implies height(y) >= height(x) + 1000
	assume Three: under(foot, middle) and under(middle, top)
	function on(Climber) : Rung = foot
	module Climber choose r in Rung satisfying under(on(Me), r) on(Me) := r endchoose`

func source(t *testing.T) (*asm.Machine, *starts.Source) {
	m := spectest.Machine(t, ladder)
	return m, starts.NewFinder(t.Context(), spectest.Pool(t, "z3"), m).NewSource()
}

func TestStartsMeetTheAssumptionsAndVary(t *testing.T) {
	m, s := source(t)
	explorer := sim.NewExplorer(m, m.Fill(nil, 5), 1).StartFrom(s.Start)
	seen := map[string]bool{}
	for range 20 {
		x, err := explorer.Run(t.Context(), 2)
		if err == nil {
			x, err = sim.Replay(m, x.Run(), nil)
		}
		if err != nil {
			t.Fatal(err)
		}
		var order []bool
		for _, a := range x.World.Start() {
			if a.Func.Name == "under" {
				order = append(order, a.Value == asm.True)
			}
		}
		seen[fmt.Sprint(order)] = true
	}
	if len(seen) < 3 {
		t.Errorf("there are only %d orders", len(seen))
	}
}

func TestNearestChangesOnlyTheUniversesThatAreToBlame(t *testing.T) {
	m, s := source(t)
	sizes, err := s.Nearest(t.Context(), m.Fill(nil, 1), nil, 10_000_000)
	if err != nil {
		t.Fatal(err)
	}
	for u, n := range sizes {
		if (u.Name == "Rung") != (n == 3) || n != 1 && n != 3 {
			t.Errorf("the sizes are %s", m.Describe(sizes))
		}
	}
	_, err = s.Nearest(t.Context(), m.Fill(nil, 2), m.Fill(nil, 2), 10_000_000)
	if !errors.Is(err, sim.ErrNoStart) || !strings.Contains(err.Error(), "Three") || !strings.Contains(err.Error(), "Rung=2") {
		t.Errorf("at fixed sizes the error is %v", err)
	}
}
