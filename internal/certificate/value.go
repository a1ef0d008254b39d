package certificate

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
)

// A value is a symbol, a number, an element of a universe, or else a list.
type value struct {
	Symbol   string  `json:"symbol,omitempty"`
	Number   string  `json:"number,omitempty"`
	Universe string  `json:"universe,omitempty"`
	Index    int     `json:"index,omitempty"`
	List     []value `json:"list,omitempty"`
}

func storeValue(v asm.Value) value {
	switch v := v.(type) {
	case *asm.Symbol:
		return value{Symbol: v.Name}
	case asm.Number:
		return value{Number: v.String()}
	case asm.Element:
		return value{Universe: v.Universe.Name, Index: v.Index}
	}
	return value{List: each(v.(asm.List), storeValue)}
}

// each maps a slice. Nil stays nil.
func each[S ~[]A, A, B any](items S, f func(A) B) []B {
	var out []B
	for _, item := range items {
		out = append(out, f(item))
	}
	return out
}

// malformed gives up on a stored proof. It unwinds as a logic.Builder does.
func malformed(format string, args ...any) {
	logic.Abort(fmt.Errorf("%w: "+format, append([]any{errMalformed}, args...)...))
}

// named returns the item that is the nth, from 0, with a name.
func named[T any](items []T, nameOf func(T) string, name string, nth int) T {
	items = slices.DeleteFunc(slices.Clone(items), func(item T) bool { return nameOf(item) != name })
	if nth < 0 || nth >= len(items) {
		malformed("the machine has no %q", name)
	}
	return items[nth]
}

// nth counts the items before one that have its name. It fails if that is not among them.
func nth[T comparable](items []T, nameOf func(T) string, item T) int {
	twins := slices.DeleteFunc(slices.Clone(items), func(other T) bool { return nameOf(other) != nameOf(item) })
	if !slices.Contains(twins, item) {
		malformed("%q is not of the machine", nameOf(item))
	}
	return slices.Index(twins, item)
}

func (c *codec) universe(name string) *asm.Universe {
	return named(c.m.Universes, func(u *asm.Universe) string { return u.Name }, name, 0)
}

func (c *codec) symbol(name string) *asm.Symbol {
	return named(append([]*asm.Symbol{asm.Undef, asm.True, asm.False}, c.m.Symbols...), (*asm.Symbol).String, name, 0)
}

func (c *codec) function(name string, arity int) *asm.Function {
	f := named(c.m.Functions, func(f *asm.Function) string { return f.Name }, name, 0)
	if len(f.Params) != arity {
		malformed("%s does not have %d arguments", name, arity)
	}
	return f
}

// number reads a fraction. An exponent could ask for any amount of memory, and none is ever written.
func number(text string) *big.Rat {
	plain := !slices.ContainsFunc([]rune(text), func(r rune) bool { return r != '-' && r != '/' && (r < '0' || r > '9') })
	if plain {
		if x, ok := new(big.Rat).SetString(text); ok {
			return x
		}
	}
	malformed("%q is not a number", text)
	return nil
}

func (c *codec) value(v value) asm.Value {
	switch {
	case v.Symbol != "":
		return c.symbol(v.Symbol)
	case v.Number != "":
		return asm.Number{Rat: number(v.Number)}
	case v.Universe != "":
		return asm.Element{Universe: c.universe(v.Universe), Index: v.Index}
	}
	return asm.List(each(v.List, c.value))
}

// A typ is an asm.Type. Lo and Hi bound its integers.
type typ struct {
	Any       bool     `json:"any,omitempty"`
	Lists     bool     `json:"lists,omitempty"`
	Reals     bool     `json:"reals,omitempty"`
	Integers  bool     `json:"integers,omitempty"`
	Lo        *big.Int `json:"lo,omitempty"`
	Hi        *big.Int `json:"hi,omitempty"`
	Symbols   []string `json:"symbols,omitempty"`
	Universes []string `json:"universes,omitempty"`
}

func storeType(t asm.Type) *typ {
	out := &typ{Any: t.Any, Lists: t.Lists, Symbols: each(t.Symbols, (*asm.Symbol).String)}
	out.Universes = each(t.Universes, func(u *asm.Universe) string { return u.Name })
	if n := t.Numbers; n != nil {
		out.Reals, out.Integers, out.Lo, out.Hi = n.Real, !n.Real, n.Lo, n.Hi
	}
	return out
}

func (c *codec) typ(t *typ) asm.Type {
	if t == nil || t.Lo != nil && t.Hi != nil && t.Lo.Cmp(t.Hi) > 0 {
		malformed("a type is missing or empty")
	}
	out := asm.Type{Any: t.Any, Lists: t.Lists, Symbols: each(t.Symbols, c.symbol), Universes: each(t.Universes, c.universe)}
	if t.Reals || t.Integers {
		out.Numbers = &asm.Numbers{Real: t.Reals, Lo: t.Lo, Hi: t.Hi}
	}
	return out
}
