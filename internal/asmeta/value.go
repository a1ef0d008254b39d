package asmeta

import (
	"cmp"
	"math/big"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
)

type shape uint8

const (
	scalar shape = iota
	tuple
	set
	sequence
	bag
	// table is a map. Its items are tuples of a key and a value.
	table
	// span is a set of scalars that is too large to list.
	span
	procedure
	temporal
)

// A value is what a term evaluates to: its shape is known, and its scalars are terms of the machine.
type value struct {
	shape shape
	term  asm.Term
	// typ holds all that a scalar can be, or all the members of a span.
	typ asm.Type
	// yes and no, if set, say when a Boolean is true and false. They keep three-valued formulas linear in size.
	yes, no asm.Term

	items []item
	// missing, if set, says when a value that is not a scalar is undef.
	missing asm.Term
	macro   *macro
	formula *asm.Formula
	// origins lists the functions of which the value may be an unchanged copy.
	origins []*function
}

// An item is part of a collection in the states where a formula holds.
type item struct {
	when asm.Term
	value
}

var undef = constant(asm.Undef)

func constant(v asm.Value) value {
	if v == asm.True || v == asm.False {
		return value{term: truthOf(v == asm.True), typ: asm.TypeOf(v)}
	}
	return value{term: asm.Constant(v), typ: asm.TypeOf(v)}
}

func integer(n int) value { return constant(asm.Int(n)) }

func scalarOf(t asm.Term, typ asm.Type) value {
	if l, ok := t.(*asm.Literal); ok {
		return constant(l.Value)
	}
	return value{term: t, typ: typ}
}

func boolean(t asm.Term) value { return scalarOf(t, asm.BoolType) }

// logical is the Boolean that is undef where it is neither true nor false, if it is partial.
func logical(yes, no asm.Term, partial bool) value {
	if !partial {
		return boolean(yes)
	}
	v := scalarOf(ite(yes, always, ite(no, never, undef.term)), asm.BoolType.Union(asm.UndefType))
	v.yes, v.no = yes, no
	return v
}

func collect(s shape, values ...value) value {
	v := value{shape: s, items: make([]item, len(values))}
	for i, x := range values {
		v.items[i] = item{always, x}
	}
	return v
}

func (v value) values() []value {
	values := make([]value, len(v.items))
	for i, it := range v.items {
		values[i] = it.value
	}
	return values
}

// literal returns the value of a constant scalar, or nil.
func (v value) literal() asm.Value {
	if l, ok := v.term.(*asm.Literal); ok {
		return l.Value
	}
	return nil
}

func (v value) number() *big.Rat {
	n, _ := v.literal().(asm.Number)
	return n.Rat
}

// certain reports whether the items of v are the same in all states, although their values may not be.
func (v value) certain() bool {
	return v.shape != span && !slices.ContainsFunc(v.items, func(it item) bool { return it.when != always })
}

var delimiters = map[shape]string{tuple: "()", set: "{}", sequence: "[]", bag: "<>", table: "{}"}

// key writes a constant, equally for equal ones. It returns "" for any other value.
func (v value) key() string {
	switch {
	case v.literal() != nil:
		return v.literal().String()
	case v.shape == procedure:
		return "<<" + v.macro.text + ">>"
	case delimiters[v.shape] == "" || !v.certain() || v.undefined() != never:
		return ""
	}
	parts := make([]string, len(v.items))
	for i, it := range v.items {
		if parts[i] = it.key(); parts[i] == "" {
			return ""
		}
	}
	if v.shape != tuple && v.shape != sequence {
		if slices.Sort(parts); v.shape != bag {
			parts = slices.Compact(parts)
		}
	}
	return delimiters[v.shape][:1] + strings.Join(parts, ", ") + delimiters[v.shape][1:]
}

// is says when v is one constant.
func (v value) is(c asm.Value) asm.Term {
	switch {
	case v.shape != scalar || !v.typ.Has(c):
		return never
	case v.literal() != nil:
		return truthOf(asm.Equal(v.literal(), c))
	case c == asm.True && v.yes != nil:
		return v.yes
	case c == asm.False && v.no != nil:
		return v.no
	case c == asm.True && asm.BoolType.Covers(v.typ):
		return v.term
	case c == asm.False && asm.BoolType.Covers(v.typ):
		return not(v.term)
	}
	return asm.Apply(asm.Eq, v.term, asm.Constant(c))
}

