package engine_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/engine"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/smt"
)

const committee = `universe Panel, Motion
	const sits(Member, Panel) : Bool
	assume Meet: forall p, q in Panel: exists m in Member: sits(m, p) and sits(m, q)
	function backs(Member, Motion), carried(Motion) : Bool = false
	external counting : Bool
	module Member
		if counting then
			choose x in Motion, p in Panel satisfying (forall m in Member: sits(m, p) implies backs(m, x)) carried(x) := true endchoose
		else
			choose x in Motion satisfying (forall y in Motion: not backs(Me, y)) backs(Me, x) := true endchoose
		endif
	claim single always forall x, y in Motion: carried(x) and carried(y) implies x = y
`

const parcel = `const first : Porter
	function carries(p in Porter) : Bool = p = first
	function thrown(Porter, Porter) : Bool = false
	module Porter
		choose q in Porter satisfying carries(Me) or thrown(q, Me)
			if carries(Me) then carries(Me) := false thrown(Me, q) := true else carries(Me) := true thrown(q, Me) := false endif
		endchoose
	claim single always forall p, q in Porter: carries(p) and carries(q) implies p = q
`

const notary = `function stamped(Clerk, Nat), filed(Nat) : Bool = false
	function next : Nat = 0
	external filing : Bool
	module Clerk
		if filing then choose n in Nat satisfying stamped(Me, n) filed(n) := true endchoose
		else stamped(Me, next) := true next := next + 1 endif
	claim fresh never filed(next)
`

// The cheapest lemmas for auction need each bidder to have a neighbour, which only a finite table ensures.
const auction = `universe Sum
	const covers(Sum, Sum) : Bool
	const purse(Bidder) : Sum
	const seated(Bidder, Bidder, Bidder) : Bool
	assume Ranked: forall x, y in Sum: (covers(x, y) or covers(y, x)) and (covers(x, y) and covers(y, x) implies x = y)
	assume Unequal: forall a, b in Bidder: purse(a) = purse(b) implies a = b
	assume Round: forall a, b, c in Bidder: seated(a, b, c) implies seated(b, c, a) and not seated(a, c, b)
	assume Whole: forall a, b, c in Bidder: a = b or b = c or a = c or seated(a, b, c) or seated(a, c, b)
	assume Onward: forall a, b, c, d in Bidder: seated(a, b, c) and seated(a, c, d) implies seated(a, b, d)
	derived beside(a, b in Bidder) = a != b and (forall c in Bidder: c != a and c != b implies seated(a, b, c))
	function heard(Bidder, Sum) : Bool = false
	module Bidder
		choose b in Bidder, x in Sum satisfying beside(Me, b) and (x = purse(Me) or heard(Me, x))
			if covers(x, purse(Me)) then heard(b, x) := true endif
		endchoose
	claim single always forall a, b in Bidder: heard(a, purse(a)) and heard(b, purse(b)) implies a = b
`

func separated(t *testing.T, pool *smt.Pool, text string, opts engine.Options) *engine.Finding {
	t.Helper()
	m := spectest.Machine(t, text)
	return run(t.Context(), t, workspace(t.Context(), pool, m, opts).NewSeparation(question(m, m.Claims[0])), 3)
}

func file(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("../../bench/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestSeparationFindsEachKindOfLemmaAndHidesNoBug(t *testing.T) {
	for kind, c := range map[string]struct {
		text, old, bug, says string
		slow                 bool
	}{
		"a quorum":       {committee, "not backs(Me, y)", "true", "sits(", false},
		"four variables": {parcel, "thrown(q, Me) := false", "", "p4", false},
		"numbers":        {notary, "next := next + 1", "", "in Nat", false},
		"a ring":         {auction, "if covers(x, purse(Me))", "if true", "seated(", true},
		"a witness":      {file(t, "consensus/client-database.bl"), "", "", "exists", false},
		"an order":       {file(t, "consensus/paxos.bl"), "", "", "and not msg2b", true},
		"pointers":       {file(t, "protocols/clh-lock.bl"), "if not locked(pred(Me)) then", "if true then", "pred(t2)", true},
		"versions":       {file(t, "protocols/abd-register.bl"), "then version(s) := best(Me)", "then skip", "exists", true},
	} {
		t.Run(kind, func(t *testing.T) {
			if c.slow {
				spectest.Slow(t)
			}
			pool := spectest.Pool(t, "z3")
			found := separated(t, pool, c.text, engine.Options{NoHints: true})
			if found == nil || found.Denies {
				t.Fatalf("it finds %+v", found)
			}
			pasted := ""
			for i, f := range found.Inferred {
				pasted += fmt.Sprintf("hint pasted%d: %s\n", i, asm.Format(f.Condition.Formula))
			}
			if !strings.Contains(pasted, c.says) {
				t.Errorf("no lemma has %q:\n%s", c.says, pasted)
			}
			bare, _, _ := strings.Cut(c.text, "\nhint ")
			m := spectest.Machine(t, bare+"\n"+pasted)
			if run(t.Context(), t, workspace(t.Context(), pool, m, engine.Options{}).NewInduction(question(m, m.Claims[0])), 0) == nil {
				t.Errorf("they are not inductive as hints:\n%s", pasted)
			}
			if c.old == "" {
				return
			}
			if found := separated(t, pool, strings.Replace(bare, c.old, c.bug, 1), engine.Options{Depth: 12}); found == nil || !found.Denies {
				t.Errorf("with a bug it finds %+v", found)
			}
		})
	}
}

func TestSeparationBuildsOnAHintThatIsNotInductiveAlone(t *testing.T) {
	text := parcel + "hint mine: forall p, q, r in Porter: carries(p) implies not thrown(q, r)\nhint wrong: carries(first)\n"
	found := separated(t, spectest.Pool(t, "z3"), text, engine.Options{})
	if found == nil || found.Denies {
		t.Fatalf("it finds %+v", found)
	}
	if proved, dropped := found.Known.Hints(); !slices.Equal(proved, []string{"mine"}) || !slices.Equal(dropped, []string{"wrong"}) {
		t.Errorf("it proves %v, and drops %v", proved, dropped)
	}
}

func TestSeparationProvesNothingThatHoldsOnlyWithinItsBounds(t *testing.T) {
	spectest.Slow(t)
	const text = `function count : Nat = 0
		function counted(Sheep) : Bool = false
		module Sheep if not counted(Me) then counted(Me) := true count := count + 1 endif
		claim few always count < 20`
	if found := separated(t, spectest.Pool(t, "z3"), text, engine.Options{}); found != nil {
		t.Errorf("it finds %+v", found)
	}
}

func TestSeparationFindsTheSameHoweverItsWorkIsCut(t *testing.T) {
	m, pool := spectest.Machine(t, committee), spectest.Pool(t, "z3")
	lemmas := func(work smt.Work) (names []string, steps int) {
		s := workspace(t.Context(), pool, m, engine.Options{}).NewSeparation(question(m, m.Claims[0]))
		defer s.Close()
		for ; !s.Progress().Done; steps++ {
			if _, err := s.Step(t.Context(), engine.Budget{Inference: work}); err != nil {
				t.Fatal(err)
			}
		}
		for _, formula := range s.Conjectures() {
			names = append(names, asm.Format(formula))
		}
		return names, steps
	}
	whole, _ := lemmas(1 << 40)
	if cut, steps := lemmas(10_000); steps < 2 || len(whole) == 0 || !slices.Equal(whole, cut) {
		t.Errorf("one step finds %v, and %d find %v", whole, steps, cut)
	}
}
