package kernel

import (
	"errors"
	"math"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/zone"
)

// Zones proposes that the zones of the theory's one instance show some safety facts, a leads-to fact, or that there is no timelock.
type Zones struct {
	Facts []Fact
	// Graph is used as it is, if the theory made it for these facts. Otherwise the rule explores its own.
	Graph *ZoneGraph
}

// A ZoneGraph is the zones of an instance for some facts.
type ZoneGraph struct {
	theory *Theory
	facts  []Fact
	graph  *zone.Graph
}

// Zones returns the graph, for an engine to explore.
func (z *ZoneGraph) Zones() *zone.Graph { return z.graph }

// NewZoneGraph returns the graph for some facts, or nil if zones cannot show such facts.
func (t *Theory) NewZoneGraph(facts []Fact) *ZoneGraph {
	p, known := t.ZoneProblem(facts)
	if !known {
		return nil
	}
	return &ZoneGraph{t, slices.Clone(facts), zone.New(p)}
}

// ZoneProblem returns what it takes to break one of some facts, at size 1 where that is not fixed.
func (t *Theory) ZoneProblem(facts []Fact) (p zone.Problem, known bool) {
	p = zone.Problem{Machine: t.m, Sizes: t.m.Fill(t.sizes, 1)}
	inPlace := func(c asm.Condition) bool { return c.OnMove || !asm.ConditionOf(c.Formula).OnMove }
	for _, f := range facts {
		breach, known := f.Breach()
		switch alone := len(facts) == 1 && !f.Denied; {
		case known && t.wellFormed(f):
			p.Goals = append(p.Goals, breach)
		case alone && f.Kind == TimePasses:
			p.Timelock = true
		case alone && (f.Kind == Responds || f.Kind == NeverFair) && inPlace(f.LeadsTo.Start) && inPlace(f.LeadsTo.Goal):
			p.Response = f.Property()
		default:
			return p, false
		}
	}
	return p, true
}

// OneInstance reports whether every size is fixed.
func (t *Theory) OneInstance() bool {
	return !slices.ContainsFunc(t.m.Open(), func(u *asm.Universe) bool { return t.sizes[u] == 0 })
}

func (z *Zones) apply(p *proof) error {
	if err := require(FixedSizes, p.OneInstance()); err != nil {
		return err
	}
	graph, err := z.explored(p)
	if err != nil {
		return err
	}
	report, err := graph.Report(p.ctx)
	if err != nil {
		return err
	}
	// The theorem must not keep the zones alive.
	p.theorem.facts, p.theorem.proposal = slices.Clone(z.Facts), &Zones{Facts: slices.Clone(z.Facts)}
	return errors.Join(
		require(ZonesClosed, report.Closed),
		require(NoBadZone, !report.Meets),
		require(NoFairCycle, !report.Starves),
		require(TimeAdvances, !report.Stalls),
	)
}

func (z *Zones) explored(p *proof) (*zone.Graph, error) {
	if z.Graph != nil && z.Graph.theory == p.Theory && slices.Equal(z.Graph.facts, z.Facts) {
		return z.Graph.graph, nil
	}
	own := p.NewZoneGraph(z.Facts)
	if own == nil {
		return nil, &Refusal{Premise: WellFormed}
	}
	return own.graph, own.graph.Explore(p.ctx, zone.Limits{Work: math.MaxInt64, Bytes: 2 * zone.MostBytes, PastGoals: true})
}
