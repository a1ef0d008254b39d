package resolve

import (
	"math/big"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/syntax"
)

// typeOf resolves a type. After an error it is Any, which causes no further errors.
func (r *resolver) typeOf(n *syntax.Node) asm.Type {
	switch n.Kind {
	case syntax.Union:
		var union asm.Type
		for _, k := range n.Kids {
			part := r.typeOf(k)
			a, b := asm.Type{Numbers: union.Numbers}, asm.Type{Numbers: part.Numbers}
			if !a.Covers(b) && !b.Covers(a) {
				r.errs.Add(k.Pos, "a type can hold only one range of numbers")
			}
			union = union.Union(part)
		}
		return union
	case syntax.Range:
		lo, hi := r.integer(n.Kids[0]), r.integer(n.Kids[1])
		if lo != nil && hi != nil {
			if lo.Cmp(hi) <= 0 {
				return asm.Type{Numbers: &asm.Numbers{Lo: lo, Hi: hi}}
			}
			r.errs.Add(n.Pos, "the range %s..%s is empty", lo, hi)
		}
		return asm.AnyType
	}
	switch e := r.lookup(nil, n); {
	case e == nil:
	case e.typ != nil:
		return *e.typ
	case e.symbol != nil:
		return asm.TypeOf(e.symbol)
	default:
		r.errs.Add(n.Pos, "%s is not a type", n.Text)
	}
	return asm.AnyType
}

// size resolves the size of a universe or pool; 0 if there is none.
func (r *resolver) size(n *syntax.Node) int {
	if n == nil {
		return 0
	}
	size := r.integer(n)
	if size == nil {
		return 1
	}
	if size.Sign() <= 0 || size.Cmp(big.NewInt(asm.MaxSize)) > 0 {
		r.errs.Add(n.Pos, "a size must be between 1 and %d", asm.MaxSize)
		return 1
	}
	return int(size.Int64())
}

// integer resolves a term whose value is known here; nil after an error.
func (r *resolver) integer(n *syntax.Node) *big.Int {
	before := len(*r.errs)
	t, _ := r.term(nil, n)
	value := r.fold(t)
	r.refuseFreed(n.Pos, t)
	if value == nil && len(*r.errs) == before {
		r.errs.Add(n.Pos, "expected an integer that is fixed by literals, + - * and defined constants")
	}
	return value
}

// fold evaluates an integer term, or returns nil.
func (r *resolver) fold(t asm.Term) *big.Int {
	switch t := t.(type) {
	case *asm.Literal:
		if n, ok := t.Value.(asm.Number); ok && n.Rat.IsInt() {
			return n.Rat.Num()
		}
	case *asm.Use:
		if len(t.Args) == 0 && !r.oversized {
			return r.fold(t.Derived.Body)
		}
	case *asm.Operation:
		op := map[asm.Op]func(z, x, y *big.Int) *big.Int{asm.Add: (*big.Int).Add, asm.Sub: (*big.Int).Sub, asm.Mul: (*big.Int).Mul}[t.Op]
		if op == nil {
			return nil
		}
		if x, y := r.fold(t.Args[0]), r.fold(t.Args[1]); x != nil && y != nil && x.BitLen()+y.BitLen() < 8*syntax.MaxDigits {
			return op(new(big.Int), x, y)
		}
	}
	return nil
}

// fits requires that every value of a term lies in want, since no move is there to check it.
func (r *resolver) fits(n *syntax.Node, t asm.Term, got, want asm.Type, name string) {
	if value := r.fold(t); value != nil {
		got = asm.Type{Numbers: &asm.Numbers{Lo: value, Hi: value}}
	}
	if !want.Covers(got) && t != invalid && !r.limit(t, got, want) {
		r.errs.Add(n.Pos, "%s has the type %s, but this is %s", name, want, describe(got))
	}
}

// assignable requires that a value of type got can lie in want; builtin.domains decides whether it does.
func (r *resolver) assignable(n *syntax.Node, got, want asm.Type, what string) {
	if defined := got.Defined(); !defined.Empty() && !want.Has(asm.Undef) {
		got = defined
	}
	fraction := !got.Any && got.Numbers != nil && got.Numbers.Real && want.Numbers != nil && !want.Numbers.Real
	if !want.Meets(got) || fraction {
		r.errs.Add(n.Pos, "%s must be %s, but this is %s", what, describe(want), describe(got))
	}
}

// describe names a type in a message: the type of a literal is its value.
func describe(t asm.Type) string {
	if values, all := t.Values(nil); all && len(values) == 1 {
		return values[0].String()
	}
	return t.String()
}
