package asmeta

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/blprove/blprove/internal/asm"
)

// stems are the beginnings of the ids of unnamed properties.
var stems = map[propertyKind]string{
	invariant: "inv", ctlSpec: "ctl", ltlSpec: "ltl", invar: "invar", justice: "justice", compassion: "compassion",
}

// properties lists those of the model, and then those of its imports that apply to it.
func (m *Model) properties() []*property {
	all := slices.Clone(m.root.properties)
	for _, f := range m.files[:len(m.files)-1] {
		for _, p := range f.properties {
			if p.logic() == invariant || f.main == nil {
				all = append(all, p)
			}
		}
	}
	return all
}

// logic is the kind of p, except that older models write their temporal properties as invariants.
func (p *property) logic() propertyKind {
	if p.kind == invariant {
		return cmp.Or(logicOf(p.terms[0]), invariant)
	}
	return p.kind
}

// logicOf returns the logic of the first temporal operator in a term, or "".
func logicOf(t *term) propertyKind {
	for kind, names := range operators {
		if t.kind == applyTerm && t.function == nil && names[t.text] > 0 {
			return kind
		}
	}
	for _, a := range t.args {
		if kind := logicOf(a); kind != "" {
			return kind
		}
	}
	return ""
}

// ids gives each property a name of its own.
func ids(properties []*property) map[*property]string {
	named, taken, count := map[*property]string{}, map[string]int{"builtin": 1}, map[propertyKind]int{}
	for _, p := range properties {
		text := p.text
		if text == "" {
			count[p.kind]++
			text = stems[p.kind] + strconv.Itoa(count[p.kind])
		}
		named[p] = unique(taken, text, "_")
	}
	return named
}

// claims makes the assumptions first, since how a claim is translated depends on them.
func (t *translator) claims() []*asm.Claim {
	properties := t.properties()
	id := ids(properties)
	var claims []*asm.Claim
	for _, p := range slices.DeleteFunc(properties, func(p *property) bool { return t.assume(p, id[p]) }) {
		c := &asm.Claim{Pos: p.pos, ID: id[p], Text: p.statement}
		claims = append(claims, c)
		if t.blocked != nil {
			continue
		}
		undo, inRules := t.monitor.mark(), t.met
		t.met = 0
		stopped := t.attempt(func() { c.Property = t.property(p, c.ID) })
		if stopped != nil {
			undo()
			c.Property = &asm.Unsupported{Reason: stopped.Error()}
		}
		if len(t.hazards) > 0 {
			t.met |= undefNumber
		}
		// A property that aborts is no faulty move, so it can differ even where there is none.
		if t.met&(abortOrder|infinity) != 0 {
			t.met |= ownAbort
		}
		t.differences[c], t.isTemporal[c] = t.met&^atFaults, p.logic() != invariant
		t.met = inRules
	}
	return claims
}

// satisfied says that a term evaluates to true, and does not abort.
func (t *translator) satisfied(x *term) (holds asm.Term) {
	hazards := t.isolated(func() { holds = t.term(x, nil).holds() })
	holds = t.boundTerm(and(not(anyOf(hazards)), holds))
	t.findTestsInTerm(holds, nil)
	return holds
}

// assume reports whether p is an assumption, and if so adds it.
func (t *translator) assume(p *property, id string) bool {
	if kind := p.logic(); kind == ctlSpec || kind == ltlSpec {
		return false
	}
	var formulas []asm.Term
	var seen reads
	t.phase = beforeStep
	before := t.met
	u := t.attempt(func() {
		seen = t.tracking(func() {
			for _, x := range p.terms {
				formulas = append(formulas, t.satisfied(x))
			}
		})
	})
	switch {
	case p.kind == invariant && (u != nil || seen != reads{input: true}):
		t.met = before
		return false
	case u != nil:
		t.blocked = u
	case p.kind == justice || p.kind == compassion:
		last := len(formulas) - 1
		t.m.Fairness = append(t.m.Fairness, &asm.Fairness{Pos: p.pos, Name: id, If: formulas[:last], Then: formulas[last]})
	default:
		t.constrained = t.constrained || seen.state
		t.m.Assumptions = append(t.m.Assumptions, &asm.Assumption{Pos: p.pos, Name: id, Scope: asm.EveryMove, Formula: formulas[0]})
	}
	return true
}

