package asmeta

import (
	"math/big"
	"strings"

	"github.com/blprove/blprove/internal/asm"
)

func (e *evaluator) terms(ts []*term, env *environment) []value {
	values := make([]value, len(ts))
	for i, t := range ts {
		values[i] = e.term(t, env)
	}
	return values
}

func (e *evaluator) term(t *term, env *environment) value {
	defer e.enter(t.pos)()
	switch t.kind {
	case numberTerm:
		// A leading zero does not make a fraction octal.
		n, _ := new(big.Rat).SetString(strings.TrimSuffix(t.text, "n") + "e0")
		if t.text == undefMagnitude {
			e.met |= undefNumber
		}
		if n.IsInt() && n.Num().BitLen() > 2*smallStep {
			e.met |= unboundedValue
		}
		return constant(asm.Number{Rat: n})
	case symbolTerm:
		return e.symbol(t.text)
	case domainTerm:
		return e.members(t.domain)
	case variableTerm:
		b := env.lookup(t.variable)
		if b.term != nil {
			return e.term(b.term, b.caller)
		}
		return b.value
	case applyTerm:
		if b := env.lookup(nil); t.function == nil && t.text == "result" && b != nil {
			return e.term(b.term, b.caller)
		} else if t.function == nil {
			return e.builtin(t.text, e.terms(t.args, env))
		}
		return e.apply(t.function, e.arguments(t, env))
	case ifTerm:
		return e.branch(e.guard(t.args[0], env), func() value { return e.term(t.args[1], env) }, func() value { return e.term(t.args[2], env) })
	case switchTerm:
		subject := e.term(t.args[0], env)
		if t.args[len(t.args)-1].text != "undef" {
			var cases []*term
			for i := 1; i+1 < len(t.args); i += 2 {
				cases = append(cases, t.args[i])
			}
			e.testByCases(subject, cases)
		}
		return e.cases(subject, t.args[1:], env)
	case letTerm:
		for _, v := range t.vars {
			env = env.bind(v, e.term(v.term, env))
		}
		return e.term(t.args[0], env)
	case tupleTerm:
		return collect(tuple, e.terms(t.args, env)...)
	case ruleTerm:
		return value{shape: procedure, macro: t.macro}
	case quantifierTerm:
		return e.quantifier(t, t.vars, env)
	}
	return e.collection(t, env)
}

func (e *evaluator) branch(guard asm.Term, then, otherwise func() value) value {
	return e.either(guard, e.under(guard, then), e.under(not(guard), otherwise))
}

func (e *evaluator) cases(subject value, rest []*term, env *environment) value {
	if len(rest) == 1 {
		return e.term(rest[0], env)
	}
	return e.branch(e.equal(subject, e.term(rest[0], env)),
		func() value { return e.term(rest[1], env) }, func() value { return e.cases(subject, rest[2:], env) })
}

// arguments returns one value for each parameter of the function that t applies.
func (e *evaluator) arguments(t *term, env *environment) []value {
	switch args, n := e.terms(t.args, env), len(t.function.params); {
	case len(args) == n:
		return args
	case n == 1:
		return []value{collect(tuple, args...)}
	default:
		return e.components(args[0], n)
	}
}

// components takes a tuple apart. Those of undef are undef.
func (e *evaluator) components(v value, n int) []value {
	if v.literal() != asm.Undef && (v.shape != tuple || len(v.items) != n) {
		e.unsupported("a tuple of unknown type")
	}
	parts := make([]value, n)
	for i := range parts {
		if parts[i] = undef; v.shape == tuple {
			parts[i] = e.either(v.undefined(), undef, v.items[i].value)
		}
	}
	return parts
}

// names reports whether fn is the name of an element of an abstract domain.
func (fn *function) names() bool {
	return fn.role == static && fn.definition == nil && len(fn.params) == 0 && fn.result.base().kind == abstractDomain
}

func (e *evaluator) apply(fn *function, args []value) value {
	switch {
	case fn.names():
		return e.symbol(fn.text)
	case fn.role != static && fn.role != derived || fn.definition == nil:
		return e.world.read(fn, args).from(fn)
	}
	return e.defined(fn, args)
}

