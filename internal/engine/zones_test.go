package engine_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/engine"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/spectest"
)

func TestZonesAgreeWithTheSolverAndWithRandomRuns(t *testing.T) {
	for name, machines := range map[string]*rapid.Generator[string]{"language": spectest.ClockedMachine(), "stamps": spectest.StampMachine()} {
		t.Run(name, func(t *testing.T) {
			pool, counts := spectest.Pool(t, "z3"), map[string]int{}
			spectest.Check(t, 25, func(t *rapid.T) {
				m := spectest.Machine(t, machines.Draw(t, "machine"))
				w := workspace(t.Context(), pool, m, engine.Options{Sizes: m.Fill(nil, 2)})
				lengths := searched(t, pool, m, false)
				for _, c := range m.Claims {
					q := question(m, c)
					if q.Facts == nil {
						continue
					}
					zones := w.NewZones(q)
					found := run(t.Context(), t, zones, 0)
					_, broken := lengths[c.ID]
					switch reached := zones.Progress().Reached; {
					case found != nil && found.Denies:
						counts["refuted"]++
					case found != nil && (broken || brokenAtRandom(t, m, c)):
						t.Fatalf("%s is proved, and broken", c.ID)
					case found != nil:
						counts["proved"]++
					case strings.Contains(reached, "does not confirm") && isFault(c):
						t.Fatalf("%s: %s", c.ID, reached)
					default:
						counts["open"]++
					}
				}
			})
			t.Log(counts)
			if !testing.Short() && (counts["proved"] < 15 || counts["refuted"] < 15) {
				t.Errorf("too few claims were decided: %v", counts)
			}
		})
	}
}

// isFault tells the claims for which zones leave nothing out, so that each of their runs is one of the machine.
func isFault(c *asm.Claim) bool {
	_, builtin := c.Property.(asm.Builtin)
	return builtin
}

func brokenAtRandom(t *rapid.T, m *asm.Machine, c *asm.Claim) bool {
	goal, _ := spectest.Breach(c)
	explorer := sim.NewExplorer(m, m.Fill(nil, 2), 1)
	for range 20 {
		x, err := explorer.Run(t.Context(), 25)
		if err != nil {
			return false
		}
		if broken, _ := x.Earliest(t.Context(), goal); broken != nil {
			return true
		}
	}
	return false
}

const (
	metronome = `function next : Real = 1/3
		function beats : Int = 0
		module Arm[1] if CT >= next then next := next + 1/3 beats := beats + 1 endif
		deadline Swings: CT <= next + 1/10
	`
	counterQueue = `enum Spot = out | queued | served
		function spot(Guest) : Spot = out
		function since(Guest) : Real = 0
		function line(Int) : Guest | undef = undef
		function first, free : Int = 0
		module Guest
			if spot(Me) = out then spot(Me) := queued line(free) := Me free := free + 1 if first = free then since(Me) := CT endif
			elseif spot(Me) = queued then if line(first) = Me then spot(Me) := served since(Me) := CT endif
			elseif CT > since(Me) + 1 then spot(Me) := out first := first + 1 endif
		deadline Leaves for g in Guest when spot(g) = served: CT <= since(g) + 2
	`
	kettle = `function hot : Bool = false
		function at : Real = 0
		module Switch[1] if CT > at + 1 then hot := not hot at := CT endif
	`
)

func TestZonesDecide(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		size int
		// moves is the length of the counterexample, or -1 for a proof. Otherwise the engine ends with says.
		moves int
		says  string
	}{
		"a timer without drift":       {text: metronome + "claim c always CT >= next - 1/3", moves: -1},
		"a run of 150 moves":          {text: metronome + "claim c always beats < 150", moves: 150},
		"a queue whose indices grow":  {text: counterQueue + "claim c always free - first <= 5", size: 5, moves: -1},
		"a run of seven agents":       {text: counterQueue + "claim c always free - first <= 6", moves: 7},
		"an index that matters":       {text: counterQueue + "claim c always first < 6", size: 1, moves: 18},
		"a difference of stamps":      {text: counterQueue + "claim c always forall g, h in Guest: spot(g) = served and spot(h) = out implies since(g) >= since(h)", size: 2, moves: -1},
		"a response under fairness":   {text: counterQueue + "fairness F for g in Guest: often Me = g claim c for g in Guest when spot(g) = queued leadsto spot(g) = served", size: 3, moves: -1},
		"a response by a deadline":    {text: kettle + "deadline D: CT <= at + 2 claim c when hot leadsto not hot", moves: -1},
		"a lasso":                     {text: kettle + "deadline D: CT <= at + 2 claim c when hot leadsto CT > at + 3/2", moves: 5},
		"a timelock":                  {text: kettle + "deadline D when hot: CT <= at + 1", moves: 1},
		"strict bounds":               {text: kettle + "assume A: CT < at + 2", moves: -1},
		"time that converges":         {text: kettle + "assume A: CT < 7", says: "time cannot go far"},
		"a parameter":                 {text: kettle + "const d : Real claim c always CT < at + d or CT >= at + d", says: "states at d="},
		"a deep bug with a parameter": {text: metronome + "const d : Real where d > 1 claim c always beats < 90 or CT > next + d", moves: 90},
		"a free function":             {text: kettle + "const d(Bool) : Real claim c always CT < at + d(hot)", says: "d is free"},
		"a stopwatch":                 {text: "function spent, at : Real = 0 module M[1] spent := CT - at at := CT claim c always spent < 1 or at > 0", says: "stopwatch"},
		"a rate":                      {text: kettle + "claim c always 2 * at <= CT + CT", says: "neither a time stamp"},
		"a huge number":               {text: kettle + "claim c always CT < at + 10000000000", says: "too large"},
		"a gap in time":               {text: kettle + "assume A: CT != at + 5 claim c always CT < at + 5", says: "more than a conjunction"},
	} {
		t.Run(name, func(t *testing.T) {
			m := spectest.Machine(t, c.text)
			var sizes asm.Sizes
			if c.size > 0 {
				sizes = m.Fill(nil, c.size)
			}
			q := question(m, m.Claims[0])
			if l, response := m.Claims[0].Property.(*asm.LeadsTo); response {
				q.Facts = []kernel.Fact{kernel.Response(m.Claims[0], l)}
			} else if isFault(m.Claims[0]) {
				q.Facts = []kernel.Fact{kernel.NoTimelock}
			}
			zones := workspace(t.Context(), spectest.Pool(t, "z3"), m, engine.Options{Sizes: sizes}).NewZones(q)
			found := run(t.Context(), t, zones, 1)
			switch reached := zones.Progress().Reached; {
			case c.says != "":
				if found != nil || !strings.Contains(reached, c.says) {
					t.Errorf("it finds %+v, and says %q", found, reached)
				}
			case found == nil || found.Denies != (c.moves >= 0):
				t.Errorf("it finds %+v, and says %q", found, reached)
			case found.Denies && len(found.Run.Steps) != c.moves:
				t.Errorf("its run has %d moves", len(found.Run.Steps))
			}
		})
	}
}
