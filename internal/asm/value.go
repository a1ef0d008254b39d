package asm

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// A Value is an element of the superuniverse: a *Symbol, an Element, a Number or a List.
// String is injective within one machine, so it can serve as a key.
type Value interface {
	String() string
	value()
}

// A Symbol is a distinguished element: a member of an enum, a module name, true, false or undef.
type Symbol struct{ Name string }

// The logic symbols of every vocabulary.
var (
	Undef = &Symbol{"undef"}
	True  = &Symbol{"true"}
	False = &Symbol{"false"}
)

// An Element is a nameless member of a universe or a pool of agents. Index counts from 0.
type Element struct {
	Universe *Universe
	Index    int
}

// A Number is an exact rational; the integers are among them. Its Rat is never modified.
type Number struct{ Rat *big.Rat }

// A List is a finite sequence of any values.
type List []Value

func (*Symbol) value() {}
func (Element) value() {}
func (Number) value()  {}
func (List) value()    {}

func (s *Symbol) String() string { return s.Name }
func (e Element) String() string { return e.Universe.Name + "#" + strconv.Itoa(e.Index+1) }
func (n Number) String() string  { return n.Rat.RatString() }
func (l List) String() string    { return "list(" + Join(l) + ")" }

// Join writes values as an argument list, without the parentheses.
func Join(values []Value) string {
	switch len(values) {
	case 0:
		return ""
	case 1:
		return values[0].String()
	}
	parts := make([]string, len(values))
	for i, v := range values {
		parts[i] = v.String()
	}
	return strings.Join(parts, ", ")
}

// Truth returns True or False.
func Truth(b bool) Value {
	if b {
		return True
	}
	return False
}

// Int returns n as a Number.
func Int(n int) Number { return Number{big.NewRat(int64(n), 1)} }

// Cmp compares two numbers as big.Rat does, but without its allocations if both are whole or short.
func (n Number) Cmp(m Number) int {
	if n.Rat.IsInt() && m.Rat.IsInt() {
		return n.Rat.Num().Cmp(m.Rat.Num())
	}
	a, b, short := n.fraction()
	c, d, alsoShort := m.fraction()
	if short && alsoShort {
		return cmp.Compare(a*d, c*b)
	}
	return n.Rat.Cmp(m.Rat)
}

// fraction returns the numerator and the positive denominator, if both are so short that no product of two overflows.
func (n Number) fraction() (numerator, denominator int64, short bool) {
	const bits = 31
	switch {
	case n.Rat.Num().BitLen() > bits:
		return 0, 0, false
	case n.Rat.IsInt():
		return n.Rat.Num().Int64(), 1, true
	case n.Rat.Denom().BitLen() > bits:
		return 0, 0, false
	}
	return n.Rat.Num().Int64(), n.Rat.Denom().Int64(), true
}

// same needs no multiplication, since a Rat is in lowest terms.
func (n Number) same(m Number) bool {
	switch {
	case n.Rat == m.Rat:
		return true
	case n.Rat.Num().Cmp(m.Rat.Num()) != 0:
		return false
	case n.Rat.IsInt() || m.Rat.IsInt():
		return n.Rat.IsInt() == m.Rat.IsInt()
	}
	return n.Rat.Denom().Cmp(m.Rat.Denom()) == 0
}

// Equal is the equality of the superuniverse; undef equals undef.
func Equal(a, b Value) bool {
	switch a := a.(type) {
	case Number:
		b, ok := b.(Number)
		return ok && a.same(b)
	case List:
		b, ok := b.(List)
		return ok && slices.EqualFunc(a, b, Equal)
	}
	return a == b
}
