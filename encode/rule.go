package encode

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/source"
)

// An executor encodes the update set of a rule.
type executor struct {
	*Encoding
	mover   *mover
	updates []update
	// clashes, strays and aborts are the conditions of faults; valid says what inputs are possible.
	clashes, strays, aborts, valid []*logic.Term
	// observed are the conditions under which an observer updates.
	observed []*logic.Term
	// calls are the calls of the macros that are being encoded, outermost first.
	calls []source.Pos
}

// A choice is the inputs of one execution of a choose.
type choice struct {
	rule           *asm.Choose
	calls          []source.Pos
	reached, found *logic.Term
	values         []value
	// repeated is set inside a forall rule, and open inside one that is not written out.
	repeated, open bool
}

func (x *executor) rule(s scope, r asm.Rule) {
	x.mover.visit(r, s.path)
	switch r := r.(type) {
	case *asm.Block:
		set := x.updateSet(s)
		for _, sub := range r.Rules {
			set.add(func() { x.rule(s, sub) })
		}
	case *asm.Update:
		u := update{x.families[r.Func], s.bound, s.path, s.terms(r.Args), s.term(r.Value)}
		x.updates = append(x.updates, u)
		s.record(asm.Source{Kind: asm.WasWritten, Func: r.Func}, append(slices.Clip(u.args), u.value))
	case *asm.If:
		x.guarded(s, s.formula(r.Guard), r.Then, r.Else)
	case *asm.Choose:
		x.choose(s, r, func(scope, []value) {})
	case *asm.Forall:
		x.forall(s, r)
	case *asm.Let:
		x.rule(s.binding([]*asm.Variable{r.Var}, []value{s.term(r.Value)}), r.Body)
	case *asm.Seq:
		x.seq(s, r)
	case *asm.Abort:
		if reached := x.b.Exists(s.bound, s.path); r.Kind == asm.InDomain {
			x.strays = append(x.strays, reached)
		} else {
			x.aborts = append(x.aborts, reached)
		}
	case *asm.Call:
		outer := x.calls
		x.calls = append(slices.Clip(outer), r.Pos)
		x.call(s, r.Macro, s.terms(r.Args))
		x.calls = outer
	default:
		panic(fmt.Sprintf("encode: unknown rule %T", r))
	}
}

// fork is split for rules, which need their path also where no events are recorded.
func (s scope) fork(cond *logic.Term, then, otherwise func(scope)) {
	under := func(cond *logic.Term, run func(scope)) func(scope) {
		return func(inner scope) {
			if inner.path = s.b.And(s.path, cond); inner.path != s.b.False {
				run(inner)
			}
		}
	}
	s.split(cond, under(cond, then), under(s.b.Not(cond), otherwise))
}

func (x *executor) guarded(s scope, guard *logic.Term, then, otherwise asm.Rule) {
	s.fork(guard, func(s scope) { x.rule(s, then) }, func(s scope) { x.rule(s, otherwise) })
}

func (x *executor) call(s scope, m *asm.Macro, args []value) {
	s.record(asm.Source{Kind: asm.Ran, Macro: m}, args)
	outside := x.b.Not(x.inDomain(m.Params, args))
	x.strays = append(x.strays, x.b.Exists(s.bound, x.b.And(s.path, outside)))
	s.env = nil
	s = s.binding(m.Params, args)
	if choose, ok := m.Body.(*asm.Choose); ok {
		x.choose(s, choose, func(s scope, chosen []value) {
			s.record(asm.Source{Kind: asm.Chose, Macro: m}, slices.Concat(args, chosen))
		})
		return
	}
	x.rule(s, m.Body)
}

func (x *executor) forall(s scope, r *asm.Forall) {
	x.mover.repeats++
	defer func() { x.mover.repeats-- }()
	set := x.updateSet(s)
	s.each(r.Vars, func(inner scope, fresh []*logic.Term, inside *logic.Term) {
		set.add(func() {
			from, quiet := len(x.updates), inner
			quiet.events = nil
			x.guarded(inner, x.b.And(inside, quiet.formula(r.Guard)), r.Body, &asm.Block{})
			if len(fresh) > 0 && len(s.bound) == 0 {
				x.clashAmong(x.updates[from:])
			}
		})
	})
}

func (x *executor) choose(s scope, r *asm.Choose, onFound func(scope, []value)) {
	quiet := s
	quiet.events = nil
	guard := func(inner scope) *logic.Term { return inner.formula(r.Guard) }
	c := choice{rule: r, calls: x.calls, reached: s.path, found: x.b.False, repeated: x.mover.repeats > 0, open: len(s.bound) > 0}
	if some := quiet.exists(r.Vars, guard); some != x.b.False {
		for i, v := range r.Vars {
			c.values = append(c.values, x.pick(s, v.Name, quiet.candidates(r, i)))
		}
		c.found = guard(quiet.binding(r.Vars, c.values))
		x.valid = append(x.valid, x.b.Forall(s.bound, x.b.Implies(x.b.And(s.path, some), c.found)))
	}
	x.mover.choices = append(x.mover.choices, c)
	s.fork(c.found, func(s scope) {
		onFound(s, c.values)
		x.rule(s.binding(r.Vars, c.values), r.Body)
	}, func(s scope) { x.rule(s, r.IfNone) })
}

// candidates leaves out the sortals that the guard of a choose with one variable plainly rejects.
func (s scope) candidates(r *asm.Choose, i int) []sortal {
	parts := s.sortals(r.Vars[i].Type, 0)
	if len(r.Vars) > 1 || len(parts) == 1 {
		return parts
	}
	return slices.DeleteFunc(parts, func(part sortal) bool {
		inner := s
		var payload *logic.Term
		if sort := s.sortOf(part); sort != nil {
			payload = inner.variable(r.Vars[0].Name, sort)
		}
		return inner.binding(r.Vars, []value{s.of(part, payload)}).formula(r.Guard) == s.b.False
	})
}

// pick returns a new input. Inside a forall rule it is a function of the rule's variables.
func (x *executor) pick(s scope, name string, parts []sortal) value {
	name = x.mover.fresh(name)
	c := x.cell(name, x.layout(name, parts), s.bound)
	x.valid = append(x.valid, x.input(c))
	return x.load(nil, c, s.bound)
}

// input declares the functions of c as inputs, and returns their axiom.
func (e *Encoding) input(c *cell) *logic.Term {
	for _, f := range c.funcs() {
		e.inputs[f] = true
	}
	return e.axiom(c)
}

func (m *mover) fresh(hint string) string {
	m.names++
	return m.name + "~" + hint + "~" + strconv.Itoa(m.names)
}
