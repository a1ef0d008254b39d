package infer

import (
	"encoding/binary"
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// An atom is a formula that a clause may use. Most are computed from the values of terms x and y.
type atom struct {
	asm.Term
	kind atomKind
	x, y int
	// member is the type for isIn, and bound the index of the bound for exceeds and reaches.
	member asm.Type
	bound  int
	reads  []*asm.Read
	// cost ranks the atoms: a clause of cheap ones is likelier to be general.
	cost int
	// relation is 1 if it compares data that the text does not, and else 0.
	relation int
}

type atomKind uint8

const (
	isIn    atomKind = iota // x is in member
	equals                  // x = y
	exceeds                 // x > y + bound, where y = -1 stands for zero
	reaches                 // x >= y + bound
	opaque                  // only the interpreter can tell
)

func (b *templater) offer(a atom, depth int) {
	if a.cost += 10 + 3*depth; len(b.atoms) < maxAtoms && b.fresh(asm.Apply(asm.Not, a.Term)) {
		if a.kind == exceeds || a.kind == reaches || a.kind == equals && len(b.terms[a.x].held.Universes) == 0 {
			a.relation = 1
		}
		a.reads = readsOf(a.Term)
		b.atoms = append(b.atoms, a)
	}
}

func (b *templater) addAtoms(subjects []term) {
	for i, t := range b.terms[len(b.vars):] {
		b.addMemberships(len(b.vars)+i, t)
	}
	for _, t := range b.harvest.atoms {
		instances(t, subjects, func(t asm.Term, depth int) { b.offer(atom{Term: t, kind: opaque}, depth) })
	}
	b.addEquations()
	b.chooseBounds()
	for i, x := range b.terms {
		b.addComparisons(i, -1)
		for j, y := range b.terms[:i] {
			if min(x.depth, y.depth) > 0 || i < len(b.vars) {
				continue
			}
			if b.meet(x, y) {
				b.offer(atom{Term: asm.Apply(asm.Eq, x.Term, y.Term), kind: equals, x: i, y: j, cost: 1}, x.depth+y.depth)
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
			b.offer(atom{Term: test, kind: isIn, x: i, member: member}, t.depth)
		}
	}
	if t.declared.Same(asm.BoolType) {
		in(asm.TypeOf(asm.True))
		return
	}
	if !isRead(t.Term) {
		return // what matters of a part of a list is in the rules
	}
	const few = 4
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
	if n := t.held.Numbers; n == nil {
		in(t.held)
		in(t.held.Defined())
	} else if numbers, all := (asm.Type{Numbers: n}).Values(nil); all && len(numbers) <= few && !t.declared.Covers(asm.RealType) {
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
		b.offer(atom{Term: asm.Apply(asm.Gt, x.Term, right), kind: exceeds, x: i, y: j, bound: k, cost: 2 + min(k, 2)}, depth)
		if !whole || k == 0 || !isLiteral(bound) {
			b.offer(atom{Term: asm.Apply(asm.Ge, x.Term, right), kind: reaches, x: i, y: j, bound: k, cost: 2 + min(k, 2)}, depth)
		}
	}
}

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

// A row is a set of atoms.
type row []uint64

func (r row) has(i int) bool { return r[i/64]>>(i%64)&1 == 1 }
func (r row) add(i int)      { r[i/64] |= 1 << (i % 64) }

// evaluate returns the atoms that are true at a point.
func (t *template) evaluate(p point) row {
	values := make([]asm.Value, 0, len(t.terms)+len(t.bounds))
	for _, x := range t.terms {
		values = append(values, p.value(x.Term))
	}
	for _, bound := range t.bounds {
		values = append(values, p.value(bound))
	}
	numbers := scaled(values)
	r := make(row, (len(t.atoms)+63)/64)
	var sum big.Int
	for i := range t.atoms {
		a, holds := &t.atoms[i], false
		switch a.kind {
		case isIn:
			holds = a.member.Has(values[a.x])
		case opaque:
			holds = p.value(a.Term) == asm.True
		case equals:
			holds = asm.Equal(values[a.x], values[a.y])
		case exceeds, reaches:
			right := numbers[len(t.terms)+a.bound]
			if numbers[a.x] == nil || right == nil || a.y >= 0 && numbers[a.y] == nil {
				continue
			}
			if a.y >= 0 {
				right = sum.Add(right, numbers[a.y])
			}
			sign := numbers[a.x].Cmp(right)
			holds = sign > 0 || sign == 0 && a.kind == reaches
		}
		if holds {
			r.add(i)
		}
	}
	return r
}

// scaled multiplies the numbers among values by their common denominator, since integers compare much faster.
func scaled(values []asm.Value) []*big.Int {
	common := big.NewInt(1)
	for _, v := range values {
		if n, ok := v.(asm.Number); ok && !n.Rat.IsInt() {
			gcd := new(big.Int).GCD(nil, nil, common, n.Rat.Denom())
			common.Mul(common, gcd.Quo(n.Rat.Denom(), gcd))
		}
	}
	numbers := make([]*big.Int, len(values))
	for i, v := range values {
		if n, ok := v.(asm.Number); ok {
			numbers[i] = new(big.Int).Mul(n.Rat.Num(), common)
			numbers[i].Quo(numbers[i], n.Rat.Denom())
		}
	}
	return numbers
}

// learn adds the rows of a sample, and returns those that are new.
func (t *template) learn(s sample) []row {
	before := len(t.rows)
	for _, p := range t.points(s) {
		if r := t.evaluate(p); !t.seen[r.key()] {
			t.seen[r.key()], t.rows = true, append(t.rows, r)
			for i := range t.often {
				if r.has(i) {
					t.often[i]++
				}
			}
		}
	}
	return t.rows[before:]
}

func (r row) key() string {
	data := make([]byte, 0, 8*len(r))
	for _, word := range r {
		data = binary.LittleEndian.AppendUint64(data, word)
	}
	return string(data)
}
