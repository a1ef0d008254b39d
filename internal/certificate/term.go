package certificate

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
)

// A formula is a term about states, as text in the language and as a tree. The tree serves every front end alike,
// whatever its names are, and must say what the text does.
type formula struct {
	Text string `json:"text"`
	Tree node   `json:"tree"`
}

// A node is a term. Op is an operator, or one of the words below.
type node struct {
	Op   string `json:"op"`
	Name string `json:"name,omitempty"`
	// Nth tells derived functions of one name apart, and counts the variables that are bound before a variable.
	Nth   int    `json:"nth,omitempty"`
	Value *value `json:"value,omitempty"`
	Type  *typ   `json:"type,omitempty"`
	Vars  []node `json:"vars,omitempty"`
	Args  []node `json:"args,omitempty"`
}

const (
	literalOp, variableOp, nowOp, readOp, useOp = "literal", "variable", "CT", "read", "derived"
	memberOp, ifOp, forallOp, existsOp, letOp   = "in", "if", "forall", "exists", "let"
)

func derivedName(d *asm.Derived) string { return d.Name }

func (c *codec) storeFormula(t asm.Term, scope []*asm.Variable) *formula {
	if t == nil {
		return nil
	}
	return &formula{asm.Format(t), c.storeTerm(t, scope)}
}

func (c *codec) storeTerm(t asm.Term, scope []*asm.Variable) node {
	args := func(terms ...asm.Term) []node {
		return each(terms, func(t asm.Term) node { return c.storeTerm(t, scope) })
	}
	vars := func(vars ...*asm.Variable) []node {
		scope = slices.Concat(scope, vars)
		return each(vars, func(v *asm.Variable) node { return node{Op: variableOp, Name: v.Name, Type: storeType(v.Type)} })
	}
	switch t := t.(type) {
	case *asm.Literal:
		return node{Op: literalOp, Value: new(storeValue(t.Value))}
	case *asm.Variable:
		for i, v := range slices.Backward(scope) {
			if v == t {
				return node{Op: variableOp, Nth: i}
			}
		}
	case asm.Now:
		return node{Op: nowOp}
	case *asm.Read:
		return node{Op: readOp, Name: t.Func.Name, Args: args(t.Args...)}
	case *asm.Use:
		return node{Op: useOp, Name: t.Derived.Name, Nth: nth(c.derived, derivedName, t.Derived), Args: args(t.Args...)}
	case *asm.Operation:
		return node{Op: string(t.Op), Args: args(t.Args...)}
	case *asm.Member:
		return node{Op: memberOp, Type: storeType(t.Type), Args: args(t.Term)}
	case *asm.Conditional:
		return node{Op: ifOp, Args: args(t.If, t.Then, t.Else)}
	case *asm.Quantified:
		n := node{Op: existsOp, Vars: vars(t.Vars...)}
		if t.Forall {
			n.Op = forallOp
		}
		n.Args = args(t.Body)
		return n
	case *asm.Binding:
		n := node{Op: letOp, Args: args(t.Value)}
		n.Vars = vars(t.Var)
		n.Args = append(n.Args, args(t.Body)...)
		return n
	}
	malformed("%s is not about a state", asm.Format(t))
	return node{}
}

func (c *codec) formula(f *formula, scope []*asm.Variable) asm.Term {
	if f == nil {
		return nil
	}
	t := c.term(f.Tree, scope)
	if asm.Format(t) != f.Text {
		malformed("the text %q is not that of its tree", f.Text)
	}
	return t
}

// arities gives the number of arguments of each operator; -1 is any.
var arities = map[asm.Op]int{
	literalOp: 0, variableOp: 0, nowOp: 0, readOp: -1, useOp: -1, memberOp: 1, ifOp: 3, forallOp: 1, existsOp: 1, letOp: 2,
	asm.Not: 1, asm.And: -1, asm.Or: -1, asm.Implies: 2, asm.Iff: 2, asm.Eq: 2, asm.Ne: 2, asm.Lt: 2, asm.Le: 2, asm.Gt: 2, asm.Ge: 2,
	asm.Add: 2, asm.Sub: 2, asm.Mul: 2, asm.Divide: 2, asm.Div: 2, asm.Mod: 2, asm.Floor: 1,
	asm.MakeList: -1, asm.Nth: 2, asm.Length: 1, asm.Component: 1,
}

