package engine_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/engine"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/project"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/internal/validity"
	"github.com/blprove/blprove/smt"
)

const searchDepth = 3

// searched returns the length of the shortest counterexample of each claim that has one.
func searched(t *rapid.T, pool *smt.Pool, m *asm.Machine, plain bool) map[string]int {
	w := workspace(t.Context(), pool, m, engine.Options{Sizes: m.Fill(nil, 2), Depth: searchDepth, Plain: plain})
	lengths := map[string]int{}
	for _, c := range m.Claims {
		q := question(m, c)
		if q.Facts == nil {
			continue
		}
		search := w.NewSearch(q.Facts, "run")
		if found := run(t.Context(), t, search, 4); found != nil {
			lengths[c.ID] = len(found.Run.Steps)
		} else if search.All[0].Next <= searchDepth {
			t.Fatalf("%s: %+v", c.ID, search.All[0])
		}
	}
	return lengths
}

func TestSearchAgreesWithExhaustiveInterpretation(t *testing.T) {
	z3, cvc5 := spectest.Pool(t, "z3"), spectest.Pool(t, "cvc5")
	lengths := map[int]bool{}
	spectest.Check(t, 25, func(t *rapid.T) {
		m := spectest.Machine(t, spectest.RandomMachine(false).Draw(t, "machine"))
		want := spectest.Exhaust(t, m, m.Fill(nil, 2), searchDepth)
		for name, got := range map[string]map[string]int{
			"z3": searched(t, z3, m, false), "z3 without reductions": searched(t, z3, m, true), "cvc5": searched(t, cvc5, m, false),
		} {
			for _, c := range m.Claims {
				moves, broken := want[c.ID]
				lengths[moves] = true
				if found, ok := got[c.ID]; ok != broken || found != moves {
					t.Fatalf("%s: %s finds %v, and the interpreter %v", c.ID, name, got, want)
				}
			}
		}
	})
	if !testing.Short() && (!lengths[1] || !lengths[3]) {
		t.Errorf("the random machines are too alike: their counterexamples have the lengths %v", lengths)
	}
}

// A prover lists the claims that it proves for any size.
type prover func(context.Context, *rapid.T, *smt.Pool, *asm.Machine) []string

// byInduction goes straight to the kernel. The engine's checks at small sizes would hide a mistake in the encoding for any size.
func byInduction(ctx context.Context, t *rapid.T, pool *smt.Pool, m *asm.Machine) (proved []string) {
	theory := kernel.NewTheory(ctx, m, nil)
	for _, c := range m.Claims {
		facts := question(m, c).Facts
		for k := 1; k <= 2 && facts != nil; k++ {
			solver := validity.Solver{Pool: pool, Rounds: 3 - k, Work: 4_000_000}
			th, err := theory.Check(ctx, solver, c.ID, &kernel.Induction{K: k, Facts: facts})
			if th != nil {
				proved = append(proved, c.ID)
				break
			}
			if _, refused := errors.AsType[*kernel.Refusal](err); !refused {
				t.Fatal(err)
			}
		}
	}
	return proved
}

func byInference(ctx context.Context, t *rapid.T, pool *smt.Pool, m *asm.Machine) (proved []string) {
	w := workspace(ctx, pool, m, engine.Options{})
	for _, c := range m.Claims {
		if q := question(m, c); q.Facts != nil && run(ctx, t, w.NewInference(q, engine.Quick, nil), 0) != nil {
			proved = append(proved, c.ID)
		}
	}
	return proved
}

func bySeparation(ctx context.Context, t *rapid.T, pool *smt.Pool, m *asm.Machine) (proved []string) {
	w := workspace(ctx, pool, m, engine.Options{})
	for _, c := range m.Claims {
		q := question(m, c)
		if q.Facts == nil {
			continue
		}
		if found := run(ctx, t, w.NewSeparation(q), 0); found != nil && !found.Denies {
			proved = append(proved, c.ID)
		}
	}
	return proved
}

func TestProofsForAnySizeHoldAtFixedSizes(t *testing.T) {
	for name, prove := range map[string]prover{"induction": byInduction, "inference": byInference, "separation": bySeparation} {
		t.Run(name, func(t *testing.T) {
			pool, proofs, machines := spectest.Pool(t, "z3"), 0, spectest.RandomMachine(false)
			if name == "separation" {
				machines = spectest.PlainMachine()
			}
			spectest.Check(t, 25, func(t *rapid.T) {
				m := spectest.Machine(t, machines.Draw(t, "machine"))
				proved := prove(t.Context(), t, pool, m)
				proofs += len(proved)
				for size, depth := range map[int]int{1: 12, 2: 4, 3: 2} {
					broken := spectest.Exhaust(t, m, m.Fill(nil, size), depth)
					for _, id := range proved {
						if moves, ok := broken[id]; ok {
							t.Fatalf("%s is proved for any size, and broken in %d moves at size %d", id, moves, size)
						}
					}
				}
			})
			if !testing.Short() && proofs < 10 {
				t.Errorf("only %d claims were proved", proofs)
			}
		})
	}
}

