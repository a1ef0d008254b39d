package sim

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/blprove/blprove/internal/asm"
)

// A generator draws values. It favours those that the program mentions.
type generator struct {
	rand  *rand.Rand
	sizes asm.Sizes
	// atoms are the symbols and elements that the rules compare with or test for.
	atoms   []asm.Value
	numbers []*big.Rat
	// wanted holds, for each position in a list, the types that the rules test it for.
	wanted map[string][]asm.Type
	taste
}

func newGenerator(m *asm.Machine, sizes asm.Sizes, r *rand.Rand) generator {
	g := generator{rand: r, sizes: sizes, atoms: []asm.Value{asm.Undef}, wanted: map[string][]asm.Type{}, taste: taste{shape: map[[2]int]asm.Type{}}}
	want := func(t asm.Term, typ asm.Type) {
		if nth, ok := t.(*asm.Operation); ok && nth.Op == asm.Nth {
			if position := asm.Format(nth.Args[1]); !slices.ContainsFunc(g.wanted[position], typ.Same) {
				g.wanted[position] = append(g.wanted[position], typ)
			}
		}
	}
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
			want(t.Term, t.Type)
			values, _ := asm.Type{Symbols: t.Type.Symbols, Universes: t.Type.Universes}.Values(sizes)
			for _, v := range values {
				mention(v)
			}
		case *asm.Operation:
			if t.Op == asm.Length || t.Op == asm.Nth {
				want(t.Args[0], asm.ListType)
			}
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

// A taste biases the draws of one run. Runs of different tastes reach more than uniform ones (swarm testing).
type taste struct {
	// lean holds the value that some Boolean inputs mostly have.
	lean map[*asm.Function]asm.Value
	// urns holds, for some inputs, their values, each as often as it is likely.
	urns map[*asm.Function][]asm.Value
	// focus, if set, holds the element of each universe that a choose takes if it can.
	focus map[*asm.Universe]int
	// favourite holds the element that is mostly drawn from some universes, so that operations collide.
	favourite map[*asm.Universe]int
	// shape holds which of the wanted types goes to each depth and position of a list.
	shape map[[2]int]asm.Type
	// reach counts the places in the rules that a run of this taste got to.
	reach int
}

func (g generator) newTaste(m *asm.Machine) taste {
	t := taste{lean: map[*asm.Function]asm.Value{}, favourite: map[*asm.Universe]int{}, shape: map[[2]int]asm.Type{}}
	for _, u := range m.Universes {
		if u.Component == nil && g.rand.IntN(2) == 0 {
			t.favourite[u] = g.rand.IntN(g.sizes.Of(u))
		}
	}
	for _, f := range m.Functions {
		if f.Role == asm.External && f.Result.Same(asm.BoolType) && g.rand.IntN(3) > 0 {
			t.lean[f] = g.value(f.Result)
		}
	}
	return t
}

// weighInputs makes some values of each small input, such as the action to take, likelier than others.
func (g *generator) weighInputs(m *asm.Machine) {
	const most = 64
	g.urns = map[*asm.Function][]asm.Value{}
	for _, f := range m.Functions {
		if f.Role != asm.External || f.Among != nil || f.Result.Numbers != nil {
			continue
		}
		values, all := f.Result.Values(g.sizes)
		if all && len(values) <= most {
			g.urns[f] = weighted(g.rand, values)
		}
	}
}

// refocus turns to other elements. A run that stays with one ballot or key for a while sees a protocol's round
// through, where uniform choices would begin many rounds and end none.
func (g *generator) refocus(m *asm.Machine) {
	g.focus = map[*asm.Universe]int{}
	for _, u := range m.Universes {
		if g.rand.IntN(4) > 0 {
			g.focus[u] = g.rand.IntN(g.sizes.Of(u))
		}
	}
}

// first returns the index of the value that a choose tries first.
func (g generator) first(values []asm.Value) int {
	i := g.rand.IntN(len(values))
	if e, ok := values[i].(asm.Element); ok {
		if index, focused := g.focus[e.Universe]; focused {
			return i - e.Index + index
		}
	}
	return i
}

// weighted repeats the items, so that a uniform pick among the result has a random bias; half of the time, none.
func weighted[T any](r *rand.Rand, items []T) []T {
	if r.IntN(2) == 0 {
		return items
	}
	var urn []T
	for _, item := range items {
		urn = append(urn, slices.Repeat([]T{item}, pick(r, []int{1, 4, 4, 8}))...)
	}
	return urn
}

func (g generator) external(loc asm.Location) asm.Value {
	if v := g.lean[loc.Func]; v != nil && g.rand.IntN(4) > 0 {
		return v
	}
	if urn := g.urns[loc.Func]; urn != nil {
		return pick(g.rand, urn)
	}
	if loc.Func.Among != nil {
		return pick(g.rand, loc.Func.Among)
	}
	return g.value(loc.Func.Result)
}

// maxNesting is how deeply lists are nested.
const maxNesting = 2

func (g generator) value(t asm.Type) asm.Value { return g.nested(t, maxNesting) }

func (g generator) nested(t asm.Type, depth int) asm.Value {
	if t.Any {
		return g.anything(depth)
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
		if index, ok := g.favourite[u]; ok && g.rand.IntN(8) > 0 {
			return asm.Element{Universe: u, Index: index}
		}
		return asm.Element{Universe: u, Index: g.rand.IntN(g.sizes.Of(u))}
	case t.Lists && (t.Numbers == nil || g.rand.IntN(2) == 0):
		return g.list(depth)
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
		// Few lists of random values get past the guards.
		typ := asm.AnyType
		if wanted := g.wanted[strconv.Itoa(len(list)+1)]; wanted != nil && g.rand.IntN(16) > 0 {
			place := [2]int{depth, len(list)}
			if g.shape[place].Empty() {
				g.shape[place] = pick(g.rand, wanted)
			}
			typ = g.shape[place]
		}
		list = append(list, g.nested(typ, depth-1))
	}
	return list
}

// duration draws a delay on one of the scales.
func (g generator) duration(w *World) *big.Rat {
	d := arithmetic(asm.Mul, pick(g.rand, g.scales(w)), big.NewRat(int64(1+g.rand.IntN(4)), 4))
	return d.Abs(d)
}

// scales lists 1, the constants that were read so far, and the literals.
func (g generator) scales(w *World) []*big.Rat {
	scales := []*big.Rat{big.NewRat(1, 1)}
	for _, a := range w.start.order {
		if n, ok := a.Value.(asm.Number); ok && a.Func.Role == asm.Static {
			scales = append(scales, n.Rat)
		}
	}
	return append(scales, g.numbers...)
}
