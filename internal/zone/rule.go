package zone

import (
	"github.com/blprove/blprove/internal/asm"
)

// A rule is a compiled asm.Rule. It adds to the executor's move.
type rule func(x *executor)

// A macro is a compiled asm.Macro.
type macro struct {
	params *binder
	body   rule
}

func (c *compiler) rule(r asm.Rule) rule {
	switch r := r.(type) {
	case *asm.Block:
		return c.block(r)
	case *asm.Update:
		return c.update(r)
	case *asm.If:
		return c.branch(r)
	case *asm.Choose:
		return c.choose(r, func(*executor, []value) {})
	case *asm.Forall:
		return c.forall(r)
	case *asm.Let:
		return c.let(r)
	case *asm.Call:
		return c.call(r)
	}
	c.refuse(unfit("it has a rule of AsmetaL"))
	return nil
}

func (c *compiler) block(r *asm.Block) rule {
	rules := make([]rule, len(r.Rules))
	for i, sub := range r.Rules {
		rules[i] = c.rule(sub)
	}
	return func(x *executor) {
		for _, sub := range rules {
			sub(x)
		}
	}
}

func (c *compiler) update(r *asm.Update) rule {
	t, changes := c.tableOf[r.Func], r.Func.Role != asm.Ghost
	if t == nil {
		return func(x *executor) { x.move.changed = x.move.changed || changes }
	}
	operands := append(c.terms(r.Args), c.term(r.Value))
	source := asm.Source{Kind: asm.WasWritten, Func: r.Func}
	observed := c.observed[source] && changes
	return func(x *executor) {
		values := x.arguments(operands)
		x.move.changed = x.move.changed || changes
		if observed {
			x.move.record(source, values, nil)
		}
		x.write(t, values[:len(r.Args)], values[len(r.Args)])
	}
}

func (c *compiler) branch(r *asm.If) rule {
	guard, then, otherwise := c.term(r.Guard), c.rule(r.Then), c.rule(r.Else)
	return func(x *executor) {
		if x.decide(guard(x)) {
			then(x)
		} else {
			otherwise(x)
		}
	}
}

// choose forks once for each tuple that may be a candidate, and once for there being none.
func (c *compiler) choose(r *asm.Choose, found func(x *executor, chosen []value)) rule {
	none := c.rule(r.IfNone)
	vars, leave := c.bind(r.Pos, r.Vars)
	defer leave()
	guard, body := c.term(r.Guard), c.rule(r.Body)
	take := func(x *executor, tuple int) {
		vars.assign(x, tuple)
		x.move.choose(vars.slots(x))
		found(x, vars.slots(x))
		body(x)
	}
	if literal, is := r.Guard.(*asm.Literal); is && literal.Value == asm.True && vars.infinite == nil && vars.tuples > 0 {
		return func(x *executor) { take(x, x.fork(vars.tuples)) }
	}
	type candidate struct {
		tuple int
		guard value
	}
	var candidates []candidate
	return func(x *executor) {
		candidates = candidates[:0]
		some := no
		for i := range vars.count(x) {
			vars.assign(x, i)
			if fits := x.known(guard(x)).formula(); fits != no {
				candidates = append(candidates, candidate{i, fits})
				some = x.formulas.or(some, fits)
			}
		}
		options := len(candidates)
		if some != yes {
			options++
		}
		option := x.fork(options)
		if option == len(candidates) {
			x.require(not(some))
			x.move.choose(nil)
			none(x)
			return
		}
		x.require(candidates[option].guard)
		take(x, candidates[option].tuple)
	}
}

func (c *compiler) forall(r *asm.Forall) rule {
	w := asm.Walker{OnRule: func(sub *asm.Rule) {
		_, chooses := (*sub).(*asm.Choose)
		c.asymmetric = c.asymmetric || chooses
	}}
	w.Rule(&r.Body)
	vars, leave := c.bind(r.Pos, r.Vars)
	defer leave()
	guard, body := c.term(r.Guard), c.rule(r.Body)
	return func(x *executor) {
		for i := range vars.count(x) {
			vars.assign(x, i)
			if x.decide(guard(x)) {
				body(x)
			}
		}
	}
}

func (c *compiler) let(r *asm.Let) rule {
	named := c.term(r.Value)
	vars, leave := c.bind(r.Pos, []*asm.Variable{r.Var})
	defer leave()
	body := c.rule(r.Body)
	return func(x *executor) {
		x.frame[vars.first] = named(x)
		body(x)
	}
}

func (c *compiler) call(r *asm.Call) rule {
	m, args := c.macro(r.Macro), c.terms(r.Args)
	source := asm.Source{Kind: asm.Ran, Macro: r.Macro}
	observed := c.observed[source]
	return func(x *executor) {
		values := x.arguments(args)
		if observed {
			x.move.record(source, values, nil)
		}
		if !m.params.admit(x, values) {
			x.move.stray = true
		}
		if !x.over() {
			m.body(x)
		}
	}
}

func (c *compiler) macro(m *asm.Macro) *macro {
	if c.macros[m] != nil {
		return c.macros[m]
	}
	params, leave := c.bind(m.Pos, m.Params)
	defer leave()
	compiled := &macro{params: params}
	source := asm.Source{Kind: asm.Chose, Macro: m}
	if choose, chooses := m.Body.(*asm.Choose); chooses && c.observed[source] {
		compiled.body = c.choose(choose, func(x *executor, chosen []value) { x.move.record(source, params.slots(x), chosen) })
	} else {
		compiled.body = c.rule(m.Body)
	}
	c.macros[m] = compiled
	return compiled
}
