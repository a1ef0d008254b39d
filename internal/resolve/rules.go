package resolve

import (
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/syntax"
)

// rule resolves a rule; skip if there is none, or after an error.
func (r *resolver) rule(s *scope, n *syntax.Node) asm.Rule {
	if n == nil {
		return &asm.Block{}
	}
	switch n.Kind {
	case syntax.Block:
		block := &asm.Block{}
		for _, k := range n.Kids {
			block.Rules = append(block.Rules, r.rule(s, k))
		}
		if len(block.Rules) == 1 {
			return block.Rules[0]
		}
		return block
	case syntax.Update:
		return r.update(s, n)
	case syntax.Call:
		if e := r.lookup(s, n); e != nil && e.macro != nil {
			args, _ := r.arguments(s, n, e.macro.Params)
			return &asm.Call{Pos: n.Pos, Macro: e.macro, Args: args}
		}
		r.errs.Add(n.Pos, `%s is not a macro; an update needs ":="`, n.Text)
	case syntax.If:
		return &asm.If{Pos: n.Pos, Guard: r.guard(s, n.Kids[0]), Then: r.rule(s, n.Kids[1]), Else: r.rule(s, n.Kids[2])}
	case syntax.Choose:
		inner, vars := r.binders(s, n.Kids[0].Kids, r.m.Agents())
		return &asm.Choose{Pos: n.Pos, Vars: vars, Guard: r.guard(inner, n.Kids[1]), Body: r.rule(inner, n.Kids[2]), IfNone: r.rule(s, n.Kids[3])}
	case syntax.Forall:
		inner, vars := r.binders(s, n.Kids[0].Kids, r.m.Agents())
		return &asm.Forall{Pos: n.Pos, Vars: vars, Guard: r.guard(inner, n.Kids[1]), Body: r.rule(inner, n.Kids[2])}
	case syntax.Let:
		value, typ := r.term(s, n.Kids[0])
		inner := r.bind(s, n.Pos, n.Text, typ)
		return &asm.Let{Pos: n.Pos, Var: inner.variable, Value: value, Body: r.rule(inner, n.Kids[1])}
	default:
		r.errs.Add(n.Pos, "expected a rule")
	}
	return &asm.Block{}
}

func (r *resolver) update(s *scope, n *syntax.Node) asm.Rule {
	target := n.Kids[0]
	value, typ := r.term(s, n.Kids[1])
	if target.Kind != syntax.Name {
		r.errs.Add(target.Pos, "expected a location")
		return &asm.Block{}
	}
	e := r.lookup(s, target)
	if e == nil || e.function == nil || !e.function.Dynamic() {
		r.errs.Add(target.Pos, `%s cannot be updated: it is not declared with "function"`, target.Text)
		return &asm.Block{}
	}
	args, _ := r.arguments(s, target, e.function.Params)
	r.assignable(n.Kids[1], typ, e.function.Result, "the value of "+target.Text)
	return &asm.Update{Pos: n.Pos, Func: e.function, Args: args, Value: value}
}
