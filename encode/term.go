package encode

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
)

// An env binds variables. The nil env binds none.
type env struct {
	variable *asm.Variable
	value    value
	outer    *env
}

func (e *env) bind(vars []*asm.Variable, values []value) *env {
	for i, v := range vars {
		e = &env{v, values[i], e}
	}
	return e
}

func (e *env) lookup(v *asm.Variable) value {
	for e.variable != v {
		e = e.outer
	}
	return e.value
}

func (e *env) lookupAll(vars []*asm.Variable) []value {
	values := make([]value, len(vars))
	for i, v := range vars {
		values[i] = e.lookup(v)
	}
	return values
}

// A scope is where a term is encoded. It is passed by value, so that a change is local to a subterm.
type scope struct {
	*Encoding
	state view
	env   *env
	// mover is set in a term about a move.
	mover *mover
	// bound lists the variables of the enclosing quantifiers and forall rules.
	bound []*logic.Term
	// path is the condition under which a rule reaches the term, and events where its reads are recorded.
	path   *logic.Term
	events *[]effect
}

func (e *Encoding) in(state view) scope { return scope{Encoding: e, state: state, path: e.b.True} }

func (s scope) binding(vars []*asm.Variable, values []value) scope {
	s.env = s.env.bind(vars, values)
	return s
}

// variable makes a bound variable. Its name has the depth in it, so it differs from all in scope.
func (s *scope) variable(name string, sort *logic.Sort) *logic.Term {
	v := s.b.Var(name+"."+strconv.Itoa(len(s.bound)), sort)
	s.bound = append(slices.Clip(s.bound), v)
	return v
}

// each calls visit for every way to give vars a sortal. Fresh lists the new variables, and inside says
// that they lie in their types.
func (s scope) each(vars []*asm.Variable, visit func(inner scope, fresh []*logic.Term, inside *logic.Term)) {
	var descend func(inner scope, vars []*asm.Variable, inside *logic.Term)
	descend = func(inner scope, vars []*asm.Variable, inside *logic.Term) {
		if len(vars) == 0 {
			s.b.Tick()
			visit(inner, inner.bound[len(s.bound):], inside)
			return
		}
		for _, part := range s.sortals(vars[0].Type, spread) {
			next := inner
			var payload *logic.Term
			if sort := s.sortOf(part); sort != nil {
				payload = next.variable(vars[0].Name, sort)
			}
			descend(next.binding(vars[:1], []value{s.of(part, payload)}), vars[1:], s.b.And(inside, s.within(part, payload)))
		}
	}
	descend(s, vars, s.b.True)
}

func (s scope) forall(vars []*asm.Variable, body func(scope) *logic.Term) *logic.Term {
	var parts []*logic.Term
	s.events = nil
	s.each(vars, func(inner scope, fresh []*logic.Term, inside *logic.Term) {
		parts = append(parts, s.b.Forall(fresh, s.b.Implies(inside, body(inner))))
	})
	return s.b.And(parts...)
}

func (s scope) exists(vars []*asm.Variable, body func(scope) *logic.Term) *logic.Term {
	return s.b.Not(s.forall(vars, func(inner scope) *logic.Term { return s.b.Not(body(inner)) }))
}

// formula encodes that t is true.
func (s scope) formula(t asm.Term) *logic.Term {
	switch t := t.(type) {
	case asm.Changed:
		return s.mover.changed
	case asm.Consistent:
		return s.b.Not(s.mover.clash)
	case *asm.Member:
		return s.member(s.term(t.Term), t.Type)
	case *asm.Quantified:
		body := func(inner scope) *logic.Term { return inner.formula(t.Body) }
		if t.Forall {
			return s.forall(t.Vars, body)
		}
		return s.exists(t.Vars, body)
	case *asm.Occurs:
		return s.occurs(t.Pattern)
	case *asm.Operation:
		if f := s.predicate(t); f != nil {
			return f
		}
	}
	return s.truth(s.term(t))
}

func (s scope) terms(ts []asm.Term) []value {
	values := make([]value, len(ts))
	for i, t := range ts {
		values[i] = s.term(t)
	}
	return values
}

