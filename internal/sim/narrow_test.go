package sim_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/spectest"
)

const ledger = `
	function seen(Int) : Bool = false
	function free(Nat) : Bool = true
	function link(Nat, Int) : Bool = false
	function level(Nat) : Int = 0
	function owner(Int) : Int | undef = undef
	function own(Int) : Bool
	function low(i in Int) : Bool = i < 2
	derived below(i in Nat, j in Int) = i < j
	derived fresh(i in Int) = not seen(i)
	module M[1]
	  seen(-2) := true  seen(1) := true  seen(2) := false  seen(3) := true
	  free(2) := false  link(1, 3) := true  link(2, -1) := true
	  level(1) := 2  level(3) := -1  owner(0) := 3  low(3) := true
`

// afterOneMove returns the truth of a formula after the only move of the ledger with more rules, or "undecided".
func afterOneMove(t spectest.Failer, rules, formula string, arbitrary bool) string {
	t.Helper()
	m := spectest.Machine(t, ledger+rules+"\nclaim c reachable "+formula)
	now := sim.Initial().Time
	move := asm.Move{Agent: asm.Element{Universe: m.Modules[0].Pool}, Choices: [][]asm.Value{nil}}
	run := &asm.Run{Arbitrary: arbitrary, Begin: now, Steps: []asm.Step{{Time: now, Moves: []asm.Move{move}}}}
	met := false
	x, err := sim.Replay(m, run, nil)
	if err == nil {
		met, err = x.Meets(sim.Goal{Condition: m.Claims[0].Property.(*asm.Reachability).Condition})
	}
	switch {
	case errors.Is(err, sim.ErrUndecided):
		return "undecided"
	case errors.Is(err, sim.ErrExcluded):
		return "no run"
	case err != nil:
		t.Fatalf("%s: %v", formula, err)
	}
	return fmt.Sprint(met)
}

func TestQuantifiersOverInfinitelyManyIntegers(t *testing.T) {
	for formula, want := range map[string]string{
		"forall c in Nat: c < 40 implies c * c < 1600":                         "true",
		"forall c in Nat: c < 40 implies c * c != 400":                         "false",
		"forall c in Int: below(c, 40) implies c * c < 1600":                   "true",
		"forall c in Int: fresh(c) or c <= 3":                                  "true",
		"exists c in Int: seen(c + 50) and c * c = 2704":                       "true",
		"exists c in Nat: not free(c) and c != 2":                              "false",
		"exists c in Int: not free(c) and c != 2":                              "true",
		"forall c in Nat: level(c) <= 2":                                       "true",
		"forall c in Int: owner(c) != undef implies c = 0":                     "true",
		"exists c, d in Nat: c < d and seen(d) and c * c = 9":                  "false",
		"exists c in Nat: c > 1 and (forall d in Nat: seen(d) implies c <= d)": "false",
		"exists c in Nat | undef: not seen(c) and not c >= 0":                  "true",
		"forall c in Int: seen'(c) implies c = 1":                              "false",
		"forall c in Int: seen'(c) implies not seen(c)":                        "true",
		"forall c in Int: (writes seen(c)) implies c < 4":                      "true",
		"forall c in Int: c < 40 implies c * c != 400":                         "undecided",
		"forall c in Real: 0 < c and c < 1 implies c * c != 1 / 4":             "undecided",
		"exists c in Nat: own(c)":                                              "undecided",
		"exists c in Int: low(c) and c * c = 400":                              "undecided",
		"exists c in Nat: c < 1000000000 and c * c = 400":                      "undecided",
	} {
		if got := afterOneMove(t, "", formula, false); got != want {
			t.Errorf("%s: got %s, want %s", formula, got, want)
		}
	}
}

func TestNarrowingKeepsTheEndsOfEachComparison(t *testing.T) {
	for _, op := range []string{"<", "<=", ">", ">=", "=", "!="} {
		for _, test := range []string{"c %s 5", "5 %s c", "c - 1 %s 9 / 2", "not 5 %s c"} {
			for _, c := range []string{"4", "5", "6"} {
				body := fmt.Sprintf(": c = %s and %s", c, fmt.Sprintf(test, op))
				got, want := afterOneMove(t, "", "exists c in Int"+body, false), afterOneMove(t, "", "exists c in 0..9"+body, false)
				if got != want {
					t.Errorf("%s: got %s, want %s", body, got, want)
				}
			}
		}
	}
}

