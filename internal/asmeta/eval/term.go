package eval

import (
	"math/big"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/syntax"
)

func (e *Evaluator) terms(ts []*syntax.Term, env *Environment) []Value {
	values := make([]Value, len(ts))
	for i, t := range ts {
		values[i] = e.Term(t, env)
	}
	return values
}

// A Term is an expression.
func (e *Evaluator) Term(t *syntax.Term, env *Environment) Value {
	defer e.enter(t.Pos)()
	switch t.Kind {
	case syntax.NumberTerm:
		// A leading zero does not make a fraction octal.
		n, _ := new(big.Rat).SetString(strings.TrimSuffix(t.Text, "n") + "e0")
		if t.Text == undefMagnitude {
			e.Met |= UndefNumber
		}
		if n.IsInt() && n.Num().BitLen() > 2*smallStep {
			e.Met |= UnboundedValue
		}
		return Constant(asm.Number{Rat: n})
	case syntax.SymbolTerm:
		return e.Symbol(t.Text)
	case syntax.DomainTerm:
		return e.Members(t.Domain)
	case syntax.VariableTerm:
		b := env.lookup(t.Variable)
		if b.term != nil {
			return e.Term(b.term, b.caller)
		}
		return b.value
	case syntax.ApplyTerm:
		if b := env.lookup(nil); t.Function == nil && t.Text == "result" && b != nil {
			return e.Term(b.term, b.caller)
		} else if t.Function == nil {
			return e.builtin(t.Text, e.terms(t.Args, env))
		}
		return e.apply(t.Function, e.arguments(t, env))
	case syntax.IfTerm:
		return e.branch(e.Guard(t.Args[0], env), func() Value { return e.Term(t.Args[1], env) }, func() Value { return e.Term(t.Args[2], env) })
	case syntax.SwitchTerm:
		subject := e.Term(t.Args[0], env)
		if t.Args[len(t.Args)-1].Text != "undef" {
			var cases []*syntax.Term
			for i := 1; i+1 < len(t.Args); i += 2 {
				cases = append(cases, t.Args[i])
			}
			e.testByCases(subject, cases)
		}
		return e.cases(subject, t.Args[1:], env)
	case syntax.LetTerm:
		for _, v := range t.Vars {
			env = env.Bind(v, e.Term(v.Term, env))
		}
		return e.Term(t.Args[0], env)
	case syntax.TupleTerm:
		return Collect(Tuple, e.terms(t.Args, env)...)
	case syntax.RuleTerm:
		return Value{Shape: Procedure, macro: t.Macro}
	case syntax.QuantifierTerm:
		return e.quantifier(t, t.Vars, env)
	}
	return e.collection(t, env)
}

func (e *Evaluator) branch(guard asm.Term, then, otherwise func() Value) Value {
	return e.Either(guard, e.Under(guard, then), e.Under(Not(guard), otherwise))
}

func (e *Evaluator) cases(subject Value, rest []*syntax.Term, env *Environment) Value {
	if len(rest) == 1 {
		return e.Term(rest[0], env)
	}
	return e.branch(e.Equal(subject, e.Term(rest[0], env)),
		func() Value { return e.Term(rest[1], env) }, func() Value { return e.cases(subject, rest[2:], env) })
}

// arguments returns one value for each parameter of the function that t applies.
func (e *Evaluator) arguments(t *syntax.Term, env *Environment) []Value {
	switch args, n := e.terms(t.Args, env), len(t.Function.Params); {
	case len(args) == n:
		return args
	case n == 1:
		return []Value{Collect(Tuple, args...)}
	default:
		return e.Components(args[0], n)
	}
}

// Components takes a tuple apart. Those of undef are undef.
func (e *Evaluator) Components(v Value, n int) []Value {
	if v.Literal() != asm.Undef && (v.Shape != Tuple || len(v.Items) != n) {
		e.Unsupported("a tuple of unknown type")
	}
	parts := make([]Value, n)
	for i := range parts {
		parts[i] = Undef
		if v.Shape == Tuple {
			parts[i] = e.Either(v.Undefined(), Undef, v.Items[i].Value)
		}
	}
	return parts
}

func (e *Evaluator) apply(fn *syntax.Function, args []Value) Value {
	switch {
	case fn.Names():
		return e.Symbol(fn.Text)
	case fn.Role != syntax.Static && fn.Role != syntax.Derived || fn.Definition == nil:
		return e.world.Read(fn, args).from(fn)
	}
	return e.Defined(fn, args)
}

