package kernel_test

import (
	"math/big"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/ctl"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/internal/zone"
)

// A forgery is a machine, and an attempt to establish something false about it. It returns the theorem, or nil.
type forgery struct {
	text    string
	attempt func(*desk) *kernel.Theorem
}

const (
	counter = "function n : Int = 0 module M n := n + 1 "
	idler   = "function n : Int = 0 module M[1] skip "
	single  = "module P skip claim c always forall p, q in P: p = q"
)

func byInduction(k int) func(*desk) *kernel.Theorem {
	return func(d *desk) *kernel.Theorem { return d.try(induction(k, d.clauses()...)) }
}

func byConsequence(d *desk) *kernel.Theorem { return d.try(&kernel.Consequence{Facts: d.clauses()}) }

func byDerivation(cases ...*kernel.Derivation) func(*desk) *kernel.Theorem {
	return func(d *desk) *kernel.Theorem { return d.try(d.leadsTo(cases...)) }
}

func bySimulation(d *desk) *kernel.Theorem {
	maps := d.try(induction(1, kernel.Simulation(d.c)...))
	if maps == nil {
		return nil
	}
	return d.try(d.conclusion(kernel.Proved), maps, d.faultless())
}

func byRelease(d *desk) *kernel.Theorem { return d.try(&kernel.Release{Moves: 1}) }

func byGraph(d *desk) *kernel.Theorem { return d.try(d.exhaustion(0, d.clauses()...)) }

func byZones(d *desk) *kernel.Theorem {
	for _, g := range kernel.Grounds(d.m, d.c) {
		if g.Holds {
			return d.try(&kernel.Zones{Facts: g.Facts})
		}
	}
	return nil
}

const blinker = "function at : Real = 0 module M[1] if CT >= at + 1 then at := CT endif "

