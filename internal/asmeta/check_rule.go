package asmeta

import (
	"slices"

	"github.com/blprove/blprove/internal/source"
)

func (c *checker) rule(r *rule) {
	defer func(outer []*variable) { c.bound = outer }(c.bound)
	switch r.kind {
	case updateRule:
		c.expect(r.terms[1], c.location(r.terms[0]))
	case ifRule, forallRule, chooseRule, loopRule:
		outer := c.bound
		c.bindMembers(r.vars)
		for _, guard := range r.terms {
			c.expect(guard, booleans)
		}
		c.rule(r.rules[0])
		if c.bound = outer; len(r.rules) > 1 {
			c.rule(r.rules[1])
		}
		return
	case switchRule:
		subject := c.term(r.terms[0])
		for _, t := range r.terms[1:] {
			c.expect(t, subject)
		}
	case letRule:
		c.bindValues(r.vars)
	case extendRule:
		c.resolveParams(r.vars)
		c.bound = slices.Concat(c.bound, r.vars)
		for d := r.vars[0].typ; d.kind == abstractDomain || d.kind == concreteDomain; d = d.args[0] {
			if d.extended = true; d.kind == abstractDomain {
				break
			}
		}
	case callRule:
		if r.macro = c.callee(r.name, c.terms(r.terms)); r.target != nil {
			c.location(r.target)
		}
	case runRule:
		if typ := c.terms(r.terms)[0]; distance(typ, structure(ruleDomain)) == unfit {
			c.errs.Add(r.pos, "%s is not a rule; an update needs \":=\"", r.text)
		}
	case localRule:
		c.resolveAll(r.local.params)
		r.local.result = c.resolve(r.local.result)
		outer := c.functions[r.local.text]
		c.functions[r.local.text] = append([]*function{r.local}, outer...)
		defer func() { c.functions[r.local.text] = outer }()
	}
	for _, sub := range r.rules {
		c.rule(sub)
	}
}

func (c *checker) location(t *term) *domain {
	before := len(c.errs)
	typ := c.term(t)
	switch fn := t.function; {
	case len(c.errs) > before, t.kind == variableTerm:
	case fn != nil && (fn.role == static || fn.role == derived || fn.role == monitored && !c.inScenario):
		c.errs.Add(t.pos, "%s is %s, and cannot be updated", fn.text, fn.role)
	case fn == nil && t.text != "result" && t.text != "program" && t.text != "self":
		c.errs.Add(t.pos, "%s is not a location", t.text)
	}
	return typ
}

func (c *checker) callee(n name, args []*domain) *macro {
	overloads := c.macros[n.text]
	m := nearest(overloads, (*macro).parameters, args)
	if len(overloads) == 0 {
		c.errs.Add(n.pos, "there is no rule %s%s", n.text, source.Suggest(n.text, keys(c.macros)))
	} else if m == nil {
		c.errs.Add(n.pos, "%s takes (%s), not (%s)", n.text, describe(overloads[0].parameters()), describe(args))
	}
	return m
}
