package sim_test

import (
	"math/rand/v2"
	"testing"

	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/spectest"
)

func TestAnAimedRunGoesOnThroughNarrowGuards(t *testing.T) {
	const steps = 12
	for name, text := range map[string]string{
		"an equality":    "module M[1] if CT = at + 37 / 7 then at := CT endif",
		"nested windows": "module M[1] if CT > at + 100 then if 3 * CT < 3 * at + 300.001 then at := CT endif endif",
		"a rate":         "derived level = 9 - (CT - at) / 7 module M[1] if level = 2 / 3 then at := CT endif",
		"a strict bound": "module M[1] if CT > at + 0.999 then at := CT endif assume Soon: CT < at + 1",
		"a deadline":     "module M[1] if CT > at + 0.999 and CT < at + 1 then at := CT endif deadline Soon: CT <= at + 1.001",
		"an assumption":  "module M[1] at := CT assume Beat: Me in M implies CT = at + 13 / 11",
		"a free period":  "const P : Real where P > 0 module M[1] if 7 * CT = 7 * at + P then at := CT endif",
		"a choose":       "module M[1] choose i in 1..5 satisfying CT = at + i * 13 / 7 at := CT endchoose",
		"an idle branch": "module M[1] if CT = at + 37 / 7 then at := CT else at := at endif module Idler[1] at := at",
		"two inputs":     "external a, b : Real module M[1] if a > at + 3.5 and a < at + 3.51 and b > 2 * a and b < 2 * a + 0.01 then at := a endif",
		"input and time": "external d : Real module M[1] if d > 7.1 and d < 7.11 and CT = at + d then at := CT endif",
		"an integer":     "external k : Int module M[1] if k > at + 1000 and k mod 100 = 37 then at := k endif",
		"a chosen real":  "module M[1] choose d in Real satisfying 3 * d > at + 1 and 3 * d < at + 1.001 at := at + d endchoose",
	} {
		t.Run(name, func(t *testing.T) {
			m := spectest.Machine(t, "function at : Real = 0 "+text)
			for seed := range uint64(3) {
				x, err := sim.NewExplorer(m, nil, seed).Aim().Run(t.Context(), steps)
				if err != nil {
					t.Fatal(err)
				}
				replayed, err := sim.Replay(m, x.Run(), nil)
				if err != nil {
					t.Fatal(err)
				}
				states := map[string]bool{}
				for _, step := range replayed.Steps {
					states[replayed.World.Fingerprint(step.After)] = true
				}
				if len(states) != steps {
					t.Errorf("seed %d: %d states in %d steps", seed, len(states), len(x.Steps))
				}
			}
		})
	}
}

func TestARunThatEndsAtADeadlineGoesUpToIt(t *testing.T) {
	m := spectest.Machine(t, "module M[1] skip deadline End: CT <= 1000 / 7")
	x, err := sim.NewExplorer(m, nil, 1).Aim().Run(t.Context(), 5)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := x.Stopped(); err != nil {
		t.Error(err)
	}
}

// The bug needs one agent to be as fast as it can for 30 moves, while the other is as slow as it can.
func TestASeekerFindsADeepRaceWithAFreePeriod(t *testing.T) {
	m := spectest.Machine(t, `const Gap : Real where Gap > 0 function filled, emptied : Real = 0 function level : Int = 0
		module Source[1] if CT > filled + Gap / 7 then filled := CT level := level + 1 endif
		module Drain[1] if level > 0 then emptied := CT level := 0 endif
		assume Soon: CT < emptied + 30.1 * Gap / 7
		claim c always level < 30`)
	goal, _ := spectest.Breach(m.Claims[0])
	seeker := sim.NewSeeker(m, []sim.Goal{goal}, nil)
	for seed := range uint64(100) {
		run, _, err := seeker.Seek(t.Context(), nil, rand.New(rand.NewPCG(seed, 0)), 50, 500_000)
		if err != nil || run == nil {
			continue
		}
		if _, err := sim.Replay(m, run, nil); err != nil {
			t.Error(err)
		}
		return
	}
	t.Error("no run was found")
}
