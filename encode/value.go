package encode

import (
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
)

// A value is a symbolic union: exactly one guard is true, and that alternative is the value.
// Keeping the alternatives apart lets most type tests and comparisons fold away before the solver.
type value []alternative

type alternative struct {
	guard *logic.Term
	kind  kind
	// payload is nil for a constant.
	payload *logic.Term
}

// A kind is one constant, the elements of one open universe, the numbers, or whatever is boxed.
type kind struct {
	constant asm.Value
	open     *asm.Universe
	number   bool
}

var (
	numberKind = kind{number: true}
	boxedKind  = kind{}
)

// A sortal is one part of a type: a kind, with the numbers or lists that the type has of it.
type sortal struct {
	kind
	numbers *asm.Numbers
	// lists restricts the boxed kind to lists.
	lists bool
}

// sortals splits a type. Intervals of at most spread numbers are split into single ones.
func (v *vocabulary) sortals(t asm.Type, spread int) []sortal {
	if t.Any {
		return []sortal{{kind: boxedKind}}
	}
	var parts []sortal
	constants, _ := asm.Type{Symbols: t.Symbols, Universes: t.Universes}.Values(v.sizes)
	for _, c := range constants {
		parts = append(parts, sortal{kind: kind{constant: c}})
	}
	for _, u := range t.Universes {
		if v.sizes.Of(u) == 0 {
			parts = append(parts, sortal{kind: kind{open: u}})
		}
	}
	if t.Numbers != nil {
		if count, ok := t.Numbers.Count(); ok && count <= spread {
			numbers, _ := asm.Type{Numbers: t.Numbers}.Values(nil)
			for _, n := range numbers {
				parts = append(parts, sortal{kind: numberKind, numbers: asm.TypeOf(n).Numbers})
			}
		} else {
			parts = append(parts, sortal{kind: numberKind, numbers: t.Numbers})
		}
	}
	if t.Lists {
		parts = append(parts, sortal{kind: boxedKind, lists: true})
	}
	return parts
}

// single returns the one value of s, or nil if it has more.
func (s sortal) single() asm.Value {
	if n := s.numbers; n != nil && n.Lo != nil && n.Hi != nil && n.Lo.Cmp(n.Hi) == 0 {
		return asm.Number{Rat: new(big.Rat).SetInt(n.Lo)}
	}
	return s.constant
}

// String names s, differently from the other sortals of its type.
func (s sortal) String() string {
	switch {
	case s.single() != nil:
		return s.single().String()
	case s.open != nil:
		return s.open.Name + "~"
	case s.number:
		return "Real"
	}
	return "Any"
}

// sortOf is the sort of the payload, or nil if s has a single value.
func (v *vocabulary) sortOf(s sortal) *logic.Sort {
	switch {
	case s.single() != nil:
		return nil
	case s.open != nil:
		return v.sorts[s.open]
	case s.number && s.numbers.Real:
		return logic.Real
	case s.number:
		return logic.Int
	}
	return v.box.sort
}

// of returns the value of s with the given payload.
func (v *vocabulary) of(s sortal, payload *logic.Term) value {
	if c := s.single(); c != nil {
		return v.constant(c)
	}
	return value{{v.b.True, s.kind, payload}}
}

// within says that a payload of s's sort is one of s's values.
func (v *vocabulary) within(s sortal, payload *logic.Term) *logic.Term {
	switch {
	case s.lists:
		return v.isList(payload)
	case !s.number || s.numbers.Real || payload == nil:
		return v.b.True
	}
	bound := func(n *big.Int) *logic.Term { return v.b.Number(new(big.Rat).SetInt(n), logic.Int) }
	inside := v.b.True
	if s.numbers.Lo != nil {
		inside = v.b.Le(bound(s.numbers.Lo), payload)
	}
	if s.numbers.Hi != nil {
		inside = v.b.And(inside, v.b.Le(payload, bound(s.numbers.Hi)))
	}
	return inside
}

func (v *vocabulary) constant(c asm.Value) value {
	switch c := c.(type) {
	case asm.Number:
		if c.Rat.IsInt() {
			return v.number(v.b.Number(c.Rat, logic.Int))
		}
		return v.number(v.b.Number(c.Rat, logic.Real))
	case asm.List:
		items := make([]value, len(c))
		for i, item := range c {
			items[i] = v.constant(item)
		}
		return v.list(items)
	}
	return value{{v.b.True, kind{constant: c}, nil}}
}

func (v *vocabulary) undef() value { return v.constant(asm.Undef) }

func (v *vocabulary) number(t *logic.Term) value { return value{{v.b.True, numberKind, t}} }

func (v *vocabulary) boolean(t *logic.Term) value {
	return v.ite(t, v.constant(asm.True), v.constant(asm.False))
}

func (v *vocabulary) truth(x value) *logic.Term {
	guard, _ := v.project(x, kind{constant: asm.True})
	return guard
}

// A branch is a value under a condition.
type branch struct {
	when  *logic.Term
	value value
}

