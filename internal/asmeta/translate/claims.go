package translate

import (
	"slices"
	"strconv"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/eval"
	"github.com/blprove/blprove/internal/asmeta/syntax"
)

// stems are the beginnings of the ids of unnamed properties.
var stems = map[syntax.PropertyKind]string{
	syntax.Invariant: "inv", syntax.CTLSpec: "ctl", syntax.LTLSpec: "ltl", syntax.Invar: "invar", syntax.Justice: "justice", syntax.Compassion: "compassion",
}

// ids gives each property a name of its own.
func ids(properties []*syntax.Property) map[*syntax.Property]string {
	named, taken, count := map[*syntax.Property]string{}, map[string]int{"builtin": 1}, map[syntax.PropertyKind]int{}
	for _, p := range properties {
		text := p.Text
		if text == "" {
			count[p.Kind]++
			text = stems[p.Kind] + strconv.Itoa(count[p.Kind])
		}
		named[p] = unique(taken, text, "_")
	}
	return named
}

// claims makes the assumptions first, since how a claim is translated depends on them.
func (t *translator) claims() []*asm.Claim {
	properties := t.Properties()
	id := ids(properties)
	var claims []*asm.Claim
	for _, p := range slices.DeleteFunc(properties, func(p *syntax.Property) bool { return t.assume(p, id[p]) }) {
		c := &asm.Claim{Pos: p.Pos, ID: id[p], Text: p.Statement}
		claims = append(claims, c)
		if t.blocked != nil {
			continue
		}
		undo, inRules := t.monitor.mark(), t.Met
		t.Met = 0
		stopped := t.Attempt(func() { c.Property = t.property(p, c.ID) })
		if stopped != nil {
			undo()
			c.Property = &asm.Unsupported{Reason: stopped.Error()}
		}
		if len(t.Hazards) > 0 {
			t.Met |= eval.UndefNumber
		}
		// A property that aborts is no faulty move, so it can differ even where there is none.
		if t.Met&(eval.AbortOrder|eval.Infinity) != 0 {
			t.Met |= eval.OwnAbort
		}
		t.differences[c] = t.Met &^ eval.AtFaults
		t.isTemporal[c] = p.Logic() != syntax.Invariant
		t.Met = inRules
	}
	return claims
}

// satisfied says that a term evaluates to true, and does not abort.
func (t *translator) satisfied(x *syntax.Term) (holds asm.Term) {
	hazards := t.Isolated(func() { holds = t.Term(x, nil).Holds() })
	holds = t.boundTerm(eval.And(eval.Not(eval.AnyOf(hazards)), holds))
	t.findTestsInTerm(holds, nil)
	return holds
}

// assume reports whether p is an assumption, and if so adds it.
func (t *translator) assume(p *syntax.Property, id string) bool {
	if kind := p.Logic(); kind == syntax.CTLSpec || kind == syntax.LTLSpec {
		return false
	}
	var formulas []asm.Term
	var seen eval.Reads
	t.phase = beforeStep
	before := t.Met
	u := t.Attempt(func() {
		seen = t.Tracking(func() {
			for _, x := range p.Terms {
				formulas = append(formulas, t.satisfied(x))
			}
		})
	})
	switch {
	case p.Kind == syntax.Invariant && (u != nil || seen != eval.Reads{Input: true}):
		t.Met = before
		return false
	case u != nil:
		t.blocked = u
	case p.Kind == syntax.Justice || p.Kind == syntax.Compassion:
		last := len(formulas) - 1
		t.m.Fairness = append(t.m.Fairness, &asm.Fairness{Pos: p.Pos, Name: id, If: formulas[:last], Then: formulas[last]})
	default:
		t.constrained = t.constrained || seen.State
		t.m.Assumptions = append(t.m.Assumptions, &asm.Assumption{Pos: p.Pos, Name: id, Scope: asm.EveryMove, Formula: formulas[0]})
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

func (t *translator) property(p *syntax.Property, id string) asm.Property {
	t.phase, t.Pos = beforeStep, p.Pos
	if p.Logic() == syntax.Invariant {
		return t.safety([]asm.Term{t.satisfied(p.Terms[0])}, t.premise(p.Terms[0]))
	}
	t.monitor.id = id
	t.Logic = &eval.Logic{Kind: p.Logic(), Past: t.monitor.past}
	t.inFormula = true
	defer func() { t.inFormula = false }()
	f := eval.FormulaOf(t.Term(p.Terms[0], nil))
	t.boundFormula(f)
	if p.Logic() == syntax.LTLSpec {
		linear := f
		f = t.monitor.branching(f)
		if f == nil {
			return &asm.Temporal{Formula: linear, Linear: true}
		}
	}
	fair := len(t.m.Fairness) > 0
	o := &obligations{monitor: &t.monitor, universal: fair || t.constrained}
	undo := t.monitor.mark()
	o.require(f, nil, true)
	if len(o.needed)+len(o.extra) == 0 && !o.lost {
		o.needed = []asm.Term{eval.Always}
	}
	if len(o.extra) == 0 && !o.lost && !fair {
		var premise *asm.Condition
		if x := p.Terms[0]; x.Function == nil && (x.Text == "ag" || x.Text == "g") {
			premise = t.premise(x.Args[0])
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
	if f.Op == asm.EU && f.Args[0].Atom == eval.Always && f.Args[1].Op == asm.Atomic && !fair {
		prop.Target = &asm.Reachability{Condition: t.condition(f.Args[1].Atom)}
	}
	prop.Response = t.response(f)
	return prop
}

func (t *translator) boundFormula(f *asm.Formula) {
	t.Tick(1)
	if f.Op == asm.Atomic {
		t.findTestsInTerm(t.boundTerm(f.Atom), nil)
	}
	for _, a := range f.Args {
		t.boundFormula(a)
	}
}

// premise returns P for "P implies Q". "P implies false" has none: it is a way to say never.
func (t *translator) premise(x *syntax.Term) *asm.Condition {
	if x.Kind != syntax.ApplyTerm || x.Function != nil || x.Text != "implies" || x.Args[1].Text == "false" {
		return nil
	}
	v := t.Term(x.Args[0], nil)
	if v.Shape == eval.Temporal {
		return nil
	}
	c := t.condition(t.boundTerm(v.Holds()))
	return &c
}

// response returns af(q), ag(af(q)) or ag(p implies af(q)) as a leads-to property, and nil for other formulas.
func (t *translator) response(f *asm.Formula) *asm.LeadsTo {
	if f.Op != asm.Neg {
		return nil
	}
	bad, start := f.Args[0], asm.Term(nil)
	if bad.Op == asm.EU && bad.Args[0].Atom == eval.Always {
		bad, start = bad.Args[1], eval.Always
		if bad.Op == asm.Conj && len(bad.Args) == 2 && bad.Args[0].Op == asm.Atomic {
			bad, start = bad.Args[1], bad.Args[0].Atom
		}
	}
	if bad.Op != asm.EG || bad.Args[0].Op != asm.Atomic {
		return nil
	}
	if start == nil {
		start = t.monitor.first()
	}
	return &asm.LeadsTo{Start: t.condition(start), Goal: t.condition(eval.Not(bad.Args[0].Atom))}
}