func (s scope) term(t asm.Term) value {
	switch t := t.(type) {
	case *asm.Literal:
		return s.constant(t.Value)
	case *asm.Variable:
		return s.env.lookup(t)
	case asm.Me:
		return s.mover.me
	case asm.Now:
		return s.number(s.now)
	case *asm.Read:
		args := s.terms(t.Args)
		s.record(asm.Source{Kind: asm.WasRead, Func: t.Func}, args)
		return s.read(s.primed(t.Primed).state, s.familyOf(t.Func), args)
	case *asm.Use:
		return s.primed(t.Primed).use(t.Derived, s.terms(t.Args))
	case *asm.Conditional:
		var then, otherwise value
		guard := s.formula(t.If)
		s.split(guard, func(s scope) { then = s.term(t.Then) }, func(s scope) { otherwise = s.term(t.Else) })
		return s.ite(guard, then, otherwise)
	case *asm.Binding:
		return s.binding([]*asm.Variable{t.Var}, []value{s.term(t.Value)}).term(t.Body)
	case *asm.Operation:
		if f := s.predicate(t); f != nil {
			return s.boolean(f)
		}
		return s.operation(t, s.terms(t.Args))
	case asm.Changed, asm.Consistent, *asm.Member, *asm.Quantified, *asm.Occurs:
		return s.boolean(s.formula(t))
	}
	panic(fmt.Sprintf("encode: unknown term %T", t))
}

func (s scope) familyOf(f *asm.Function) *family {
	if f.Role == asm.External {
		return s.mover.externals[f]
	}
	return s.families[f]
}

func (s scope) primed(primed bool) scope {
	if primed {
		s.state = s.mover.after
	}
	return s
}

func (s scope) use(d *asm.Derived, args []value) value {
	var body value
	inside := s.inDomain(d.Params, args)
	s.env = nil
	s.split(inside, func(s scope) { body = s.binding(d.Params, args).term(d.Body) }, func(scope) {})
	return s.ite(inside, body, s.undef())
}

// split runs then where cond holds and otherwise where it does not, unless that is plainly nowhere.
func (s scope) split(cond *logic.Term, then, otherwise func(scope)) {
	switch cond {
	case s.b.True:
		then(s)
		return
	case s.b.False:
		otherwise(s)
		return
	}
	if s.events == nil {
		then(s)
		otherwise(s)
		return
	}
	fork := effect{cond: cond}
	yes, no := s, s
	yes.path, yes.events = s.b.And(s.path, cond), &fork.then
	no.path, no.events = s.b.And(s.path, s.b.Not(cond)), &fork.otherwise
	then(yes)
	otherwise(no)
	if len(fork.then)+len(fork.otherwise) > 0 {
		*s.events = append(*s.events, fork)
	}
}

// predicate encodes an operation whose result is a truth value, and returns nil for others.
func (s scope) predicate(t *asm.Operation) *logic.Term {
	switch t.Op {
	case asm.Not:
		return s.b.Not(s.formula(t.Args[0]))
	case asm.Iff:
		return s.b.Eq(s.formula(t.Args[0]), s.formula(t.Args[1]))
	case asm.And, asm.Or, asm.Implies:
		return s.junction(t)
	case asm.Eq:
		return s.equal(s.term(t.Args[0]), s.term(t.Args[1]))
	case asm.Ne:
		return s.b.Not(s.equal(s.term(t.Args[0]), s.term(t.Args[1])))
	case asm.Lt, asm.Le, asm.Gt, asm.Ge:
		return s.compare(t.Op, s.term(t.Args[0]), s.term(t.Args[1]))
	}
	return nil
}

func (s scope) junction(t *asm.Operation) *logic.Term {
	// All three are encoded as a disjunction.
	var parts []*logic.Term
	for i, a := range t.Args {
		part := s.formula(a)
		if t.Op == asm.And || t.Op == asm.Implies && i == 0 {
			part = s.b.Not(part)
		}
		// The later operands cannot change the result, but their reads are events all the same.
		if parts = append(parts, part); part == s.b.True && s.events == nil {
			break
		}
	}
	if t.Op != asm.And {
		return s.b.Or(parts...)
	}
	for i := range parts {
		parts[i] = s.b.Not(parts[i])
	}
	return s.b.And(parts...)
}