// condition is about a move if it reads inputs, or if a state counts only once some inputs meet the assumptions.
func (t *translator) condition(formula asm.Term) asm.Condition {
	c := asm.ConditionOf(formula)
	c.OnMove = c.OnMove || t.constrained
	return c
}

func (t *translator) safety(invariants []asm.Term, premise *asm.Condition) *asm.Safety {
	if len(invariants) == 0 {
		return nil
	}
	s := &asm.Safety{}
	for _, formula := range invariants {
		s.Clauses = append(s.Clauses, asm.Clause{Condition: t.condition(formula)})
	}
	s.Clauses[0].Premise = premise
	return s
}

func (t *translator) property(p *property, id string) asm.Property {
	t.phase, t.pos = beforeStep, p.pos
	if p.logic() == invariant {
		return t.safety([]asm.Term{t.satisfied(p.terms[0])}, t.premise(p.terms[0]))
	}
	t.monitor.id, t.logic = id, &temporalLogic{kind: p.logic(), past: t.monitor.past}
	t.inFormula = true
	defer func() { t.inFormula = false }()
	f := formulaOf(t.term(p.terms[0], nil))
	t.boundFormula(f)
	if p.logic() == ltlSpec {
		linear := f
		if f = t.monitor.branching(f); f == nil {
			return &asm.Temporal{Formula: linear, Linear: true}
		}
	}
	fair := len(t.m.Fairness) > 0
	o := &obligations{monitor: &t.monitor, universal: fair || t.constrained}
	undo := t.monitor.mark()
	if o.require(f, nil, true); len(o.needed)+len(o.extra) == 0 && !o.lost {
		o.needed = []asm.Term{always}
	}
	if len(o.extra) == 0 && !o.lost && !fair {
		var premise *asm.Condition
		if x := p.terms[0]; x.function == nil && (x.text == "ag" || x.text == "g") {
			premise = t.premise(x.args[0])
		}
		return t.safety(o.needed, premise)
	}
	prop := &asm.Temporal{Formula: f}
	if !o.lost {
		prop.Sufficient = t.safety(slices.Concat(o.needed, o.extra), nil)
	}
	// With fairness, a bad prefix counts only if a fair run goes on from it.
	if !fair {
		prop.Necessary = t.safety(o.needed, nil)
	}
	if prop.Sufficient == nil && prop.Necessary == nil {
		undo()
	}
	if f.Op == asm.EU && f.Args[0].Atom == always && f.Args[1].Op == asm.Atomic && !fair {
		prop.Target = &asm.Reachability{Condition: t.condition(f.Args[1].Atom)}
	}
	prop.Response = t.response(f)
	return prop
}

func (t *translator) boundFormula(f *asm.Formula) {
	if t.tick(1); f.Op == asm.Atomic {
		t.findTestsInTerm(t.boundTerm(f.Atom), nil)
	}
	for _, a := range f.Args {
		t.boundFormula(a)
	}
}

// premise returns P for "P implies Q". "P implies false" has none: it is a way to say never.
func (t *translator) premise(x *term) *asm.Condition {
	if x.kind != applyTerm || x.function != nil || x.text != "implies" || x.args[1].text == "false" {
		return nil
	}
	v := t.term(x.args[0], nil)
	if v.shape == temporal {
		return nil
	}
	c := t.condition(t.boundTerm(v.holds()))
	return &c
}

// response returns af(q), ag(af(q)) or ag(p implies af(q)) as a leads-to property, and nil for other formulas.
func (t *translator) response(f *asm.Formula) *asm.LeadsTo {
	if f.Op != asm.Neg {
		return nil
	}
	bad, start := f.Args[0], asm.Term(nil)
	if bad.Op == asm.EU && bad.Args[0].Atom == always {
		if bad, start = bad.Args[1], always; bad.Op == asm.Conj && len(bad.Args) == 2 && bad.Args[0].Op == asm.Atomic {
			bad, start = bad.Args[1], bad.Args[0].Atom
		}
	}
	if bad.Op != asm.EG || bad.Args[0].Op != asm.Atomic {
		return nil
	}
	if start == nil {
		start = t.monitor.first()
	}
	return &asm.LeadsTo{Start: t.condition(start), Goal: t.condition(not(bad.Args[0].Atom))}
}
