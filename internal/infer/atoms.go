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
	reads  []*asm.Read
	// cost ranks the atoms: a clause of cheap ones is likelier to be general.
	cost int
	// relation is 1 if it compares data that the text does not, and else 0.
	relation int
	roles    roles
}

// A role is what a guarded clause may do with a literal.
type role uint8

const (
	unused role = iota
	// A conclusion is the one literal of a guarded clause that may be about data.
	conclusion
	// A control literal tests what the machine itself branches on, and may stand anywhere.
	control
)

// roles holds the role of an atom in a clause, and that of its negation.
type roles struct{ positive, negative role }

var (
	controls = roles{control, control}
	// A fact says something only if it is true: a comparison is also false of undef, and two data mostly differ.
	fact = roles{positive: conclusion}
)

type atomKind uint8

const (
	isIn     atomKind = iota // x is in member
	equals                   // x = y
	compares                 // x op y + bound, where y = -1 stands for zero
	opaque                   // only the interpreter can tell
)

func (b *templater) offer(a atom, depth int) {
	if a.cost += 10 + 3*depth; len(b.atoms) < maxAtoms && b.fresh(asm.Apply(asm.Not, a.Term)) {
		if a.kind == compares || a.kind == equals && len(b.terms[a.x].held.Universes) == 0 {
			a.relation = 1
		}
		a.reads = readsOf(a.Term)
		if depth > 0 {
			a.roles = roles{min(a.roles.positive, conclusion), min(a.roles.negative, conclusion)}
		}
		b.atoms = append(b.atoms, a)
	}
}

func (b *templater) addAtoms(subjects []term) {
	for i, t := range b.terms[len(b.vars):] {
		b.addMemberships(len(b.vars)+i, t)
	}
	harvested := func(terms []asm.Term, cost int, r roles) {
		for _, t := range terms {
			instances(t, subjects, func(t asm.Term, depth int) { b.offer(atom{Term: t, kind: opaque, cost: cost, roles: r}, depth) })
		}
	}
	harvested(b.harvest.atoms, 0, controls)
	harvested(b.harvest.phases, 2, roles{negative: control})
	harvested(b.harvest.compounds, 3, roles{conclusion, conclusion})
	b.addEquations()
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
				} else if len(x.held.Universes) > 0 && len(b.vars) > 1 || isCounter(x) && isCounter(y) {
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
		if !member.Empty() && !member.Covers(t.declared) {
			b.offer(atom{Term: test, kind: isIn, x: i, member: member, roles: controls}, t.depth)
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

func (b *templater) kin(x, y term) bool {
	family := func(t term) (f *asm.Function, numeric bool) {
		if read, ok := t.Term.(*asm.Read); ok {
			f = read.Func
		}
		return b.harvest.family(f), t.held.Numbers != nil && t.declared.Numbers != nil
	}
	f, ok := family(x)
	g, also := family(y)
	return ok && also && f == g
}

// chooseBounds takes zero, the machine's durations, and then their sums and differences, but only one of equal ones.
func (b *templater) chooseBounds() {
	const maxBounds = 12
	seen := map[string]bool{}
	consider := func(t asm.Term) {
		var values []asm.Value
		for _, p := range b.points {
			n, ok := p.value(t).(asm.Number)
			if !ok || n.Rat.Sign() < 0 {
				return
			}
			values = append(values, n)
		}
		if id := asm.Join(values); !seen[id] && len(b.bounds) < maxBounds {
			seen[id], b.bounds = true, append(b.bounds, t)
		}
	}
	consider(asm.Constant(asm.Int(0)))
	for _, f := range b.m.Functions {
		if f.Role == asm.Static && len(f.Params) == 0 {
			consider(&asm.Read{Func: f})
		}
	}
	for _, d := range b.harvest.durations {
		consider(d)
	}
	simple := slices.Clone(b.bounds[1:])
	for _, op := range []asm.Op{asm.Add, asm.Sub} {
		for i, x := range simple {
			for j, y := range simple {
				if isLiteral(x) == isLiteral(y) && (j < i || op == asm.Sub) && isSimple(x) && isSimple(y) {
					consider(asm.Apply(op, x, y))
				}
			}
		}
	}
}

func isLiteral(t asm.Term) bool {
	_, ok := t.(*asm.Literal)
	return ok
}

// isSimple reports whether t is a literal or a parameter, and not made of those.
func isSimple(t asm.Term) bool {
	if use, ok := t.(*asm.Use); ok {
		return isSimple(use.Derived.Body)
	}
	_, composite := t.(*asm.Operation)
	return !composite
}

func (b *templater) addComparisons(i, j int) {
	x := b.terms[i]
	if x.held.Numbers == nil || x.declared.Numbers == nil {
		return
	}
	for k, bound := range b.bounds {
		right, depth := bound, x.depth
		if j >= 0 {
			if right, depth = b.terms[j].Term, depth+b.terms[j].depth; k > 0 {
				right = asm.Apply(asm.Add, right, bound)
			}
		}
		// Counters go with whole numbers, and times with each other.
		whole := !x.declared.Numbers.Real
		if k > 0 && (whole && !isWhole(bound) || !whole && j < 0 && b.m.Timed || !whole && isLiteral(bound) && b.m.Timed && !b.harvest.literalTimes) {
			continue
		}
		// A comparison is false of undef, so it is not always the negation of its opposite.
		total := isNumeric(x) && (j < 0 || isNumeric(b.terms[j]))
		for _, op := range []asm.Op{asm.Gt, asm.Ge, asm.Lt, asm.Le} {
			redundant := whole && k > 0 && isLiteral(bound) && (op == asm.Ge || op == asm.Lt)
			if upper := op == asm.Lt || op == asm.Le; redundant || upper && (total || k == 0 && j >= 0) {
				continue
			}
			r := fact
			if total {
				r.negative = conclusion
			}
			b.offer(atom{Term: asm.Apply(op, x.Term, right), kind: compares, op: op, x: i, y: j, bound: k, cost: 2 + min(k, 2), roles: r}, depth)
		}
	}
}

func isCounter(t term) bool { return asm.IntType.Covers(t.declared) }

func isNumeric(t term) bool { return asm.RealType.Covers(t.declared) && t.depth == 0 }

// isWhole reports whether a bound is made of integers only.
func isWhole(bound asm.Term) bool {
	whole := true
	w := asm.Walker{OnTerm: func(p *asm.Term) {
		if read, ok := (*p).(*asm.Read); ok && read.Func.Result.Covers(asm.RealType) {
			whole = false
		}
	}}
	w.Term(&bound)
	return whole
}