// forgeries has, for each premise, one that no other premise stops.
var forgeries = map[kernel.Premise]forgery{
	kernel.SameTheory: {single, func(d *desk) *kernel.Theorem {
		return d.try(d.conclusion(kernel.Proved), d.at(1).lemma(induction(1, d.clauses()...)), d.faultless())
	}},
	kernel.WellFormed: {counter + "claim c always n >= 0", func(d *desk) *kernel.Theorem {
		return d.try(induction(1, d.clauses()[0].Denial()))
	}},

	kernel.PositiveDepth: {counter + "claim c always n = 5", byInduction(0)},
	kernel.Initiation:    {counter + "claim c always n >= 1", byInduction(1)},
	kernel.Consecution:   {counter + "claim c always n <= 0", byInduction(1)},

	kernel.AboutStates: {counter + "claim c always n' = n", byConsequence},
	kernel.Implied:     {counter + "claim c always n <= 0", byConsequence},

	kernel.EveryCase:   {idler + "claim c when true leadsto n = 1", byDerivation()},
	kernel.EveryBranch: {idler + "claim c when true leadsto n = 1 by n = 0", byDerivation(by(kernel.ByPhase, "n = 0"))},
	kernel.WhileBegins: {idler + "claim c when true leadsto n = 1 while false", byDerivation(by(kernel.ByWhile, "", contradiction))},
	kernel.WhileStays:  {counter + "claim c when n = 0 leadsto n < 0 while n = 1", byDerivation(by(kernel.ByWhile, "", contradiction))},
	kernel.NoStep:      {idler + "claim c when true leadsto n = 1", byDerivation(contradiction)},
	kernel.Impossible:  {idler + "fairness F: often Me in M claim c when true leadsto n = 1", byDerivation(by(kernel.ByFairness, "F()"))},
	kernel.RankFalls: {"function n : Nat = 0 module M n := n + 1 claim c when true leadsto n < 0 by n",
		byDerivation(by(kernel.ByRank, "n", contradiction))},
	kernel.RankBounded: {"function n : Int = 0 module M n := n - 1 claim c when true leadsto n > 0 by n",
		byDerivation(by(kernel.ByRank, "n", contradiction))},
	kernel.TimerFalls: {idler + "claim c when true leadsto n = 1 by CT + 1", byDerivation(by(kernel.ByTimer, "CT + 1", contradiction))},
	kernel.PhaseKept: {"function b : Bool = false module M b := not b claim c when true leadsto false by b",
		byDerivation(by(kernel.ByPhase, "b", contradiction, contradiction))},

	kernel.StartsAlike: {`function n : Int = 5 module M n := n + 1 claim c refines "counter.bl" visible n`, bySimulation},
	kernel.StepsAlike:  {`function n : Int = 0 module M n := n + 2 claim c refines "counter.bl" visible n`, bySimulation},

	kernel.OnlyDeadlines: {idler + "assume Early: CT < 5", byRelease},
	kernel.FiniteDeadlines: {`function least : Int = 0 external next : Int module M[1] least := next
		deadline D for i in Int when i >= least: CT <= 1`, byRelease},
	kernel.Liftable: {idler + "deadline D: CT <= 1", byRelease},
	kernel.TrapEntered: {idler + "deadline D when n = 1: CT <= 1", func(d *desk) *kernel.Theorem {
		return d.try(&kernel.Trap{Run: d.waiting(1, 1)})
	}},
	kernel.TrapClosed: {counter + "deadline D when n = 0: CT <= 1", func(d *desk) *kernel.Theorem {
		return d.try(&kernel.Trap{Run: d.waiting(1, 1)})
	}},

	kernel.WholeGraph: {asmetaL("invariant over x: x < 100000", "x := x + 1"), byGraph},
	kernel.SomeNode:   {asmetaL("invariant over x: x = 1 INVAR go and not go", "skip"), byGraph},
	kernel.NoBadNode:  {asmetaL("invariant over x: x = 0", "x := 1"), byGraph},
	kernel.FaultsKept: {asmetaL("invariant over x: x = 0", "par flag := true flag := go endpar"), func(d *desk) *kernel.Theorem {
		return d.try(d.exhaustion(1, kernel.FreeOf(asm.NoClash)))
	}},
	kernel.GraphAnswers: {asmetaL("CTLSPEC ef(x = 2)", "x := 1"), func(d *desk) *kernel.Theorem {
		return d.try(d.exhaustion(0, kernel.Answered(d.c, ctl.Holds, true)...))
	}},

	kernel.FixedSizes: {single, byZones},
	kernel.ZonesClosed: {blinker + "claim c always at = 0", func(d *desk) *kernel.Theorem {
		return d.try(&kernel.Zones{Facts: d.clauses(), Graph: d.NewZoneGraph(d.clauses())})
	}},
	kernel.NoBadZone:   {blinker + "deadline D: CT <= at + 2 claim c always CT < at + 2", byZones},
	kernel.NoFairCycle: {blinker + "claim c when CT > at leadsto CT < at", byZones},
	kernel.TimeAdvances: {blinker + "deadline D: CT <= at + 1/2", func(d *desk) *kernel.Theorem {
		return d.try(&kernel.Zones{Facts: []kernel.Fact{kernel.NoTimelock}})
	}},

	kernel.FromStart: {counter + "claim c always n >= 0", func(d *desk) *kernel.Theorem {
		run := d.waiting(1, 0)
		run.Arbitrary, run.Start = true, []asm.Assignment{{Location: asm.Location{Func: d.function("n")}, Value: asm.Int(-1)}}
		return d.try(&kernel.Example{Fact: d.clauses()[0], Run: run})
	}},
	kernel.InScope: {single, func(d *desk) *kernel.Theorem {
		return d.at(1).try(&kernel.Example{Fact: d.clauses()[0], Run: d.waiting(2, 0)})
	}},
	kernel.Breaks: {counter + "claim c always n >= 0", func(d *desk) *kernel.Theorem {
		return d.try(&kernel.Example{Fact: d.clauses()[0], Run: d.waiting(1, 0)})
	}},

	kernel.Established: {counter + "claim c always n <= 0", func(d *desk) *kernel.Theorem {
		return d.try(d.conclusion(kernel.Proved), d.faultless())
	}},
	kernel.Faultless: {"function n : 0..3 = 0 module M n := n + 1 claim c always n <= 3", func(d *desk) *kernel.Theorem {
		return d.try(d.conclusion(kernel.Proved), d.lemma(induction(1, d.clauses()...)))
	}},
	kernel.OneStart: {asmetaL("CTLSPEC ef(x = 1)", "if x = 0 then if go then x := 1 else x := 2 endif endif"), func(d *desk) *kernel.Theorem {
		going := asm.Assignment{Location: asm.Location{Func: d.function("go")}, Value: asm.True}
		move := asm.Move{Agent: asm.Element{Universe: d.m.Modules[0].Pool}, Externals: []asm.Assignment{going}}
		run := d.waiting(1, 0)
		run.Steps = []asm.Step{{Time: new(big.Rat), Moves: []asm.Move{move}}}
		reached := d.lemma(&kernel.Example{Fact: kernel.Unreached(d.c, d.c.Property.(*asm.Temporal).Target), Run: run})
		return d.try(d.conclusion(kernel.Proved), reached)
	}},
	kernel.SaysNothing: {counter + "claim c always n >= 0", func(d *desk) *kernel.Theorem {
		return d.try(d.conclusion(kernel.Vacuous), d.lemma(induction(1, d.clauses()...)), d.faultless())
	}},
}

