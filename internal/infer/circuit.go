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
	// readers holds the gates that read a function, and timed those that read the time.
	readers map[*asm.Function][]*gate
	timed   []*gate
	// bound holds the gates with a free variable.
	bound []*gate
	at    point
}

// A gate is a term whose subterms are the outputs of other gates.
type gate struct {
	term   asm.Term
	output *asm.Literal
	users  []*gate
	// stale is set while the output awaits its next value, and changed if the last move has changed it.
	stale, changed bool
	// volatile is set if it ranges over an infinite type, whose likely values come from the whole state.
	volatile bool
}

func newCircuit() circuit {
	return circuit{byText: map[string]*gate{}, readers: map[*asm.Function][]*gate{}}
}

// gate returns the gate whose output will be the value of t after each move.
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
			input.users = append(input.users, g)
			args = append(args, input.output)
		}
		g.term = rebuild(t, args)
	}
	c.watch(g)
	c.byText[text] = g
	c.gates = append(c.gates, g)
	return g
}

// watch notes what a gate depends on besides its inputs.
func (c *circuit) watch(g *gate) {
	w := asm.Walker{OnTerm: func(p *asm.Term) {
		switch t := (*p).(type) {
		case asm.Now:
			c.timed = append(c.timed, g)
		case *asm.Read:
			c.readers[t.Func] = append(c.readers[t.Func], g)
		case *asm.Quantified:
			for _, v := range t.Vars {
				g.volatile = g.volatile || v.Type.Any || v.Type.Lists || v.Type.Numbers != nil
			}
		}
	}}
	w.Term(&g.term)
	if len(holes(g.term)) > 0 {
		c.bound = append(c.bound, g)
	}
}

// move goes to a point, and reports whether any value has changed.
func (c *circuit) move(p point) (changed bool) {
	c.invalidate(p)
	c.at = p
	for _, g := range c.gates {
		g.changed = false
		if !g.stale && !g.volatile {
			continue
		}
		g.stale = false
		v := p.value(g.term)
		if g.output.Value == nil || !asm.Equal(v, g.output.Value) {
			g.output.Value = v
			g.changed, changed = true, true
			markStale(g.users)
		}
	}
	return changed
}

// invalidate marks the gates that read something in which p differs from the last point.
func (c *circuit) invalidate(p point) {
	if p.world != c.at.world {
		markStale(c.gates)
		return
	}
	if p.env != c.at.env {
		markStale(c.bound)
	}
	if p.state.Time != c.at.state.Time {
		markStale(c.timed)
	}
	for f := range sim.Differences(c.at.state, p.state) {
		markStale(c.readers[f])
	}
}

func markStale(gates []*gate) {
	for _, g := range gates {
		g.stale = true
	}
}
