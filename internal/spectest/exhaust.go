package spectest

import (
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
)

// Breach returns what breaks a claim of a random machine; ok is false for the timelock check.
func Breach(c *asm.Claim) (goal sim.Goal, ok bool) {
	if kind, isBuiltin := c.Property.(asm.Builtin); isBuiltin {
		return sim.Goal{Fault: kind}, kind != asm.NoTimelock
	}
	return sim.Goal{Condition: c.Property.(*asm.Safety).Clauses[0].Negated()}, true
}

// Exhaust tries every run of up to depth moves, and returns the length of the shortest that breaks each claim.
func Exhaust(t Failer, m *asm.Machine, sizes asm.Sizes, depth int) map[string]int {
	w := sim.NewWorld(m, sizes, nil)
	shortest := map[string]int{}
	judge := func(moves int, x *sim.Execution) error {
		for _, c := range m.Claims {
			if _, known := shortest[c.ID]; known {
				continue
			}
			goal, ok := Breach(c)
			if !ok {
				continue
			}
			met, err := x.Meets(goal)
			if err != nil {
				return err
			}
			if met {
				shortest[c.ID] = moves
			}
		}
		return nil
	}
	if err := judge(0, &sim.Execution{World: w, Last: sim.Initial()}); err != nil {
		t.Fatalf("%v", err)
	}
	seen, layer := map[string]bool{w.Fingerprint(sim.Initial()): true}, []*sim.State{sim.Initial()}
	for moves := 1; moves <= depth; moves++ {
		var next []*sim.State
		for _, s := range layer {
			for _, agent := range w.Agents() {
				err := w.Successors(s, agent, func(step *sim.Step) error {
					if id := w.Fingerprint(step.After); step.Faults == nil && !seen[id] {
						seen[id], next = true, append(next, step.After)
					}
					return judge(moves, &sim.Execution{World: w, Steps: []*sim.Step{step}, Last: step.After})
				})
				if err != nil {
					t.Fatalf("%v", err)
				}
			}
		}
		layer = next
	}
	return shortest
}