func TestAnArbitraryStateMayDifferAnywhere(t *testing.T) {
	if got := afterOneMove(t, "", "forall c in Int: seen(c) implies c <= 3", true); got != "undecided" {
		t.Errorf("got %s", got)
	}
}

func TestRulesOverInfinitelyManyIntegers(t *testing.T) {
	for rule, want := range map[string]string{
		"forall c in Nat satisfying c < 30 own(c) := true endforall":       "true",
		"forall c in Nat satisfying c < 20 own(c) := true endforall":       "false",
		"forall c in Nat satisfying c > 10 own(c) := true endforall":       "undecided",
		"choose c in Nat satisfying seen(c) and c > 3 skip endchoose":      "false",
		"choose c in Nat satisfying c < 30 and c * c = 400 skip endchoose": "no run",
		"choose c in Nat satisfying c * c = 400 skip endchoose":            "undecided",
	} {
		if got := afterOneMove(t, rule, "own(20)", false); got != want {
			t.Errorf("%s: got %s, want %s", rule, got, want)
		}
	}
}

// formulas writes random ones about the ledger, with a placeholder for the type of each variable.
type formulas struct{ *rand.Rand }

func (g formulas) pick(options ...string) string { return options[g.IntN(len(options))] }

func (g formulas) number(vars int) string {
	v := fmt.Sprint("v", g.IntN(vars))
	return g.pick(v, v, v, v, v+" + 1", v+" - 1", "1 + "+v, "1 - "+v, "level("+v+")", fmt.Sprint(g.IntN(6)-2))
}

func (g formulas) atom(vars int) string {
	x, y, op := g.number(vars), g.number(vars), g.pick(" < ", " <= ", " > ", " >= ", " = ", " != ")
	constant := g.pick("-2", "0", "1", "3", "3 / 2", "-1 / 2")
	return g.pick("seen("+x+")", "seen'("+x+")", "free("+x+")", "fresh("+x+")", "fresh'("+x+")", "low("+x+")",
		"link("+x+", "+y+")", "below("+x+", "+y+")", "owner("+x+")"+op+constant, "owner("+x+") = undef",
		x+op+y, x+op+constant, constant+op+x, x+" in "+g.pick("Nat", "1..3"))
}

func (g formulas) formula(vars, depth int) string {
	if depth == 0 {
		return g.atom(vars)
	}
	part := func() string { return "(" + g.formula(vars, depth-1) + ")" }
	switch kind := g.IntN(8); {
	case kind == 0:
		return "not " + part()
	case kind == 1:
		return "if " + part() + " then " + part() + " else " + part() + " endif"
	case kind <= 3 && vars < 3:
		return g.quantified(vars, depth-1)
	}
	return part() + g.pick(" and ", " and ", " or ", " implies ", " iff ", " = ") + part()
}

func (g formulas) quantified(vars, depth int) string {
	var binders []string
	for len(binders) == 0 || vars < 3 && g.IntN(4) == 0 {
		binders = append(binders, fmt.Sprintf("v%d in %s%d", vars, g.pick("NAT", "INT"), vars))
		vars++
	}
	return g.pick("forall ", "exists ") + strings.Join(binders, ", ") + ": " + g.formula(vars, depth)
}

// Terms move a value by at most 1, and the ledger is even beyond 3. So a range stands for all integers
// if it reaches well past that, and past the ranges of the variables around it.
func TestNarrowingAgreesWithAFiniteRange(t *testing.T) {
	infinite := strings.NewReplacer("NAT0", "Nat", "NAT1", "Nat", "NAT2", "Nat", "INT0", "Int", "INT1", "Int", "INT2", "Int")
	finite := strings.NewReplacer("NAT0", "0..10", "NAT1", "0..16", "NAT2", "0..22", "INT0", "-10..10", "INT1", "-16..16", "INT2", "-22..22")
	cases, decided := 0, 0
	spectest.Check(t, 500, func(t *rapid.T) {
		g := formulas{rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))}
		formula := g.quantified(0, g.IntN(4))
		cases++
		got := afterOneMove(t, "", infinite.Replace(formula), false)
		if got == "undecided" {
			return
		}
		decided++
		if want := afterOneMove(t, "", finite.Replace(formula), false); got != want {
			t.Fatalf("%s: got %s, want %s", formula, got, want)
		}
	})
	if 2*decided < cases {
		t.Errorf("only %d of %d formulas were decided", decided, cases)
	}
}
