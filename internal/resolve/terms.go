package resolve

import (
	"fmt"
	"math/big"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/syntax"
)

// invalid stands for a term that had an error. Its type is Any, which causes no further errors.
var invalid = asm.Constant(asm.Undef)

func (r *resolver) term(s *scope, n *syntax.Node) (asm.Term, asm.Type) {
	switch n.Kind {
	case syntax.Number:
		value, ok := new(big.Rat).SetString(n.Text)
		if !ok {
			break
		}
		return literal(n, asm.Number{Rat: value})
	case syntax.Name, syntax.Primed:
		return r.application(s, n)
	case syntax.Operator:
		return r.operator(s, n)
	case syntax.In:
		t, got := r.term(s, n.Kids[0])
		return r.member(n, t, got, r.typeOf(n.Kids[1]))
	case syntax.IfTerm:
		then, thenType := r.term(s, n.Kids[1])
		otherwise, otherType := asm.Constant(asm.Undef), asm.UndefType
		if n.Kids[2] != nil {
			otherwise, otherType = r.term(s, n.Kids[2])
		}
		return &asm.Conditional{If: r.guard(s, n.Kids[0]), Then: then, Else: otherwise}, thenType.Union(otherType)
	case syntax.Quantify:
		inner, vars := r.binders(s, n.Kids[0].Kids, r.m.Agents())
		return &asm.Quantified{Pos: n.Pos, Forall: n.Text == "forall", Vars: vars, Body: r.guard(inner, n.Kids[1])}, asm.BoolType
	case syntax.LetTerm:
		value, typ := r.term(s, n.Kids[0])
		inner := r.bind(s, n.Pos, n.Text, typ)
		body, typ := r.term(inner, n.Kids[1])
		return &asm.Binding{Var: inner.variable, Value: value, Body: body}, typ
	case syntax.Event:
		return r.occurs(s, n)
	}
	r.errs.Add(n.Pos, "expected a term")
	return invalid, asm.AnyType
}

func literal(n *syntax.Node, v asm.Value) (asm.Term, asm.Type) {
	return &asm.Literal{Pos: n.Pos, Value: v}, asm.TypeOf(v)
}

// guard resolves a formula; true if there is none.
func (r *resolver) guard(s *scope, n *syntax.Node) asm.Term {
	if n == nil {
		return asm.Constant(asm.True)
	}
	t, typ := r.term(s, n)
	if !typ.Meets(asm.BoolType) {
		r.errs.Add(n.Pos, "expected a truth value, but this is %s", describe(typ))
	}
	return t
}

func (r *resolver) number(s *scope, n *syntax.Node) (asm.Term, asm.Type) {
	t, typ := r.term(s, n)
	if !typ.Meets(asm.RealType) {
		r.errs.Add(n.Pos, "expected a number, but this is %s", describe(typ))
	}
	return t, typ
}

func (r *resolver) member(n *syntax.Node, t asm.Term, got, typ asm.Type) (asm.Term, asm.Type) {
	if !got.Meets(typ) {
		r.errs.Add(n.Pos, "%s is never in %s", describe(got), typ)
	}
	return &asm.Member{Term: t, Type: typ}, asm.BoolType
}

func (r *resolver) application(s *scope, n *syntax.Node) (asm.Term, asm.Type) {
	if local := s.find(n.Text); local != nil && n.Kind == syntax.Name {
		local.used = true
		r.arguments(s, n, nil)
		return local.variable, local.variable.Type
	}
	e, primed := r.lookup(s, n), n.Kind == syntax.Primed
	switch {
	case e == nil:
		for _, k := range n.Kids {
			if k.Kind != syntax.Wildcard {
				r.term(s, k)
			}
		}
	case primed && e.derived == nil && (e.function == nil || !e.function.Dynamic()):
		r.errs.Add(n.Pos, "%s cannot be primed: a move does not update it", n.Text)
	case e.function != nil:
		args, total := r.arguments(s, n, e.function.Params)
		return &asm.Read{Pos: n.Pos, Func: e.function, Args: args, Primed: primed}, partial(e.function.Result, total)
	case e.derived != nil:
		args, total := r.arguments(s, n, e.derived.Params)
		return &asm.Use{Derived: e.derived, Args: args, Primed: primed}, partial(e.derived.Result, total)
	case e.builtin != nil:
		return e.builtin(r, s, n)
	case e.macro != nil:
		return r.occurs(s, &syntax.Node{Pos: n.Pos, Kind: syntax.Event, Kids: []*syntax.Node{n, nil, nil}})
	case e.typ != nil && len(n.Kids) == 1:
		t, got := r.term(s, n.Kids[0])
		return r.member(n, t, got, *e.typ)
	case e.symbol != nil:
		r.arguments(s, n, nil)
		return literal(n, e.symbol)
	default:
		r.errs.Add(n.Pos, "%s is a type, not a value", n.Text)
	}
	return invalid, asm.AnyType
}

