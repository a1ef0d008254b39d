package kernel

import (
	"errors"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/ctl"
	"github.com/blprove/blprove/internal/explore"
	"github.com/blprove/blprove/internal/sim"
)

// An Exhaustion proposes that a state graph shows some facts. The graph is the theory's own: that of one of the
// views of a claim, explored for so many moves.
type Exhaustion struct {
	Facts []Fact
	Claim *asm.Claim
	View  int
	Moves int
}

func (e *Exhaustion) apply(p *proof) error {
	views, err := p.Views(e.Claim)
	if err != nil {
		return err
	}
	if e.View < 0 || e.View >= len(views) {
		return &Refusal{Premise: WellFormed}
	}
	view := views[e.View]
	p.theorem.facts = slices.Clone(e.Facts)
	return view.With(p.ctx, e.Moves, func(g *explore.Graph) error {
		var errs []error
		for _, f := range e.Facts {
			// A view without faults has more runs: all that holds of it holds, but it cannot tell where they end.
			endsMatter := f.Kind == NoFault || f.Kind >= Formula && f.EvenFaulty
			errs = append(errs, require(FaultsKept, view.HasFaults() || !endsMatter), e.shows(g, f))
		}
		return errors.Join(errs...)
	})
}

func (e *Exhaustion) shows(g *explore.Graph, f Fact) error {
	if f.Kind == Formula || f.Kind == NoFairPath {
		property, temporal := e.Claim.Property.(*asm.Temporal)
		if !temporal || f.Claim != e.Claim {
			return &Refusal{Premise: WellFormed}
		}
		answer, _ := g.Formula(property)
		return require(GraphAnswers, slices.Contains(Answered(e.Claim, answer, f.EvenFaulty), f))
	}
	bad := BadNodes(g, f)
	if bad == nil || f.Denied {
		return &Refusal{Premise: WellFormed}
	}
	return errors.Join(
		require(WholeGraph, g.Whole()),
		// The initial state has no node if the assumptions allow no move, and is a state all the same.
		require(SomeNode, len(g.Nodes) > 0 || !f.OfStates()),
		require(NoBadNode, !slices.ContainsFunc(g.Nodes, func(n sim.Node) bool { return bad(&n) })),
	)
}

// BadNodes returns a test for the nodes that break a safety fact, or nil if the graph cannot tell.
func BadNodes(g *explore.Graph, f Fact) func(*sim.Node) bool {
	switch f.Kind {
	case NoFault:
		return func(n *sim.Node) bool { return slices.Contains(n.Faults, f.Fault) }
	case Always, Never:
		return g.Meets(f.Condition.Formula, f.Kind == Never, f.Condition.OnMove && !f.EvenFaulty)
	}
	return nil
}

// Answered returns the facts that the answer of a graph to the formula of a claim stands for.
func Answered(c *asm.Claim, answer ctl.Answer, evenFaulty bool) []Fact {
	holds, empty := temporalFacts(c, evenFaulty)
	switch answer {
	case ctl.Holds:
		return []Fact{holds}
	case ctl.Fails:
		return []Fact{holds.Denial()}
	case ctl.Vacuous:
		return []Fact{holds, empty}
	}
	return nil
}

func temporalFacts(c *asm.Claim, evenFaulty bool) (holds, empty Fact) {
	where := " of claim " + c.ID
	if !evenFaulty {
		where += ", if no move is faulty"
	}
	holds = Fact{Name: "the formula" + where, Kind: Formula, Claim: c, EvenFaulty: evenFaulty}
	empty = Fact{Name: "no path" + where, Kind: NoFairPath, Claim: c, EvenFaulty: evenFaulty}
	return holds, empty
}