func (c *codec) term(n node, scope []*asm.Variable) asm.Term {
	if arity, known := arities[asm.Op(n.Op)]; !known || arity >= 0 && arity != len(n.Args) {
		malformed("there is no operator %q with %d arguments", n.Op, len(n.Args))
	}
	vars := each(n.Vars, func(v node) *asm.Variable { return &asm.Variable{Name: v.Name, Type: c.typ(v.Type)} })
	args := make([]asm.Term, len(n.Args))
	for i, arg := range n.Args {
		if i == len(args)-1 {
			scope = slices.Concat(scope, vars)
		}
		args[i] = c.term(arg, scope)
	}
	switch {
	case n.Op == forallOp || n.Op == existsOp:
		return &asm.Quantified{Forall: n.Op == forallOp, Vars: vars, Body: args[0]}
	case n.Op == letOp && len(vars) == 1:
		return &asm.Binding{Var: vars[0], Value: args[0], Body: args[1]}
	case len(vars) > 0 || n.Op == letOp, n.Op == literalOp && n.Value == nil, n.Op == variableOp && (n.Nth < 0 || n.Nth >= len(scope)):
		malformed("%q lacks a part, or has one too many", n.Op)
	}
	switch n.Op {
	case literalOp:
		return asm.Constant(c.value(*n.Value))
	case variableOp:
		return scope[n.Nth]
	case nowOp:
		return asm.Now{}
	case readOp:
		return &asm.Read{Func: c.function(n.Name, len(args)), Args: args}
	case useOp:
		d := named(c.derived, derivedName, n.Name, n.Nth)
		if len(d.Params) != len(args) {
			malformed("%s does not have %d arguments", d.Name, len(args))
		}
		return &asm.Use{Derived: d, Args: args}
	case memberOp:
		return &asm.Member{Term: args[0], Type: c.typ(n.Type)}
	case ifOp:
		return &asm.Conditional{If: args[0], Then: args[1], Else: args[2]}
	}
	c.checkList(asm.Op(n.Op), args)
	return asm.Apply(asm.Op(n.Op), args...)
}

// checkList refuses a term that sees more of a list than any of the machine does. The encoding has no place for that.
func (c *codec) checkList(op asm.Op, args []asm.Term) {
	if op == asm.Nth || op == asm.MakeList {
		if reach, ok := asm.ListReach(op, args); !ok || reach > c.m.VisibleLength() {
			malformed("a list is read or written beyond the machine's own")
		}
	}
}

// An encoded is a term of a machine's encoding, for an invariant that the language cannot express. Each has its
// arguments earlier in a list, whose last is the whole.
type encoded struct {
	Op string `json:"op"`
	// Name is that of a function or a constructor, or a number.
	Name  string `json:"name,omitempty"`
	Field int    `json:"field,omitempty"`
	Args  []int  `json:"args,omitempty"`
}

var encodedOps = map[logic.Op]string{
	logic.OpTrue: "true", logic.OpFalse: "false", logic.OpApply: "apply", logic.OpConstruct: "construct", logic.OpIs: "is", logic.OpSelect: "select",
	logic.OpNot: "not", logic.OpAnd: "and", logic.OpOr: "or", logic.OpIte: "ite", logic.OpEq: "=", logic.OpLe: "<=", logic.OpAdd: "+", logic.OpSub: "-",
	logic.OpMul: "*", logic.OpDivide: "/", logic.OpDiv: "div", logic.OpToReal: "to_real", logic.OpToInt: "to_int", logic.OpIsInt: "is_int",
}

func storeEncoded(whole *logic.Term) []encoded {
	var list []encoded
	places := map[*logic.Term]int{}
	logic.Visit(map[*logic.Term]bool{}, func(t *logic.Term) {
		e := encoded{Op: encodedOps[t.Op], Field: t.Field, Args: each(t.Args, func(arg *logic.Term) int { return places[arg] })}
		switch {
		case t.Op == logic.OpNumber:
			e.Op, e.Name = t.Sort.Name, t.Num.RatString()
		case t.Func != nil:
			e.Name = t.Func.Name
		case t.Ctor != nil:
			e.Name = t.Ctor.Name
		}
		places[t] = len(list)
		list = append(list, e)
	}, whole)
	return list
}

func (c *codec) encoded(list []encoded) *logic.Term {
	e := c.theory.Encoding()
	b, funcs := e.System().B, e.Vocabulary()
	var ctors []*logic.Ctor
	for _, f := range funcs {
		ctors = append(ctors, f.Result.Ctors...)
	}
	var terms []*logic.Term
	for _, item := range list {
		t := &logic.Term{Field: item.Field, Args: each(item.Args, func(i int) *logic.Term { return terms[i] })}
		for op, name := range encodedOps {
			if name == item.Op {
				t.Op = op
			}
		}
		switch item.Op {
		case logic.Int.Name:
			terms = append(terms, b.ToInt(b.Number(number(item.Name), logic.Real)))
			continue
		case logic.Real.Name:
			terms = append(terms, b.Number(number(item.Name), logic.Real))
			continue
		case "apply":
			t.Func = named(funcs, func(f *logic.Func) string { return f.Name }, item.Name, 0)
		case "construct", "is", "select":
			t.Ctor = named(ctors, func(ctor *logic.Ctor) string { return ctor.Name }, item.Name, 0)
		}
		terms = append(terms, b.Rebuild(t, t.Args))
	}
	return terms[len(terms)-1]
}
