package infer

import (
	"cmp"
	"maps"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A harvest is what the text of a machine suggests for its invariants. Its terms are about states
// only; their variables are holes for agents and other elements.
type harvest struct {
	atoms, terms []asm.Term
	// phases holds, for each branch of a module, what must be true of a state for an agent to take it.
	// compounds are the conjunctions and disjunctions about one element.
	phases, compounds []asm.Term
	// claimed holds the order comparisons in the claims, and updates those of numbers, as "location = value".
	claimed, updates []asm.Term
	// durations are the static numbers that it adds to or compares with.
	durations []asm.Term
	// literalTimes is set if it measures time in literals, and not only in parameters.
	literalTimes bool
	// kin joins the functions whose numbers it compares or copies; nil stands for CT.
	kin map[*asm.Function]*asm.Function
	// guards holds the text of the atoms and phases that come from the rules and deadlines themselves.
	guards map[string]bool

	// watchers holds the handlers, and the patterns in claims, by their event.
	watchers map[asm.Source][]*asm.Handler
	me       *asm.Variable
	// inClaim is set while a claim is read.
	inClaim bool
	inputs  map[*asm.Function]*asm.Variable
	seen    map[string]bool
	room    int
}

// bindings maps variables to what they stand for, or to nil if that is not about states.
type bindings map[*asm.Variable]asm.Term

func (b bindings) with(vars []*asm.Variable, terms []asm.Term) bindings {
	out := bindings{}
	maps.Copy(out, b)
	for i, v := range vars {
		out[v] = terms[i]
	}
	return out
}

func harvestOf(m *asm.Machine) *harvest {
	const maxTerms = 50_000
	h := &harvest{kin: map[*asm.Function]*asm.Function{}, inputs: map[*asm.Function]*asm.Variable{}, seen: map[string]bool{}, room: maxTerms}
	h.program(m)
	for _, d := range m.Deadlines {
		h.term(d.When, nil)
		h.term(asm.Apply(asm.Le, asm.Now{}, d.Bound), nil)
	}
	h.guards = map[string]bool{}
	for _, t := range slices.Concat(h.atoms, h.phases) {
		h.guards[asm.Format(t)] = true
	}
	h.watchers = watchersOf(m)
	h.program(m)
	for _, a := range m.Assumptions {
		h.term(a.Formula, nil)
	}
	for _, handler := range m.Handlers {
		h.term(handler.Pattern.Where, nil)
		h.rule(handler.Body, nil)
	}
	h.inClaim = true
	for _, c := range m.Claims {
		if safety, ok := c.Property.(*asm.Safety); ok {
			for _, clause := range safety.Clauses {
				h.term(clause.Formula, nil)
			}
		}
	}
	return h
}

func (h *harvest) program(m *asm.Machine) {
	for _, mod := range m.Modules {
		h.me = &asm.Variable{Name: "Me of " + mod.Name, Type: asm.Type{Universes: []*asm.Universe{mod.Pool}}}
		h.rule(mod.Body, nil)
		h.branches(mod.Body, nil, nil)
	}
	h.me = &asm.Variable{Name: "Me", Type: m.Agents()}
}

func watchersOf(m *asm.Machine) map[asm.Source][]*asm.Handler {
	all := slices.Clone(m.Handlers)
	w := asm.Walker{OnTerm: func(p *asm.Term) {
		if occurs, ok := (*p).(*asm.Occurs); ok {
			all = append(all, &asm.Handler{Pattern: occurs.Pattern, Body: &asm.Block{}})
		}
	}}
	for _, c := range m.Claims {
		if safety, ok := c.Property.(*asm.Safety); ok {
			w.Property(safety)
		}
	}
	watchers := map[asm.Source][]*asm.Handler{}
	for _, handler := range all {
		watchers[handler.Pattern.Source] = append(watchers[handler.Pattern.Source], handler)
	}
	return watchers
}

func (h *harvest) rule(r asm.Rule, env bindings) {
	terms, rules := asm.Parts(r)
	var inlined []asm.Term
	for _, t := range terms {
		inlined = append(inlined, h.term(*t, env))
	}
	switch r := r.(type) {
	case *asm.Call:
		if h.room > 0 {
			h.rule(r.Macro.Body, bindings{}.with(r.Macro.Params, inlined))
			h.observe(asm.Source{Kind: asm.Ran, Macro: r.Macro}, inlined)
		}
	case *asm.Choose:
		if !slices.ContainsFunc(r.Vars, func(v *asm.Variable) bool { return v.Type.Any || v.Type.Numbers != nil }) {
			h.term(asm.Quantify(false, r.Vars, r.Guard), env) // whether it finds any
		}
	case *asm.Let:
		env = env.with([]*asm.Variable{r.Var}, inlined)
	case *asm.Update:
		if value := inlined[len(inlined)-1]; value != nil {
			h.relate(&asm.Read{Func: r.Func}, value)
		}
		h.noteUpdate(r.Func, inlined)
		h.observe(asm.Source{Kind: asm.WasWritten, Func: r.Func}, inlined)
	}
	for _, sub := range rules {
		h.rule(*sub, env)
	}
}

// observe notes what the observers and claims say of an event of the rules, in terms of the values that it carries.
func (h *harvest) observe(event asm.Source, values []asm.Term) {
	for _, w := range h.watchers[event] {
		env := bindings{}.with(w.Pattern.Vars, values)
		h.term(w.Pattern.Where, env)
		if h.room > 0 {
			h.rule(w.Body, env)
		}
	}
}

// term notes what is in t. It returns t with its definitions written out and without primes, or nil
// if t is not about states.
func (h *harvest) term(t asm.Term, env bindings) asm.Term {
	if h.room--; h.room < 0 {
		return nil
	}
	switch t := t.(type) {
	case *asm.Literal, asm.Now:
		return t
	case asm.Me:
		return h.me
	case *asm.Variable:
		if bound, ok := env[t]; ok {
			return bound
		} else if isHole(t) || asm.RealType.Covers(t.Type) {
			return t
		}
		return nil
	case *asm.Read:
		// An input may be any element or number, and what it is added to is still kin.
		if input := (&asm.Variable{Name: t.Func.Name + "_", Type: t.Func.Result}); t.Func.Role == asm.External && len(t.Args) == 0 && h.term(input, nil) != nil {
			h.inputs[t.Func] = cmp.Or(h.inputs[t.Func], input)
			return h.inputs[t.Func]
		}
	case *asm.Quantified:
		// New names keep its variables apart from a template's.
		renamed, holes := &asm.Quantified{Forall: t.Forall}, []asm.Term{}
		for _, v := range t.Vars {
			fresh := &asm.Variable{Name: v.Name + "_", Type: v.Type}
			renamed.Vars, holes = append(renamed.Vars, fresh), append(holes, fresh)
		}
		if renamed.Body = h.term(t.Body, env.with(t.Vars, holes)); renamed.Body == nil {
			return nil
		}
		h.note(renamed, nil)
		return renamed
	case *asm.Binding:
		return h.term(t.Body, env.with([]*asm.Variable{t.Var}, []asm.Term{h.term(t.Value, env)}))
	}
	var args []asm.Term
	for _, sub := range asm.Subterms(t) {
		args = append(args, h.term(*sub, env))
	}
	if use, ok := t.(*asm.Use); ok {
		h.noteRelation(use.Derived, args)
		// A function of its arguments alone keeps its name, but the comparisons in it count too.
		if body := h.term(use.Derived.Body, bindings{}.with(use.Derived.Params, args)); asm.NeedsOf(use.Derived.Body) != 0 {
			return body
		}
	}
	if slices.Contains(args, nil) {
		return nil
	}
	out := rebuild(t, args)
	if out != nil {
		h.note(out, args)
	}
	return out
}

func (h *harvest) note(t asm.Term, args []asm.Term) {
	if asm.NeedsOf(t) == 0 && len(holes(t)) == 0 {
		return
	}
	switch t := t.(type) {
	case *asm.Read:
		if t.Func.Result.Same(asm.BoolType) && depthOf(t) > 0 {
			h.add(&h.atoms, t)
		}
	case *asm.Member, *asm.Quantified:
		h.add(&h.atoms, t)
	case *asm.Operation:
		switch t.Op {
		case asm.Nth:
			h.add(&h.terms, t)
			return
		case asm.Eq, asm.Ne:
			h.add(&h.atoms, asm.Apply(asm.Eq, args...))
		case asm.Lt, asm.Le, asm.Gt, asm.Ge:
			// Both are false of undef, so neither is the negation of the other.
			h.add(&h.atoms, t)
			h.add(&h.atoms, asm.Apply(t.Op.Opposite(), args...))
			if h.inClaim {
				h.claimed = withTerm(h.claimed, t)
			}
		case asm.And, asm.Or:
			if len(holes(t)) == 1 {
				h.add(&h.compounds, t)
			}
			return
		case asm.Add, asm.Sub:
		default:
			return
		}
		h.relate(args[0], args[1])
	}
}

// noteUpdate takes the arguments of a location, and then its new value.
func (h *harvest) noteUpdate(f *asm.Function, terms []asm.Term) {
	if f.Result.Numbers == nil || slices.Contains(terms, nil) {
		return
	}
	last := len(terms) - 1
	h.updates = withTerm(h.updates, asm.Apply(asm.Eq, &asm.Read{Func: f, Args: terms[:last]}, terms[last]))
}

// withTerm appends t, unless the list has its text or is long.
func withTerm(list []asm.Term, t asm.Term) []asm.Term {
	const most = 64
	text := asm.Format(t)
	if len(list) == most || slices.ContainsFunc(list, func(old asm.Term) bool { return asm.Format(old) == text }) {
		return list
	}
	return append(list, t)
}

// noteRelation takes a derived function of several elements for an atom, whatever it is applied to.
func (h *harvest) noteRelation(d *asm.Derived, args []asm.Term) {
	use := &asm.Use{Derived: d}
	for i, p := range d.Params {
		if v, ok := args[i].(*asm.Variable); ok && !isHole(p) {
			p = &asm.Variable{Name: p.Name, Type: v.Type}
		}
		if use.Args = append(use.Args, p); !isHole(p) {
			return
		}
	}
	if len(d.Params) > 1 && asm.NeedsOf(d.Body)&asm.NeedsMove == 0 {
		h.add(&h.atoms, use)
	}
}

func (h *harvest) add(list *[]asm.Term, t asm.Term) {
	const longest = 200
	if text := asm.Format(t); !h.seen[text] && len(text) < longest {
		h.seen[text], *list = true, append(*list, t)
	}
}

func isRead(t asm.Term) bool {
	_, ok := t.(*asm.Read)
	return ok
}
