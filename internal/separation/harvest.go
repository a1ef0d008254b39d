package separation

import (
	"maps"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A harvest is what the text of a machine suggests for its lemmas.
type harvest struct {
	// quantified holds the formulas with a quantifier in its guards and claims.
	quantified  []asm.Term
	memberships []membership
	// compositions holds each function with one that it is applied to.
	compositions map[[2]*asm.Function]bool
	// named holds the functions that it sets to, or compares with, anything but a location.
	named map[*asm.Function]bool
	// numbers holds its small integers, and counts is set if it adds or subtracts.
	numbers []asm.Number
	counts  bool
	// room bounds the rules that are read, since each call of a macro is read anew.
	room int
}

// A membership is a constant relation between the elements in one argument, and the sets in the other.
type membership struct {
	f      *asm.Function
	member int
}

// bindings says what some variables stand for, and Me.
type bindings map[asm.Term]asm.Term

func (b bindings) with(vars []*asm.Variable, terms []asm.Term) bindings {
	out := maps.Clone(b)
	for i, v := range vars {
		out[v] = terms[i]
	}
	return out
}

func (b bindings) apply(t asm.Term) asm.Term {
	return asm.Rewrite(t, func(sub asm.Term) asm.Term { return b[sub] })
}

func harvestOf(m *asm.Machine) *harvest {
	h := &harvest{room: 2000, named: map[*asm.Function]bool{}, compositions: map[[2]*asm.Function]bool{}}
	for _, module := range m.Modules {
		me := &asm.Variable{Name: "me", Type: asm.Type{Universes: []*asm.Universe{module.Pool}}}
		h.rule(module.Body, bindings{asm.Me{}: me})
	}
	for _, d := range m.Derived {
		h.parts(d.Body)
	}
	for _, c := range m.Claims {
		if safety, ok := c.Property.(*asm.Safety); ok {
			for _, clause := range safety.Clauses {
				h.parts(clause.Formula)
			}
		}
	}
	w := asm.Walker{OnTerm: func(t *asm.Term) { h.note(*t) }}
	w.Program(m)
	for _, f := range m.Functions {
		w.Term(&f.Init)
	}
	return h
}

func (h *harvest) rule(r asm.Rule, b bindings) {
	h.room--
	if h.room < 0 {
		return
	}
	switch r := r.(type) {
	case *asm.If:
		h.formula(b.apply(r.Guard))
	case *asm.Choose:
		h.choice(r.Vars, b.apply(r.Guard))
	case *asm.Update:
		h.relate(&asm.Read{Func: r.Func}, b.apply(r.Value))
		for _, a := range r.Args {
			h.compose(r.Func, []asm.Term{b.apply(a)})
		}
	case *asm.Let:
		b = b.with([]*asm.Variable{r.Var}, []asm.Term{b.apply(r.Value)})
	case *asm.Call:
		args := make([]asm.Term, len(r.Args))
		for i, a := range r.Args {
			args[i] = b.apply(a)
		}
		h.rule(r.Macro.Body, b.with(r.Macro.Params, args))
	}
	_, rules := asm.Parts(r)
	for _, sub := range rules {
		h.rule(*sub, b)
	}
}

// choice adds that each variable of a choose has a value, which is what the updates that it makes go on to imply
// (Zhang et al., Basilisk).
func (h *harvest) choice(vars []*asm.Variable, guard asm.Term) {
	h.formula(guard)
	for _, v := range vars {
		about := slices.DeleteFunc(asm.Conjuncts(guard), func(t asm.Term) bool { return !slices.Contains(asm.FreeVariables(t), v) })
		if len(about) > 0 {
			h.quantified = append(h.quantified, asm.Quantify(false, []*asm.Variable{v}, asm.All(about...)))
		}
	}
}

func (h *harvest) formula(t asm.Term) {
	if _, quantified := t.(*asm.Quantified); quantified {
		h.quantified = append(h.quantified, t)
	}
	h.parts(t)
}

func (h *harvest) parts(t asm.Term) {
	for _, sub := range asm.Subterms(t) {
		h.formula(*sub)
	}
}

func (h *harvest) note(t asm.Term) {
	switch t := t.(type) {
	case *asm.Literal:
		n, number := t.Value.(asm.Number)
		small := number && n.Rat.IsInt() && n.Cmp(asm.Int(-1)) >= 0 && n.Cmp(asm.Int(1)) <= 0
		if small && !slices.ContainsFunc(h.numbers, func(m asm.Number) bool { return m.Cmp(n) == 0 }) {
			h.numbers = append(h.numbers, n)
		}
	case *asm.Read:
		h.compose(t.Func, t.Args)
	case *asm.Operation:
		h.counts = h.counts || t.Op == asm.Add || t.Op == asm.Sub
		if t.Op == asm.Eq || t.Op == asm.Ne {
			h.relate(t.Args[0], t.Args[1])
			h.relate(t.Args[1], t.Args[0])
		}
	case *asm.Quantified:
		m, found := membershipOf(t)
		if found && !slices.Contains(h.memberships, m) {
			h.memberships = append(h.memberships, m)
		}
	}
}

func (h *harvest) relate(location, value asm.Term) {
	read, ok := location.(*asm.Read)
	if _, copied := value.(*asm.Read); ok && !copied {
		h.named[read.Func] = true
	}
}

func (h *harvest) compose(f *asm.Function, args []asm.Term) {
	for _, a := range args {
		if inner, ok := a.(*asm.Read); ok {
			h.compositions[[2]*asm.Function{f, inner.Func}] = true
		}
	}
}

// membershipOf matches "forall n: in(n, q) implies ...".
func membershipOf(q *asm.Quantified) (m membership, found bool) {
	implies, ok := q.Body.(*asm.Operation)
	if !q.Forall || !ok || implies.Op != asm.Implies {
		return m, false
	}
	read, ok := asm.Conjuncts(implies.Args[0])[0].(*asm.Read)
	if !ok || read.Func.Role != asm.Static || len(read.Args) != 2 || read.Func.Params[0].Type.Meets(read.Func.Params[1].Type) {
		return m, false
	}
	bound := func(t asm.Term) bool {
		v, is := t.(*asm.Variable)
		return is && slices.Contains(q.Vars, v)
	}
	return membership{read.Func, slices.IndexFunc(read.Args, bound)}, bound(read.Args[0]) != bound(read.Args[1])
}

// member returns the argument for the element if a formula is a membership of variables, and else -1.
func (h *harvest) member(formula asm.Term) int {
	read, ok := formula.(*asm.Read)
	for _, m := range h.memberships {
		if ok && m.f == read.Func && len(asm.FreeVariables(read)) == 2 {
			return m.member
		}
	}
	return -1
}
