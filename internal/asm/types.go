package asm

import (
	"math/big"
	"slices"
	"strings"
)

// A Universe is a non-empty finite set of interchangeable elements: no term can name one of them.
type Universe struct {
	Name string
	// Size is 0 if the universe is open, that is, of any size.
	Size int
	// Component is the name of the module whose agents these are, or nil.
	Component *Symbol
}

// Sizes fixes the size of some open universes.
type Sizes map[*Universe]int

// Of returns the size of u, or 0 if it is still open.
func (s Sizes) Of(u *Universe) int {
	if u.Size > 0 {
		return u.Size
	}
	return s[u]
}

// Numbers is the reals, or an interval of the integers. A nil bound is infinite.
type Numbers struct {
	Real   bool
	Lo, Hi *big.Int
}

// A Type is a union of universes. The zero Type is empty.
type Type struct {
	// Any is the whole superuniverse; the other fields are then unused.
	Any       bool
	Lists     bool
	Numbers   *Numbers
	Symbols   []*Symbol
	Universes []*Universe
}

// The built-in types.
var (
	AnyType   = Type{Any: true}
	ListType  = Type{Lists: true}
	IntType   = Type{Numbers: &Numbers{}}
	RealType  = Type{Numbers: &Numbers{Real: true}}
	BoolType  = Type{Symbols: []*Symbol{True, False}}
	UndefType = Type{Symbols: []*Symbol{Undef}}
)

// TypeOf returns the least type that holds v.
func TypeOf(v Value) Type {
	switch v := v.(type) {
	case *Symbol:
		return Type{Symbols: []*Symbol{v}}
	case Element:
		return Type{Universes: []*Universe{v.Universe}}
	case Number:
		if v.Rat.IsInt() {
			return Type{Numbers: &Numbers{Lo: v.Rat.Num(), Hi: v.Rat.Num()}}
		}
		return RealType
	}
	return ListType
}

// Union returns the least type that holds t and u. Two intervals give the interval that spans them.
func (t Type) Union(u Type) Type {
	if t.Any || u.Any {
		return AnyType
	}
	return Type{
		Lists:     t.Lists || u.Lists,
		Numbers:   t.Numbers.span(u.Numbers),
		Symbols:   merge(t.Symbols, u.Symbols),
		Universes: merge(t.Universes, u.Universes),
	}
}

func merge[T comparable](a, b []T) []T {
	a = slices.Clip(a)
	for _, x := range b {
		if !slices.Contains(a, x) {
			a = append(a, x)
		}
	}
	return a
}

func (n *Numbers) span(m *Numbers) *Numbers {
	switch {
	case n == nil || m.covers(n):
		return m
	case m == nil || n.covers(m):
		return n
	}
	s := *n
	if m.Lo == nil || s.Lo != nil && m.Lo.Cmp(s.Lo) < 0 {
		s.Lo = m.Lo
	}
	if m.Hi == nil || s.Hi != nil && m.Hi.Cmp(s.Hi) > 0 {
		s.Hi = m.Hi
	}
	return &s
}

func (n *Numbers) covers(m *Numbers) bool {
	if m == nil || n == nil {
		return m == nil
	}
	return n.Real || !m.Real &&
		(n.Lo == nil || m.Lo != nil && n.Lo.Cmp(m.Lo) <= 0) &&
		(n.Hi == nil || m.Hi != nil && n.Hi.Cmp(m.Hi) >= 0)
}

// Has reports whether v is in t.
func (t Type) Has(v Value) bool {
	if t.Any {
		return true
	}
	switch v := v.(type) {
	case *Symbol:
		return slices.Contains(t.Symbols, v)
	case Element:
		return slices.Contains(t.Universes, v.Universe)
	case Number:
		return t.Numbers.covers(&Numbers{Real: !v.Rat.IsInt(), Lo: v.Rat.Num(), Hi: v.Rat.Num()})
	}
	return t.Lists
}

// Covers reports whether every value of u is in t.
func (t Type) Covers(u Type) bool {
	if t.Any || u.Any {
		return t.Any
	}
	return (t.Lists || !u.Lists) && t.Numbers.covers(u.Numbers) &&
		len(merge(t.Symbols, u.Symbols)) == len(t.Symbols) &&
		len(merge(t.Universes, u.Universes)) == len(t.Universes)
}

// Same reports whether t and u have the same values.
func (t Type) Same(u Type) bool { return t.Covers(u) && u.Covers(t) }

// Meets reports whether t and u may share a value. All numbers count as meeting.
func (t Type) Meets(u Type) bool {
	return t.Any || u.Any || t.Lists && u.Lists || t.Numbers != nil && u.Numbers != nil ||
		len(merge(t.Symbols, u.Symbols)) < len(t.Symbols)+len(u.Symbols) ||
		len(merge(t.Universes, u.Universes)) < len(t.Universes)+len(u.Universes)
}

// Defined returns t without undef.
func (t Type) Defined() Type {
	t.Symbols = slices.DeleteFunc(slices.Clone(t.Symbols), func(s *Symbol) bool { return s == Undef })
	return t
}

// Empty reports whether t has no value.
func (t Type) Empty() bool { return Type{}.Covers(t) }

// MaxListed is the longest interval whose members are listed one by one.
const MaxListed = 1 << 16

// Count returns how many numbers there are; ok is false if there are more than MaxListed.
func (n *Numbers) Count() (count int, ok bool) {
	if n.Real || n.Lo == nil || n.Hi == nil {
		return 0, false
	}
	width := new(big.Int).Sub(n.Hi, n.Lo)
	if width.Cmp(big.NewInt(MaxListed)) >= 0 {
		return 0, false
	}
	return int(width.Int64()) + 1, true
}

// Values lists the members of t in a fixed order: symbols, elements, numbers.
// If t has more, because it is infinite or open, all is false.
func (t Type) Values(sizes Sizes) (values []Value, all bool) {
	all = !t.Any && !t.Lists
	for _, s := range t.Symbols {
		values = append(values, s)
	}
	for _, u := range t.Universes {
		all = all && sizes.Of(u) > 0
		for i := range sizes.Of(u) {
			values = append(values, Element{u, i})
		}
	}
	if t.Numbers != nil {
		count, ok := t.Numbers.Count()
		all = all && ok
		for i := range count {
			values = append(values, Number{new(big.Rat).SetInt(new(big.Int).Add(t.Numbers.Lo, big.NewInt(int64(i))))})
		}
	}
	return values, all
}

// String writes t as the language does.
func (t Type) String() string {
	if t.Any {
		return "Any"
	}
	var parts []string
	for _, u := range t.Universes {
		parts = append(parts, u.Name)
	}
	if t.Numbers != nil {
		parts = append(parts, t.Numbers.String())
	}
	if t.Lists {
		parts = append(parts, "List")
	}
	isBool := t.Covers(BoolType)
	for _, s := range t.Symbols {
		switch {
		case isBool && s == True:
			parts = append(parts, "Bool")
		case !isBool || s != False:
			parts = append(parts, s.Name)
		}
	}
	return strings.Join(parts, " | ")
}

func (n *Numbers) String() string {
	switch {
	case n.Real:
		return "Real"
	case n.Lo != nil && n.Hi != nil:
		return n.Lo.String() + ".." + n.Hi.String()
	case n.Lo != nil && n.Lo.Sign() == 0:
		return "Nat"
	}
	return "Int"
}

// MaxSize is the largest size of a universe or pool in an instance.
const MaxSize = 1000