// union joins branches of which exactly one applies.
func (v *vocabulary) union(branches ...branch) value {
	var out value
	var guards [][]*logic.Term
	index := map[kind]int{}
	for _, br := range slices.Backward(branches) {
		for _, a := range br.value {
			guard := v.b.And(br.when, a.guard)
			i, seen := index[a.kind]
			switch {
			case guard == v.b.False:
			case !seen:
				index[a.kind], out, guards = len(out), append(out, a), append(guards, []*logic.Term{guard})
			default:
				if guards[i] = append(guards[i], guard); a.payload != nil {
					out[i].payload = v.b.Ite(br.when, a.payload, out[i].payload)
				}
			}
		}
	}
	for i := range out {
		out[i].guard = v.b.Or(guards[i]...)
	}
	switch {
	case len(out) == 0:
		return v.undef() // no branch can apply
	case len(out) == 1:
		out[0].guard = v.b.True
	case len(out) == 2:
		out[1].guard = v.b.Not(out[0].guard)
	}
	return out
}

func (v *vocabulary) ite(c *logic.Term, x, y value) value {
	switch c {
	case v.b.True:
		return x
	case v.b.False:
		return y
	}
	return v.union(branch{v.b.Not(c), y}, branch{c, x})
}

// project says when x is of a kind, and what its payload is then. It looks into boxes.
func (v *vocabulary) project(x value, k kind) (guard, payload *logic.Term) {
	guard = v.b.False
	for _, a := range x {
		g, p := a.guard, a.payload
		if a.kind == boxedKind && k != boxedKind {
			g, p = v.unbox(a.payload, k)
			g = v.b.And(a.guard, g)
		} else if a.kind != k {
			continue
		}
		if g == v.b.False {
			continue
		}
		if guard = v.b.Or(guard, g); payload != nil {
			p = v.b.Ite(a.guard, p, payload)
		}
		payload = p
	}
	return guard, payload
}

// narrow says when x is in s, and gives its payload then, in s's sort.
func (v *vocabulary) narrow(x value, s sortal) (guard, payload *logic.Term) {
	if s.kind == boxedKind && !s.lists {
		return v.b.True, v.boxed(x)
	}
	if guard, payload = v.project(x, s.kind); guard == v.b.False {
		return guard, nil
	}
	switch {
	case s.number && s.single() != nil:
		return v.b.And(guard, v.b.Eq(payload, v.constant(s.single())[0].payload)), nil
	case s.number && s.numbers.Real:
		payload = v.b.ToReal(payload)
	case s.number:
		guard, payload = v.b.And(guard, v.b.IsInt(payload)), v.b.ToInt(payload)
	}
	return v.b.And(guard, v.within(s, payload)), payload
}

// member is written through the alternatives that are not in t, so that it folds to true if all are.
func (v *vocabulary) member(x value, t asm.Type) *logic.Term {
	var outside []*logic.Term
	for _, a := range x {
		var inside []*logic.Term
		switch {
		case t.Any || a.kind.constant != nil && t.Has(a.kind.constant):
			continue
		case a.kind.constant == nil:
			for _, s := range v.sortals(t, 0) {
				guard, _ := v.narrow(value{{v.b.True, a.kind, a.payload}}, s)
				inside = append(inside, guard)
			}
		}
		outside = append(outside, v.b.And(a.guard, v.b.Not(v.b.Or(inside...))))
	}
	if 2*len(outside) > len(x) && !slices.ContainsFunc(x, func(a alternative) bool { return a.kind.constant == nil }) {
		var inside []*logic.Term
		for _, a := range x {
			if t.Has(a.kind.constant) {
				inside = append(inside, a.guard)
			}
		}
		return v.b.Or(inside...)
	}
	return v.b.Not(v.b.Or(outside...))
}

func (v *vocabulary) equal(x, y value) *logic.Term {
	hasBox := func(x value) bool {
		return slices.ContainsFunc(x, func(a alternative) bool { return a.kind == boxedKind })
	}
	if hasBox(x) && hasBox(y) {
		return v.b.Eq(v.boxed(x), v.boxed(y))
	}
	if slices.Equal(x, y) {
		return v.b.True
	}
	if hasBox(x) || !hasBox(y) && len(x) > len(y) {
		x, y = y, x
	}
	var same []*logic.Term
	for _, a := range x {
		guard, payload := v.project(y, a.kind)
		if payload != nil {
			guard = v.b.And(guard, v.b.Eq(a.payload, payload))
		}
		same = append(same, v.b.And(a.guard, guard))
	}
	return v.b.Or(same...)
}

func (v *vocabulary) allEqual(xs, ys []value) *logic.Term {
	same := v.b.True
	for i := 0; i < len(xs) && same != v.b.False; i++ {
		same = v.b.And(same, v.equal(xs[i], ys[i]))
	}
	return same
}

// mapTerms applies f to every term of x.
func (x value) mapTerms(f func(*logic.Term) *logic.Term) value {
	out := slices.Clone(x)
	for i := range out {
		if out[i].guard = f(out[i].guard); out[i].payload != nil {
			out[i].payload = f(out[i].payload)
		}
	}
	return out
}
