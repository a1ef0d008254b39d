package sim_test

import (
	"errors"
	"math/big"
	"strings"
	"testing"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/spectest"
)

func TestAGoalIsMetInsideADelay(t *testing.T) {
	for formula, want := range map[string]string{
		"CT = 0":                   "0",
		"CT = 7 / 3":               "7/3",
		"3 < CT and 2 * CT < 7":    "13/4",
		"CT > 4 and CT < 4":        "never",
		"exists i in 5..6: CT = i": "5",
		"(if CT < 2 then 2 * CT else 9 - CT endif) = 4": "5",
		"CT * CT = 2":                      "undecided",
		"CT > 0 and CT < 10 and CT in Int": "undecided",
	} {
		m := spectest.Machine(t, "module M[1] skip claim c reachable "+formula)
		x, err := sim.Replay(m, &asm.Run{End: big.NewRat(10, 1)}, nil)
		if err != nil {
			t.Fatal(err)
		}
		got := "never"
		met, err := x.Earliest(t.Context(), sim.Goal{Condition: m.Claims[0].Property.(*asm.Reachability).Condition})
		switch {
		case errors.Is(err, sim.ErrUndecided):
			got = "undecided"
		case met != nil:
			got = met.Last.Time.RatString()
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", formula, got, want)
		}
	}
}

func TestADelayMeetsTheAssumptionsThroughout(t *testing.T) {
	m := spectest.Machine(t, "module M[1] skip assume Gap: CT != 3")
	for end, possible := range map[int64]bool{2: true, 3: false, 4: false} {
		_, err := sim.Replay(m, &asm.Run{End: big.NewRat(end, 1)}, nil)
		if (err == nil) != possible || err != nil && !strings.Contains(err.Error(), "Gap") {
			t.Errorf("until %d: %v", end, err)
		}
	}
}

// The first rounds of the loop miss the goal, and a later one passes through it between two moves.
func TestALassoWhoseGoalComesInALaterDelayIsNone(t *testing.T) {
	for goal, starves := range map[string]bool{"CT = 201 / 2": false, "CT + 1 = 0": true} {
		m := spectest.Machine(t, "module M[1] skip claim c when true leadsto "+goal)
		idle := asm.Step{Time: new(big.Rat), Moves: []asm.Move{{Agent: asm.Element{Universe: m.Modules[0].Pool}}}}
		x, err := sim.Replay(m, &asm.Run{Steps: []asm.Step{idle}, End: big.NewRat(1, 1), Loop: 1}, nil)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := x.Starves(m.Claims[0].Property.(*asm.LeadsTo)); (err == nil) != starves {
			t.Errorf("%s: %v", goal, err)
		}
	}
}
