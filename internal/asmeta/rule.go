package asmeta

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// rule translates r. The result aborts, and does nothing else, where the evaluation of r's own terms would.
func (e *evaluator) rule(r *rule, env *environment) asm.Rule {
	defer e.enter(r.pos)()
	e.reached[r] = true
	return e.checked(func() asm.Rule { return e.unchecked(r, env) })
}

func (e *evaluator) checked(translate func() asm.Rule) (body asm.Rule) {
	for _, h := range slices.Backward(e.isolated(func() { body = translate() })) {
		body = when(h.when, &h.abort, body)
	}
	return body
}

func (e *evaluator) unchecked(r *rule, env *environment) asm.Rule {
	switch r.kind {
	case updateRule:
		return e.update(r.terms[0], env, e.term(r.terms[1], env))
	case parRule:
		return together(e.rules(r.rules, env)...)
	case ifRule:
		return e.fork(e.guard(r.terms[0], env), e.later(r.rules[0], env), e.later(r.rules[1], env))
	case switchRule:
		subject, otherwise := e.term(r.terms[0], env), r.rules[len(r.rules)-1]
		if otherwise.kind != parRule || len(otherwise.rules) > 0 {
			e.testByCases(subject, r.terms[1:])
		}
		return e.switchRule(subject, r.terms[1:], r.rules, env)
	case letRule:
		return e.let(r.vars, r.rules[0], env)
	case forallRule:
		return e.forall(r, r.vars, env)
	case callRule:
		return e.call(r.macro, r.terms, r.target, env)
	case runRule:
		if target := r.terms[0]; target.function == nil && target.text == "program" {
			return e.programs(e.term(target.args[0], env))
		}
		if v := e.term(r.terms[0], env); v.shape == procedure && len(v.macro.params) == len(r.terms)-1 {
			return e.call(v.macro, r.terms[1:], nil, env)
		}
		e.unsupported("a rule value that depends on the state, or that takes other arguments,")
	case localRule:
		e.unsupported("a local function")
	}
	return e.world.special(r, env)
}

func (e *evaluator) rules(rs []*rule, env *environment) []asm.Rule {
	parts := make([]asm.Rule, len(rs))
	for i, r := range rs {
		parts[i] = e.rule(r, env)
	}
	return parts
}

func (e *evaluator) later(r *rule, env *environment) func() asm.Rule {
	return func() asm.Rule { return e.rule(r, env) }
}

// fork translates only the branches that can be taken.
func (e *evaluator) fork(guard asm.Term, then, otherwise func() asm.Rule) asm.Rule {
	switch guard {
	case always:
		return e.checked(then)
	case never:
		return e.checked(otherwise)
	}
	r := when(guard, e.checked(then), e.checked(otherwise))
	if branch, ok := r.(*asm.If); ok {
		branch.Pos = e.pos
	}
	return r
}

func (e *evaluator) switchRule(subject value, cases []*term, rules []*rule, env *environment) asm.Rule {
	defer e.enter(e.pos)()
	if len(cases) == 0 {
		return e.rule(rules[0], env)
	}
	return e.fork(e.equal(subject, e.term(cases[0], env)), e.later(rules[0], env),
		func() asm.Rule { return e.switchRule(subject, cases[1:], rules[1:], env) })
}

// pinned gives a rule the present value of v, which the updates of a seq in that rule do not change.
func (e *evaluator) pinned(n name, v value, body func(value) asm.Rule) asm.Rule {
	var lets []*asm.Let
	v = v.mapTerms(func(t asm.Term, typ asm.Type) asm.Term {
		if _, isVariable := t.(*asm.Variable); isVariable {
			return t
		}
		lets = append(lets, &asm.Let{Pos: n.pos, Var: &asm.Variable{Name: n.text, Type: typ}, Value: t})
		return lets[len(lets)-1].Var
	})
	inner := e.checked(func() asm.Rule { return body(v) })
	for _, let := range lets {
		let.Body, inner = inner, let
	}
	return inner
}

func (e *evaluator) let(vars []*variable, body *rule, env *environment) asm.Rule {
	if len(vars) == 0 {
		return e.rule(body, env)
	}
	return e.pinned(vars[0].name, e.term(vars[0].term, env), func(v value) asm.Rule { return e.let(vars[1:], body, env.bind(vars[0], v)) })
}

func (e *evaluator) forall(r *rule, vars []*variable, env *environment) asm.Rule {
	if len(vars) == 0 {
		return e.fork(e.guard(r.terms[0], env), e.later(r.rules[0], env), skip)
	}
	var parts []asm.Rule
	for _, it := range e.enumerate(e.rangeOf(vars[0], env)) {
		parts = append(parts, e.fork(it.when, func() asm.Rule {
			return e.pinned(vars[0].name, it.value, func(v value) asm.Rule { return e.forall(r, vars[1:], env.bind(vars[0], v)) })
		}, skip))
	}
	return together(parts...)
}

// call runs a macro on the terms of its arguments, or a turbo rule on their values.
func (e *evaluator) call(m *macro, args []*term, target *term, caller *environment) asm.Rule {
	var inner *environment
	if target != nil {
		inner = &environment{term: target, caller: caller}
	}
	var bind func(i int, inner *environment) asm.Rule
	bind = func(i int, inner *environment) asm.Rule {
		switch {
		case i == len(args):
			defer func(outer *macro) { e.within = outer }(e.within)
			e.within = m
			return e.rule(m.body, inner)
		case m.turbo:
			return e.pinned(m.params[i].name, e.term(args[i], caller), func(v value) asm.Rule { return bind(i+1, inner.bind(m.params[i], v)) })
		}
		return bind(i+1, &environment{variable: m.params[i], term: args[i], caller: caller, outer: inner})
	}
	return bind(0, inner)
}

// programs runs the program of an agent.
func (e *evaluator) programs(agent value) asm.Rule {
	defer func(outer value) { e.self = outer }(e.self)
	var parts []asm.Rule
	var known []asm.Term
	taken := map[string]bool{}
	for _, p := range e.narrowestFirst() {
		for _, candidate := range e.enumerate(e.members(p.agents)) {
			if taken[candidate.key()] {
				continue
			}
			is := e.equal(agent, candidate.value)
			e.self, taken[candidate.key()] = candidate.value, true
			parts, known = append(parts, e.fork(is, e.later(p.call, nil), skip)), append(known, is)
		}
	}
	possible, all := agent.typ.Values(nil)
	if !all || slices.ContainsFunc(possible, func(v asm.Value) bool { return !taken[v.String()] }) {
		e.abortIf(not(or(known...)), "the agent has no program")
	}
	return together(parts...)
}

// narrowestFirst orders the programs so that an agent gets that of its own domain, not of one around it.
func (m *Model) narrowestFirst() []*program {
	if m.root.start == nil {
		return nil
	}
	return slices.SortedStableFunc(slices.Values(m.root.start.programs), func(a, b *program) int {
		return extentOf(b.agents, nil, 0) - extentOf(a.agents, nil, 0)
	})
}

func (e *evaluator) update(target *term, env *environment, v value) asm.Rule {
	switch fn := target.function; {
	case target.kind == variableTerm, fn == nil && target.text == "result":
		if b := env.lookup(target.variable); b != nil && b.term != nil {
			return e.update(b.term, b.caller, v)
		}
		return skip() // a variable of a let is no location, and result is only written to print
	case fn == nil || fn.role == static || fn.role == derived || fn.role == monitored && !e.concrete:
		e.unsupported("an update of %s", target.text)
	}
	return e.world.write(target.function, e.arguments(target, env), v)
}
