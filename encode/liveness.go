package encode

import (
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// Now returns the time, or nil if the machine is untimed.
func (e *Encoding) Now() *logic.Term {
	if !e.m.Timed {
		return nil
	}
	return e.now
}

// An operand is a value that a variable can be given.
type operand struct {
	name  string
	value value
}

// predicate encodes a formula under some variables, true for some values of the others.
func (e *Encoding) predicate(t asm.Term, vars *env, others []*asm.Variable) transition.Predicate {
	p := transition.Predicate{Name: asm.Format(t)}
	if t = asm.Quantify(false, others, t); asm.ConditionOf(t).OnMove {
		p.Place, p.Term = transition.OnStep, e.happens(t, vars)
	} else {
		s := e.in(nil)
		s.env = vars
		p.Term = s.formula(t)
	}
	return p
}

// Responses splits a leads-to property by the sortals of its variables, which become constants.
// Each gets the instances at those constants of the machine's fairness and of the lemmas.
func (e *Encoding) Responses(l *asm.LeadsTo, lemmas []*asm.Claim) []transition.Response {
	var out []transition.Response
	e.in(nil).each(l.Vars, func(s scope, fresh []*logic.Term, inside *logic.Term) {
		constants := make([]*logic.Term, len(fresh))
		for i, v := range fresh {
			constants[i] = e.b.Const("this!"+v.Name+"!"+v.Sort.Name, v.Sort)
		}
		fix := func(t *logic.Term) *logic.Term { return e.b.Instantiate(t, fresh, constants) }
		var own []operand
		var vars *env
		var names []string
		for _, v := range l.Vars {
			x := s.env.lookup(v).mapTerms(fix)
			own, vars, names = append(own, operand{v.Name, x}), &env{v, x, vars}, append(names, describe(v, x))
		}
		r := transition.Response{
			Name: strings.Join(names, " "), Given: fix(inside), Fair: e.fairness(own),
			Start: e.predicate(l.Start.Formula, vars, nil), Goal: e.predicate(l.Goal.Formula, vars, nil),
		}
		for _, lemma := range lemmas {
			if known, ok := lemma.Property.(*asm.LeadsTo); ok {
				r.Fair = append(r.Fair, e.lemmaPairs(lemma.ID, known, own)...)
			}
		}
		e.guide(&r, l, vars)
		out = append(out, r)
	})
	return out
}

// lemmaPairs weakens a leads-to property that is known: if its start comes again and again, so does its goal.
// Unlike the conclusion of a fairness assumption, that goal may come inside a delay.
func (e *Encoding) lemmaPairs(name string, l *asm.LeadsTo, own []operand) []transition.Streett {
	pairs := e.pairs(name, l.Vars, []asm.Term{l.Start.Formula}, l.Goal.Formula, own, true)
	for i, pair := range pairs {
		pairs[i].Lemma = true
		if pair.Then.Place == transition.OnState && e.sys.ReadsTime(pair.Then.Term) {
			pairs[i].Then.Place = transition.OnStep
			pairs[i].Then.Term = e.sys.After(e.sys.Inside(), pair.Then.Term)
		}
	}
	return pairs
}

func describe(v *asm.Variable, x value) string {
	switch k := x[0].kind; {
	case k.constant != nil:
		return v.Name + "=" + k.constant.String()
	case k.open != nil:
		return v.Name + " in " + k.open.Name
	}
	return v.Name
}

func (e *Encoding) guide(r *transition.Response, l *asm.LeadsTo, vars *env) {
	s := e.in(nil)
	if s.env = vars; l.While != nil {
		r.While = s.formula(l.While)
	} else if !l.Start.OnMove {
		r.While = r.Start.Term
	}
	for _, g := range l.By {
		name := asm.Format(g.Term)
		if g.Type.Numbers == nil {
			r.Phases = append(r.Phases, transition.Predicate{Name: name, Term: s.formula(g.Term)})
			continue
		}
		defined, n := e.project(s.term(g.Term), numberKind)
		if n == nil {
			continue
		}
		// The integers are among the reals, so a guide may be both a rank and a time.
		if n.Sort == logic.Int {
			r.Ranks = append(r.Ranks, transition.Quantity{Name: name, Defined: defined, Value: n})
		}
		if e.m.Timed {
			r.Timers = append(r.Timers, transition.Quantity{Name: name, Defined: defined, Value: n})
		}
	}
}

// Fairness returns the machine's fairness at all values that are constants in this instance.
func (e *Encoding) Fairness() []transition.Streett { return e.fairness(nil) }

func (e *Encoding) fairness(own []operand) []transition.Streett {
	var out []transition.Streett
	for _, f := range e.m.Fairness {
		out = append(out, e.pairs(f.Name, f.Vars, f.If, f.Then, own, false)...)
	}
	return out
}

// pairs instantiates "if often ifs then often then" at the constants and at own. If some is set a
// variable may also be quantified existentially on both sides, which is sound for leads-to.
func (e *Encoding) pairs(name string, vars []*asm.Variable, ifs []asm.Term, then asm.Term, own []operand, some bool) []transition.Streett {
	var out []transition.Streett
	var descend func(i int, bound *env, others []*asm.Variable, names []string)
	descend = func(i int, bound *env, others []*asm.Variable, names []string) {
		if i == len(vars) {
			pair := transition.Streett{Name: name, Label: name + "(" + strings.Join(names, ", ") + ")", Then: e.predicate(then, bound, others)}
			for _, t := range ifs {
				p := e.predicate(t, bound, others)
				p.Name = "(" + p.Name + ") in " + pair.Label
				pair.If = append(pair.If, p)
			}
			if !slices.ContainsFunc(pair.If, func(p transition.Predicate) bool { return p.Term == e.b.False }) {
				out = append(out, pair)
			}
			return
		}
		for _, o := range e.operandsOf(vars[i].Type, own) {
			descend(i+1, &env{vars[i], o.value, bound}, others, append(slices.Clip(names), o.name))
		}
		if some {
			descend(i+1, bound, append(slices.Clip(others), vars[i]), append(slices.Clip(names), "_"))
		}
	}
	descend(0, nil, nil, nil)
	return out
}

func (e *Encoding) operandsOf(t asm.Type, own []operand) []operand {
	var out []operand
	for _, s := range e.sortals(t, spread) {
		if c := s.single(); c != nil {
			out = append(out, operand{c.String(), e.constant(c)})
		}
	}
	for _, o := range own {
		if o.value[0].payload != nil && !o.value[0].payload.Literal() && e.member(o.value, t) == e.b.True {
			out = append(out, o)
		}
	}
	return out
}

// Recurrence says when a run is back in a state that it can go on from in the same way.
func (e *Encoding) Recurrence() transition.Recurrence {
	r := transition.Recurrence{Now: e.Now(), Scale: e.b.Int(1)}
	for _, d := range e.durations(e.claimedTimes()...) {
		r.Scale = e.b.Add(r.Scale, e.b.Abs(d))
	}
	for _, f := range e.sys.State {
		c := e.cellOf[f]
		if c == nil {
			continue // the time
		}
		content, selected := e.b.Apply(f, c.params...), e.b.True
		if i := slices.Index(c.payloads, f); i >= 0 && c.tag != nil {
			selected = e.b.Eq(e.b.Apply(c.tag, c.params...), c.tags[i])
		}
		if len(c.params) == 0 && (f.Result == logic.Int || f.Result == logic.Real) {
			r.Drifting = append(r.Drifting, transition.Quantity{Defined: selected, Value: content})
		} else {
			r.Same = append(r.Same, logic.Lambda{Params: c.params, Body: e.b.Ite(selected, content, e.b.Default(f.Result))})
		}
	}
	return r
}

// claimedTimes lists the formulas outside the rules that a loop must keep alike, and that read the time.
func (e *Encoding) claimedTimes() []asm.Term {
	var formulas []asm.Term
	for _, c := range e.m.Claims {
		if l, ok := c.Property.(*asm.LeadsTo); ok {
			formulas = append(formulas, l.Goal.Formula)
		}
	}
	for _, f := range e.m.Fairness {
		formulas = append(append(formulas, f.If...), f.Then)
	}
	for _, a := range e.m.Assumptions {
		formulas = append(formulas, a.Formula)
	}
	return slices.DeleteFunc(formulas, func(t asm.Term) bool { return asm.NeedsOf(t)&asm.NeedsTime == 0 })
}

// durations lists the largest static numeric terms in the rules, the deadlines and some more formulas.
func (e *Encoding) durations(more ...asm.Term) []*logic.Term {
	var out []*logic.Term
	covered := map[asm.Term]bool{}
	w := asm.Walker{OnTerm: func(p *asm.Term) {
		if !covered[*p] && (!closed(*p) || asm.NeedsOf(*p) != 0) {
			return
		}
		for _, sub := range asm.Subterms(*p) {
			covered[*sub] = true
		}
		if covered[*p] {
			return
		}
		if _, n := e.project(e.in(nil).term(*p), numberKind); n != nil && !slices.Contains(out, n) && (!n.Literal() || n.Num.Sign() != 0) {
			out = append(out, n)
		}
	}}
	w.Program(e.m)
	for _, d := range e.m.Deadlines {
		w.Term(&d.Bound)
	}
	for i := range more {
		w.Term(&more[i])
	}
	return out
}

// closed reports whether t has no variable.
func closed(t asm.Term) bool {
	if _, ok := t.(*asm.Variable); ok {
		return false
	}
	return !slices.ContainsFunc(asm.Subterms(t), func(p *asm.Term) bool { return !closed(*p) })
}