// TestForgeries is what `make premises` runs, without each premise in turn.
func TestForgeries(t *testing.T) {
	pool := spectest.Pool(t, "z3")
	for premise, f := range forgeries {
		t.Run(string(premise), func(t *testing.T) {
			if f.attempt(newDesk(t, pool, f.text)) != nil {
				t.Errorf("a forgery is accepted without %q", premise)
			}
		})
	}
}

func TestEachPremiseHasAForgeryAndIsInTheManual(t *testing.T) {
	code, err := os.ReadFile("premise.go")
	page, pageErr := os.ReadFile("../../docs/semantics.md")
	declared := regexp.MustCompile(`Premise = "(.*)"`).FindAllStringSubmatch(string(code), -1)
	if err != nil || pageErr != nil || len(declared) != len(forgeries) {
		t.Fatalf("there are %d premises and %d forgeries: %v %v", len(declared), len(forgeries), err, pageErr)
	}
	for _, match := range declared {
		if !strings.Contains(string(page), "*"+match[1]+"*") {
			t.Errorf("docs/semantics.md does not have %q", match[1])
		}
	}
}

// The same rules do prove what is true, so the forgeries are not refused for a reason of the test's own.
func TestProofs(t *testing.T) {
	pool := spectest.Pool(t, "z3")
	for name, f := range map[string]forgery{
		"induction":   {counter + "claim c always n >= 0", byInduction(1)},
		"2-induction": {"function a, b : Int = 0 module M a := b b := a claim c always a = 0", byInduction(2)},
		"consequence": {counter + "claim c always n < n + 1", byConsequence},
		"rank": {"function n : Nat module M n := n - 1 claim c when true leadsto n = 0 by n",
			byDerivation(by(kernel.ByRank, "n", contradiction))},
		"timer": {idler + "const t : Real claim c when true leadsto CT > t by t", byDerivation(by(kernel.ByTimer, "t", contradiction))},
		"while and fairness": {"function b : Bool = false module M[1] skip module N[1] b := true fairness F: often Me in N claim c when true leadsto b",
			byDerivation(by(kernel.ByWhile, "", by(kernel.ByFairness, "F()")))},
		"simulation":      {counter + `claim c refines "counter.bl" visible n`, bySimulation},
		"release":         {"function b : Bool = false module M b := true deadline D when not b: CT <= 1", byRelease},
		"trap":            {counter + "deadline D: CT <= 1", func(d *desk) *kernel.Theorem { return d.try(&kernel.Trap{Run: d.waiting(1, 1)}) }},
		"graph":           {asmetaL("invariant over x: x <= 1", "x := 1"), byGraph},
		"zones":           {blinker + "deadline D: CT <= at + 2 claim c always CT <= at + 2", byZones},
		"zones, leads-to": {blinker + "deadline D: CT <= at + 2 claim c when CT > at leadsto CT <= at", byZones},
		"zones, timelock": {blinker + "deadline D: CT <= at + 1", func(d *desk) *kernel.Theorem {
			return d.try(&kernel.Zones{Facts: []kernel.Fact{kernel.NoTimelock}})
		}},
		"example": {single, func(d *desk) *kernel.Theorem {
			return d.try(d.conclusion(kernel.Refuted), d.lemma(&kernel.Example{Fact: d.clauses()[0], Run: d.waiting(2, 0)}))
		}},
	} {
		t.Run(name, func(t *testing.T) {
			if f.attempt(newDesk(t, pool, f.text)) == nil {
				t.Error("it is refused")
			}
		})
	}
}

func TestTheZonesOfOtherFactsOrSizesProveNothing(t *testing.T) {
	d := newDesk(t, spectest.Pool(t, "z3"), single)
	explored := func(at *desk, facts []kernel.Fact) *kernel.ZoneGraph {
		g := at.NewZoneGraph(facts)
		if err := g.Zones().Explore(t.Context(), zone.Limits{Work: zone.WorkPerSecond, Bytes: zone.MostBytes}); err != nil {
			t.Fatal(err)
		}
		return g
	}
	two := d.at(2)
	for _, g := range []*kernel.ZoneGraph{explored(d.at(1), d.clauses()), explored(two, kernel.Faults(d.m))} {
		if two.try(&kernel.Zones{Facts: d.clauses(), Graph: g}) != nil {
			t.Error("a false claim is proved")
		}
	}
}