func TestTimedMachinesAgreeWithRandomRuns(t *testing.T) {
	pool := spectest.Pool(t, "z3")
	spectest.Check(t, 20, func(t *rapid.T) {
		m := spectest.Machine(t, spectest.RandomMachine(true).Draw(t, "machine"))
		proved, lengths := byInduction(t.Context(), t, pool, m), searched(t, pool, m, false)
		explorer := sim.NewExplorer(m, m.Fill(nil, 2), 1)
		for range 20 {
			x, err := explorer.Run(t.Context(), 10)
			if err != nil {
				t.Fatal(err)
			}
			for _, c := range m.Claims {
				goal, ok := spectest.Breach(c)
				if !ok {
					continue
				}
				broken, _ := x.Earliest(t.Context(), goal)
				moves, found := lengths[c.ID]
				switch {
				case slices.Contains(proved, c.ID) && (broken != nil || found):
					t.Fatalf("%s is proved, and broken", c.ID)
				case broken != nil && len(broken.Steps) <= searchDepth && (!found || moves > len(broken.Steps)):
					t.Fatalf("%s: a random run breaks it in %d moves, and the search finds %v", c.ID, len(broken.Steps), lengths)
				}
			}
		}
	})
}

// solverEngines returns the engines other than the state graph that can settle a claim of an AsmetaL model.
func solverEngines(w *engine.Workspace, c *asm.Claim) (engines []engine.Engine) {
	m := w.Machine()
	both := func(facts ...kernel.Fact) {
		if len(facts) > 0 {
			engines = append(engines, w.NewInduction(engine.Question{Facts: facts}), w.NewSearch(facts, "run"))
		}
	}
	both(question(m, c).Facts...)
	p, temporal := c.Property.(*asm.Temporal)
	if !temporal {
		return engines
	}
	both(kernel.Clauses(m, c, kernel.SufficientPart, p.Sufficient)...)
	both(kernel.Clauses(m, c, kernel.NecessaryPart, p.Necessary)...)
	if p.Target != nil {
		both(kernel.Unreached(c, p.Target))
	}
	if p.Response != nil {
		f := kernel.Response(c, p.Response)
		engines = append(engines, w.NewResponse(engine.Question{Facts: []kernel.Fact{f}}), w.NewLasso(f, false))
	}
	return engines
}

// The solver works on the encoder's relation and on invariants over ghosts, and the graph search on the
// interpreter's states and the formula itself. The last claim is the one before it in a form that needs a tableau.
func TestTheSolverAndTheStateGraphAgree(t *testing.T) {
	pool := spectest.Pool(t, "z3")
	compared := map[bool]int{}
	spectest.Check(t, 15, func(t *rapid.T) {
		g := &spectest.AsmetaL{T: t}
		ltl := g.LTL(rapid.IntRange(1, 2).Draw(t, "depth"))
		fairness := rapid.SampledFrom([]string{"", "", "", "JUSTICE m", "COMPASSION (m, a = 0)", "INVAR k != a"}).Draw(t, "assumed")
		text := g.Model(fairness, "CTLSPEC "+g.CTL(1), "CTLSPEC "+g.CTL(2), "LTLSPEC "+ltl, "LTLSPEC "+ltl+" or f(g(false))")
		p, err := project.Load(project.Config{FS: fstest.MapFS{"m.asm": {Data: []byte(text)}}, Files: []string{"m.asm"}})
		if err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		m, ctx := p.Machines[0], t.Context()
		w := workspace(ctx, pool, m, engine.Options{Depth: 4})
		var faultless []*kernel.Theorem
		truths := map[string]bool{}
		// The fault checks are last, and the others may need them.
		for _, c := range slices.Backward(m.Claims) {
			if _, unsupported := c.Property.(*asm.Unsupported); unsupported {
				continue
			}
			for _, e := range append(solverEngines(w, c), w.NewGraph(c, question(m, c).Facts)) {
				found := run(ctx, t, e, 1)
				if found == nil {
					continue
				}
				if _, builtin := c.Property.(asm.Builtin); builtin && !found.Denies {
					faultless = append(faultless, found.Theorems...)
				}
				for holds, verdict := range map[bool]kernel.Verdict{true: kernel.Proved, false: kernel.Refuted} {
					th, _ := w.Check(ctx, nil, "", &kernel.Conclusion{Claim: c, Verdict: verdict}, slices.Concat(found.Theorems, faultless)...)
					if th == nil {
						continue
					}
					other, seen := truths[c.ID]
					if seen && other != holds {
						t.Fatalf("%s alone finds %s %s\n%s", e.Progress().Engine, c.ID, verdict, text)
					}
					if seen {
						compared[holds]++
					}
					truths[c.ID] = holds
				}
			}
		}
		plain, decided := truths["ltl1"]
		tableau, also := truths["ltl2"]
		if decided && also && plain != tableau && truths[string(asm.NoClash)] && truths[string(asm.InDomain)] && truths[string(asm.Defined)] && fairness != "INVAR k != a" {
			t.Fatalf("the tableau finds the opposite\n%s", text)
		}
	})
	if !testing.Short() && (compared[true] < 10 || compared[false] < 10) {
		t.Errorf("too few verdicts were compared: %v", compared)
	}
}
