package engine_test

import (
	"testing"

	"github.com/blprove/blprove/internal/engine"
	"github.com/blprove/blprove/internal/spectest"
)

// Rounds are opened in ascending order. Closing one needs no later one, and closes those before it too.
const rounds = `
	function opened(Nat) : Bool = false
	function closed(Nat) : Bool = false
	derived latest(r in Nat) = forall c in Nat: opened(c) implies c <= r
	external close : Bool
	module M[1]
		if close then
			choose r in Nat satisfying opened(r) and latest(r)
				forall c in Nat satisfying c <= r closed(c) := true endforall
			endchoose
		else
			choose r in 1..9 satisfying latest(r) opened(r) := true endchoose
		endif
	claim right always forall r in Nat: closed(r + 1) implies closed(r)
	claim wrong always forall r in Nat: closed(r) and opened(r) implies latest(r)`

// Which call of MARK runs depends on a quantifier, and either would take the other's pick.
const branches = `
	function marked(Nat) : Bool = false
	function first : Nat = 0
	function second : Nat = 0
	macro MARK(again)
		choose r in Nat satisfying r > 0
			marked(r) := true
			if again then second := r else first := r endif
		endchoose
	module M[1]
		if (forall c in Nat: not marked(c)) then MARK(false) else MARK(true) endif
	claim right always second > 0 implies first > 0
	claim wrong always not (first = 2 and second = 3)`

// The choose has no candidate in the second move.
const exhausted = `
	function taken(Nat) : Bool = false
	function moves : Nat = 0
	function count : Nat = 0
	module M[1]
		moves := moves + 1
		choose r in Nat satisfying r < 3 and (forall c in Nat: not taken(c))
			taken(r) := true
			count := count + 1
		endchoose
	claim right always count <= 1
	claim wrong always count = moves`

func TestRunsThatQuantifyOverAllNumbersAreConfirmed(t *testing.T) {
	pool := spectest.Pool(t, "z3")
	for name, text := range map[string]string{"rounds": rounds, "branches": branches, "exhausted": exhausted} {
		t.Run(name, func(t *testing.T) {
			m := spectest.Machine(t, text)
			w := workspace(t.Context(), pool, m, engine.Options{Depth: 3})
			for i, broken := range []bool{false, true} {
				facts := question(m, m.Claims[i]).Facts
				for _, e := range []engine.Engine{w.NewSearch(facts, "run"), w.NewSimulation(facts)} {
					found := run(t.Context(), t, e, 0)
					if (found != nil && found.Denies) != broken {
						t.Errorf("%s finds %+v of %s", e.Progress().Engine, found, m.Claims[i].ID)
					}
				}
			}
		})
	}
}
