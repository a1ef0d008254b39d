package resolve

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/internal/syntax"
)

func (r *resolver) occurs(s *scope, n *syntax.Node) (asm.Term, asm.Type) {
	if p := r.pattern(s, n, func(*scope) {}); p != nil {
		return &asm.Occurs{Pattern: p}, asm.BoolType
	}
	return invalid, asm.BoolType
}

// pattern resolves an event, and calls body in the scope of its variables. It is nil after an error.
// A new name in it binds, _ matches anything, and any other term must be equal.
func (r *resolver) pattern(s *scope, n *syntax.Node, body func(*scope)) *asm.Pattern {
	src, carried, nodes := r.eventSource(s, n)
	if src == (asm.Source{}) {
		return nil
	}
	p := &asm.Pattern{Pos: n.Pos, Source: src}
	var conditions []asm.Term
	bound := map[*scope]source.Pos{}
	for i, k := range nodes {
		v := &asm.Variable{Name: "_", Type: carried[i].Type}
		switch {
		case k.Kind == syntax.Wildcard:
		case k.Kind == syntax.Name && len(k.Kids) == 0 && r.names[k.Text] == nil && s.find(k.Text) == nil:
			s = r.bind(s, k.Pos, k.Text, v.Type)
			v, bound[s] = s.variable, k.Pos
		default:
			t, typ := r.term(s, k)
			r.assignable(k, typ, v.Type, "this part of the event")
			conditions = append(conditions, asm.Apply(asm.Eq, v, t))
		}
		p.Vars = append(p.Vars, v)
	}
	if n.Kids[2] != nil {
		conditions = append(conditions, r.guard(s, n.Kids[2]))
	}
	p.Where = asm.All(conditions...)
	body(s)
	// A misspelt constant would bind, and match every event.
	for local, pos := range bound {
		if name := local.variable.Name; !local.used {
			r.errs.Add(pos, "%s is not declared and not used; write _ to match anything%s", name, r.suggest(nil, name))
		}
	}
	return p
}

// eventSource returns what an event comes from, the values that it carries, and their patterns.
func (r *resolver) eventSource(s *scope, n *syntax.Node) (src asm.Source, carried []*asm.Variable, nodes []*syntax.Node) {
	subject, more := n.Kids[0], kids(n.Kids[1])
	if subject.Kind != syntax.Name {
		r.errs.Add(subject.Pos, "expected a macro or a location")
		return asm.Source{}, nil, nil
	}
	e := r.lookup(s, subject)
	var extra []*asm.Variable
	switch {
	case e == nil:
		return asm.Source{}, nil, nil
	case n.Text == "" && e.macro != nil:
		src, carried = asm.Source{Kind: asm.Ran, Macro: e.macro}, e.macro.Params
		if choose, ok := e.macro.Body.(*asm.Choose); ok && len(more) > 0 {
			src.Kind, extra = asm.Chose, choose.Vars
		}
	case n.Text == "reads" && e.function != nil && e.function.Role != asm.Ghost:
		src, carried = asm.Source{Kind: asm.WasRead, Func: e.function}, e.function.Params
	case n.Text == "writes" && e.function != nil && e.function.Role == asm.Controlled:
		src, carried, extra = asm.Source{Kind: asm.WasWritten, Func: e.function}, e.function.Params, []*asm.Variable{{Type: e.function.Result}}
		if len(more) == 0 {
			more = []*syntax.Node{{Kind: syntax.Wildcard}}
		}
	default:
		r.errs.Add(subject.Pos, `an event is a macro, "reads" and a function, or "writes" and a function that rules update`)
		return asm.Source{}, nil, nil
	}
	if !r.arity(subject, len(carried)) {
		return asm.Source{}, nil, nil
	}
	if len(more) != len(extra) {
		r.errs.Add(more[0].Pos, "the body of %s is not a choose of %s", subject.Text, count(len(more), "variable"))
		return asm.Source{}, nil, nil
	}
	return src, slices.Concat(carried, extra), slices.Concat(subject.Kids, more)
}

// An observability check refuses to observe what a move can do any number of times in no order.
type observability struct {
	r *resolver
	// watched maps each source to a pattern on it; handled holds those that a handler runs on.
	watched, handled map[asm.Source]*asm.Pattern
	seen             map[visit]bool
}

type nesting uint8

const (
	once nesting = iota
	inForall
	inQuantifier
)

type visit struct {
	of measured
	in nesting
}

func (r *resolver) checkObservable() {
	o := observability{r, map[asm.Source]*asm.Pattern{}, map[asm.Source]*asm.Pattern{}, map[visit]bool{}}
	w := asm.Walker{OnTerm: func(p *asm.Term) {
		if t, ok := (*p).(*asm.Occurs); ok {
			o.watched[t.Pattern.Source] = t.Pattern
		}
	}}
	w.Machine(r.m)
	for _, h := range r.m.Handlers {
		o.watched[h.Pattern.Source], o.handled[h.Pattern.Source] = h.Pattern, h.Pattern
	}
	for _, m := range r.m.Modules {
		o.rule(m.Body, once)
	}
}

func (o *observability) event(src asm.Source, at source.Pos, in nesting) {
	if p := o.watched[src]; p != nil && in == inQuantifier {
		o.r.errs.Add(p.Pos, "this event cannot be observed: at %s it is inside a quantifier or the guard of a choose or forall", at)
	} else if p := o.handled[src]; p != nil && in == inForall {
		o.r.errs.Add(p.Pos, "an observer cannot run on this event: at %s it is inside a forall", at)
	}
}

func (o *observability) enter(of measured, in nesting) bool {
	fresh := !o.seen[visit{of, in}]
	o.seen[visit{of, in}] = true
	return fresh
}

func (o *observability) term(t asm.Term, in nesting) {
	switch t := t.(type) {
	case *asm.Read:
		o.event(asm.Source{Kind: asm.WasRead, Func: t.Func}, t.Pos, in)
	case *asm.Use:
		if o.enter(t.Derived, in) {
			o.term(t.Derived.Body, in)
		}
	case *asm.Quantified:
		in = inQuantifier
	}
	for _, sub := range asm.Subterms(t) {
		o.term(*sub, in)
	}
}

func (o *observability) rule(rule asm.Rule, in nesting) {
	forTerms := in
	switch rule := rule.(type) {
	case *asm.Update:
		o.event(asm.Source{Kind: asm.WasWritten, Func: rule.Func}, rule.Pos, in)
	case *asm.Call:
		o.event(asm.Source{Kind: asm.Ran, Macro: rule.Macro}, rule.Pos, in)
		o.event(asm.Source{Kind: asm.Chose, Macro: rule.Macro}, rule.Pos, in)
		if o.enter(rule.Macro, in) {
			o.rule(rule.Macro.Body, in)
		}
	case *asm.Choose:
		forTerms = inQuantifier
	case *asm.Forall:
		forTerms, in = inQuantifier, inForall
	}
	terms, rules := asm.Parts(rule)
	for _, t := range terms {
		o.term(*t, forTerms)
	}
	for _, sub := range rules {
		o.rule(*sub, in)
	}
}
