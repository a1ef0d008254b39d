package encode

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
)

// Explain translates a formula about a state back into the language, or returns nil if it cannot. The
// result may differ where the formula reads a payload that its tag does not select.
func (e *Encoding) Explain(t *logic.Term) asm.Term {
	x := explainer{places: map[*logic.Func]place{}, now: e.Now()}
	for _, fam := range e.families {
		for i, c := range fam.cells {
			read := &asm.Read{Func: fam.Function}
			for _, s := range fam.slot(i) {
				read.Args = append(read.Args, asm.Constant(s.single()))
			}
			for _, f := range c.funcs() {
				x.places[f] = place{read, c}
			}
		}
	}
	return x.term(t)
}

type place struct {
	read *asm.Read
	*cell
}

type explainer struct {
	places map[*logic.Func]place
	now    *logic.Term
}

var explained = map[logic.Op]asm.Op{
	logic.OpNot: asm.Not, logic.OpAnd: asm.And, logic.OpOr: asm.Or, logic.OpEq: asm.Eq, logic.OpLe: asm.Le,
	logic.OpAdd: asm.Add, logic.OpSub: asm.Sub, logic.OpMul: asm.Mul, logic.OpDivide: asm.Divide,
}

func (x explainer) term(t *logic.Term) asm.Term {
	switch {
	case t == x.now:
		return asm.Now{}
	case t.Op == logic.OpTrue || t.Op == logic.OpFalse:
		return asm.Constant(asm.Truth(t.Op == logic.OpTrue))
	case t.Op == logic.OpNumber:
		return asm.Constant(asm.Number{Rat: t.Num})
	case t.Op == logic.OpApply:
		return x.content(t, nil)
	case t.Op == logic.OpEq && t.Args[1].Op == logic.OpConstruct && t.Args[0].Op == logic.OpApply:
		return x.content(t.Args[0], t.Args[1])
	}
	var args []asm.Term
	for _, a := range t.Args {
		args = append(args, x.term(a))
	}
	switch op, ok := explained[t.Op]; {
	case slices.Contains(args, nil):
	case t.Op == logic.OpToReal:
		return args[0]
	case t.Op == logic.OpIte:
		return &asm.Conditional{If: args[0], Then: args[1], Else: args[2]}
	case ok:
		return asm.Apply(op, args...)
	}
	return nil
}

// content explains a number, a truth value, or that a tag has some value.
func (x explainer) content(t, tag *logic.Term) asm.Term {
	p, ok := x.places[t.Func]
	switch {
	case !ok || len(t.Args) > 0:
		return nil
	case t.Func != p.tag && t.Sort.Builtin():
		return p.read
	case t.Sort == logic.Bool && p.read.Func.Result.Same(asm.BoolType) && p.parts[0].constant == asm.True:
		return p.read
	case t.Sort == logic.Bool:
		tag = p.tags[0]
	}
	switch i := slices.Index(p.tags, tag); {
	case i >= 0 && p.parts[i].single() != nil:
		return asm.Apply(asm.Eq, p.read, asm.Constant(p.parts[i].single()))
	case i >= 0 && p.parts[i].number:
		return &asm.Member{Term: p.read, Type: asm.RealType}
	}
	return nil
}

// Vocabulary lists the functions that a formula about a state can have: the time, the state and the constants.
func (e *Encoding) Vocabulary() []*logic.Func {
	var funcs []*logic.Func
	if e.m.Timed {
		funcs = append(funcs, e.now.Func)
	}
	for _, f := range e.m.Functions {
		for i := 0; f.Role != asm.External && i < len(e.families[f].cells); i++ {
			funcs = append(funcs, e.families[f].cells[i].funcs()...)
		}
	}
	return funcs
}

// Number encodes the value that a term about a state has where it is a number. It returns nil if it never is.
func (e *Encoding) Number(t asm.Term) *logic.Term {
	_, payload := e.project(e.in(nil).term(t), numberKind)
	return payload
}
