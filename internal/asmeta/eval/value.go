package eval

import (
	"cmp"
	"math/big"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/syntax"
)

type shape uint8

const (
	Scalar shape = iota
	Tuple
	Set
	Sequence
	Bag
	// Table is a map. Its items are tuples of a key and a value.
	Table
	// Span is a set of scalars that is too large to list.
	Span
	Procedure
	Temporal
)

// A Value is what a term evaluates to: its shape is known, and its scalars are terms of the machine.
type Value struct {
	Shape shape
	Term  asm.Term
	// Type holds all that a scalar can be, or all the members of a span.
	Type asm.Type
	// yes and no, if set, say when a Boolean is true and false. They keep three-valued formulas linear in size.
	yes, no asm.Term

	Items []Item
	// Missing, if set, says when a value that is not a scalar is undef.
	Missing asm.Term
	macro   *syntax.Macro
	formula *asm.Formula
	// Origins lists the functions of which the value may be an unchanged copy.
	Origins []*syntax.Function
}

// An Item is part of a collection in the states where a formula holds.
type Item struct {
	When asm.Term
	Value
}

// Undef is the value undef.
var Undef = Constant(asm.Undef)

// Constant returns a value of the machine as a scalar.
func Constant(v asm.Value) Value {
	if v == asm.True || v == asm.False {
		return Value{Term: TruthOf(v == asm.True), Type: asm.TypeOf(v)}
	}
	return Value{Term: asm.Constant(v), Type: asm.TypeOf(v)}
}

// Int returns a constant number.
func Int(n int) Value { return Constant(asm.Int(n)) }

// ScalarOf returns a term as a scalar. The type must hold all that the term can be.
func ScalarOf(t asm.Term, typ asm.Type) Value {
	if l, ok := t.(*asm.Literal); ok {
		return Constant(l.Value)
	}
	return Value{Term: t, Type: typ}
}

// Bool returns a two-valued formula as a scalar.
func Bool(t asm.Term) Value { return ScalarOf(t, asm.BoolType) }

// logical is the Boolean that is undef where it is neither true nor false, if it is partial.
func logical(yes, no asm.Term, partial bool) Value {
	if !partial {
		return Bool(yes)
	}
	v := ScalarOf(ite(yes, Always, ite(no, Never, Undef.Term)), asm.BoolType.Union(asm.UndefType))
	v.yes, v.no = yes, no
	return v
}

// Collect returns a tuple or a collection that has the same values in every state.
func Collect(s shape, values ...Value) Value {
	v := Value{Shape: s, Items: make([]Item, len(values))}
	for i, x := range values {
		v.Items[i] = Item{Always, x}
	}
	return v
}

// Values lists the items of v, without the conditions under which they are there.
func (v Value) Values() []Value {
	values := make([]Value, len(v.Items))
	for i, it := range v.Items {
		values[i] = it.Value
	}
	return values
}

// Literal returns the value of a constant scalar, or nil.
func (v Value) Literal() asm.Value {
	if l, ok := v.Term.(*asm.Literal); ok {
		return l.Value
	}
	return nil
}

func (v Value) number() *big.Rat {
	n, _ := v.Literal().(asm.Number)
	return n.Rat
}

// certain reports whether the items of v are the same in all states, although their values may not be.
func (v Value) certain() bool {
	return v.Shape != Span && !slices.ContainsFunc(v.Items, func(it Item) bool { return it.When != Always })
}

var delimiters = map[shape]string{Tuple: "()", Set: "{}", Sequence: "[]", Bag: "<>", Table: "{}"}

// Key writes a constant, equally for equal ones. It returns "" for any other value.
func (v Value) Key() string {
	switch {
	case v.Literal() != nil:
		return v.Literal().String()
	case v.Shape == Procedure:
		return "<<" + v.macro.Text + ">>"
	case delimiters[v.Shape] == "" || !v.certain() || v.Undefined() != Never:
		return ""
	}
	parts := make([]string, len(v.Items))
	for i, it := range v.Items {
		parts[i] = it.Key()
		if parts[i] == "" {
			return ""
		}
	}
	if v.Shape != Tuple && v.Shape != Sequence {
		slices.Sort(parts)
		if v.Shape != Bag {
			parts = slices.Compact(parts)
		}
	}
	return delimiters[v.Shape][:1] + strings.Join(parts, ", ") + delimiters[v.Shape][1:]
}

// Is says when v is one constant.
func (v Value) Is(c asm.Value) asm.Term {
	switch {
	case v.Shape != Scalar || !v.Type.Has(c):
		return Never
	case v.Literal() != nil:
		return TruthOf(asm.Equal(v.Literal(), c))
	case c == asm.True && v.yes != nil:
		return v.yes
	case c == asm.False && v.no != nil:
		return v.no
	case c == asm.True && asm.BoolType.Covers(v.Type):
		return v.Term
	case c == asm.False && asm.BoolType.Covers(v.Type):
		return Not(v.Term)
	}
	return asm.Apply(asm.Eq, v.Term, asm.Constant(c))
}