// defined evaluates the definition of a function. Where there is none, the value is undef.
func (e *evaluator) defined(fn *function, args []value) value {
	if fn.definition == nil {
		return undef
	}
	params := fn.definition.params
	if len(params) == 1 && len(args) > 1 {
		args = []value{collect(tuple, args...)}
	} else if len(params) > len(args) {
		args = e.components(args[0], len(params))
	}
	var env *environment
	for i, p := range params {
		env = env.bind(p, args[i])
	}
	defer func(logic *temporalLogic) { e.logic = logic }(e.logic)
	e.logic = nil
	v := e.term(fn.definition.body, env)
	if fn.role == derived && fn.result == booleans && v.typ.Has(asm.Undef) {
		e.note(v, freeBoolean)
	}
	return v
}

// quantifier evaluates one variable at a time, as the simulator does also for "exists unique".
func (e *evaluator) quantifier(t *term, vars []*variable, env *environment) value {
	if len(vars) == 0 {
		v := e.term(t.args[0], env)
		if v.shape == temporal && t.text != "unique" {
			return v
		}
		return boolean(e.decided(v))
	}
	body := func(x value) value { return e.quantifier(t, vars[1:], env.bind(vars[0], x)) }
	members := e.rangeOf(vars[0], env)
	switch {
	case members.shape == span && t.text != "unique":
		return e.unbounded(vars[0], members, t.text == "forall", body)
	case t.text == "unique":
		var found []item
		for _, it := range e.enumerate(members) {
			found = append(found, item{when: and(it.when, e.under(it.when, func() value { return body(it.value) }).holds())})
		}
		return boolean(e.count(found).is(asm.Int(1)))
	case t.text == "forall":
		return e.negation(e.some(members.items, func(x value) value { return e.negation(body(x)) }))
	}
	return e.some(members.items, body)
}

// some is the existential quantifier. The simulator stops at the first witness, so later items cannot abort.
func (e *evaluator) some(items []item, body func(value) value) value {
	var found []asm.Term
	var hazards [][]hazard
	result := boolean(never)
	for _, it := range items {
		var v value
		hazards = append(hazards, e.isolated(func() { v = e.under(it.when, func() value { return body(it.value) }) }))
		if found = append(found, and(it.when, v.holds())); v.shape == temporal {
			result = e.disjunction(result, e.conjunction(boolean(it.when), v))
		} else if found[len(found)-1] == always {
			break
		}
	}
	var later []hazard
	for i := len(found) - 1; i >= 0; i-- {
		later = e.isolated(func() {
			e.risk(always, hazards[i]...)
			e.risk(not(found[i]), later...)
		})
	}
	if len(later) > 0 && len(items) > 1 {
		e.met |= abortOrder
	}
	e.risk(always, later...)
	return e.disjunction(boolean(or(found...)), result)
}

// unbounded leaves a quantifier to the machine.
func (e *evaluator) unbounded(v *variable, members value, forall bool, body func(value) value) value {
	if e.concrete {
		e.enumerate(members)
	}
	vars := []*asm.Variable{{Name: v.text, Type: members.typ}}
	var inner asm.Term
	e.open++
	hazards := e.isolated(func() { inner = e.decided(body(scalarOf(vars[0], members.typ))) })
	e.open--
	for _, h := range hazards {
		e.risk(always, hazard{exists(vars, h.when), h.abort})
	}
	return boolean(&asm.Quantified{Pos: e.pos, Forall: forall, Vars: vars, Body: inner})
}

// each visits all the ways to bind some variables, with the condition under which each exists.
func (e *evaluator) each(vars []*variable, env *environment, guard asm.Term, visit func(*environment, asm.Term)) {
	if len(vars) == 0 {
		visit(env, guard)
		return
	}
	for _, it := range e.enumerate(e.under(guard, func() value { return e.rangeOf(vars[0], env) })) {
		e.tick(1)
		e.each(vars[1:], env.bind(vars[0], it.value), and(guard, it.when), visit)
	}
}

// rangeOf returns what a variable ranges over.
func (e *evaluator) rangeOf(v *variable, env *environment) value {
	defer e.enter(v.term.pos)()
	return e.gathered(e.term(v.term, env))
}