// Defined evaluates the definition of a function. Where there is none, the value is undef.
func (e *Evaluator) Defined(fn *syntax.Function, args []Value) Value {
	if fn.Definition == nil {
		return Undef
	}
	params := fn.Definition.Params
	if len(params) == 1 && len(args) > 1 {
		args = []Value{Collect(Tuple, args...)}
	} else if len(params) > len(args) {
		args = e.Components(args[0], len(params))
	}
	var env *Environment
	for i, p := range params {
		env = env.Bind(p, args[i])
	}
	defer func(logic *Logic) { e.Logic = logic }(e.Logic)
	e.Logic = nil
	v := e.Term(fn.Definition.Body, env)
	if fn.Role == syntax.Derived && fn.Result == syntax.Boolean && v.Type.Has(asm.Undef) {
		e.Note(v, FreeBoolean)
	}
	return v
}

// quantifier evaluates one variable at a time, as the simulator does also for "exists unique".
func (e *Evaluator) quantifier(t *syntax.Term, vars []*syntax.Variable, env *Environment) Value {
	if len(vars) == 0 {
		v := e.Term(t.Args[0], env)
		if v.Shape == Temporal && t.Text != "unique" {
			return v
		}
		return Bool(e.decided(v))
	}
	body := func(x Value) Value { return e.quantifier(t, vars[1:], env.Bind(vars[0], x)) }
	members := e.RangeOf(vars[0], env)
	switch {
	case members.Shape == Span && t.Text != "unique":
		return e.unbounded(vars[0], members, t.Text == "forall", body)
	case t.Text == "unique":
		var found []Item
		for _, it := range e.enumerate(members) {
			found = append(found, Item{When: And(it.When, e.Under(it.When, func() Value { return body(it.Value) }).Holds())})
		}
		return Bool(e.count(found).Is(asm.Int(1)))
	case t.Text == "forall":
		return e.negation(e.some(members.Items, func(x Value) Value { return e.negation(body(x)) }))
	}
	return e.some(members.Items, body)
}

// some is the existential quantifier. The simulator stops at the first witness, so later items cannot abort.
func (e *Evaluator) some(items []Item, body func(Value) Value) Value {
	var found []asm.Term
	var hazards [][]Hazard
	result := Bool(Never)
	for _, it := range items {
		var v Value
		hazards = append(hazards, e.Isolated(func() { v = e.Under(it.When, func() Value { return body(it.Value) }) }))
		found = append(found, And(it.When, v.Holds()))
		if v.Shape == Temporal {
			result = e.disjunction(result, e.conjunction(Bool(it.When), v))
		} else if found[len(found)-1] == Always {
			break
		}
	}
	var later []Hazard
	for i := len(found) - 1; i >= 0; i-- {
		later = e.Isolated(func() {
			e.Risk(Always, hazards[i]...)
			e.Risk(Not(found[i]), later...)
		})
	}
	if len(later) > 0 && len(items) > 1 {
		e.Met |= AbortOrder
	}
	e.Risk(Always, later...)
	return e.disjunction(Bool(Or(found...)), result)
}

// unbounded leaves a quantifier to the machine.
func (e *Evaluator) unbounded(v *syntax.Variable, members Value, forall bool, body func(Value) Value) Value {
	if e.Concrete {
		e.enumerate(members)
	}
	vars := []*asm.Variable{{Name: v.Text, Type: members.Type}}
	var inner asm.Term
	e.open++
	hazards := e.Isolated(func() { inner = e.decided(body(ScalarOf(vars[0], members.Type))) })
	e.open--
	for _, h := range hazards {
		e.Risk(Always, Hazard{Exists(vars, h.When), h.Abort})
	}
	return Bool(&asm.Quantified{Pos: e.Pos, Forall: forall, Vars: vars, Body: inner})
}

// each visits all the ways to bind some variables, with the condition under which each exists.
func (e *Evaluator) each(vars []*syntax.Variable, env *Environment, guard asm.Term, visit func(*Environment, asm.Term)) {
	if len(vars) == 0 {
		visit(env, guard)
		return
	}
	for _, it := range e.enumerate(e.Under(guard, func() Value { return e.RangeOf(vars[0], env) })) {
		e.Tick(1)
		e.each(vars[1:], env.Bind(vars[0], it.Value), And(guard, it.When), visit)
	}
}

// RangeOf returns what a variable ranges over.
func (e *Evaluator) RangeOf(v *syntax.Variable, env *Environment) Value {
	defer e.enter(v.Term.Pos)()
	return e.Gathered(e.Term(v.Term, env))
}
