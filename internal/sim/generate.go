package sim

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A generator draws values. It favours those that the program mentions.
type generator struct {
	rand  *rand.Rand
	sizes asm.Sizes
	// atoms are the symbols and elements that the rules compare with or test for.
	atoms   []asm.Value
	numbers []*big.Rat
}

func newGenerator(m *asm.Machine, sizes asm.Sizes, r *rand.Rand) generator {
	g := generator{rand: r, sizes: sizes, atoms: []asm.Value{asm.Undef}}
	mention := func(v asm.Value) {
		if n, ok := v.(asm.Number); ok {
			g.numbers = append(g.numbers, n.Rat)
		} else if v != asm.Undef && v != asm.True && v != asm.False {
			g.atoms = append(g.atoms, v)
		}
	}
	w := asm.Walker{OnTerm: func(p *asm.Term) {
		switch t := (*p).(type) {
		case *asm.Member:
			values, _ := asm.Type{Symbols: t.Type.Symbols, Universes: t.Type.Universes}.Values(sizes)
			for _, v := range values {
				mention(v)
			}
		case *asm.Operation:
			for _, a := range t.Args {
				if l, ok := a.(*asm.Literal); ok && t.Op != asm.Nth {
					mention(l.Value)
				}
			}
		}
	}}
	w.Program(m)
	for _, d := range m.Deadlines {
		w.Term(&d.Bound)
	}
	for _, a := range m.Assumptions {
		w.Term(&a.Formula)
	}
	return g
}

func (g generator) value(t asm.Type) asm.Value {
	if t.Any {
		return g.anything(2)
	}
	n := len(t.Symbols) + len(t.Universes)
	extra := 0
	if t.Numbers != nil || t.Lists {
		extra = n + 1
	}
	switch i := g.rand.IntN(n + extra); {
	case i < len(t.Symbols):
		return t.Symbols[i]
	case i < n:
		u := t.Universes[i-len(t.Symbols)]
		return asm.Element{Universe: u, Index: g.rand.IntN(g.sizes.Of(u))}
	case t.Lists && (t.Numbers == nil || g.rand.IntN(2) == 0):
		return g.list(2)
	}
	return g.number(t.Numbers)
}

func (g generator) number(n *asm.Numbers) asm.Value {
	if count, ok := n.Count(); ok {
		return asm.Number{Rat: new(big.Rat).SetInt(new(big.Int).Add(n.Lo, big.NewInt(int64(g.rand.IntN(count)))))}
	}
	x := big.NewRat(int64(g.rand.IntN(7)-1), 1)
	switch g.rand.IntN(8) {
	case 0:
		x.SetInt64(int64(g.rand.IntN(201) - 100))
	case 1, 2:
		if len(g.numbers) > 0 {
			x.Add(pick(g.rand, g.numbers), big.NewRat(int64(g.rand.IntN(3)-1), 1))
		}
	case 3:
		if n.Real {
			x.Quo(x, big.NewRat(2, 1))
		}
	}
	if t := (asm.Type{Numbers: n}); !t.Has(asm.Number{Rat: x}) {
		return firstValue(t)
	}
	return asm.Number{Rat: x}
}

func (g generator) anything(depth int) asm.Value {
	switch i := g.rand.IntN(10); {
	case i < 1+4*depth:
		return g.list(depth)
	case i == 9 && depth > 0:
		return g.number(asm.IntType.Numbers)
	}
	return pick(g.rand, g.atoms)
}

func (g generator) list(depth int) asm.Value {
	list := asm.List{}
	for n := pick(g.rand, []int{0, 1, 1, 1, 2, 2, 2, 2, 2, 3}); len(list) < n && depth > 0; {
		list = append(list, g.anything(depth-1))
	}
	return list
}

// vary redraws one part of a value.
func (g generator) vary(v asm.Value, t asm.Type) asm.Value {
	list, ok := v.(asm.List)
	if !ok || len(list) == 0 {
		return g.value(t)
	}
	list = slices.Clone(list)
	i := g.rand.IntN(len(list))
	if inner, ok := list[i].(asm.List); ok && len(inner) > 0 && g.rand.IntN(3) > 0 {
		list[i] = g.vary(inner, asm.AnyType)
	} else if ok {
		list[i] = g.list(1)
	} else {
		list[i] = g.anything(g.rand.IntN(2))
	}
	return list
}

// duration draws a delay on the scale of the constants that were read so far, or of the literals.
func (g generator) duration(w *World) *big.Rat {
	scales := []*big.Rat{big.NewRat(1, 1)}
	for _, a := range w.start.order {
		if n, ok := a.Value.(asm.Number); ok && a.Func.Role == asm.Static {
			scales = append(scales, n.Rat)
		}
	}
	scale := pick(g.rand, append(scales, g.numbers...))
	d := arithmetic(asm.Mul, scale, big.NewRat(int64(1+g.rand.IntN(4)), 4))
	return d.Abs(d)
}
