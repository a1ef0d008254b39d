package lemmas

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

// In this machine a guest enters a room with a key, and a room has one key.
const hotel = `universe Room
function issued(Room), holds(Guest, Room), inside(Guest, Room), hums(Guest) : Bool = false
external wish : 1..3
macro ISSUE choose r in Room satisfying not issued(r) issued(r) := true holds(Me, r) := true endchoose
macro ENTER choose r in Room satisfying holds(Me, r) inside(Me, r) := true endchoose
macro HUM hums(Me) := not hums(Me)
module Guest if wish = 1 then ISSUE elseif wish = 2 then ENTER else HUM endif
claim c always forall g, h in Guest, r in Room: inside(g, r) and inside(h, r) implies g = h
`

const (
	keyed  = "hint keyed: forall g in Guest, r in Room: inside(g, r) implies holds(g, r)\n"
	oneKey = "hint oneKey: forall g, h in Guest, r in Room: holds(g, r) and holds(h, r) implies g = h\n"
)

func adviceOn(t *testing.T, text string) *Advice {
	t.Helper()
	report, err := projectOf(t, text).Prove(t.Context(), Options{Claims: []string{"c"}, Depth: 2, NoInference: true, brief: true})
	if err != nil || report.Claims[0].Advice == nil {
		t.Fatalf("there is no advice: %v, %+v", err, report)
	}
	return report.Claims[0].Advice
}

// cellsOf writes the cells that say more than that a lemma preserves itself.
func cellsOf(a *Advice) []string {
	var cells []string
	for _, l := range a.Lemmas {
		for _, c := range l.Cells {
			if c.Status != CellPreserved || c.Support != nil {
				cells = append(cells, fmt.Sprint(l.Name, " ", c.Cause, " ", c.Status, " ", c.Support))
			}
		}
	}
	return cells
}

func TestAdviceSaysWhatBreaksWhat(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		want []string
	}{
		"a hint is missing": {hotel + keyed + oneKey, []string{"c ENTER preserved [oneKey keyed]", "oneKey ISSUE broken []"}},
		"without numbers": {
			strings.NewReplacer("external wish : 1..3", "enum Wish = w1 | w2 | w3 external wish : Wish", "wish = ", "wish = w").Replace(hotel) + keyed + oneKey,
			[]string{"c ENTER preserved [oneKey keyed]", "oneKey ISSUE broken []"},
		},
		"a hint that is false at the start is not assumed": {
			hotel + "hint wrong: forall g in Guest, r in Room: hums(g) and not holds(g, r)",
			[]string{
				"c ENTER preserved [wrong/2]", "wrong/1 the start broken []", "wrong/1 ISSUE broken []", "wrong/1 ENTER broken []", "wrong/1 HUM broken []", "wrong/2 ISSUE broken []",
			},
		},
		"conjuncts": {
			"function x, y, z : Int = 0 module M[1] x := x + y z := z + 1 claim c always z >= 0 and x >= 0",
			[]string{"c/2 M broken []"},
		},
		"a claim about moves": {
			"function x, y : Int = 0 external coin : Bool module M[1] if coin then x := x + y else\nx := x + 1 endif claim c always x' >= x",
			[]string{"c M at line 1 broken []"},
		},
		"time": {
			`function due, slack : Real = 0 module M[1] due := CT + 1 deadline D when true: CT <= due + slack * 2
			claim c always CT <= due`,
			[]string{"c a delay broken []"},
		},
		"a model that cannot be replayed breaks nothing": {
			`function x : Real = 0 function hit : Bool = false external coin : Bool
			module M[1] if coin then hit := x * x = 2 else
			x := x endif claim c never hit`,
			[]string{"c M at line 2 not known []"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			if got := cellsOf(adviceOn(t, c.text)); !slices.Equal(got, c.want) {
				t.Errorf("got %q", got)
			}
		})
	}
}

func TestACounterexampleToInductionHasOnlyWhatMatters(t *testing.T) {
	f := adviceOn(t, hotel+keyed+oneKey).Failures[0]
	var got []string
	for _, loc := range f.Locations {
		got = append(got, loc.Function+" "+loc.After)
	}
	if !slices.Equal(got, []string{"issued true", "holds true", "holds true"}) || len(f.Trace.Start) != 2 || len(f.For) != 3 {
		t.Errorf("got %q in %+v", got, f)
	}
	if !maps.Equal(f.Trace.Sizes, map[string]int{"Guest": 2, "Room": 1}) {
		t.Errorf("the sizes are %v", f.Trace.Sizes)
	}
}
