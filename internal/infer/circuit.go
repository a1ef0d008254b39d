package infer

import (
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
)

// A circuit evaluates many terms at one point after another. It computes each shared subterm once,
// and again only if what it depends on has changed: one move changes little.
type circuit struct {
	// gates has each gate after its inputs.
	gates  []*gate
	byText map[string]*gate
	world  *sim.World
}

// A gate is a term whose subterms are the outputs of other gates.
type gate struct {
	term   asm.Term
	inputs []*gate
	output *asm.Literal
	// volatile is set if the term depends on more than its inputs and the constants.
	volatile, changed bool
}

// add returns the place where the value of t will be after each move.
func (c *circuit) add(t asm.Term) *asm.Literal { return c.gate(t).output }

func (c *circuit) gate(t asm.Term) *gate {
	if l, ok := t.(*asm.Literal); ok {
		return &gate{output: l}
	}
	text := asm.Format(t)
	if c.byText[text] != nil {
		return c.byText[text]
	}
	g := &gate{term: t, output: &asm.Literal{}}
	if _, binds := t.(*asm.Quantified); !binds {
		var args []asm.Term
		for _, sub := range asm.Subterms(t) {
			input := c.gate(*sub)
			g.inputs, args = append(g.inputs, input), append(args, input.output)
		}
		g.term = rebuild(t, args)
	}
	g.volatile = asm.NeedsOf(g.term) != 0 || len(holes(g.term)) > 0
	c.byText[text], c.gates = g, append(c.gates, g)
	return g
}

// move goes to a point, and reports whether any value has changed.
func (c *circuit) move(p point) (changed bool) {
	changed = p.world != c.world
	for _, g := range c.gates {
		stale := g.volatile || p.world != c.world
		for _, input := range g.inputs {
			stale = stale || input.changed
		}
		if g.changed = false; stale {
			v := p.value(g.term)
			g.changed, g.output.Value = g.output.Value == nil || !asm.Equal(v, g.output.Value), v
		}
		changed = changed || g.changed
	}
	c.world = p.world
	return changed
}
