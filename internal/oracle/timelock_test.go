package oracle

import (
	"fmt"
	"slices"
	"testing"
	"time"
)

// TestTimelock also asks each machine for an invariant and for a reachable state.
func TestTimelock(t *testing.T) {
	run(t, 150, func(s *trial, d dice) {
		w := drawMachine(d, true, pick(d, 40, 70, 100))
		if d.chance(12) {
			w.assumptions = append(w.assumptions, w.gap())
		}
		excluded, sought := w.situation(), w.situation()
		graphs := w.graphs()
		if graphs == nil || len(w.deadlines) == 0 && w.pastGap == nil {
			return
		}
		reached := func(f formula) bool {
			return slices.ContainsFunc(graphs, func(g *graph) bool { return g.reaches(f) })
		}
		text := fmt.Sprintf("%sclaim safe always %s\nclaim met reachable %s\n", w.machine, not(excluded).text, sought.text)
		s.prove(d, time.Second, map[string]string{mainFile: text}, map[string]fact{
			"builtin.timelock": noTimelock(graphs),
			"safe":             {"always", !reached(excluded)},
			"met":              {"reachable", reached(sought)},
		})
	})
}

func noTimelock(graphs []*graph) fact {
	stops := slices.ContainsFunc(graphs, func(g *graph) bool { return !g.timeGoesOn() })
	return fact{"timelock", !stops}
}

// situation draws a formula about states that reads CT.
func (w *drawing) situation() formula {
	if w.pastGap != nil && w.chance(70) {
		return *w.pastGap
	}
	return w.perhapsAnd(and(w.inPhase(), w.aboutTime()), 50, w.aboutState)
}
