package oracle

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/engine"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/smt"
)

// TestZones asks zones alone, and counts machines. An invariant also goes to the solver's search and induction.
func TestZones(t *testing.T) {
	pool := spectest.Pool(t, "z3")
	run(t, 250, func(s *trial, d dice) {
		w := drawMachine(d, true, pick(d, 45, 70, 100))
		w.sizes = w.sizes[len(w.sizes)-1:]
		w.drawFairness()
		excluded := w.situation()
		responses := []*leadsTo{w.leadsTo(nil)}
		responses = append(responses, w.leadsTo(responses))
		graphs := w.graphs()
		if graphs == nil {
			return
		}
		text := fmt.Sprintf("%sclaim safe always %s\n", w.machine, not(excluded).text)
		facts := map[string]fact{"builtin.timelock": noTimelock(graphs), "safe": {"always", !graphs[0].reaches(excluded)}}
		for _, c := range responses {
			text += c.String()
			facts[c.id] = fact{"leadsto", c.holds(graphs, [][]demand{graphs[0].demands()})}
		}
		s.files = map[string]string{mainFile: text}
		s.claims++
		s.compareZones(pool, spectest.Machine(s, text), w.sizes[0], facts)
	})
}

var ample = engine.Budget{Round: 1, Search: 4_000_000, Proof: 4_000_000}

func (s *trial) compareZones(pool *smt.Pool, m *asm.Machine, size int, facts map[string]fact) {
	ctx, cancel := context.WithCancel(s.Context())
	defer cancel()
	w := engine.NewWorkspace(ctx, pool, m, engine.Options{Sizes: m.Fill(nil, size), Depth: 3, NoHints: true, Budget: func(int) engine.Budget { return ample }})
	for _, c := range m.Claims {
		f, asked := facts[c.ID]
		if !asked {
			continue
		}
		grounds := kernel.Grounds(m, c)
		q := engine.Question{Title: c.ID, Facts: grounds[slices.IndexFunc(grounds, func(g kernel.Ground) bool { return g.Holds })].Facts}
		zones := w.NewZones(q)
		found := s.check(ctx, zones, c.ID, f, ample)
		// Zones are exact. Only what they find against leads-to and timelock may have no run that the interpreter can confirm.
		switch reached := zones.Progress().Reached; {
		case found != nil:
			s.counts[fmt.Sprintf("%s, %t, decided", f.kind, f.holds)]++
		case strings.Contains(reached, "more than a conjunction"):
			s.counts[f.kind+", not convex"]++
		case !f.holds && f.kind != "always" && zones.Progress().Done:
			s.counts[f.kind+", false, without a run"]++
		default:
			s.disagree("%s (%s) is %t, and zones end with: %s", c.ID, f.kind, f.holds, reached)
		}
		if f.kind == "always" && (s.check(ctx, w.NewInduction(q), c.ID, f, engine.Budget{Proof: ample.Proof}) != nil || s.check(ctx, w.NewSearch(q.Facts, "run"), c.ID, f, ample) != nil) {
			s.counts["always, decided by the solver too"]++
		}
	}
}

// check gives an engine one step, and compares what it finds.
func (s *trial) check(ctx context.Context, e engine.Engine, id string, f fact, b engine.Budget) *engine.Finding {
	found, err := e.Step(ctx, b)
	switch {
	case err != nil && !engine.Limited(err):
		s.disagree("%s: %v", id, err)
	case found != nil && found.Denies == f.holds:
		s.disagree("%s (%s) is %t, but not by %s", id, f.kind, f.holds, found.Method)
	}
	return found
}
