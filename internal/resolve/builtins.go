package resolve

import (
	"math/big"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/syntax"
)

// A builtin resolves an application of a built-in function.
type builtin func(r *resolver, s *scope, n *syntax.Node) (asm.Term, asm.Type)

func (r *resolver) declareBuiltins() {
	for name, typ := range map[string]asm.Type{
		"Any": asm.AnyType, "Bool": asm.BoolType, "Int": asm.IntType, "Real": asm.RealType, "List": asm.ListType,
		"Nat": {Numbers: &asm.Numbers{Lo: new(big.Int)}}, "Agent": {}, "Components": {},
	} {
		r.names[name] = &entity{name: name, typ: &typ}
	}
	for _, s := range []*asm.Symbol{asm.True, asm.False, asm.Undef} {
		r.names[s.Name] = &entity{name: s.Name, symbol: s}
	}
	for name, b := range map[string]builtin{
		"Me": (*resolver).self, "CT": nullary(asm.Now{}, asm.RealType),
		"changed": nullary(asm.Changed{}, asm.BoolType), "consistent": nullary(asm.Consistent{}, asm.BoolType),
		"list": (*resolver).list, "First": element(1), "Second": element(2), "Nth": (*resolver).nth,
		"Length": (*resolver).length, "Component": (*resolver).component, "isUndef": (*resolver).isUndef,
	} {
		r.names[name] = &entity{name: name, builtin: b}
	}
}

func nullary(t asm.Term, typ asm.Type) builtin {
	return func(r *resolver, s *scope, n *syntax.Node) (asm.Term, asm.Type) {
		r.arguments(s, n, nil)
		return t, typ
	}
}

func (r *resolver) self(s *scope, n *syntax.Node) (asm.Term, asm.Type) {
	return nullary(asm.Me{}, r.me)(r, s, n)
}

func (r *resolver) list(s *scope, n *syntax.Node) (asm.Term, asm.Type) {
	if len(n.Kids) > MaxListIndex {
		r.errs.Add(n.Pos, "this list is longer than the limit of %d elements", MaxListIndex)
	}
	op := &asm.Operation{Pos: n.Pos, Op: asm.MakeList}
	for _, k := range n.Kids {
		t, _ := r.term(s, k)
		op.Args = append(op.Args, t)
	}
	return op, asm.ListType
}

// unary resolves the one argument of a built-in, and reports whether it is always of type want.
func (r *resolver) unary(s *scope, n *syntax.Node, want asm.Type) (arg asm.Term, total bool) {
	args, total := r.arguments(s, n, []*asm.Variable{{Type: want}})
	return args[0], total
}

func element(i int) builtin {
	return func(r *resolver, s *scope, n *syntax.Node) (asm.Term, asm.Type) {
		list, _ := r.unary(s, n, asm.ListType)
		return asm.Apply(asm.Nth, list, asm.Constant(asm.Int(i))), asm.AnyType
	}
}

func (r *resolver) nth(s *scope, n *syntax.Node) (asm.Term, asm.Type) {
	args, _ := r.arguments(s, n, []*asm.Variable{{Type: asm.ListType}, {Type: asm.IntType}})
	i := r.fold(args[1])
	r.refuseFreed(n.Pos, args[1])
	if i == nil || i.Sign() <= 0 || i.Cmp(big.NewInt(MaxListIndex)) > 0 {
		r.errs.Add(n.Pos, "the position must be a fixed integer between 1 and %d", MaxListIndex)
		return invalid, asm.AnyType
	}
	return asm.Apply(asm.Nth, args[0], asm.Constant(asm.Int(int(i.Int64())))), asm.AnyType
}

func (r *resolver) length(s *scope, n *syntax.Node) (asm.Term, asm.Type) {
	list, total := r.unary(s, n, asm.ListType)
	return asm.Apply(asm.Length, list), partial(asm.IntType, total)
}

func (r *resolver) component(s *scope, n *syntax.Node) (asm.Term, asm.Type) {
	agent, total := r.unary(s, n, r.m.Agents())
	return asm.Apply(asm.Component, agent), partial(*r.names["Components"].typ, total)
}

func (r *resolver) isUndef(s *scope, n *syntax.Node) (asm.Term, asm.Type) {
	arg, _ := r.unary(s, n, asm.AnyType)
	return asm.Apply(asm.Eq, arg, asm.Constant(asm.Undef)), asm.BoolType
}

// partial adds undef to the type of a function that is not total on its arguments.
func partial(t asm.Type, total bool) asm.Type {
	if total {
		return t
	}
	return t.Union(asm.UndefType)
}