// Holds says when v is true.
func (v Value) Holds() asm.Term { return v.Is(asm.True) }

// Undefined says when v is undef.
func (v Value) Undefined() asm.Term {
	if v.Shape == Scalar {
		return v.Is(asm.Undef)
	}
	return cmp.Or(v.Missing, Never)
}

// In says when v is in a type.
func (v Value) In(typ asm.Type) asm.Term {
	switch {
	case v.Shape != Scalar:
		return Never
	case v.Literal() != nil:
		return TruthOf(typ.Has(v.Literal()))
	case typ.Covers(v.Type):
		return Always
	case !typ.Meets(v.Type):
		return Never
	}
	return &asm.Member{Term: v.Term, Type: typ}
}

// mapTerms replaces each term of v that is not a literal.
func (v Value) mapTerms(f func(asm.Term, asm.Type) asm.Term) Value {
	mapped := func(t asm.Term, typ asm.Type) asm.Term {
		if _, isLiteral := t.(*asm.Literal); isLiteral || t == nil {
			return t
		}
		return f(t, typ)
	}
	v.Term, v.Missing, v.yes, v.no = mapped(v.Term, v.Type), mapped(v.Missing, asm.BoolType), nil, nil
	v.Items = slices.Clone(v.Items)
	for i, it := range v.Items {
		v.Items[i] = Item{mapped(it.When, asm.BoolType), it.mapTerms(f)}
	}
	return v
}

// Equal is AsmetaL's equality, for which undef is a value like any other.
func (e *Evaluator) Equal(a, b Value) asm.Term {
	e.Tick(1)
	if a.Literal() == asm.Undef || b.Literal() == asm.Undef {
		e.testForUndef(a)
		e.testForUndef(b)
	}
	if a.Shape == Scalar && b.Shape == Scalar {
		switch {
		case b.Literal() != nil:
			return a.Is(b.Literal())
		case a.Literal() != nil:
			return b.Is(a.Literal())
		}
		return asm.Apply(asm.Eq, a.Term, b.Term)
	}
	if x, y := a.Key(), b.Key(); x != "" && y != "" {
		return TruthOf(x == y)
	}
	same := Never
	switch {
	case a.Shape >= Span || b.Shape >= Span || a.Shape == Bag:
		e.Unsupported("this comparison")
	case a.Shape != b.Shape:
	case a.Shape == Set || a.Shape == Table:
		same = And(e.Subset(a, b), e.Subset(b, a))
	case len(e.listed(a)) == len(e.listed(b)):
		parts := make([]asm.Term, len(a.Items))
		for i := range parts {
			parts[i] = e.Equal(a.Items[i].Value, b.Items[i].Value)
		}
		same = And(parts...)
	}
	return Or(And(a.Undefined(), b.Undefined()), And(Not(a.Undefined()), Not(b.Undefined()), same))
}

// Either is a where the guard holds, and b elsewhere.
func (e *Evaluator) Either(guard asm.Term, a, b Value) Value {
	e.Tick(1 + len(a.Items) + len(b.Items))
	missing := ite(guard, a.Undefined(), b.Undefined())
	v := Value{Shape: a.Shape}
	switch {
	case guard == Always:
		return a
	case guard == Never:
		return b
	case a.Shape == Scalar && b.Shape == Scalar:
		v = ScalarOf(ite(guard, a.Term, b.Term), a.Type.Union(b.Type))
		v.Origins = MergeOrigins(a.Origins, b.Origins)
		return v
	case a.Shape >= Span || b.Shape >= Span:
		e.Unsupported("a conditional whose value is a rule, an unbounded domain or a temporal formula")
	case a.Literal() == asm.Undef:
		v = b
	case b.Literal() == asm.Undef:
		v = a
	case a.Shape != b.Shape || a.Shape == Tuple && len(a.Items) != len(b.Items):
		e.Unsupported("a conditional whose branches are of different types")
	case (a.Shape == Tuple || a.Shape == Sequence) && len(a.Items) == len(b.Items) && a.certain() && b.certain():
		for i := range a.Items {
			v.Items = append(v.Items, Item{Always, e.Either(guard, a.Items[i].Value, b.Items[i].Value)})
		}
	default:
		v.Items = slices.Concat(restricted(a.Items, guard), restricted(b.Items, Not(guard)))
		if v.Shape == Set {
			v = e.distinct(v)
		}
	}
	v.Missing, v.Origins = missing, MergeOrigins(a.Origins, b.Origins)
	return v
}

func restricted(items []Item, guard asm.Term) []Item {
	var kept []Item
	for _, it := range items {
		it.When = And(guard, it.When)
		if it.When != Never {
			kept = append(kept, it)
		}
	}
	return kept
}
