package eval

import (
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/syntax"
)

// NaturalType is the machine's type for Natural.
var NaturalType = asm.Type{Numbers: &asm.Numbers{Lo: new(big.Int)}}

// Members returns a domain as a set.
func (e *Evaluator) Members(d *syntax.Domain) Value {
	v, known := e.domains[d]
	if !known {
		defer e.enter(d.Pos)()
		v = e.fixedMembers(d)
		e.domains[d] = v
	}
	if d.Extended {
		return Collect(Set, slices.Concat(v.Values(), e.world.Added(d))...)
	}
	return v
}

func (e *Evaluator) fixedMembers(d *syntax.Domain) Value {
	var values []Value
	switch {
	case d.Extent != nil:
		v := e.Gathered(e.Term(d.Extent, nil))
		if v.Shape != Span && v.Key() == "" {
			e.Unsupported("a domain that depends on the state")
		}
		return v
	case d == syntax.Boolean:
		return Collect(Set, Bool(Never), Bool(Always))
	case d == syntax.Integer:
		return Value{Shape: Span, Type: asm.IntType}
	case d == syntax.Natural:
		return Value{Shape: Span, Type: NaturalType}
	case d == syntax.Real:
		return Value{Shape: Span, Type: asm.RealType}
	case d.Kind == syntax.EnumDomain:
		for _, l := range d.Literals {
			values = append(values, e.Symbol(l.Text))
		}
	case d.Base().Kind == syntax.AbstractDomain:
		for _, f := range e.Files {
			for _, fn := range f.Functions {
				if fn.Names() && fn.Result.Within(d) {
					values = append(values, e.Symbol(fn.Text))
				}
			}
		}
	case d.Kind == syntax.ConcreteDomain:
		return e.Members(d.Args[0])
	case d.Kind == syntax.ProdDomain:
		for _, parts := range e.Product(d.Args) {
			values = append(values, Collect(Tuple, parts...))
		}
	default:
		e.Unsupported("going through all values of %s", d)
	}
	return e.distinct(Collect(Set, values...))
}

// Product lists all tuples of members of some domains.
func (e *Evaluator) Product(domains []*syntax.Domain) [][]Value {
	tuples := [][]Value{nil}
	for _, d := range domains {
		items := e.enumerate(e.Members(d))
		e.Tick(len(tuples) * len(items) * len(domains))
		var longer [][]Value
		for _, prefix := range tuples {
			for _, it := range items {
				longer = append(longer, append(slices.Clip(prefix), it.Value))
			}
		}
		tuples = longer
	}
	return tuples
}

// Countable reports whether d is made of listed scalars, and multiplies their number into count, up to a cap.
func (e *Evaluator) Countable(d *syntax.Domain, count *int) bool {
	switch b := d.Base(); {
	case d.Extent == nil && b.Kind == syntax.ProdDomain && d.Args[0].Extent == nil:
		return !slices.ContainsFunc(b.Args, func(part *syntax.Domain) bool { return !e.Countable(part, count) })
	case !d.Checked() && b != syntax.Boolean && b.Kind != syntax.EnumDomain && b.Kind != syntax.AbstractDomain:
		return false
	}
	members := e.Members(d)
	*count = min(*count*len(members.Items), MaxListed+1)
	return members.Shape != Span
}

// Fewer reports whether some domains have at most limit tuples.
func (e *Evaluator) Fewer(domains []*syntax.Domain, limit int) bool {
	count := 1
	return !slices.ContainsFunc(domains, func(d *syntax.Domain) bool { return !e.Countable(d, &count) }) && count <= limit
}

// Gathered makes sure that v is a collection. The simulator aborts if it is undef.
func (e *Evaluator) Gathered(v Value) Value {
	e.AbortIf(v.Undefined(), "the collection is undef")
	if v.Literal() == asm.Undef {
		return Collect(Set)
	}
	if v.Shape < Set || v.Shape > Span {
		e.Unsupported("a collection of unknown type")
	}
	v.Missing = nil
	return v
}

func (e *Evaluator) enumerate(v Value) []Item {
	if v.Shape == Span {
		e.Unsupported("going through all values of %s, which are more than the limit of %d,", v.Type, MaxListed)
	}
	return v.Items
}

// listed returns the members of a collection whose length is known.
func (e *Evaluator) listed(v Value) []Value {
	e.Tick(len(e.enumerate(v)))
	if !v.certain() {
		e.Unsupported("a sequence whose length depends on the state")
	}
	return v.Values()
}

