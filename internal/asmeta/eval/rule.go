package eval

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/syntax"
)

// Rule translates r. The result aborts, and does nothing else, where the evaluation of r's own terms would.
func (e *Evaluator) Rule(r *syntax.Rule, env *Environment) asm.Rule {
	defer e.enter(r.Pos)()
	e.Reached[r] = true
	return e.checked(func() asm.Rule { return e.unchecked(r, env) })
}

func (e *Evaluator) checked(translate func() asm.Rule) (body asm.Rule) {
	for _, h := range slices.Backward(e.Isolated(func() { body = translate() })) {
		body = When(h.When, &h.Abort, body)
	}
	return body
}

func (e *Evaluator) unchecked(r *syntax.Rule, env *Environment) asm.Rule {
	switch r.Kind {
	case syntax.UpdateRule:
		return e.Update(r.Terms[0], env, e.Term(r.Terms[1], env))
	case syntax.ParRule:
		return Together(e.Rules(r.Rules, env)...)
	case syntax.IfRule:
		return e.fork(e.Guard(r.Terms[0], env), e.later(r.Rules[0], env), e.later(r.Rules[1], env))
	case syntax.SwitchRule:
		subject, otherwise := e.Term(r.Terms[0], env), r.Rules[len(r.Rules)-1]
		if otherwise.Kind != syntax.ParRule || len(otherwise.Rules) > 0 {
			e.testByCases(subject, r.Terms[1:])
		}
		return e.switchRule(subject, r.Terms[1:], r.Rules, env)
	case syntax.LetRule:
		return e.let(r.Vars, r.Rules[0], env)
	case syntax.ForallRule:
		return e.forall(r, r.Vars, env)
	case syntax.CallRule:
		return e.Call(r.Macro, r.Terms, r.Target, env)
	case syntax.RunRule:
		if target := r.Terms[0]; target.Function == nil && target.Text == "program" {
			return e.programs(e.Term(target.Args[0], env))
		}
		if v := e.Term(r.Terms[0], env); v.Shape == Procedure && len(v.macro.Params) == len(r.Terms)-1 {
			return e.Call(v.macro, r.Terms[1:], nil, env)
		}
		e.Unsupported("a rule value that depends on the state, or that takes other arguments,")
	case syntax.LocalRule:
		e.Unsupported("a local function")
	}
	return e.world.Special(r, env)
}

// Rules translates each of some rules.
func (e *Evaluator) Rules(rs []*syntax.Rule, env *Environment) []asm.Rule {
	parts := make([]asm.Rule, len(rs))
	for i, r := range rs {
		parts[i] = e.Rule(r, env)
	}
	return parts
}

func (e *Evaluator) later(r *syntax.Rule, env *Environment) func() asm.Rule {
	return func() asm.Rule { return e.Rule(r, env) }
}

// fork translates only the branches that can be taken.
func (e *Evaluator) fork(guard asm.Term, then, otherwise func() asm.Rule) asm.Rule {
	switch guard {
	case Always:
		return e.checked(then)
	case Never:
		return e.checked(otherwise)
	}
	r := When(guard, e.checked(then), e.checked(otherwise))
	if branch, ok := r.(*asm.If); ok {
		branch.Pos = e.Pos
	}
	return r
}

func (e *Evaluator) switchRule(subject Value, cases []*syntax.Term, rules []*syntax.Rule, env *Environment) asm.Rule {
	defer e.enter(e.Pos)()
	if len(cases) == 0 {
		return e.Rule(rules[0], env)
	}
	return e.fork(e.Equal(subject, e.Term(cases[0], env)), e.later(rules[0], env),
		func() asm.Rule { return e.switchRule(subject, cases[1:], rules[1:], env) })
}

