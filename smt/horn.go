package smt

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// HornScript writes a problem in the logic HORN. The answer is sat if no run meets a goal, and unsat if one does.
func HornScript(heading []string, h *transition.Horn) string {
	p := newPrinter()
	for _, line := range heading {
		p.comment(line)
	}
	p.horn(h)
	return p.take() + "(check-sat)\n"
}

func (p *printer) horn(h *transition.Horn) {
	p.out.WriteString("(set-logic HORN)\n")
	for _, c := range h.Clauses {
		logic.Visit(map[*logic.Term]bool{}, func(t *logic.Term) { p.declareSort(t.Sort) }, c.Body, c.Head)
	}
	p.declareFunc(h.Inv)
	for _, c := range h.Clauses {
		p.comment(c.Label)
		var text strings.Builder
		order, uses := p.unnamed([]*logic.Term{c.Body}, false)
		local := map[*logic.Term]string{}
		closing := p.bind(&text, slices.DeleteFunc(order, func(t *logic.Term) bool { return uses[t] == 1 || tiny(t) }), local, " ")
		p.write(&text, c.Body, local)
		binders := ""
		for _, v := range c.Vars {
			binders += "(" + varName(v) + " " + sortName(v.Sort) + ")"
		}
		p.out.WriteString("(assert (forall (" + cmp.Or(binders, "(?none Bool)") + ")\n (=> " + text.String() + closing + "\n  " + p.text(c.Head) + ")))\n")
	}
}

// Solve asks Z3's Spacer for an invariant over the arguments of a problem. It returns nil if there is none,
// or none that can be read. It must be the only use of the dialogue, and the solver must be z3.
func (s *Solver) Solve(h *transition.Horn) (*logic.Term, error) {
	p := newPrinter()
	p.horn(h)
	// These transformations leave quantifiers in the solution.
	const options = "(set-option :fp.xform.inline_eager false)\n(set-option :fp.xform.inline_linear false)\n(set-option :fp.xform.slice false)\n"
	if result, err := s.CheckScript(options + p.take() + "(check-sat)"); result != Sat {
		return nil, err
	}
	reply, err := s.ask("(get-model)")
	for _, d := range reply.list {
		if len(d.list) == 5 && d.list[1].atom == funcName(h.Inv) && len(d.list[2].list) == len(h.Args) {
			bound := map[string]*logic.Term{}
			for i, param := range d.list[2].list {
				bound[param.head()] = h.Args[i]
			}
			if t := (valueReader{s.b, p.ctors}).formula(d.list[4], bound); t != nil && t.Sort == logic.Bool {
				return t, nil
			}
		}
	}
	return nil, err
}

// formula reads a term without quantifiers. It returns nil if there is more in e than it knows.
func (v valueReader) formula(e sexpr, bound map[string]*logic.Term) *logic.Term {
	if len(e.list) == 3 && e.head() == "let" {
		bound = maps.Clone(bound)
		for _, pair := range e.list[1].list {
			if len(pair.list) == 2 {
				bound[pair.head()] = v.formula(pair.list[1], bound)
			}
		}
		return v.formula(e.list[2], bound)
	}
	if len(e.list) < 2 {
		t, _ := v.value(e, bound)
		if t != nil && t.Op == logic.OpNumber && !strings.Contains(e.atom, ".") {
			return v.b.ToInt(t)
		}
		return t
	}
	var args []*logic.Term
	for _, item := range e.list[1:] {
		if args = append(args, v.formula(item, bound)); args[len(args)-1] == nil {
			return nil
		}
	}
	if tester := e.list[0].list; len(tester) == 3 && v.ctors[tester[2].head()] != nil && v.ctors[tester[2].head()].Sort == args[0].Sort {
		return v.b.Is(v.ctors[tester[2].head()], args[0])
	}
	return v.operation(e.head(), args)
}

func (v valueReader) operation(head string, args []*logic.Term) *logic.Term {
	b, last := v.b, len(args)-1
	all := func(args []*logic.Term, sorts ...*logic.Sort) bool {
		return !slices.ContainsFunc(args, func(t *logic.Term) bool { return !slices.Contains(sorts, t.Sort) })
	}
	alike := func(args []*logic.Term) bool { return all(args, args[0].Sort) || all(args, logic.Int, logic.Real) }
	switch {
	case head == "=" && last == 1 && alike(args):
		return b.Eq(args[0], args[1])
	case head == "ite" && last == 2 && args[0].Sort == logic.Bool && alike(args[1:]):
		return b.Ite(args[0], args[1], args[2])
	case all(args, logic.Bool):
		return map[string]*logic.Term{"and": b.And(args...), "or": b.Or(args...), "not": b.Not(args[0]), "=>": b.Implies(args[0], args[last])}[head]
	case !all(args, logic.Int, logic.Real):
		return nil
	case last == 0:
		return map[string]*logic.Term{"-": b.Sub(b.Int(0), args[0]), "+": args[0], "to_real": b.ToReal(args[0]), "to_int": b.ToInt(args[0])}[head]
	}
	operators := map[string]func(x, y *logic.Term) *logic.Term{
		"+": b.Add, "-": b.Sub, "*": b.Mul, "/": b.Divide, "<=": b.Le, "<": b.Lt,
		">=": func(x, y *logic.Term) *logic.Term { return b.Le(y, x) }, ">": func(x, y *logic.Term) *logic.Term { return b.Lt(y, x) },
	}
	if all(args, logic.Int) {
		operators["div"], operators["mod"] = b.Div, func(x, y *logic.Term) *logic.Term { return b.Sub(x, b.Mul(y, b.Div(x, y))) }
	}
	t := args[0]
	for _, a := range args[1:] {
		if operators[head] == nil || t.Sort == logic.Bool {
			return nil
		}
		t = operators[head](t, a)
	}
	return t
}
