package sim

import (
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A quantifier, a choose and a forall rule all look for the values at which a formula has a certain truth. Over
// infinitely many integers, narrowing finds finitely many outside which it cannot have that truth; the interpreter
// then tries just those. It goes through the formula with one variable, the subject, left open. Two things bound it:
//
//   - a comparison of the subject, plus or minus a constant, with a known value;
//   - a read at the subject of a function that must differ from its initial value, as it does only where it was updated.
//
// The invariant: each set that a narrower returns holds every value of the subject at which its condition is met,
// whatever the unknown operands are. It may hold more, so all integers is the answer to whatever is not understood.

// A filter says which tuples a search can skip: all but those at which formula has the given truth.
// The zero filter skips none.
type filter struct {
	formula asm.Term
	truth   bool
}

// A narrower bounds one subject.
type narrower struct {
	// e evaluates what is known. It records no events.
	e *evaluator
	// steps is the work that is left, to this narrower and those for the variables inside its formula.
	steps *int
}

// maxNarrowing bounds the work of narrowing one variable.
const maxNarrowing = 1 << 18

// narrowed returns the values of vars[0] that may pass a filter, with any values of the other vars, if they can be listed.
func (e *evaluator) narrowed(vars []*asm.Variable, env *Env, f filter) (values []asm.Value, ok bool) {
	// A log vouches for other rounds and instants too, at which other values may matter.
	if f.formula == nil || e.w.log != nil {
		return nil, false
	}
	aside, steps := *e, maxNarrowing
	aside.recording = false
	values, ok = (&narrower{&aside, &steps}).values(vars, partialEnv{known: env}, f)
	e.room = aside.room - (maxNarrowing - steps)
	return values, ok && aside.err == nil
}

// values is narrowed, for any type: only its integers are ever left out.
func (n *narrower) values(vars []*asm.Variable, env partialEnv, f filter) (values []asm.Value, ok bool) {
	t := vars[0].Type
	if values, all := t.Values(n.e.w.Sizes); all || t.Numbers == nil || t.Numbers.Real {
		return values, all
	}
	numbers := t.Numbers
	t.Numbers = nil
	others, all := t.Values(n.e.w.Sizes)
	if !all {
		return nil, false
	}
	inner := &narrower{n.e, n.steps}
	subject := operand{subject: inner, offset: new(big.Rat), within: asm.Type{Numbers: numbers}}
	possible := inner.quantified(vars[1:], env.bind(vars[0], subject), f, f.truth)
	values, ok = possible.intersect(between(numbers.Lo, numbers.Hi)).list()
	return append(others, values...), ok
}

// quantified returns where some tuple may pass the filter, if truth is the filter's, and else where none may.
func (n *narrower) quantified(vars []*asm.Variable, env partialEnv, f filter, truth bool) integers {
	if len(vars) == 0 {
		return n.formula(f.formula, env, truth)
	}
	if n.spent() {
		return allIntegers
	}
	values, ok := n.values(vars, env, f)
	if !ok {
		return n.quantified(vars[1:], env.bind(vars[0], operand{within: vars[0].Type}), f, truth)
	}
	return combine(truth == f.truth, values, func(v asm.Value) integers {
		return n.quantified(vars[1:], env.bind(vars[0], operand{value: v}), f, truth)
	})
}

// combine returns the union of the sets of some items, if one of them is enough, and else their intersection.
func combine[T any](oneIsEnough bool, items []T, set func(T) integers) integers {
	result := allIf(!oneIsEnough)
	for _, item := range items {
		switch {
		case oneIsEnough && !result.isAll():
			result = result.union(set(item))
		case !oneIsEnough && len(result) > 0:
			result = result.intersect(set(item))
		}
	}
	return result
}

// spent counts a step, and reports whether there was none left.
func (n *narrower) spent() bool {
	*n.steps--
	return *n.steps < 0
}

// formula returns where t may have the given truth.
func (n *narrower) formula(t asm.Term, env partialEnv, truth bool) integers {
	if n.spent() {
		return allIntegers
	}
	switch t := t.(type) {
	case *asm.Quantified:
		return n.quantified(t.Vars, env, filter{t.Body, !t.Forall}, truth)
	case *asm.Member:
		if x := n.operand(t.Term, env); x.subject == n {
			return n.member(x, t.Type, truth)
		}
		return n.where(t.Term, env, func(v asm.Value) bool { return t.Type.Has(v) == truth })
	case *asm.Occurs:
		return combine(truth, n.e.move.Events, func(ev Event) integers {
			if ev.Source != t.Pattern.Source {
				return allIf(!truth)
			}
			return n.formula(t.Pattern.Where, env.bindValues(t.Pattern.Vars, ev.Values), truth)
		})
	case *asm.Operation:
		return n.operation(t, env, truth)
	}
	return n.where(t, env, func(v asm.Value) bool { return isTrue(v) == truth })
}

func (n *narrower) operation(t *asm.Operation, env partialEnv, truth bool) integers {
	part := func(i int, truth bool) integers { return n.formula(t.Args[i], env, truth) }
	switch t.Op {
	case asm.Not:
		return part(0, !truth)
	case asm.And, asm.Or:
		return combine((t.Op == asm.Or) == truth, t.Args, func(a asm.Term) integers { return n.formula(a, env, truth) })
	case asm.Implies:
		if truth {
			return part(0, false).union(part(1, true))
		}
		return part(0, true).intersect(part(1, false))
	case asm.Iff:
		return part(0, true).intersect(part(1, truth)).union(part(0, false).intersect(part(1, !truth)))
	case asm.Eq, asm.Ne, asm.Lt, asm.Le, asm.Gt, asm.Ge:
		if y := n.operand(t.Args[1], env).value; y != nil {
			return n.comparison(t.Args[0], t.Op, y, env, truth)
		}
		if x := n.operand(t.Args[0], env).value; x != nil {
			return n.comparison(t.Args[1], mirrored[t.Op], x, env, truth)
		}
	}
	return allIntegers
}

// mirrored gives the comparison with its operands swapped.
var mirrored = map[asm.Op]asm.Op{asm.Eq: asm.Eq, asm.Ne: asm.Ne, asm.Lt: asm.Gt, asm.Le: asm.Ge, asm.Gt: asm.Lt, asm.Ge: asm.Le}

// comparison returns where "t op y" may have the given truth.
func (n *narrower) comparison(t asm.Term, op asm.Op, y asm.Value, env partialEnv, truth bool) integers {
	x := n.operand(t, env)
	if x.subject != n {
		test := &asm.Operation{Op: op}
		return n.where(t, env, func(v asm.Value) bool { return isTrue(n.e.operation(test, []asm.Value{v, y})) == truth })
	}
	if truth {
		return x.compared(op, y)
	}
	return x.compared(op, y).complement()
}

// member returns where "x in t" may have the given truth.
func (n *narrower) member(x operand, t asm.Type, truth bool) integers {
	switch {
	case x.value != nil:
		return allIf(t.Has(x.value) == truth)
	case t.Covers(x.within):
		return allIf(truth)
	case x.subject != n:
		return allIntegers
	case truth:
		return x.inside(t.Numbers)
	}
	return x.inside(t.Numbers).complement()
}

// where returns where the value of t may be a wanted one.
func (n *narrower) where(t asm.Term, env partialEnv, wanted func(asm.Value) bool) integers {
	if n.spent() {
		return allIntegers
	}
	switch t := t.(type) {
	case *asm.Read:
		args := n.operands(t.Args, env)
		defer n.prime(t.Primed)()
		return n.read(t.Func, args, wanted)
	case *asm.Use:
		args := n.operands(t.Args, env)
		defer n.prime(t.Primed)()
		inside := n.where(t.Derived.Body, partialEnv{}.bindAll(t.Derived.Params, args), wanted)
		return n.applied(t.Derived.Params, args, inside, wanted)
	case *asm.Conditional:
		then := n.formula(t.If, env, true).intersect(n.where(t.Then, env, wanted))
		return then.union(n.formula(t.If, env, false).intersect(n.where(t.Else, env, wanted)))
	case *asm.Binding:
		return n.where(t.Body, env.bind(t.Var, n.operand(t.Value, env)), wanted)
	}
	if isFormula(t) {
		return combine(true, []bool{true, false}, func(truth bool) integers {
			if !wanted(asm.Truth(truth)) {
				return nil
			}
			return n.formula(t, env, truth)
		})
	}
	v := n.operand(t, env).value
	return allIf(v == nil || wanted(v))
}

// isFormula reports whether t is true or false by its form.
func isFormula(t asm.Term) bool {
	switch t := t.(type) {
	case *asm.Quantified, *asm.Member, *asm.Occurs:
		return true
	case *asm.Operation:
		_, compares := mirrored[t.Op]
		return compares || slices.Contains([]asm.Op{asm.Not, asm.And, asm.Or, asm.Implies, asm.Iff}, t.Op)
	}
	return false
}

// applied returns where a function may have a wanted value, given where it may inside its domain. Outside it is undef.
func (n *narrower) applied(params []*asm.Variable, args []operand, inside integers, wanted func(asm.Value) bool) integers {
	var outside integers
	for i, p := range params {
		inside = inside.intersect(n.member(args[i], p.Type, true))
		if wanted(asm.Undef) {
			outside = outside.union(n.member(args[i], p.Type, false))
		}
	}
	return inside.union(outside)
}

// read returns where a location may have a wanted content. Its cases are those of evaluator.readAt.
func (n *narrower) read(f *asm.Function, args []operand, wanted func(asm.Value) bool) integers {
	if values, ok := known(args); ok {
		return allIf(wanted(n.e.readAt(f, values)))
	}
	initial := n.initial(f, args)
	if initial == nil || wanted(initial) {
		return n.applied(f.Params, args, allIntegers, wanted)
	}
	var updated integers
	for cell := range n.e.state.Cells() {
		if cell.Func == f && wanted(cell.Value) {
			updated = updated.union(n.equal(args, cell.Args))
		}
	}
	return n.applied(f.Params, args, updated, wanted)
}

// initial returns the one content that f has at args wherever it was not updated, or nil if none is known.
func (n *narrower) initial(f *asm.Function, args []operand) asm.Value {
	w := n.e.w
	if f.Init == nil || f.Role == asm.External || w.arbitrary || w.mapped != nil {
		return nil
	}
	return n.operand(f.Init, partialEnv{}.bindAll(f.Params, args)).value
}

// equal returns where some operands may have the given values.
func (n *narrower) equal(operands []operand, values []asm.Value) integers {
	result := allIntegers
	for i, x := range operands {
		switch {
		case x.value != nil && !asm.Equal(x.value, values[i]):
			return nil
		case x.subject == n:
			result = result.intersect(x.compared(asm.Eq, values[i]))
		}
	}
	return result
}
