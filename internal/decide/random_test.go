package decide_test

import (
	"context"
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/decide"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/smt"
)

// goalOf returns what breaks a claim of a random machine; ok is false for the timelock check.
func goalOf(c *asm.Claim) (goal sim.Goal, ok bool) {
	if kind, isBuiltin := c.Property.(asm.Builtin); isBuiltin {
		return sim.Goal{Fault: kind}, kind != asm.NoTimelock
	}
	return sim.Goal{Condition: c.Property.(*asm.Safety).Clauses[0].Negated()}, true
}

// exhaust tries every run of up to depth moves, and returns the length of the shortest that breaks each claim.
func exhaust(t *rapid.T, m *asm.Machine, sizes asm.Sizes, depth int) map[string]int {
	w := sim.NewWorld(m, sizes, nil)
	shortest := map[string]int{}
	judge := func(moves int, x *sim.Execution) error {
		for _, c := range m.Claims {
			if _, known := shortest[c.ID]; known {
				continue
			}
			if goal, ok := goalOf(c); ok {
				if met, err := x.Meets(goal); err != nil {
					return err
				} else if met {
					shortest[c.ID] = moves
				}
			}
		}
		return nil
	}
	if err := judge(0, &sim.Execution{World: w, Last: sim.Initial()}); err != nil {
		t.Fatal(err)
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
					t.Fatal(err)
				}
			}
		}
		layer = next
	}
	return shortest
}

func outcomes(t *rapid.T, pool *smt.Pool, m *asm.Machine, opts decide.Options) map[string]*decide.Outcome {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	prover, all := decide.New(ctx, pool, m, opts), map[string]*decide.Outcome{}
	for _, c := range m.Claims {
		if _, ok := goalOf(c); ok {
			out, err := prover.Decide(ctx, c, nil, func() {})
			if err != nil {
				t.Fatalf("%s: %v", c.ID, err)
			}
			all[c.ID] = out
		}
	}
	return all
}

// summary is the length of the counterexample, or "none".
func summary(out *decide.Outcome) string {
	if out.Verdict == decide.Bounded {
		return "none"
	} else if out.Trace == nil {
		return string(out.Verdict) + ": " + out.Reason
	}
	return fmt.Sprint(len(out.Trace.Steps))
}

func TestSearchAgreesWithExhaustiveInterpretation(t *testing.T) {
	const depth = 3
	z3, cvc5 := spectest.Pool(t, "z3"), spectest.Pool(t, "cvc5")
	lengths := map[string]bool{}
	spectest.Check(t, 25, func(t *rapid.T) {
		m := spectest.Machine(t, spectest.RandomMachine(false).Draw(t, "machine"))
		sizes := m.Fill(nil, 2)
		want := exhaust(t, m, sizes, depth)
		for name, engine := range map[string]struct {
			pool  *smt.Pool
			plain bool
		}{"z3": {z3, false}, "z3 without reductions": {z3, true}, "cvc5": {cvc5, false}} {
			for id, out := range outcomes(t, engine.pool, m, decide.Options{Sizes: sizes, Depth: depth, Patient: true, SearchOnly: true, Plain: engine.plain}) {
				expected := "none"
				if moves, broken := want[id]; broken {
					expected = fmt.Sprint(moves)
				}
				if lengths[expected] = true; summary(out) != expected {
					t.Fatalf("%s: %s finds %s, and the interpreter %s", id, name, summary(out), expected)
				}
			}
		}
	})
	if !lengths["none"] || !lengths["1"] || !lengths["3"] {
		t.Errorf("the random machines are too alike: their counterexamples have the lengths %v", lengths)
	}
}

// TestProofsForAnySizeHoldAtFixedSizes asks for proofs with almost no search, so that a wrong one is not hidden by a counterexample.
func TestProofsForAnySizeHoldAtFixedSizes(t *testing.T) {
	for name, prove := range map[string]func(context.Context, spectest.Failer, *smt.Pool, *asm.Machine) map[string]bool{
		"induction": decide.ProvedByInduction, "inference": decide.ProvedByInference,
	} {
		t.Run(name, func(t *testing.T) {
			pool, proofs := spectest.Pool(t, "z3"), 0
			spectest.Check(t, 25, func(t *rapid.T) {
				m := spectest.Machine(t, spectest.RandomMachine(false).Draw(t, "machine"))
				var proved []string
				for id, holds := range prove(t.Context(), t, pool, m) {
					if holds {
						proved, proofs = append(proved, id), proofs+1
					}
				}
				for size, depth := range map[int]int{1: 12, 2: 4, 3: 2} {
					broken := exhaust(t, m, m.Fill(nil, size), depth)
					for _, id := range proved {
						if moves, ok := broken[id]; ok {
							t.Fatalf("%s is proved for any size, and broken in %d moves at size %d", id, moves, size)
						}
					}
				}
			})
			if proofs < 10 {
				t.Errorf("only %d claims were proved", proofs)
			}
		})
	}
}

func TestTimedMachinesAgreeWithRandomRuns(t *testing.T) {
	const depth = 3
	pool := spectest.Pool(t, "z3")
	spectest.Check(t, 20, func(t *rapid.T) {
		m := spectest.Machine(t, spectest.RandomMachine(true).Draw(t, "machine"))
		sizes := m.Fill(nil, 2)
		proved := decide.ProvedByInduction(t.Context(), t, pool, m)
		searched := outcomes(t, pool, m, decide.Options{Sizes: sizes, Depth: depth, Patient: true, SearchOnly: true})
		explorer := sim.NewExplorer(m, sizes, 1)
		for range 20 {
			x, err := explorer.Run(t.Context(), 10)
			if err != nil {
				t.Fatal(err)
			}
			for _, c := range m.Claims {
				goal, ok := goalOf(c)
				if !ok {
					continue
				}
				broken, _ := x.Earliest(t.Context(), goal)
				switch found := searched[c.ID].Trace; {
				case proved[c.ID] && (broken != nil || found != nil):
					t.Fatalf("%s is proved, and broken", c.ID)
				case broken != nil && len(broken.Steps) <= depth && (found == nil || len(found.Steps) > len(broken.Steps)):
					t.Fatalf("%s: a random run breaks it in %d moves, and the search finds %s", c.ID, len(broken.Steps), summary(searched[c.ID]))
				}
			}
		}
	})
}
