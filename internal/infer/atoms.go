package infer

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// An atom is a formula that a clause may use. Most are computed from the values of terms x and y.
type atom struct {
	asm.Term
	kind atomKind
	x, y int
	// member is the type for isIn; op and the index of a bound are for compares.
	member asm.Type
	bound  int
	op     asm.Op
	// summands are for sums.
	summands []summand
	// cost ranks the atoms: a clause of cheap ones is likelier to be general.
	cost int
	// relation is 1 if it compares data that the text does not, and else 0.
	relation int
	roles    roles
	// pointers counts those that it follows in a row.
	pointers   int
	quantified bool
	// guard is set if a rule or deadline tests it of the variables themselves.
	guard bool
}

type summand struct {
	term   asm.Term
	factor int64
}

type atomKind uint8

const (
	isIn     atomKind = iota // x is in member
	equals                   // x = y
	compares                 // x op y + bound, where y = -1 stands for zero
	sums                     // the total of summands op 0
	opaque                   // only the interpreter can tell
)

func (b *templater) offer(a atom, depth int) {
	if a.cost += 10 + 3*depth; len(b.atoms) < maxAtoms && b.fresh(asm.Apply(asm.Not, a.Term)) {
		if a.kind == compares || a.kind == sums || a.kind == equals && len(b.terms[a.x].held.Universes) == 0 {
			a.relation = 1
		}
		// What the rules themselves test is control, wherever it looks.
		if a.pointers = max(min(depth, 1), depthOf(a.Term)); !a.guard {
			a.roles = a.roles.behind(a.pointers, a.Term)
		}
		// A quantifier in a premise may lean on there being a least element, which no proof for all sizes knows.
		if a.quantified = isQuantified(a.Term); a.quantified {
			a.roles = a.roles.demoted()
		}
		b.atoms = append(b.atoms, a)
	}
}

func (b *templater) addAtoms(subjects []term) {
	harvested := func(terms []asm.Term, cost int, r roles) {
		for _, t := range terms {
			text := asm.Format(t)
			instances(t, subjects, func(t asm.Term, depth int) {
				b.offer(atom{Term: t, kind: opaque, cost: cost, roles: r, guard: depth == 0 && b.harvest.guards[text]}, depth)
			})
		}
	}
	harvested(b.harvest.atoms, 0, controls)
	for i, t := range b.terms[len(b.vars):] {
		b.addMemberships(len(b.vars)+i, t)
	}
	harvested(b.harvest.phases, 2, roles{negative: control})
	harvested(b.harvest.compounds, 3, conclusions)
	b.addEquations()
	if b.sums {
		b.addSums(subjects)
	}
	b.chooseBounds()
	for i, x := range b.terms {
		b.addComparisons(i, -1)
		for j, y := range b.terms[:i] {
			if min(x.depth, y.depth) > 0 || i < len(b.vars) {
				continue
			}
			if b.meet(x, y) {
				r := fact
				if len(x.held.Universes) > 0 && j < len(b.vars) {
					r = controls
				} else if len(x.held.Universes) > 0 && (len(b.vars) > 1 || x.depth+y.depth == 0) || isCounter(x) && isCounter(y) {
					r.negative = conclusion
				}
				b.offer(atom{Term: asm.Apply(asm.Eq, x.Term, y.Term), kind: equals, x: i, y: j, cost: 1, roles: r}, x.depth+y.depth)
			}
			if b.kin(x, y) {
				b.addComparisons(i, j)
				b.addComparisons(j, i)
			}
		}
	}
}

func (b *templater) addMemberships(i int, t term) {
	in := func(member asm.Type) {
		var test asm.Term = &asm.Member{Term: t.Term, Type: member}
		if values, all := member.Values(nil); t.declared.Same(asm.BoolType) {
			test = t.Term
		} else if all && len(values) == 1 {
			test = asm.Apply(asm.Eq, t.Term, asm.Constant(values[0]))
		}
		r := controls
		if isValueTest(test) {
			r = conclusions
		}
		if !member.Empty() && !member.Covers(t.declared) {
			b.offer(atom{Term: test, kind: isIn, x: i, member: member, roles: r}, t.depth)
		}
	}
	if t.declared.Same(asm.BoolType) {
		in(asm.TypeOf(asm.True))
		return
	}
	if !isRead(t.Term) {
		return // what matters of a part of a list is in the rules
	}
	const few = 8
	symbols := slices.Concat(t.held.Symbols, t.declared.Symbols)
	if t.declared.Any || t.depth > 0 {
		symbols = append(slices.Clip(t.held.Symbols), asm.Undef)
	}
	for _, s := range symbols {
		in(asm.TypeOf(s))
	}
	for _, u := range t.held.Universes {
		in(asm.Type{Universes: []*asm.Universe{u}})
	}
	if t.held.Numbers == nil {
		in(t.held)
		in(t.held.Defined())
	} else if numbers, all := (asm.Type{Numbers: t.declared.Numbers}).Values(nil); all && len(numbers) <= few {
		for _, v := range numbers {
			in(asm.TypeOf(v))
		}
	}
}

// meet reports whether two terms are ever equal in a way that their other atoms do not express.
func (b *templater) meet(x, y term) bool {
	if x.held.Same(asm.BoolType) || x.held.Numbers != nil && !x.declared.Any && !b.kin(x, y) {
		return false
	}
	// Values that are rarely equal are so by chance.
	both, equal := 0, 0
	for i, v := range x.values {
		if v != asm.Undef && y.values[i] != asm.Undef && v != asm.False {
			if both++; asm.Equal(v, y.values[i]) {
				equal++
			}
		}
	}
	if equal > 0 && (2*equal > both || !x.declared.Any && !y.declared.Any) {
		return true
	}
	return len(x.held.Universes) > 0 && x.held.Defined().Same(y.held.Defined()) && x.depth+y.depth == 0
}