// Pinned gives a rule the present value of v, which the updates of a seq in that rule do not change.
func (e *Evaluator) Pinned(n syntax.Name, v Value, body func(Value) asm.Rule) asm.Rule {
	var lets []*asm.Let
	v = v.mapTerms(func(t asm.Term, typ asm.Type) asm.Term {
		if _, isVariable := t.(*asm.Variable); isVariable {
			return t
		}
		lets = append(lets, &asm.Let{Pos: n.Pos, Var: &asm.Variable{Name: n.Text, Type: typ}, Value: t})
		return lets[len(lets)-1].Var
	})
	inner := e.checked(func() asm.Rule { return body(v) })
	for _, let := range lets {
		let.Body, inner = inner, let
	}
	return inner
}

func (e *Evaluator) let(vars []*syntax.Variable, body *syntax.Rule, env *Environment) asm.Rule {
	if len(vars) == 0 {
		return e.Rule(body, env)
	}
	return e.Pinned(vars[0].Name, e.Term(vars[0].Term, env), func(v Value) asm.Rule { return e.let(vars[1:], body, env.Bind(vars[0], v)) })
}

func (e *Evaluator) forall(r *syntax.Rule, vars []*syntax.Variable, env *Environment) asm.Rule {
	if len(vars) == 0 {
		return e.fork(e.Guard(r.Terms[0], env), e.later(r.Rules[0], env), Skip)
	}
	var parts []asm.Rule
	for _, it := range e.enumerate(e.RangeOf(vars[0], env)) {
		parts = append(parts, e.fork(it.When, func() asm.Rule {
			return e.Pinned(vars[0].Name, it.Value, func(v Value) asm.Rule { return e.forall(r, vars[1:], env.Bind(vars[0], v)) })
		}, Skip))
	}
	return Together(parts...)
}

// Call runs a macro on the terms of its arguments, or a turbo rule on their values.
func (e *Evaluator) Call(m *syntax.Macro, args []*syntax.Term, target *syntax.Term, caller *Environment) asm.Rule {
	var inner *Environment
	if target != nil {
		inner = &Environment{term: target, caller: caller}
	}
	var bind func(i int, inner *Environment) asm.Rule
	bind = func(i int, inner *Environment) asm.Rule {
		switch {
		case i == len(args):
			defer func(outer *syntax.Macro) { e.Within = outer }(e.Within)
			e.Within = m
			return e.Rule(m.Body, inner)
		case m.Turbo:
			return e.Pinned(m.Params[i].Name, e.Term(args[i], caller), func(v Value) asm.Rule { return bind(i+1, inner.Bind(m.Params[i], v)) })
		}
		return bind(i+1, &Environment{variable: m.Params[i], term: args[i], caller: caller, outer: inner})
	}
	return bind(0, inner)
}

// programs runs the program of an agent.
func (e *Evaluator) programs(agent Value) asm.Rule {
	defer func(outer Value) { e.Self = outer }(e.Self)
	var parts []asm.Rule
	var known []asm.Term
	taken := map[string]bool{}
	for _, p := range e.NarrowestFirst() {
		for _, candidate := range e.enumerate(e.Members(p.Agents)) {
			if taken[candidate.Key()] {
				continue
			}
			is := e.Equal(agent, candidate.Value)
			e.Self, taken[candidate.Key()] = candidate.Value, true
			parts = append(parts, e.fork(is, e.later(p.Call, nil), Skip))
			known = append(known, is)
		}
	}
	possible, all := agent.Type.Values(nil)
	if !all || slices.ContainsFunc(possible, func(v asm.Value) bool { return !taken[v.String()] }) {
		e.AbortIf(Not(Or(known...)), "the agent has no program")
	}
	return Together(parts...)
}

// Update gives a value to the location that a term names.
func (e *Evaluator) Update(target *syntax.Term, env *Environment, v Value) asm.Rule {
	switch fn := target.Function; {
	case target.Kind == syntax.VariableTerm, fn == nil && target.Text == "result":
		if b := env.lookup(target.Variable); b != nil && b.term != nil {
			return e.Update(b.term, b.caller, v)
		}
		return Skip() // a variable of a let is no location, and result is only written to print
	case fn == nil || fn.Role == syntax.Static || fn.Role == syntax.Derived || fn.Role == syntax.Monitored && !e.Concrete:
		e.Unsupported("an update of %s", target.Text)
	}
	return e.world.Write(target.Function, e.arguments(target, env), v)
}
