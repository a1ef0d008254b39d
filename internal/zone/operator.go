package zone

import (
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
)

var noPlace source.Pos

func (c *compiler) operation(t *asm.Operation) term {
	if test := c.symbolTest(t); test != nil {
		return test
	}
	args := c.terms(t.Args)
	switch t.Op {
	case asm.Not:
		return func(x *executor) value { return not(args[0](x).formula()) }
	case asm.And, asm.Or:
		return junction(args, t.Op == asm.And)
	case asm.Implies:
		premise := func(x *executor) value { return not(args[0](x).formula()) }
		return junction([]term{premise, args[1]}, false)
	case asm.Iff:
		return func(x *executor) value {
			a, b, f := args[0](x).formula(), args[1](x).formula(), &x.formulas
			return f.or(f.and(a, b), f.and(not(a), not(b)))
		}
	case asm.Eq, asm.Lt, asm.Le:
		return infix(args[0], args[1], func(x *executor, a, b value) value { return x.compare(t.Op, t, a, b) })
	case asm.Ne:
		return infix(args[0], args[1], func(x *executor, a, b value) value { return not(x.compare(asm.Eq, t, a, b).formula()) })
	case asm.Gt:
		return infix(args[0], args[1], func(x *executor, a, b value) value { return x.compare(asm.Lt, t, b, a) })
	case asm.Ge:
		return infix(args[0], args[1], func(x *executor, a, b value) value { return x.compare(asm.Le, t, b, a) })
	case asm.Add, asm.Sub, asm.Mul, asm.Divide, asm.Div, asm.Mod:
		return infix(args[0], args[1], func(x *executor, a, b value) value { return x.calculate(t, a, b) })
	case asm.Floor:
		return infix(args[0], c.literal(asm.Int(1)), func(x *executor, a, b value) value { return x.calculate(t, a, b) })
	case asm.Component:
		return func(x *executor) value { return x.component(x.known(args[0](x))) }
	}
	return c.refuse(unfit("%s: it has lists", t.Pos))
}

// symbolTest compiles the usual comparison, with a symbol on the right. It returns nil for other operations.
func (c *compiler) symbolTest(t *asm.Operation) term {
	if t.Op != asm.Eq && t.Op != asm.Ne {
		return nil
	}
	literal, is := t.Args[1].(*asm.Literal)
	if !is {
		return nil
	}
	symbol, is := literal.Value.(*asm.Symbol)
	if !is {
		return nil
	}
	left, right, equal := c.term(t.Args[0]), c.atom(symbol), t.Op == asm.Eq
	return func(x *executor) value {
		v := x.settle(left(x))
		if v.kind == forgotten {
			return v
		}
		return truth((v == right) == equal)
	}
}

// junction skips the operands after one that decides. Nothing observes that, since reads are no events here.
func junction(operands []term, conjunction bool) term {
	return func(x *executor) value {
		all := yes
		for _, operand := range operands {
			v := operand(x)
			switch {
			case v.symbolic():
				all = x.formulas.and(all, signed(v, conjunction))
			case (v == yes) != conjunction:
				return truth(!conjunction)
			}
		}
		return signed(all, conjunction)
	}
}

// infix applies an operator to settled operands, unless one is forgotten.
func infix(left, right term, apply func(x *executor, a, b value) value) term {
	return func(x *executor) value {
		a := x.settle(left(x))
		b := x.settle(right(x))
		x.steps++
		switch forgotten {
		case a.kind:
			return a
		case b.kind:
			return b
		}
		return apply(x, a, b)
	}
}

func (x *executor) component(v value) value {
	if v.kind != atom {
		return undef
	}
	agent, element := x.atoms[v.n].(asm.Element)
	if !element || agent.Universe.Component == nil {
		return undef
	}
	return x.atom(agent.Universe.Component)
}
