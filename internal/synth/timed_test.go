package synth_test

import (
	"slices"
	"testing"

	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/lemmas"
)

// ticker ticks every 1 to 2 units of time, for ever.
const ticker = `function tick : Real = 0
module Clock[1] if CT >= tick + 1 then tick := CT endif
deadline Ticks: CT <= tick + 2 `

func TestZonesProveWhatIsLeft(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"a run longer than a search", `const Gap, Limit : Real where Gap > 0 and Limit >= 0
			function n : 0..30 = 0 function at : Real = 0
			module M[1] if n < 30 and CT >= at + Gap then n := n + 1 at := CT endif
			claim slow never n = 30 and CT <= Limit`, "30 * Gap > Limit"},
		{"a cycle", "const Age : Real " + ticker + "claim fresh always CT <= tick + Age", "Age >= 2"},
		{"a stamp that is no longer read", "const Age : Real " + ticker + `function set : Bool = false function at : Real = 0
			module Once[1] if not set and CT <= at + 1 then set := true at := CT endif
			claim fresh always CT < tick + Age`, "Age > 2"},
		{"a stamp that grows old", "const Age : Real " + ticker + `function at : Real = 0 module Hand[1] at := CT
			claim fresh never CT > at + 5 and CT > tick + Age`, "Age >= 2"},
		{"absolute time", "const Age : Real " + ticker + "claim fresh never CT > 7 and CT > tick + Age", "Age >= 2"},
		{"a stamp that may be undefined", `const Wait : Real where Wait >= 0 function at : Real | undef = undef function late : Bool = false
			module M[1] if at = undef then at := CT else at := undef late := CT > at + 3 endif
			deadline D when at != undef: CT <= at + Wait claim prompt never late`, "Wait <= 3"},
		{"a stopwatch", `const Burst, Quota : Real where Burst >= 0
			function n : 0..6 = 0 function at, used : Real = 0 derived busy = n = 1 or n = 3 or n = 5
			module M[1] if n < 6 then n := n + 1 at := CT if busy then used := used + CT - at endif endif
			deadline Ends when busy: CT <= at + Burst claim within always used <= Quota`, "3 * Burst <= Quota"},
		{"three pieces", `const At : Real where At >= 0 function rang : Bool = false
			module M[1] if CT = At and (1 <= CT and CT <= 2 or 4 < CT and CT < 6) then rang := true endif
			claim quiet never rang`, "At < 1 or (At > 2 and At <= 4) or At >= 6"},
		{"a time that stops for some values", `const Wait : Real function done : Bool = false
			module M[1] if CT >= 2 then done := true endif
			deadline D when not done: CT <= Wait claim early always not done implies CT <= 5`, "Wait <= 5"},
	} {
		t.Run(c.name, func(t *testing.T) {
			s, err := synthesize(t, c.text, "")
			if err != nil {
				t.Fatal(err)
			}
			if s.Condition != c.want || !s.Exact {
				t.Errorf("got %s, sufficient %v, necessary %v; want %s", s.Condition, s.Sufficient, s.Necessary, c.want)
			}
			if !slices.Contains(s.Claims[0].Hints, "parametric zones") {
				t.Errorf("the zones did not close: %+v", s.Claims[0])
			}
		})
	}
}

func TestZonesSuggestInvariantsForAnySize(t *testing.T) {
	spectest.Slow(t)
	s, err := synthesize(t, `const A, B, C, Total : Real where A > 0 and B > 0 and C > 0
		function stage(Job) : 0..3 = 0 function due(Job) : Real = 0 external span : Real
		derived share(j in Job) = if stage(j) = 0 then 2 * span <= A elseif stage(j) = 1 then 3 * span <= B else 5 * span <= C endif
		module Job if stage(Me) < 3 and span > 0 and share(Me) then
			stage(Me) := stage(Me) + 1
			due(Me) := (if stage(Me) = 0 then CT else due(Me) endif) + span
		endif
		claim soon always forall j in Job: stage(j) = 3 implies due(j) <= CT + Total`, "")
	if err != nil || s.Condition != "15 * A + 10 * B + 6 * C <= 30 * Total" || !s.Exact || s.Claims[0].Scope != lemmas.AnySize {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestAnAnswerWithoutAProofIsNotExact(t *testing.T) {
	// The run is too long for the search.
	p, err := lemmas.Load(lemmas.Config{Files: []string{spectest.File}, FS: spectest.FS(`const Gap : Real function n : Int = 0
		module M[1] if CT >= Gap then n := n + 1 endif claim few always n < 100000`)})
	if err != nil {
		t.Fatal(err)
	}
	s, err := p.Synthesize(t.Context(), nil, lemmas.Options{NoInference: true, Depth: 2, SearchOnly: true})
	if err != nil || s.Sufficient || s.Exact {
		t.Errorf("got %+v, %v", s, err)
	}
}
