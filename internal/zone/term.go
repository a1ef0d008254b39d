package zone

import (
	"cmp"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A term is a compiled asm.Term.
type term func(x *executor) value

// A compiler turns terms and rules into closures. After an error they must not be run.
type compiler struct {
	*layout
	scope []slot
	// frame counts the slots.
	frame   int
	derived map[*asm.Derived]*function
	macros  map[*asm.Macro]*macro
	// observed holds the events that something looks at.
	observed map[asm.Source]bool
	// asymmetric is set if the order of elements shows: one is named, or a forall rule makes choices.
	asymmetric bool
	err        error
}

type slot struct {
	variable *asm.Variable
	index    int
}

// A function is a compiled derived function.
type function struct {
	params *binder
	body   term
}

func (c *compiler) refuse(err error) term {
	c.err = cmp.Or(c.err, err)
	return nil
}

func (c *compiler) term(t asm.Term) term {
	c.compiled++
	switch t := t.(type) {
	case *asm.Literal:
		return c.literal(t.Value)
	case *asm.Variable:
		return c.variable(t)
	case asm.Me:
		return func(x *executor) value { return x.move.agent }
	case asm.Now:
		return func(*executor) value { return stamp(now) }
	case asm.Changed:
		return func(x *executor) value { return truth(x.move.changed) }
	case asm.Consistent:
		return func(x *executor) value { return truth(!x.move.clash) }
	case *asm.Read:
		return c.read(t)
	case *asm.Use:
		return c.use(t)
	case *asm.Operation:
		return c.operation(t)
	case *asm.Member:
		return c.member(t)
	case *asm.Conditional:
		return c.conditional(t)
	case *asm.Quantified:
		return c.quantified(nested(t))
	case *asm.Binding:
		return c.binding(t)
	case *asm.Occurs:
		return c.occurs(t.Pattern)
	}
	return c.refuse(unfit("it has a term of an unknown kind"))
}

func (c *compiler) terms(ts []asm.Term) []term {
	compiled := make([]term, len(ts))
	for i, t := range ts {
		compiled[i] = c.term(t)
	}
	return compiled
}

func (c *compiler) literal(v asm.Value) term {
	code, err := c.encode(v)
	if err != nil {
		return c.refuse(err)
	}
	_, element := v.(asm.Element)
	c.asymmetric = c.asymmetric || element
	return func(*executor) value { return code }
}

func (c *compiler) variable(v *asm.Variable) term {
	for _, s := range slices.Backward(c.scope) {
		if s.variable == v {
			return func(x *executor) value { return x.frame[s.index] }
		}
	}
	return c.refuse(unfit("%s is not bound", v.Name))
}

// arguments evaluates and settles terms. The result is good until more are evaluated.
func (x *executor) arguments(terms []term) []value {
	base := len(x.stack)
	for _, t := range terms {
		v := x.settle(t(x))
		x.stack = append(x.stack, v)
	}
	args := x.stack[base:]
	x.stack = x.stack[:base]
	x.steps++
	return args
}

func (c *compiler) read(t *asm.Read) term {
	table, args := c.tableOf[t.Func], c.terms(t.Args)
	if table == nil {
		return c.refuse(unfit("%s is no function of the machine", t.Func.Name))
	}
	if len(args) == 0 && !t.Primed && t.Func.Role != asm.External {
		return func(x *executor) value { return x.cells[table.first] }
	}
	if len(args) == 1 && !t.Primed && t.Func.Role != asm.External && !table.sliding {
		return readOne(table, args[0])
	}
	return func(x *executor) value {
		values := x.arguments(args)
		for _, v := range values {
			if v.kind == forgotten {
				return v
			}
		}
		return x.read(table, values, t.Primed)
	}
}

// readOne is the usual case of a read, with a short way for an argument that is an atom or a whole number in the domain.
func readOne(t *table, arg term) term {
	domain := t.params[0]
	return func(x *executor) value {
		x.steps++
		v := x.settle(arg(x))
		switch {
		case v.kind == atom && domain.place(v) >= 0:
			return x.cells[t.first+domain.place(v)]
		case v.kind == forgotten:
			return v
		case x.scale == 1 && v.isPlain() && domain.Numbers != nil && domain.lo <= v.n && v.n <= domain.hi:
			return x.cells[t.first+domain.firstNumber+int(v.n-domain.lo)]
		}
		return x.read(t, []value{v}, false)
	}
}

func (c *compiler) use(t *asm.Use) term {
	f := c.derived[t.Derived]
	if f == nil {
		params, leave := c.bind(t.Derived.Pos, t.Derived.Params)
		f = &function{params, c.term(t.Derived.Body)}
		leave()
		c.derived[t.Derived] = f
	}
	args := c.terms(t.Args)
	return func(x *executor) value {
		if !f.params.admit(x, x.arguments(args)) || x.over() {
			return undef
		}
		before := x.cells
		if t.Primed {
			x.cells = x.move.after
		}
		v := f.body(x)
		x.cells = before
		return v
	}
}

func (c *compiler) member(t *asm.Member) term {
	operand, s := c.term(t.Term), c.set(t.Type)
	return func(x *executor) value { return truth(x.has(s, x.settle(operand(x)))) }
}

func (c *compiler) conditional(t *asm.Conditional) term {
	guard, then, otherwise := c.term(t.If), c.term(t.Then), c.term(t.Else)
	return func(x *executor) value {
		if x.decide(guard(x)) {
			return then(x)
		}
		return otherwise(x)
	}
}

func (c *compiler) quantified(t *asm.Quantified) term {
	vars, leave := c.bind(t.Pos, t.Vars)
	defer leave()
	body := c.term(t.Body)
	return func(x *executor) value {
		all := yes
		for i := range vars.count(x) {
			vars.assign(x, i)
			v := body(x)
			switch {
			case v.symbolic():
				all = x.formulas.and(all, signed(v, t.Forall))
			case (v == yes) != t.Forall:
				return truth(!t.Forall)
			}
		}
		return signed(all, t.Forall)
	}
}

func signed(formula value, positive bool) value {
	if positive {
		return formula
	}
	return not(formula)
}

func (c *compiler) binding(t *asm.Binding) term {
	named := c.term(t.Value)
	vars, leave := c.bind(noPlace, []*asm.Variable{t.Var})
	defer leave()
	body := c.term(t.Body)
	return func(x *executor) value {
		x.frame[vars.first] = named(x)
		return body(x)
	}
}

// A pattern is a compiled asm.Pattern.
type pattern struct {
	source asm.Source
	vars   *binder
	where  term
}

// pattern leaves its variables bound until leave is called.
func (c *compiler) pattern(p *asm.Pattern) (_ pattern, leave func()) {
	if p.Source.Kind == asm.WasRead {
		c.refuse(unfit("%s: it observes what is read", p.Pos))
	}
	c.observed[p.Source] = true
	vars, leave := c.bind(p.Pos, p.Vars)
	return pattern{p.Source, vars, c.term(p.Where)}, leave
}

// matches binds the variables of p, and returns a formula.
func (p pattern) matches(x *executor, e event) value {
	if e.source != p.source {
		return no
	}
	copy(p.vars.slots(x), x.move.carried[e.from:e.to])
	return p.where(x).formula()
}

func (c *compiler) occurs(of *asm.Pattern) term {
	p, leave := c.pattern(of)
	leave()
	return func(x *executor) value {
		some := no
		for _, e := range x.move.events {
			some = x.formulas.or(some, p.matches(x, e))
		}
		return some
	}
}
