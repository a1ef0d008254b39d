package resolve

import (
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/internal/syntax"
)

const anything = ^asm.Needs(0)

// proof resolves what is said about the machine.
func (r *resolver) proof(d syntax.Decl) {
	switch d := d.(type) {
	case *syntax.Handler:
		h := &asm.Handler{}
		if h.Pattern = r.pattern(nil, d.Event, func(s *scope) { h.Body = r.rule(s, d.Body) }); h.Pattern != nil {
			r.boundRule(d.Ident, &asm.If{Guard: h.Pattern.Where, Then: h.Body, Else: &asm.Block{}})
			r.m.Handlers = append(r.m.Handlers, h)
		}
	case *syntax.Defect:
		r.unique(d.Ident, "defect")
		r.references = append(r.references, reference{to: d.Claim})
		r.m.Defects = append(r.m.Defects, &asm.Defect{Pos: d.Pos, Name: d.Name, Where: d.Where, Text: d.Text, Claim: d.Claim.Name})
	case *syntax.Claim:
		r.claim(d)
	}
}

func (r *resolver) claim(d *syntax.Claim) {
	r.unique(d.Ident, "claim")
	if asm.Within(d.Name, "builtin") {
		r.errs.Add(d.Pos, "the ids under builtin are reserved")
	}
	c := &asm.Claim{Pos: d.Pos, ID: d.Name, Text: d.Text}
	for _, id := range d.Uses {
		c.Uses, r.references = append(c.Uses, id.Name), append(r.references, reference{c, id, true})
	}
	for _, id := range d.Includes {
		c.Includes, r.references = append(c.Includes, id.Name), append(r.references, reference{c, id, false})
	}
	switch {
	case d.Reachable != nil:
		c.Property = &asm.Reachability{Condition: r.condition(nil, d, d.Reachable)}
	case d.LeadsTo != nil:
		c.Property = r.leadsTo(d)
	case d.Refines != nil:
		c.Property = r.refinement(d)
	case len(d.Clauses) > 0:
		safety := &asm.Safety{}
		for _, clause := range d.Clauses {
			safety.Clauses = append(safety.Clauses, r.clause(d, clause))
		}
		c.Property = safety
	}
	r.m.Claims = append(r.m.Claims, c)
}

func (r *resolver) condition(s *scope, d *syntax.Claim, n *syntax.Node) asm.Condition {
	return asm.ConditionOf(r.checked(s, d.Ident, "a claim", n, anything))
}

func (r *resolver) clause(d *syntax.Claim, c syntax.Clause) asm.Clause {
	switch c.Keyword {
	case syntax.KwNever:
		return asm.Clause{Condition: r.condition(nil, d, c.Term).Negated()}
	case syntax.KwAlways:
		return asm.Always(r.condition(nil, d, c.Term))
	}
	holds := invalid
	p := r.pattern(nil, c.Event, func(s *scope) { holds = r.condition(s, d, c.Term).Formula })
	if p == nil || !r.boundTerm(d.Ident, p.Where) {
		return asm.Clause{Condition: asm.ConditionOf(invalid)}
	}
	occursWith := func(t asm.Term) asm.Condition {
		with := *p
		if t != nil {
			with.Where = asm.All(p.Where, t)
		}
		return asm.Condition{Formula: &asm.Occurs{Pattern: &with}, OnMove: true}
	}
	premise := occursWith(asm.PremiseOf(holds))
	return asm.Clause{Condition: occursWith(asm.Apply(asm.Not, holds)).Negated(), Premise: &premise}
}

func (r *resolver) leadsTo(d *syntax.Claim) *asm.LeadsTo {
	s, vars := r.binders(nil, kids(d.LeadsTo.Binders), r.m.Agents())
	l := &asm.LeadsTo{Vars: vars, Start: r.condition(s, d, d.LeadsTo.Start), Goal: r.condition(s, d, d.LeadsTo.Goal)}
	if d.LeadsTo.While != nil {
		l.While = r.checked(s, d.Ident, "while", d.LeadsTo.While, onStates)
	}
	for _, n := range d.LeadsTo.By {
		t, typ := r.term(s, n)
		if !typ.Meets(asm.BoolType.Union(asm.RealType)) {
			r.errs.Add(n.Pos, "expected a truth value or a number, but this is %s", describe(typ))
		}
		if r.boundTerm(d.Ident, t) {
			r.restrict(n.Pos, "by", t, onStates)
		}
		l.By = append(l.By, asm.Guide{Term: t, Type: typ})
	}
	return l
}

// A reference is a claim id in a uses, an includes or a defect.
type reference struct {
	from *asm.Claim
	to   syntax.Ident
	// inherited is set if the parts of from make the reference too.
	inherited bool
}

// checkReferences requires that each id names a claim, and that no claim rests on itself.
func (r *resolver) checkReferences() {
	var ids []string
	for _, c := range r.m.Claims {
		ids = append(ids, c.ID)
	}
	for _, ref := range r.references {
		if !slices.Contains(ids, ref.to.Name) {
			r.errs.Add(ref.to.Pos, "there is no claim %s%s", ref.to.Name, source.Suggest(ref.to.Name, ids))
		}
	}
	done := map[*asm.Claim]bool{}
	var visit func(c *asm.Claim, path []string, via source.Pos)
	visit = func(c *asm.Claim, path []string, via source.Pos) {
		if i := slices.Index(path, c.ID); i >= 0 {
			r.errs.Add(via, "cycle: %s rests on %s", strings.Join(path[i:], " rests on "), c.ID)
			return
		}
		if done[c] {
			return
		}
		done[c], path = true, append(path, c.ID)
		for _, part := range r.m.Claims {
			if part != c && asm.Within(part.ID, c.ID) {
				visit(part, path, via)
			}
		}
		for _, ref := range r.references {
			i := slices.Index(ids, ref.to.Name)
			if i >= 0 && (ref.from == c || ref.inherited && asm.Within(c.ID, ref.from.ID)) {
				visit(r.m.Claims[i], path, ref.to.Pos)
			}
		}
	}
	for _, c := range r.m.Claims {
		hasPart := slices.ContainsFunc(ids, func(id string) bool { return id != c.ID && asm.Within(id, c.ID) })
		if c.Property == nil && len(c.Includes) == 0 && !hasPart {
			r.errs.Add(c.Pos, "claim %s says nothing: it has no property, no parts and includes no claim", c.ID)
		}
		visit(c, nil, c.Pos)
	}
}

func (r *resolver) warnOfAssumedClaims() {
	assumed := map[string]*asm.Assumption{}
	for _, a := range r.m.Assumptions {
		if a.Scope != asm.InitialState {
			assumed[asm.Format(a.Formula)] = a
		}
	}
	for _, c := range r.m.Claims {
		if safety, ok := c.Property.(*asm.Safety); ok && len(assumed) > 0 {
			for _, clause := range safety.Clauses {
				if a := assumed[asm.Format(clause.Formula)]; a != nil {
					r.m.Warnings.Add(c.Pos, "claim %s only repeats the assumption at %s", c.ID, a.Pos)
				}
			}
		}
	}
}
