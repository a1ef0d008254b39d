package separation

import (
	"slices"

	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/finite"
	"github.com/blprove/blprove/internal/logic"
)

// A sort is what a variable of a lemma ranges over: a universe, or the integers.
type sort struct {
	id  int
	typ asm.Type
	// universe is nil for the integers, and open for a universe of fixed size.
	universe *asm.Universe
	open     *logic.Sort
	// central is set if the state is about its elements, or they are sets of those.
	central bool
}

// An atom is a formula about states, with a variable of some sort in each of its holes.
type atom struct {
	id      int
	formula asm.Term
	params  []*asm.Variable
	sorts   []*sort
	// cost is higher for what is less likely to be part of a proof.
	cost int
	// existential is set if it says that something exists. A cube has variables for that, so it only denies such an atom.
	existential bool
	static      bool
	// exotic is set if few proofs need the like.
	exotic bool
	// member is the hole of a membership that is for the element, and else -1.
	member int
	// lambdas holds its encodings, by the elements of fixed universes in its holes.
	lambdas map[[maxArity]int]logic.Lambda
}

func (a *atom) derived() bool {
	_, is := a.formula.(*asm.Use)
	return is
}

const maxArity = 5

// A vocabulary is the atoms that lemmas are made of.
type vocabulary struct {
	m        *asm.Machine
	encoding *encode.Encoding
	sizes    asm.Sizes
	slice    *finite.Slice
	harvest  *harvest
	sorts    []*sort
	atoms    []*atom
	// texts holds each atom in print, with its holes numbered.
	texts map[string]bool
}

func newVocabulary(p Problem, slice *finite.Slice) *vocabulary {
	v := &vocabulary{m: p.Machine, encoding: p.Encoding, sizes: p.Sizes, slice: slice, harvest: harvestOf(p.Machine), texts: map[string]bool{}}
	v.addSorts()
	for _, seed := range p.Seeds {
		v.add(&atom{formula: seed, cost: seedCost, existential: true})
	}
	h := v.harvest
	terms := v.terms(h)
	v.addDerived()
	v.addRelations(terms)
	v.addComparisons(terms, h)
	simple := slices.Clone(v.atoms)
	v.findCentral()
	v.addProjections()
	v.addQuorums(h.memberships, simple)
	for _, formula := range h.quantified {
		v.addBorrowed(formula)
	}
	for _, a := range v.atoms {
		a.exotic = a.exotic || a.static && a.existential || slices.ContainsFunc(a.sorts, func(s *sort) bool { return !s.central })
	}
	return v
}

func (v *vocabulary) findCentral() {
	for _, a := range v.atoms {
		for _, s := range a.sorts {
			s.central = s.central || !a.static && a.cost == plainCost && !a.derived()
		}
	}
	for _, a := range v.atoms {
		if a.member >= 0 && a.sorts[a.member].central {
			a.sorts[1-a.member].central = true
		}
	}
}

func (v *vocabulary) addSorts() {
	for _, u := range v.m.Universes {
		open := v.encoding.Sort(u)
		if open == nil || slices.Contains(v.slice.Sorts(), open) {
			v.sorts = append(v.sorts, &sort{len(v.sorts), asm.Type{Universes: []*asm.Universe{u}}, u, open, false})
		}
	}
	var indices asm.Type
	for _, f := range v.m.Functions {
		for _, p := range f.Params {
			if n := p.Type.Numbers; n != nil && !few(n) {
				indices = indices.Union(asm.Type{Numbers: &asm.Numbers{Lo: n.Lo}})
			}
		}
	}
	if indices.Empty() || !slices.Contains(v.slice.Sorts(), logic.Int) {
		return
	}
	typ := asm.Type{Numbers: &asm.Numbers{Lo: asm.Int(0).Rat.Num()}}
	if !typ.Covers(indices) {
		typ = asm.IntType
		v.slice.AllowNegative()
	}
	v.sorts = append(v.sorts, &sort{len(v.sorts), typ, nil, logic.Int, false})
}

// few reports whether some numbers are better named one by one than by a variable.
func few(n *asm.Numbers) bool {
	count, finite := n.Count()
	return finite && count <= 4
}

// sortsIn lists the sorts that a type has values of.
func (v *vocabulary) sortsIn(t asm.Type) []*sort {
	return slices.DeleteFunc(slices.Clone(v.sorts), func(s *sort) bool {
		return !t.Meets(s.typ) || s.universe == nil && t.Numbers != nil && few(t.Numbers)
	})
}

// add enters an atom, unless it is known or has no circuit. The type of each free variable must be that of a sort.
func (v *vocabulary) add(a *atom) {
	a.params = asm.FreeVariables(a.formula)
	if len(a.params) > maxArity || asm.NeedsOf(a.formula)&(asm.NeedsMove|asm.NeedsTime) != 0 {
		return
	}
	for _, p := range a.params {
		a.sorts = append(a.sorts, v.sortsIn(p.Type)[0])
	}
	text := asm.Format(newNamer(nil).close(a.params, a.formula))
	a.id, a.static, a.lambdas = len(v.atoms), asm.NeedsOf(a.formula) == 0, map[[maxArity]int]logic.Lambda{}
	if v.texts[text] || !v.slice.Covers(v.lambda(a, make([]int, len(a.params))).Body) {
		return
	}
	a.member = v.harvest.member(a.formula)
	v.texts[text] = true
	v.atoms = append(v.atoms, a)
}

// lambda encodes an atom for the elements at some places. Its parameters are the holes of open sorts.
func (v *vocabulary) lambda(a *atom, places []int) logic.Lambda {
	var key [maxArity]int
	for i, s := range a.sorts {
		if s.open == nil {
			key[i] = places[i]
		}
	}
	if l, known := a.lambdas[key]; known {
		return l
	}
	var open []*asm.Variable
	formula := a.formula
	for i, s := range a.sorts {
		if s.open != nil {
			open = append(open, a.params[i])
		} else {
			formula = &asm.Binding{Var: a.params[i], Value: asm.Constant(asm.Element{Universe: s.universe, Index: key[i]}), Body: formula}
		}
	}
	a.lambdas[key] = v.encoding.Lambda(open, formula)
	return a.lambdas[key]
}
