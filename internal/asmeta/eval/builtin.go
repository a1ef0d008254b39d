package eval

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/syntax"
)

var (
	arithmeticOps = map[string]asm.Op{"plus": asm.Add, "minus": asm.Sub, "mult": asm.Mul, "div": asm.Divide, "idiv": asm.Div, "mod": asm.Mod}
	orderOps      = map[string]asm.Op{"lt": asm.Lt, "le": asm.Le, "gt": asm.Gt, "ge": asm.Ge}
	connectives   = syntax.WordSet("not and or xor implies iff")
)

// builtin applies a function of the standard libraries.
func (e *Evaluator) builtin(fn string, args []Value) Value {
	timed := slices.ContainsFunc(args, func(v Value) bool { return v.Shape == Temporal })
	switch {
	case syntax.IsTemporal(fn):
		return e.temporal(fn, args)
	case connectives[fn]:
		return e.connective(fn, args[0], args[len(args)-1])
	case timed && (fn == "eq" || fn == "neq"):
		return e.connective(map[string]string{"eq": "iff", "neq": "xor"}[fn], args[0], args[1])
	case timed:
		e.Unsupported("a temporal formula in this place")
	}
	for _, group := range []func(string, []Value) (Value, bool){e.general, e.textual, e.numerical, e.positional, e.collective} {
		if v, ok := group(fn, args); ok {
			return v
		}
	}
	e.Unsupported("this use of the library function %s", fn)
	return Undef
}

func (e *Evaluator) general(fn string, args []Value) (Value, bool) {
	switch fn {
	case "eq", "equality":
		return Bool(e.Equal(args[0], args[1])), true
	case "neq":
		return Bool(Not(e.Equal(args[0], args[1]))), true
	case "isDef":
		e.testForUndef(args[0])
		return Bool(Not(args[0].Undefined())), true
	case "isUndef":
		e.testForUndef(args[0])
		return Bool(args[0].Undefined()), true
	case "self":
		return e.Self, true
	case "print":
		return Int(0), true
	}
	return Undef, false
}

func (e *Evaluator) numerical(fn string, args []Value) (Value, bool) {
	if len(args) == 0 {
		return Undef, false
	}
	a, b := args[0], args[len(args)-1]
	switch op := arithmeticOps[fn]; {
	case op != "" && len(args) == 1:
		return e.arithmetic(op, Int(0), a), true
	case op != "":
		return e.arithmetic(op, a, b), true
	case orderOps[fn] != "":
		return e.compare(orderOps[fn], a, b), true
	}
	switch fn {
	case "abs":
		return e.extreme(asm.Ge, a, e.negative(a)), true
	case "max":
		return e.extreme(asm.Ge, a, b), true
	case "min":
		return e.extreme(asm.Le, a, b), true
	case "floor":
		return e.floor(a), true
	case "rtoi", "rton":
		return e.truncate(a), true
	case "itor", "ntor", "ntoi", "iton":
		return e.extreme(asm.Ge, a, a), true
	case "pwr":
		return e.power(a, b), true
	case "range":
		return e.interval(Set, args), true
	}
	return Undef, false
}

// connective is the simulator's three-valued logic, or the two-valued one of a temporal property.
func (e *Evaluator) connective(fn string, a, b Value) Value {
	if e.Logic != nil {
		a, b = twoValued(a), twoValued(b)
	}
	// These hand an undef operand on, so a test of the result is a test of the operands.
	passing := func(v Value) Value {
		v.Origins = MergeOrigins(a.Origins, b.Origins)
		return v
	}
	switch fn {
	case "not":
		return passing(e.negation(a))
	case "and":
		return passing(e.conjunction(a, b))
	case "or":
		return passing(e.disjunction(a, b))
	}
	e.AbortIf(a.Undefined(), "an operand is undef")
	if fn == "implies" {
		return e.disjunction(e.negation(twoValued(a)), b)
	}
	e.AbortIf(b.Undefined(), "an operand is undef")
	var same Value
	if a.Shape == Temporal || b.Shape == Temporal {
		same = e.conjunction(e.disjunction(e.negation(a), b), e.disjunction(a, e.negation(b)))
	} else {
		same = Bool(e.Equal(twoValued(a), twoValued(b)))
	}
	if fn == "xor" {
		return e.negation(same)
	}
	return same
}

func twoValued(v Value) Value {
	if v.Shape == Temporal {
		return v
	}
	return Bool(v.Holds())
}

func partial(v Value) bool { return !asm.BoolType.Covers(v.Type) }

func (e *Evaluator) negation(a Value) Value {
	if a.Shape == Temporal {
		return formulaValue(Negated(a.formula))
	}
	return logical(a.Is(asm.False), a.Holds(), partial(a))
}

func (e *Evaluator) conjunction(a, b Value) Value {
	if a.Shape == Temporal || b.Shape == Temporal {
		e.Tick(len(FormulaOf(a).Args) + len(FormulaOf(b).Args))
		return formulaValue(Both(FormulaOf(a), FormulaOf(b)))
	}
	return logical(And(a.Holds(), b.Holds()), Or(a.Is(asm.False), b.Is(asm.False)), partial(a) || partial(b))
}

func (e *Evaluator) disjunction(a, b Value) Value {
	if a.Shape == Temporal || b.Shape == Temporal {
		return e.negation(e.conjunction(e.negation(a), e.negation(b)))
	}
	return logical(Or(a.Holds(), b.Holds()), And(a.Is(asm.False), b.Is(asm.False)), partial(a) || partial(b))
}
