package encode

import (
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
)

// operands says when both values are numbers, and gives them; nil if they never are.
func (v *vocabulary) operands(a, b value) (both, x, y *logic.Term) {
	xIs, x := v.project(a, numberKind)
	yIs, y := v.project(b, numberKind)
	if x == nil || y == nil {
		return v.b.False, nil, nil
	}
	return v.b.And(xIs, yIs), x, y
}

func (v *vocabulary) compare(op asm.Op, a, b value) *logic.Term {
	if op == asm.Gt || op == asm.Ge {
		a, b = b, a
	}
	both, x, y := v.operands(a, b)
	switch {
	case x == nil:
		return both
	case op == asm.Lt || op == asm.Gt:
		return v.b.And(both, v.b.Lt(x, y))
	}
	return v.b.And(both, v.b.Le(x, y))
}

func (e *Encoding) operation(t *asm.Operation, args []value) value {
	switch t.Op {
	case asm.Floor:
		if defined, x := e.project(args[0], numberKind); x != nil {
			return e.ite(defined, e.number(e.b.ToInt(x)), e.undef())
		}
		return e.undef()
	case asm.MakeList:
		return e.list(args)
	case asm.Nth:
		return e.nth(args[0], position(t))
	case asm.Length:
		return e.length(args[0])
	case asm.Component:
		return e.component(args[0])
	}
	return e.arithmetic(t.Op, args[0], args[1])
}

func (e *Encoding) component(x value) value {
	var branches []branch
	for _, a := range x {
		pool := a.kind.open
		if element, ok := a.kind.constant.(asm.Element); ok {
			pool = element.Universe
		}
		name := e.undef()
		if pool != nil && pool.Component != nil {
			name = e.constant(pool.Component)
		}
		for i := 0; a.kind == boxedKind && i < len(e.m.Modules); i++ {
			pool := e.m.Modules[i].Pool
			name = e.ite(e.member(value{{e.b.True, a.kind, a.payload}}, asm.Type{Universes: []*asm.Universe{pool}}), e.constant(pool.Component), name)
		}
		branches = append(branches, branch{a.guard, name})
	}
	return e.union(branches...)
}

func (v *vocabulary) arithmetic(op asm.Op, a, b value) value {
	defined, x, y := v.operands(a, b)
	if x == nil {
		return v.undef()
	}
	var result *logic.Term
	nonzero := func() *logic.Term { return v.b.Not(v.b.Eq(y, v.b.Int(0))) }
	switch op {
	case asm.Add:
		result = v.b.Add(x, y)
	case asm.Sub:
		result = v.b.Sub(x, y)
	case asm.Mul:
		result = v.b.Mul(x, y)
	case asm.Divide:
		defined, result = v.b.And(defined, nonzero()), v.b.Divide(x, y)
	default:
		defined = v.b.And(defined, nonzero(), v.b.IsInt(x), v.b.IsInt(y))
		x, y = v.b.ToInt(x), v.b.ToInt(y)
		// SMT-LIB's div rounds towards zero only for a dividend that is not negative.
		negate := func(t *logic.Term) *logic.Term { return v.b.Sub(v.b.Int(0), t) }
		if result = v.b.Ite(v.b.Le(v.b.Int(0), x), v.b.Div(x, y), negate(v.b.Div(negate(x), y))); op == asm.Mod {
			result = v.b.Sub(x, v.b.Mul(y, result))
		}
	}
	return v.ite(defined, v.number(result), v.undef())
}