// interval returns the numbers from the first argument to the second, in steps of the third or of 1.
func (e *Evaluator) interval(s shape, args []Value) Value {
	args = append(args, Int(1))
	lo, hi, step := args[0].number(), args[1].number(), args[2].number()
	if lo == nil || hi == nil || step == nil || step.Sign() <= 0 {
		e.Unsupported("a range whose bounds are not constants, or whose step is not positive,")
	}
	if width := new(big.Rat).Sub(hi, lo); width.Quo(width, step).Cmp(big.NewRat(MaxListed, 1)) >= 0 {
		if s != Set || !lo.IsInt() || !hi.IsInt() || step.Cmp(big.NewRat(1, 1)) != 0 {
			e.Unsupported("a range of more than the limit of %d values", MaxListed)
		}
		return Value{Shape: Span, Type: asm.Type{Numbers: &asm.Numbers{Lo: lo.Num(), Hi: hi.Num()}}}
	}
	var values []Value
	for x := lo; x.Cmp(hi) <= 0; x = new(big.Rat).Add(x, step) {
		values = append(values, Constant(asm.Number{Rat: x}))
	}
	e.Tick(len(values))
	return Collect(s, values...)
}

var shapes = map[string]shape{"{": Set, "[": Sequence, "<": Bag, "->": Table}

func (e *Evaluator) collection(t *syntax.Term, env *Environment) Value {
	v := Value{Shape: shapes[t.Text]}
	switch t.Kind {
	case syntax.RangeTerm:
		return e.interval(v.Shape, e.terms(t.Args, env))
	case syntax.MapTerm:
		return Collect(Table, e.terms(t.Args, env)...)
	case syntax.ListTerm:
		v = Collect(v.Shape, e.terms(t.Args, env)...)
	default:
		e.each(t.Vars, env, Always, func(env *Environment, guard asm.Term) {
			guard = And(guard, e.Under(guard, func() Value { return Bool(e.Guard(t.Args[0], env)) }).Holds())
			if guard != Never {
				v.Items = append(v.Items, Item{guard, e.Under(guard, func() Value { return e.Term(t.Args[1], env) })})
			}
		})
	}
	if v.Shape == Set {
		return e.distinct(v)
	}
	return v
}

// distinct returns the set of the items of v, in which no value is there twice in any state.
func (e *Evaluator) distinct(v Value) Value {
	result := Value{Shape: Set}
	place := map[string]int{}
	var varying []Item
	for _, it := range e.enumerate(v) {
		e.Tick(1)
		if i, seen := place[it.Key()]; seen {
			result.Items[i].When = Or(result.Items[i].When, it.When)
		} else if it.Key() == "" {
			varying = append(varying, it)
		} else {
			place[it.Key()] = len(result.Items)
			result.Items = append(result.Items, it)
		}
	}
	if !slices.ContainsFunc(result.Items, func(it Item) bool { return it.number() == nil }) {
		slices.SortFunc(result.Items, func(a, b Item) int { return a.number().Cmp(b.number()) })
	}
	for _, it := range varying {
		result.Items = append(result.Items, Item{And(it.When, Not(e.Contains(result, it.Value))), it.Value})
	}
	return result
}

// Hull returns the least type that holds the scalars of a collection, and whether it holds nothing else.
func Hull(v Value) (typ asm.Type, exact bool) {
	if v.Shape == Span {
		return v.Type, true
	}
	numbers := 0
	for _, it := range v.Items {
		typ = typ.Union(it.Type)
		if it.number() != nil {
			numbers++
		}
	}
	exact = v.Shape == Set && !slices.ContainsFunc(v.Items, func(it Item) bool { return it.When != Always || it.Literal() == nil })
	if typ.Numbers != nil {
		count, ok := typ.Numbers.Count()
		exact = exact && ok && count == numbers
	}
	return typ, exact
}

// Contains says when x is in a collection.
func (e *Evaluator) Contains(collection, x Value) asm.Term {
	e.Tick(len(collection.Items) / 16)
	if typ, exact := Hull(collection); exact {
		if typ.Has(asm.Undef) {
			e.testForUndef(x)
		}
		return x.In(typ)
	}
	ways := make([]asm.Term, len(collection.Items))
	for i, it := range collection.Items {
		ways[i] = And(it.When, e.Equal(it.Value, x))
	}
	return Or(ways...)
}

// Subset says when each member of one collection is in another.
func (e *Evaluator) Subset(part, whole Value) asm.Term {
	var all []asm.Term
	for _, it := range e.enumerate(part) {
		all = append(all, Or(Not(it.When), e.Contains(whole, it.Value)))
	}
	return And(all...)
}

// CheckRange aborts if a value is outside the concrete range of a function. Undef is inside every range.
func (e *Evaluator) CheckRange(fn *syntax.Function, v Value) {
	if fn.Result.Checked() {
		outside := And(Not(v.Undefined()), Not(e.Contains(e.Members(fn.Result), v)))
		e.FaultIf(outside, asm.InDomain, fn.Text+" gets a value that is not in "+fn.Result.Text)
	}
}
