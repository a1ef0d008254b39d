package engine

import "github.com/blprove/blprove/internal/asm"

// extent estimates how large one step of a machine is at some sizes: its locations, and the terms of its rules and
// assumptions with every quantifier written out.
func extent(m *asm.Machine, sizes asm.Sizes) float64 {
	g := gauge{sizes, map[*asm.Derived]float64{}, map[*asm.Macro]float64{}}
	total := 1.0
	for _, f := range m.Functions {
		total += g.tuples(f.Params)
	}
	for _, a := range m.Assumptions {
		total += g.term(a.Formula)
	}
	for _, mod := range m.Modules {
		total += float64(sizes.Of(mod.Pool)) * g.rule(mod.Body)
	}
	return total
}

type gauge struct {
	sizes   asm.Sizes
	derived map[*asm.Derived]float64
	macros  map[*asm.Macro]float64
}

// tuples counts only the elements of universes, since nothing else depends on the sizes.
func (g gauge) tuples(vars []*asm.Variable) float64 {
	count := 1.0
	for _, v := range vars {
		elements := 0
		for _, u := range v.Type.Universes {
			elements += g.sizes.Of(u)
		}
		count *= float64(max(elements, 1))
	}
	return count
}

func (g gauge) term(t asm.Term) float64 {
	total := 1.0
	for _, sub := range asm.Subterms(t) {
		total += g.term(*sub)
	}
	switch t := t.(type) {
	case *asm.Quantified:
		total *= g.tuples(t.Vars)
	case *asm.Use:
		if g.derived[t.Derived] == 0 {
			g.derived[t.Derived] = g.term(t.Derived.Body)
		}
		total += g.derived[t.Derived]
	}
	return total
}

func (g gauge) rule(r asm.Rule) float64 {
	terms, rules := asm.Parts(r)
	own, below := 1.0, 0.0
	for _, t := range terms {
		own += g.term(*t)
	}
	for _, sub := range rules {
		below += g.rule(*sub)
	}
	switch r := r.(type) {
	case *asm.Choose:
		own *= g.tuples(r.Vars)
	case *asm.Forall:
		return (own + below) * g.tuples(r.Vars)
	case *asm.Call:
		if g.macros[r.Macro] == 0 {
			g.macros[r.Macro] = g.rule(r.Macro.Body)
		}
		below += g.macros[r.Macro]
	}
	return own + below
}
