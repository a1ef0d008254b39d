package eval

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/check"
	"github.com/blprove/blprove/internal/asmeta/syntax"
)

var (
	sequenceFunctions   = syntax.WordSet("at first last tail append prepend insertAt replaceAt subSequence indexOf")
	collectionFunctions = syntax.WordSet(`size length isEmpty notEmpty contains notin allin notallin count sum chooseone
		asSet asSequence asBag union including excluding intersection difference symmetricDifference`)
)

// positional applies the functions of tuples, maps and sequences.
func (e *Evaluator) positional(fn string, args []Value) (Value, bool) {
	position := slices.Index(check.Ordinals, fn)
	if position < 0 && !sequenceFunctions[fn] {
		return Undef, false
	}
	if fn == "prepend" {
		args = []Value{args[1], args[0]}
	}
	c := args[0]
	e.AbortIf(c.Undefined(), "an operand is undef")
	switch {
	case c.Literal() == asm.Undef:
		return Undef, true
	case c.Shape == Tuple && position >= 0 && position < len(c.Items):
		return c.Items[position].Value, true
	case c.Shape == Table && fn == "at":
		return e.lookup(c, args[1]), true
	case c.Shape == Sequence:
		return e.sequential(fn, e.listed(c), args[1:]), true
	}
	return Undef, false
}

// lookup returns the last entry of a map with a key, or undef.
func (e *Evaluator) lookup(entries, key Value) Value {
	found, rest := Undef, entries.Items
	// Where the map has every possible key, the result must not seem able to be undef.
	if keys, all := key.Type.Values(nil); all && key.Shape == Scalar && len(keys) <= len(rest) && len(rest) > 0 && entries.certain() {
		have := map[string]bool{}
		for _, entry := range rest {
			have[entry.Items[0].Key()] = true
		}
		if key.Literal() == nil && !slices.ContainsFunc(keys, func(k asm.Value) bool { return !have[k.String()] }) {
			found, rest = rest[0].Items[1].Value, rest[1:]
			found.Origins = MergeOrigins(found.Origins, key.Origins) // it is undef if the key is
		}
	}
	for _, entry := range rest {
		found = e.Either(And(entry.When, e.Equal(entry.Items[0].Value, key)), entry.Items[1].Value, found)
	}
	return found
}

func (e *Evaluator) sequential(fn string, list, args []Value) Value {
	const outside = "the index is outside the sequence"
	index := func(v Value, limit int) int {
		if v.Literal() == nil {
			e.Unsupported("%s with an index that depends on the state", fn)
		}
		for i := range limit + 1 {
			if v.Is(asm.Int(i)) == Always {
				return i
			}
		}
		e.AbortIf(Always, outside)
		return -1
	}
	switch fn {
	case "first", "last", "tail":
		if len(list) == 0 {
			e.Unsupported("%s of an empty sequence", fn)
		}
		return map[string]Value{"first": list[0], "last": list[len(list)-1], "tail": Collect(Sequence, list[1:]...)}[fn]
	case "append":
		return Collect(Sequence, append(list, args[0])...)
	case "prepend":
		return Collect(Sequence, append(args, list...)...)
	case "at":
		found, inside := Undef, Never
		for i, x := range list {
			here := args[0].Is(asm.Int(i))
			found, inside = e.Either(Or(here, TruthOf(i == 0)), x, found), Or(inside, here)
		}
		e.AbortIf(Not(inside), outside)
		return found
	case "indexOf":
		found := Int(-1)
		for i, x := range slices.Backward(list) {
			found = e.Either(e.Equal(x, args[0]), Int(i), found)
		}
		return found
	case "insertAt":
		if i := index(args[0], len(list)); i >= 0 {
			list = slices.Insert(list, i, args[1])
		}
	case "replaceAt":
		if i := index(args[0], len(list)-1); i >= 0 {
			list[i] = args[1]
		}
	default:
		e.Unsupported("this use of the library function %s", fn)
	}
	return Collect(Sequence, list...)
}

// collective applies the functions that sets, bags and sequences share.
func (e *Evaluator) collective(fn string, args []Value) (Value, bool) {
	if !collectionFunctions[fn] || args[0].Shape == Scalar && args[0].Literal() != asm.Undef {
		return Undef, false
	}
	c, x := e.Gathered(args[0]), args[len(args)-1]
	switch fn {
	case "contains", "notin":
		inside := e.Contains(c, x)
		if inside == Always && c.Shape != Span {
			e.testForUndef(x) // nothing else could be outside
		}
		if fn == "notin" {
			inside = Not(inside)
		}
		return Bool(inside), true
	}
	items := e.enumerate(c)
	e.Tick(len(items))
	switch fn {
	case "size", "length":
		return e.count(items), true
	case "isEmpty", "notEmpty":
		return Bool(ite(e.Subset(c, Collect(Set)), TruthOf(fn == "isEmpty"), TruthOf(fn != "isEmpty"))), true
	case "count":
		return e.count(filtered(c, func(y Value) asm.Term { return e.Equal(x, y) }).Items), true
	case "sum":
		return e.sum(items, func(y Value) Value { return y }), true
	case "chooseone":
		if c.certain() && (len(items) == 1 || e.Concrete && len(items) > 0) {
			return items[0].Value, true
		}
	case "asSet":
		return e.distinct(c), true
	case "asSequence":
		if c.Shape != Sequence && len(items) > 1 {
			e.Met |= SetOrder
		}
		return Value{Shape: Sequence, Items: items}, true
	case "asBag":
		return Value{Shape: Bag, Items: items}, true
	default:
		return e.combined(fn, c, x)
	}
	return Undef, false
}

func (e *Evaluator) combined(fn string, c, x Value) (Value, bool) {
	without := func(a, b Value) []Item {
		return filtered(a, func(y Value) asm.Term { return Not(e.Contains(b, y)) }).Items
	}
	if fn == "including" || fn == "excluding" {
		x = Collect(c.Shape, x)
	} else {
		x = e.Gathered(x)
	}
	switch {
	case c.Shape != Set && c.Shape == x.Shape && (fn == "union" || fn == "including"):
		return Value{Shape: c.Shape, Items: slices.Concat(c.Items, x.Items)}, true
	case c.Shape != Set && fn == "excluding":
		// Only the first occurrence goes.
		seen := Never
		return filtered(Collect(c.Shape, e.listed(c)...), func(y Value) asm.Term {
			same := e.Equal(y, x.Items[0].Value)
			defer func() { seen = Or(seen, same) }()
			return Or(seen, Not(same))
		}), true
	case c.Shape != Set || x.Shape != Set:
	case fn == "union" || fn == "including":
		return e.distinct(Value{Shape: Set, Items: slices.Concat(c.Items, x.Items)}), true
	case fn == "excluding":
		return Value{Shape: Set, Items: without(c, x)}, true
	case fn == "intersection":
		return filtered(c, func(y Value) asm.Term { return e.Contains(x, y) }), true
	case fn == "difference" || fn == "symmetricDifference":
		// ASMETA computes the symmetric difference for both.
		return e.distinct(Value{Shape: Set, Items: slices.Concat(without(c, x), without(x, c))}), true
	}
	return Undef, false
}

func filtered(c Value, keep func(Value) asm.Term) Value {
	kept := Value{Shape: c.Shape}
	for i, it := range c.Items {
		kept.Items = append(kept.Items, restricted(c.Items[i:i+1], keep(it.Value))...)
	}
	return kept
}
