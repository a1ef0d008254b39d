package asmeta

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

var (
	arithmeticOps = map[string]asm.Op{"plus": asm.Add, "minus": asm.Sub, "mult": asm.Mul, "div": asm.Divide, "idiv": asm.Div, "mod": asm.Mod}
	orderOps      = map[string]asm.Op{"lt": asm.Lt, "le": asm.Le, "gt": asm.Gt, "ge": asm.Ge}
	connectives   = wordSet("not and or xor implies iff")
)

// builtin applies a function of the standard libraries.
func (e *evaluator) builtin(fn string, args []value) value {
	timed := slices.ContainsFunc(args, func(v value) bool { return v.shape == temporal })
	switch {
	case isTemporal(fn):
		return e.temporal(fn, args)
	case connectives[fn]:
		return e.connective(fn, args[0], args[len(args)-1])
	case timed && (fn == "eq" || fn == "neq"):
		return e.connective(map[string]string{"eq": "iff", "neq": "xor"}[fn], args[0], args[1])
	case timed:
		e.unsupported("a temporal formula in this place")
	}
	for _, group := range []func(string, []value) (value, bool){e.general, e.textual, e.numerical, e.positional, e.collective} {
		if v, ok := group(fn, args); ok {
			return v
		}
	}
	e.unsupported("this use of the library function %s", fn)
	return undef
}

func (e *evaluator) general(fn string, args []value) (value, bool) {
	switch fn {
	case "eq", "equality":
		return boolean(e.equal(args[0], args[1])), true
	case "neq":
		return boolean(not(e.equal(args[0], args[1]))), true
	case "isDef":
		e.testForUndef(args[0])
		return boolean(not(args[0].undefined())), true
	case "isUndef":
		e.testForUndef(args[0])
		return boolean(args[0].undefined()), true
	case "self":
		return e.self, true
	case "print":
		return integer(0), true
	}
	return undef, false
}

func (e *evaluator) numerical(fn string, args []value) (value, bool) {
	if len(args) == 0 {
		return undef, false
	}
	a, b := args[0], args[len(args)-1]
	switch op := arithmeticOps[fn]; {
	case op != "" && len(args) == 1:
		return e.arithmetic(op, integer(0), a), true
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
		return e.interval(set, args), true
	}
	return undef, false
}

// connective is the simulator's three-valued logic, or the two-valued one of a temporal property.
func (e *evaluator) connective(fn string, a, b value) value {
	if e.logic != nil {
		a, b = twoValued(a), twoValued(b)
	}
	// These hand an undef operand on, so a test of the result is a test of the operands.
	passing := func(v value) value {
		v.origins = mergeOrigins(a.origins, b.origins)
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
	e.abortIf(a.undefined(), "an operand is undef")
	if fn == "implies" {
		return e.disjunction(e.negation(twoValued(a)), b)
	}
	e.abortIf(b.undefined(), "an operand is undef")
	var same value
	if a.shape == temporal || b.shape == temporal {
		same = e.conjunction(e.disjunction(e.negation(a), b), e.disjunction(a, e.negation(b)))
	} else {
		same = boolean(e.equal(twoValued(a), twoValued(b)))
	}
	if fn == "xor" {
		return e.negation(same)
	}
	return same
}

func twoValued(v value) value {
	if v.shape == temporal {
		return v
	}
	return boolean(v.holds())
}

func partial(v value) bool { return !asm.BoolType.Covers(v.typ) }

func (e *evaluator) negation(a value) value {
	if a.shape == temporal {
		return formulaValue(negated(a.formula))
	}
	return logical(a.is(asm.False), a.holds(), partial(a))
}

func (e *evaluator) conjunction(a, b value) value {
	if a.shape == temporal || b.shape == temporal {
		e.tick(len(formulaOf(a).Args) + len(formulaOf(b).Args))
		return formulaValue(both(formulaOf(a), formulaOf(b)))
	}
	return logical(and(a.holds(), b.holds()), or(a.is(asm.False), b.is(asm.False)), partial(a) || partial(b))
}

func (e *evaluator) disjunction(a, b value) value {
	if a.shape == temporal || b.shape == temporal {
		return e.negation(e.conjunction(e.negation(a), e.negation(b)))
	}
	return logical(or(a.holds(), b.holds()), and(a.is(asm.False), b.is(asm.False)), partial(a) || partial(b))
}
