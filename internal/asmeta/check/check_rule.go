package check

import (
	"slices"

	"github.com/blprove/blprove/internal/asmeta/syntax"
	"github.com/blprove/blprove/internal/source"
)

func (c *checker) rule(r *syntax.Rule) {
	defer func(outer []*syntax.Variable) { c.bound = outer }(c.bound)
	switch r.Kind {
	case syntax.UpdateRule:
		c.expect(r.Terms[1], c.location(r.Terms[0]))
	case syntax.IfRule, syntax.ForallRule, syntax.ChooseRule, syntax.LoopRule:
		outer := c.bound
		c.bindMembers(r.Vars)
		for _, guard := range r.Terms {
			c.expect(guard, syntax.Boolean)
		}
		c.rule(r.Rules[0])
		c.bound = outer
		if len(r.Rules) > 1 {
			c.rule(r.Rules[1])
		}
		return
	case syntax.SwitchRule:
		subject := c.term(r.Terms[0])
		for _, t := range r.Terms[1:] {
			c.expect(t, subject)
		}
	case syntax.LetRule:
		c.bindValues(r.Vars)
	case syntax.ExtendRule:
		c.resolveParams(r.Vars)
		c.bound = slices.Concat(c.bound, r.Vars)
		for d := r.Vars[0].Type; d.Kind == syntax.AbstractDomain || d.Kind == syntax.ConcreteDomain; d = d.Args[0] {
			d.Extended = true
			if d.Kind == syntax.AbstractDomain {
				break
			}
		}
	case syntax.CallRule:
		r.Macro = c.callee(r.Name, c.terms(r.Terms))
		if r.Target != nil {
			c.location(r.Target)
		}
	case syntax.RunRule:
		if typ := c.terms(r.Terms)[0]; distance(typ, syntax.Structure(syntax.RuleDomain)) == unfit {
			c.errs.Add(r.Pos, "%s is not a rule; an update needs \":=\"", r.Text)
		}
	case syntax.LocalRule:
		c.resolveAll(r.Local.Params)
		r.Local.Result = c.resolve(r.Local.Result)
		outer := c.functions[r.Local.Text]
		c.functions[r.Local.Text] = append([]*syntax.Function{r.Local}, outer...)
		defer func() { c.functions[r.Local.Text] = outer }()
	}
	for _, sub := range r.Rules {
		c.rule(sub)
	}
}

func (c *checker) location(t *syntax.Term) *syntax.Domain {
	before := len(c.errs)
	typ := c.term(t)
	switch fn := t.Function; {
	case len(c.errs) > before, t.Kind == syntax.VariableTerm:
	case fn != nil && (fn.Role == syntax.Static || fn.Role == syntax.Derived || fn.Role == syntax.Monitored && !c.inScenario):
		c.errs.Add(t.Pos, "%s is %s, and cannot be updated", fn.Text, fn.Role)
	case fn == nil && t.Text != "result" && t.Text != "program" && t.Text != "self":
		c.errs.Add(t.Pos, "%s is not a location", t.Text)
	}
	return typ
}

func (c *checker) callee(n syntax.Name, args []*syntax.Domain) *syntax.Macro {
	overloads := c.macros[n.Text]
	m := nearest(overloads, (*syntax.Macro).Parameters, args)
	if len(overloads) == 0 {
		c.errs.Add(n.Pos, "there is no rule %s%s", n.Text, source.Suggest(n.Text, keys(c.macros)))
	} else if m == nil {
		c.errs.Add(n.Pos, "%s takes (%s), not (%s)", n.Text, syntax.Describe(overloads[0].Parameters()), syntax.Describe(args))
	}
	return m
}
