// Package explore builds the state graphs of a machine with one agent and no time, a slice for each claim, and
// shares them among the claims. What a claim sees depends only on the moves that it asks for, not on how far
// others have taken the graph.
package explore

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/ctl"
	"github.com/blprove/blprove/internal/sim"
)

// True is an atom of every view.
var True = asm.Constant(asm.True)

// A graph grows in stages, each with four times the moves of the one before.
const firstStage, growth = 1 << 10, 4

// A View is the state graph of a slice of the machine. It is safe for concurrent use.
type View struct {
	whole, slice *asm.Machine
	// faults is set if the slice ends its runs where the machine does.
	faults bool
	atoms  []asm.Term
	index  map[asm.Term]int

	// turn is held while the graph is in use. Unlike a mutex, it can be waited for with a context.
	turn   chan struct{}
	graph  *sim.Kripke
	stages []*Graph
}

// A Plan gives each claim a view with the machine's faults, and then a smaller one without them if there is one.
type Plan map[*asm.Claim][]*View

// NewPlan slices a machine for each of its claims.
func NewPlan(ctx context.Context, m *asm.Machine) (Plan, error) {
	common := []asm.Term{True}
	for _, f := range m.Fairness {
		common = append(append(common, f.If...), f.Then)
	}
	plan, shared := Plan{}, map[string]*View{}
	for _, c := range m.Claims {
		atoms := slices.Concat(atomsOf(c.Property), common)
		_, aboutFaults := c.Property.(asm.Builtin)
		for _, faults := range []bool{true, false} {
			if ctx.Err() != nil || !faults && aboutFaults {
				break
			}
			slice := m.Slice(atoms, faults)
			key := functionsOf(slice)
			if shared[key] == nil {
				shared[key] = &View{whole: m, slice: slice, faults: faults, index: map[asm.Term]int{}, turn: make(chan struct{}, 1)}
			}
			v := shared[key]
			v.label(atoms)
			if !slices.Contains(plan[c], v) {
				plan[c] = append(plan[c], v)
			}
		}
	}
	return plan, ctx.Err()
}

// atomsOf lists the terms that a graph must be labelled with for a property.
func atomsOf(p asm.Property) (atoms []asm.Term) {
	switch p := p.(type) {
	case *asm.Safety:
		for _, c := range p.Clauses {
			atoms = append(atoms, c.Formula)
			if c.Premise != nil {
				atoms = append(atoms, c.Premise.Formula)
			}
		}
	case *asm.Temporal:
		return p.Formula.Atoms()
	}
	return atoms
}

func functionsOf(m *asm.Machine) string {
	var key strings.Builder
	for _, f := range m.Functions {
		key.WriteString(f.Name + "\n")
	}
	return key.String()
}

func (v *View) label(atoms []asm.Term) {
	for _, atom := range atoms {
		if _, known := v.index[atom]; !known {
			v.index[atom] = len(v.atoms)
			v.atoms = append(v.atoms, atom)
		}
	}
}

// HasFaults reports whether the view ends its runs where the machine does. If not, it has more runs.
func (v *View) HasFaults() bool { return v.faults }

// A Graph is a view as far as it was explored at one stage.
type Graph struct {
	*ctl.Checker
	view *View
	// Finished is set if there is no more to explore. Unless there is an obstacle, the graph is then whole.
	Finished bool
}

// With explores the view until it has cost about so many moves, and calls use with the graph.
func (v *View) With(ctx context.Context, moves int, use func(*Graph) error) error {
	select {
	case v.turn <- struct{}{}:
		defer func() { <-v.turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	for stage, cost := 0, firstStage; ; stage, cost = stage+1, cost*growth {
		if stage == len(v.stages) {
			if err := v.grow(ctx, cost); err != nil {
				return err
			}
		}
		g := v.stages[stage]
		if g.Finished || cost >= moves {
			return use(g)
		}
	}
}

func (v *View) grow(ctx context.Context, moves int) error {
	if v.graph == nil {
		v.graph = sim.NewKripke(v.slice, v.atoms)
	}
	v.graph.Explore(ctx, moves)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	snapshot := &sim.Kripke{Nodes: slices.Clip(v.graph.Nodes), Explored: slices.Clone(v.graph.Explored), Obstacle: v.graph.Obstacle}
	v.stages = append(v.stages, &Graph{ctl.New(snapshot, v.index, v.slice.Fairness), v, v.graph.Finished()})
	return nil
}

// Whole reports whether the graph has every state.
func (g *Graph) Whole() bool { return g.Finished && g.Obstacle == nil }

// Extent says how far the graph has come.
func (g *Graph) Extent() string {
	switch {
	case g.Obstacle != nil:
		return "the state graph cannot be built: " + g.Obstacle.Error()
	case g.Finished:
		return "a faulty move ends the run that would decide it, or the graph is too large for the formula"
	}
	return fmt.Sprintf("the state graph has more than the %d states that were found", len(g.Explored))
}

// Meets returns a test for the nodes at which a condition has a truth value, or nil if the graph cannot tell.
// With completing set, only nodes with a move that is not faulty count.
func (g *Graph) Meets(formula asm.Term, value, completing bool) func(*sim.Node) bool {
	atom, labelled := g.view.index[formula]
	if !labelled {
		return nil
	}
	return func(n *sim.Node) bool { return n.Has(atom) == value && (!completing || len(n.Next) > 0) }
}

// Formula decides a temporal property at the initial nodes.
func (g *Graph) Formula(p *asm.Temporal) (ctl.Answer, sim.Path) {
	if p.Linear {
		return g.CheckLinear(p.Formula)
	}
	return g.Check(p.Formula)
}

// Run replays a path on the whole machine. It returns nil if a fault that the slice does not have comes first.
func (g *Graph) Run(ctx context.Context, path sim.Path) (*sim.Execution, error) {
	x, err := g.view.graph.Follow(ctx, path, g.view.whole)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil && g.view.faults:
		return nil, fmt.Errorf("a path of the state graph of %s does not replay: %w", g.view.whole.Name, err)
	}
	return x, nil
}