// arguments resolves one term for each parameter, and reports whether all always lie in their types.
func (r *resolver) arguments(s *scope, n *syntax.Node, params []*asm.Variable) (args []asm.Term, total bool) {
	ok := r.arity(n, len(params))
	total = true
	for i, p := range params {
		if !ok {
			args = append(args, invalid)
			continue
		}
		t, typ := r.term(s, n.Kids[i])
		r.assignable(n.Kids[i], typ, p.Type, fmt.Sprintf("argument %d of %s", i+1, n.Text))
		args, total = append(args, t), total && p.Type.Covers(typ)
	}
	return args, total
}

func (r *resolver) arity(n *syntax.Node, want int) bool {
	if len(n.Kids) != want {
		r.errs.Add(n.Pos, "%s takes %s, not %d", n.Text, count(want, "argument"), len(n.Kids))
	}
	return len(n.Kids) == want
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func (r *resolver) operator(s *scope, n *syntax.Node) (asm.Term, asm.Type) {
	op := &asm.Operation{Pos: n.Pos, Op: asm.Op(n.Text)}
	switch op.Op {
	case asm.Not, asm.And, asm.Or, asm.Implies, asm.Iff:
		for _, k := range n.Kids {
			op.Args = append(op.Args, r.guard(s, k))
		}
	case asm.Eq, asm.Ne:
		x, xType := r.term(s, n.Kids[0])
		y, yType := r.term(s, n.Kids[1])
		op.Args = []asm.Term{x, y}
		// That two terms may both be undef does not make comparing them sensible.
		if a, b := xType.Defined(), yType.Defined(); !a.Empty() && !b.Empty() && !a.Meets(b) {
			r.errs.Add(n.Pos, "%s and %s are never equal", describe(a), describe(b))
		}
	case asm.Lt, asm.Le, asm.Gt, asm.Ge:
		x, _ := r.number(s, n.Kids[0])
		y, _ := r.number(s, n.Kids[1])
		op.Args = []asm.Term{x, y}
	default:
		return r.arithmetic(s, n, op)
	}
	return op, asm.BoolType
}

func (r *resolver) arithmetic(s *scope, n *syntax.Node, op *asm.Operation) (asm.Term, asm.Type) {
	x, xType := literal(n, asm.Int(0))
	y, yType := r.number(s, n.Kids[len(n.Kids)-1])
	divisor, isLiteral := numberIn(y)
	if len(n.Kids) == 2 {
		x, xType = r.number(s, n.Kids[0])
	} else if isLiteral {
		return literal(n, asm.Number{Rat: new(big.Rat).Neg(divisor)})
	}
	op.Args = []asm.Term{x, y}
	both := xType.Union(yType)
	result, total := asm.IntType, asm.RealType.Covers(both)
	fractions := both.Numbers != nil && both.Numbers.Real
	switch op.Op {
	case asm.Div, asm.Mod:
		if fractions {
			r.errs.Add(n.Pos, "%s needs integers; / divides reals", op.Op)
		}
		total = total && isLiteral && divisor.Sign() != 0
	case asm.Divide:
		result, total = asm.RealType, total && isLiteral && divisor.Sign() != 0
	default:
		if fractions {
			result = asm.RealType
		} else if both.Any {
			result = asm.AnyType
		}
	}
	return op, partial(result, total)
}

func numberIn(t asm.Term) (*big.Rat, bool) {
	if l, ok := t.(*asm.Literal); ok {
		n, ok := l.Value.(asm.Number)
		return n.Rat, ok
	}
	return nil, false
}
