package asmeta

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

var (
	sequenceFunctions   = wordSet("at first last tail append prepend insertAt replaceAt subSequence indexOf")
	collectionFunctions = wordSet(`size length isEmpty notEmpty contains notin allin notallin count sum chooseone
		asSet asSequence asBag union including excluding intersection difference symmetricDifference`)
)

// positional applies the functions of tuples, maps and sequences.
func (e *evaluator) positional(fn string, args []value) (value, bool) {
	position := slices.Index(ordinals, fn)
	if position < 0 && !sequenceFunctions[fn] {
		return undef, false
	}
	if fn == "prepend" {
		args = []value{args[1], args[0]}
	}
	c := args[0]
	switch e.abortIf(c.undefined(), "an operand is undef"); {
	case c.literal() == asm.Undef:
		return undef, true
	case c.shape == tuple && position >= 0 && position < len(c.items):
		return c.items[position].value, true
	case c.shape == table && fn == "at":
		return e.lookup(c, args[1]), true
	case c.shape == sequence:
		return e.sequential(fn, e.listed(c), args[1:]), true
	}
	return undef, false
}

// lookup returns the last entry of a map with a key, or undef.
func (e *evaluator) lookup(entries, key value) value {
	found, rest := undef, entries.items
	// Where the map has every possible key, the result must not seem able to be undef.
	if keys, all := key.typ.Values(nil); all && key.shape == scalar && len(keys) <= len(rest) && len(rest) > 0 && entries.certain() {
		have := map[string]bool{}
		for _, entry := range rest {
			have[entry.items[0].key()] = true
		}
		if key.literal() == nil && !slices.ContainsFunc(keys, func(k asm.Value) bool { return !have[k.String()] }) {
			found, rest = rest[0].items[1].value, rest[1:]
		}
	}
	for _, entry := range rest {
		found = e.either(and(entry.when, e.equal(entry.items[0].value, key)), entry.items[1].value, found)
	}
	return found
}

func (e *evaluator) sequential(fn string, list, args []value) value {
	const outside = "the index is outside the sequence"
	index := func(v value, limit int) int {
		if v.literal() == nil {
			e.unsupported("%s with an index that depends on the state", fn)
		}
		for i := range limit + 1 {
			if v.is(asm.Int(i)) == always {
				return i
			}
		}
		e.abortIf(always, outside)
		return -1
	}
	switch fn {
	case "first", "last", "tail":
		if len(list) == 0 {
			e.unsupported("%s of an empty sequence", fn)
		}
		return map[string]value{"first": list[0], "last": list[len(list)-1], "tail": collect(sequence, list[1:]...)}[fn]
	case "append":
		return collect(sequence, append(list, args[0])...)
	case "prepend":
		return collect(sequence, append(args, list...)...)
	case "at":
		found, inside := undef, never
		for i, x := range list {
			here := args[0].is(asm.Int(i))
			found, inside = e.either(or(here, truthOf(i == 0)), x, found), or(inside, here)
		}
		e.abortIf(not(inside), outside)
		return found
	case "indexOf":
		found := integer(-1)
		for i, x := range slices.Backward(list) {
			found = e.either(e.equal(x, args[0]), integer(i), found)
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
		e.unsupported("this use of the library function %s", fn)
	}
	return collect(sequence, list...)
}

// collective applies the functions that sets, bags and sequences share.
func (e *evaluator) collective(fn string, args []value) (value, bool) {
	if !collectionFunctions[fn] || args[0].shape == scalar && args[0].literal() != asm.Undef {
		return undef, false
	}
	c, x := e.gathered(args[0]), args[len(args)-1]
	switch fn {
	case "contains":
		return boolean(e.contains(c, x)), true
	case "notin":
		return boolean(not(e.contains(c, x))), true
	}
	items := e.enumerate(c)
	e.tick(len(items))
	switch fn {
	case "size", "length":
		return e.count(items), true
	case "isEmpty", "notEmpty":
		return boolean(ite(e.subset(c, collect(set)), truthOf(fn == "isEmpty"), truthOf(fn != "isEmpty"))), true
	case "count":
		return e.count(filtered(c, func(y value) asm.Term { return e.equal(x, y) }).items), true
	case "sum":
		return e.sum(items, func(y value) value { return y }), true
	case "chooseone":
		if c.certain() && (len(items) == 1 || e.concrete && len(items) > 0) {
			return items[0].value, true
		}
	case "asSet":
		return e.distinct(c), true
	case "asSequence":
		if c.shape != sequence && len(items) > 1 {
			e.met |= setOrder
		}
		return value{shape: sequence, items: items}, true
	case "asBag":
		return value{shape: bag, items: items}, true
	default:
		return e.combined(fn, c, x)
	}
	return undef, false
}

func (e *evaluator) combined(fn string, c, x value) (value, bool) {
	without := func(a, b value) []item {
		return filtered(a, func(y value) asm.Term { return not(e.contains(b, y)) }).items
	}
	if fn == "including" || fn == "excluding" {
		x = collect(c.shape, x)
	} else {
		x = e.gathered(x)
	}
	switch {
	case c.shape != set && c.shape == x.shape && (fn == "union" || fn == "including"):
		return value{shape: c.shape, items: slices.Concat(c.items, x.items)}, true
	case c.shape != set && fn == "excluding":
		// Only the first occurrence goes.
		seen := never
		return filtered(collect(c.shape, e.listed(c)...), func(y value) asm.Term {
			same := e.equal(y, x.items[0].value)
			defer func() { seen = or(seen, same) }()
			return or(seen, not(same))
		}), true
	case c.shape != set || x.shape != set:
	case fn == "union" || fn == "including":
		return e.distinct(value{shape: set, items: slices.Concat(c.items, x.items)}), true
	case fn == "excluding":
		return value{shape: set, items: without(c, x)}, true
	case fn == "intersection":
		return filtered(c, func(y value) asm.Term { return e.contains(x, y) }), true
	case fn == "difference" || fn == "symmetricDifference":
		// ASMETA computes the symmetric difference for both.
		return e.distinct(value{shape: set, items: slices.Concat(without(c, x), without(x, c))}), true
	}
	return undef, false
}

func filtered(c value, keep func(value) asm.Term) value {
	kept := value{shape: c.shape}
	for i, it := range c.items {
		kept.items = append(kept.items, restricted(c.items[i:i+1], keep(it.value))...)
	}
	return kept
}