func (v value) holds() asm.Term { return v.is(asm.True) }

func (v value) undefined() asm.Term {
	if v.shape == scalar {
		return v.is(asm.Undef)
	}
	return cmp.Or(v.missing, never)
}

// in says when v is in a type.
func (v value) in(typ asm.Type) asm.Term {
	switch {
	case v.shape != scalar:
		return never
	case v.literal() != nil:
		return truthOf(typ.Has(v.literal()))
	case typ.Covers(v.typ):
		return always
	case !typ.Meets(v.typ):
		return never
	}
	return &asm.Member{Term: v.term, Type: typ}
}

// mapTerms replaces each term of v that is not a literal.
func (v value) mapTerms(f func(asm.Term, asm.Type) asm.Term) value {
	mapped := func(t asm.Term, typ asm.Type) asm.Term {
		if _, isLiteral := t.(*asm.Literal); isLiteral || t == nil {
			return t
		}
		return f(t, typ)
	}
	v.term, v.missing, v.yes, v.no = mapped(v.term, v.typ), mapped(v.missing, asm.BoolType), nil, nil
	v.items = slices.Clone(v.items)
	for i, it := range v.items {
		v.items[i] = item{mapped(it.when, asm.BoolType), it.mapTerms(f)}
	}
	return v
}

// equal is AsmetaL's equality, for which undef is a value like any other.
func (e *evaluator) equal(a, b value) asm.Term {
	e.tick(1)
	if a.literal() == asm.Undef || b.literal() == asm.Undef {
		e.testForUndef(a)
		e.testForUndef(b)
	}
	if a.shape == scalar && b.shape == scalar {
		switch {
		case b.literal() != nil:
			return a.is(b.literal())
		case a.literal() != nil:
			return b.is(a.literal())
		}
		return asm.Apply(asm.Eq, a.term, b.term)
	}
	if x, y := a.key(), b.key(); x != "" && y != "" {
		return truthOf(x == y)
	}
	same := never
	switch {
	case a.shape >= span || b.shape >= span || a.shape == bag:
		e.unsupported("this comparison")
	case a.shape != b.shape:
	case a.shape == set || a.shape == table:
		same = and(e.subset(a, b), e.subset(b, a))
	case len(e.listed(a)) == len(e.listed(b)):
		parts := make([]asm.Term, len(a.items))
		for i := range parts {
			parts[i] = e.equal(a.items[i].value, b.items[i].value)
		}
		same = and(parts...)
	}
	return or(and(a.undefined(), b.undefined()), and(not(a.undefined()), not(b.undefined()), same))
}

// either is a where the guard holds, and b elsewhere.
func (e *evaluator) either(guard asm.Term, a, b value) value {
	e.tick(1 + len(a.items) + len(b.items))
	missing := ite(guard, a.undefined(), b.undefined())
	v := value{shape: a.shape}
	switch {
	case guard == always:
		return a
	case guard == never:
		return b
	case a.shape == scalar && b.shape == scalar:
		v = scalarOf(ite(guard, a.term, b.term), a.typ.Union(b.typ))
		v.origins = mergeOrigins(a.origins, b.origins)
		return v
	case a.shape >= span || b.shape >= span:
		e.unsupported("a conditional whose value is a rule, an unbounded domain or a temporal formula")
	case a.literal() == asm.Undef:
		v = b
	case b.literal() == asm.Undef:
		v = a
	case a.shape != b.shape || a.shape == tuple && len(a.items) != len(b.items):
		e.unsupported("a conditional whose branches are of different types")
	case (a.shape == tuple || a.shape == sequence) && len(a.items) == len(b.items) && a.certain() && b.certain():
		for i := range a.items {
			v.items = append(v.items, item{always, e.either(guard, a.items[i].value, b.items[i].value)})
		}
	default:
		v.items = slices.Concat(restricted(a.items, guard), restricted(b.items, not(guard)))
		if v.shape == set {
			v = e.distinct(v)
		}
	}
	v.missing, v.origins = missing, mergeOrigins(a.origins, b.origins)
	return v
}

func restricted(items []item, guard asm.Term) []item {
	var kept []item
	for _, it := range items {
		if it.when = and(guard, it.when); it.when != never {
			kept = append(kept, it)
		}
	}
	return kept
}
