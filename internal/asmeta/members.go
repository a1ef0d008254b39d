package asmeta

import (
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

var naturalType = asm.Type{Numbers: &asm.Numbers{Lo: new(big.Int)}}

// members returns a domain as a set.
func (e *evaluator) members(d *domain) value {
	v, known := e.domains[d]
	if !known {
		defer e.enter(d.pos)()
		v = e.fixedMembers(d)
		e.domains[d] = v
	}
	if d.extended {
		return collect(set, slices.Concat(v.values(), e.world.added(d))...)
	}
	return v
}

func (e *evaluator) fixedMembers(d *domain) value {
	var values []value
	switch {
	case d.extent != nil:
		v := e.gathered(e.term(d.extent, nil))
		if v.shape != span && v.key() == "" {
			e.unsupported("a domain that depends on the state")
		}
		return v
	case d == booleans:
		return collect(set, boolean(never), boolean(always))
	case d == integers:
		return value{shape: span, typ: asm.IntType}
	case d == naturals:
		return value{shape: span, typ: naturalType}
	case d == reals:
		return value{shape: span, typ: asm.RealType}
	case d.kind == enumDomain:
		for _, l := range d.literals {
			values = append(values, e.symbol(l.text))
		}
	case d.base().kind == abstractDomain:
		for _, f := range e.files {
			for _, fn := range f.functions {
				if fn.names() && fn.result.within(d) {
					values = append(values, e.symbol(fn.text))
				}
			}
		}
	case d.kind == concreteDomain:
		return e.members(d.args[0])
	case d.kind == prodDomain:
		for _, parts := range e.product(d.args) {
			values = append(values, collect(tuple, parts...))
		}
	default:
		e.unsupported("going through all values of %s", d)
	}
	return e.distinct(collect(set, values...))
}

// product lists all tuples of members of some domains.
func (e *evaluator) product(domains []*domain) [][]value {
	tuples := [][]value{nil}
	for _, d := range domains {
		items := e.enumerate(e.members(d))
		e.tick(len(tuples) * len(items) * len(domains))
		var longer [][]value
		for _, prefix := range tuples {
			for _, it := range items {
				longer = append(longer, append(slices.Clip(prefix), it.value))
			}
		}
		tuples = longer
	}
	return tuples
}

// countable reports whether d is made of listed scalars, and multiplies their number into count, up to a cap.
func (e *evaluator) countable(d *domain, count *int) bool {
	switch b := d.base(); {
	case d.extent == nil && b.kind == prodDomain && d.args[0].extent == nil:
		return !slices.ContainsFunc(b.args, func(part *domain) bool { return !e.countable(part, count) })
	case !d.checked() && b != booleans && b.kind != enumDomain && b.kind != abstractDomain:
		return false
	}
	members := e.members(d)
	*count = min(*count*len(members.items), maxListed+1)
	return members.shape != span
}

// fewer reports whether some domains have at most limit tuples.
func (e *evaluator) fewer(domains []*domain, limit int) bool {
	count := 1
	return !slices.ContainsFunc(domains, func(d *domain) bool { return !e.countable(d, &count) }) && count <= limit
}

// checked reports whether the simulator checks the values that are put into d.
func (d *domain) checked() bool {
	return d.extent != nil || d.kind == concreteDomain && d.args[0].checked()
}

// gathered makes sure that v is a collection. The simulator aborts if it is undef.
func (e *evaluator) gathered(v value) value {
	if e.abortIf(v.undefined(), "the collection is undef"); v.literal() == asm.Undef {
		return collect(set)
	}
	if v.shape < set || v.shape > span {
		e.unsupported("a collection of unknown type")
	}
	v.missing = nil
	return v
}

func (e *evaluator) enumerate(v value) []item {
	if v.shape == span {
		e.unsupported("going through all values of %s, which are more than the limit of %d,", v.typ, maxListed)
	}
	return v.items
}

// listed returns the members of a collection whose length is known.
func (e *evaluator) listed(v value) []value {
	if e.tick(len(e.enumerate(v))); !v.certain() {
		e.unsupported("a sequence whose length depends on the state")
	}
	return v.values()
}

// interval returns the numbers from the first argument to the second, in steps of the third or of 1.
func (e *evaluator) interval(s shape, args []value) value {
	args = append(args, integer(1))
	lo, hi, step := args[0].number(), args[1].number(), args[2].number()
	if lo == nil || hi == nil || step == nil || step.Sign() <= 0 {
		e.unsupported("a range whose bounds are not constants, or whose step is not positive,")
	}
	if width := new(big.Rat).Sub(hi, lo); width.Quo(width, step).Cmp(big.NewRat(maxListed, 1)) >= 0 {
		if s != set || !lo.IsInt() || !hi.IsInt() || step.Cmp(big.NewRat(1, 1)) != 0 {
			e.unsupported("a range of more than the limit of %d values", maxListed)
		}
		return value{shape: span, typ: asm.Type{Numbers: &asm.Numbers{Lo: lo.Num(), Hi: hi.Num()}}}
	}
	var values []value
	for x := lo; x.Cmp(hi) <= 0; x = new(big.Rat).Add(x, step) {
		values = append(values, constant(asm.Number{Rat: x}))
	}
	e.tick(len(values))
	return collect(s, values...)
}

var shapes = map[string]shape{"{": set, "[": sequence, "<": bag, "->": table}

func (e *evaluator) collection(t *term, env *environment) value {
	v := value{shape: shapes[t.text]}
	switch t.kind {
	case rangeTerm:
		return e.interval(v.shape, e.terms(t.args, env))
	case mapTerm:
		return collect(table, e.terms(t.args, env)...)
	case listTerm:
		v = collect(v.shape, e.terms(t.args, env)...)
	default:
		e.each(t.vars, env, always, func(env *environment, guard asm.Term) {
			guard = and(guard, e.under(guard, func() value { return boolean(e.guard(t.args[0], env)) }).holds())
			if guard != never {
				v.items = append(v.items, item{guard, e.under(guard, func() value { return e.term(t.args[1], env) })})
			}
		})
	}
	if v.shape == set {
		return e.distinct(v)
	}
	return v
}

// distinct returns the set of the items of v, in which no value is there twice in any state.
func (e *evaluator) distinct(v value) value {
	result := value{shape: set}
	place := map[string]int{}
	var varying []item
	for _, it := range e.enumerate(v) {
		e.tick(1)
		if i, seen := place[it.key()]; seen {
			result.items[i].when = or(result.items[i].when, it.when)
		} else if it.key() == "" {
			varying = append(varying, it)
		} else {
			place[it.key()], result.items = len(result.items), append(result.items, it)
		}
	}
	if !slices.ContainsFunc(result.items, func(it item) bool { return it.number() == nil }) {
		slices.SortFunc(result.items, func(a, b item) int { return a.number().Cmp(b.number()) })
	}
	for _, it := range varying {
		result.items = append(result.items, item{and(it.when, not(e.contains(result, it.value))), it.value})
	}
	return result
}

// hull returns the least type that holds the scalars of a collection, and whether it holds nothing else.
func hull(v value) (typ asm.Type, exact bool) {
	if v.shape == span {
		return v.typ, true
	}
	numbers := 0
	for _, it := range v.items {
		if typ = typ.Union(it.typ); it.number() != nil {
			numbers++
		}
	}
	exact = v.shape == set && !slices.ContainsFunc(v.items, func(it item) bool { return it.when != always || it.literal() == nil })
	if typ.Numbers != nil {
		count, ok := typ.Numbers.Count()
		exact = exact && ok && count == numbers
	}
	return typ, exact
}

func (e *evaluator) contains(collection, x value) asm.Term {
	e.tick(len(collection.items) / 16)
	if typ, exact := hull(collection); exact {
		if typ.Has(asm.Undef) {
			e.testForUndef(x)
		}
		return x.in(typ)
	}
	ways := make([]asm.Term, len(collection.items))
	for i, it := range collection.items {
		ways[i] = and(it.when, e.equal(it.value, x))
	}
	return or(ways...)
}

func (e *evaluator) subset(part, whole value) asm.Term {
	var all []asm.Term
	for _, it := range e.enumerate(part) {
		all = append(all, or(not(it.when), e.contains(whole, it.value)))
	}
	return and(all...)
}

// checkRange aborts if a value is outside the concrete range of a function. Undef is inside every range.
func (e *evaluator) checkRange(fn *function, v value) {
	if fn.result.checked() {
		outside := and(not(v.undefined()), not(e.contains(e.members(fn.result), v)))
		e.faultIf(outside, asm.InDomain, fn.text+" gets a value that is not in "+fn.result.text)
	}
}
