package starts

import (
	"maps"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A group is assumptions on the initial state that share no function with the others.
type group struct {
	// m has only these assumptions, the functions that they read, and no rules.
	m *asm.Machine
	// universes are the open ones that they mention.
	universes []*asm.Universe
}

func groupsOf(m *asm.Machine) []*group {
	var parts []footprint
	for _, a := range m.Assumptions {
		if a.Scope == asm.EveryMove {
			continue
		}
		joined := footprintOf(a)
		var apart []footprint
		for _, other := range parts {
			if joined.meets(other) {
				joined.absorb(other)
			} else {
				apart = append(apart, other)
			}
		}
		parts = append(apart, joined)
	}
	groups := make([]*group, len(parts))
	for i, p := range parts {
		groups[i] = p.group(m)
	}
	return groups
}

func (g *group) obstacle() *Obstacle {
	o := &Obstacle{Universes: g.universes}
	for _, a := range g.m.Assumptions {
		o.Assumptions = append(o.Assumptions, a.Name)
	}
	o.Assumptions = slices.Compact(o.Assumptions)
	return o
}

// A footprint is some assumptions with all that they depend on.
type footprint struct {
	assumptions map[*asm.Assumption]bool
	functions   map[*asm.Function]bool
	types       asm.Type
}

func footprintOf(a *asm.Assumption) footprint {
	p := footprint{assumptions: map[*asm.Assumption]bool{a: true}, functions: map[*asm.Function]bool{}}
	var w asm.Walker
	w.OnTerm = func(place *asm.Term) {
		switch t := (*place).(type) {
		case *asm.Quantified:
			p.bind(t.Vars)
		case *asm.Read:
			if !p.functions[t.Func] {
				p.functions[t.Func] = true
				p.bind(t.Func.Params)
				p.mention(t.Func.Result)
				w.Term(&t.Func.Init)
			}
		}
	}
	w.Term(&a.Formula)
	return p
}

func (p *footprint) bind(vars []*asm.Variable) {
	for _, v := range vars {
		p.mention(v.Type)
	}
}

func (p *footprint) mention(t asm.Type) { p.types = p.types.Union(t) }

func (p *footprint) meets(other footprint) bool {
	for f := range other.functions {
		if p.functions[f] {
			return true
		}
	}
	return false
}

func (p *footprint) absorb(other footprint) {
	maps.Copy(p.assumptions, other.assumptions)
	maps.Copy(p.functions, other.functions)
	p.mention(other.types)
}

func (p *footprint) group(m *asm.Machine) *group {
	bare := &asm.Machine{Name: m.Name, Files: m.Files, Universes: m.Universes, Symbols: m.Symbols, Timed: m.Timed}
	bare.Assumptions = slices.DeleteFunc(slices.Clone(m.Assumptions), func(a *asm.Assumption) bool { return !p.assumptions[a] })
	bare.Functions = slices.DeleteFunc(slices.Clone(m.Functions), func(f *asm.Function) bool { return !p.functions[f] })
	for _, mod := range m.Modules {
		bare.Modules = append(bare.Modules, &asm.Module{Pos: mod.Pos, Name: mod.Name, Pool: mod.Pool, Body: &asm.Block{}})
	}
	g := &group{m: bare}
	for _, u := range m.Open() {
		// A list can hold any element.
		if p.types.Any || p.types.Lists || slices.Contains(p.types.Universes, u) {
			g.universes = append(g.universes, u)
		}
	}
	return g
}
