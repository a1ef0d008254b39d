package lemmas_test

import (
	"context"
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/lemmas"
)

func projectOfText(t *testing.T, text string) *lemmas.Project {
	t.Helper()
	p, err := lemmas.Load(lemmas.Config{FS: spectest.FS(text), Files: []string{spectest.File}})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func resultOfC(ctx context.Context, t *testing.T, text string, opts lemmas.Options) *lemmas.Result {
	t.Helper()
	opts.Claims, opts.NoInference = []string{"c"}, true
	report, err := projectOfText(t, text).Prove(ctx, opts)
	if err != nil {
		t.Fatal(err)
	}
	return resultsByID(report)["c"]
}

const party = `universe Hat, Song
	function inside(Guest) : Bool = false
	function count : Int = 0
	function worn(Hat) : Bool = false
	module Guest
		if not inside(Me) then
			inside(Me) := true
			count := count + 1
			choose h in Hat worn(h) := true endchoose
		endif
	`

// A stool has one seat and at least four legs, so no equal sizes have an initial state.
const stool = `universe Leg, Seat
	const a, b, c, d : Leg
	assume Four: a != b and a != c and a != d and b != c and b != d and c != d
	assume One: forall s, t in Seat: s = t
	function loose(Leg) : Bool = false
	module Sitter[1] choose l in Leg satisfying l != a loose(l) := true endchoose
	`

func TestBugsAreFoundAtTheSizesThatTheyNeed(t *testing.T) {
	for name, c := range map[string]struct {
		text  string
		opts  lemmas.Options
		sizes map[string]int
		moves int
	}{
		"above 3":         {party + "claim c always count < 5", lemmas.Options{}, map[string]int{"Guest": 5, "Hat": 1, "Song": 1}, 5},
		"shrunk":          {party + "claim c always count < 2", lemmas.Options{}, map[string]int{"Guest": 2, "Hat": 1, "Song": 1}, 2},
		"partly fixed":    {party + "claim c always count < 4", lemmas.Options{Sizes: map[string]int{"Hat": 2}}, map[string]int{"Guest": 4, "Hat": 2, "Song": 1}, 4},
		"by solver alone": {stool + "claim c always not loose(b)", lemmas.Options{SearchOnly: true}, map[string]int{"Leg": 4, "Seat": 1}, 1},
	} {
		t.Run(name, func(t *testing.T) {
			r := resultOfC(t.Context(), t, c.text, c.opts)
			if r.Verdict != lemmas.Refuted || !maps.Equal(r.Sizes, c.sizes) || len(r.Trace.Steps) != c.moves {
				t.Errorf("it is %s at %v: %s", r.Verdict, r.Sizes, r.Reason)
			}
		})
	}
}

func TestAWitnessIsFoundAtUnevenSizes(t *testing.T) {
	r := resultOfC(t.Context(), t, stool+"claim c always loose(b) implies b != a", lemmas.Options{})
	if r.Verdict != lemmas.Proved || r.Reason != "" || r.Witness == nil {
		t.Errorf("it is %s: %s", r.Verdict, r.Reason)
	}
}

func TestBoundedSpeaksOfTheEqualSizes(t *testing.T) {
	r := resultOfC(t.Context(), t, party+"claim c always count >= 0", lemmas.Options{SearchOnly: true, Depth: 3})
	if r.Verdict != lemmas.Bounded || *r.Depth != 3 || !maps.Equal(r.Sizes, map[string]int{"Guest": 3, "Hat": 3, "Song": 3}) {
		t.Errorf("it is %s at %v: %s", r.Verdict, r.Sizes, r.Reason)
	}
}

func TestTheDefaultDepthGrowsWhileTimeIsLeft(t *testing.T) {
	ctx, stop := context.WithTimeout(t.Context(), time.Hour)
	defer stop()
	r := resultOfC(ctx, t, odometer+"claim c always km < 45", lemmas.Options{SearchOnly: true})
	if r.Verdict != lemmas.Refuted || len(r.Trace.Steps) != 45 {
		t.Errorf("it is %s: %s", r.Verdict, r.Reason)
	}
}

func TestSimulateStartsWhereDrawsFail(t *testing.T) {
	const wide = `universe Digit
		module Lock[1]
			choose a, b, c, d, e, f, g, h, i, j in Digit satisfying a = key and b = a and c = b and d = c and e = d
					and f = e and g = f and h = g and i = h and j = i
				turns := turns + 1
			endchoose
		const key : Digit
		function turns : Int = 0
		claim c always turns >= 0`
	for name, c := range map[string]struct {
		text  string
		opts  lemmas.Options
		ended string
	}{
		"other sizes":   {stool + "claim c always not loose(a)", lemmas.Options{}, ""},
		"fixed sizes":   {stool + "claim c always not loose(a)", lemmas.Options{Size: 3}, "none meets Four at Leg=3 Seat=3"},
		"no solver":     {stool + "claim c always not loose(a)", lemmas.Options{Solver: "no-such-solver"}, "a solver might find one"},
		"a wide choose": {wide, lemmas.Options{Size: 9, Solver: "no-such-solver"}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			runs, err := projectOfText(t, c.text).Simulate(t.Context(), 1, 3, c.opts)
			if err != nil {
				t.Fatal(err)
			}
			if s := runs[0]; !strings.Contains(s.Ended, c.ended) || (c.ended == "") != (s.Trace != nil && len(s.Trace.Steps) == 3) {
				t.Errorf("the run is %+v", s)
			}
		})
	}
}
