package infer

import (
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
	// durations are the static numbers that it adds to or compares with.
	durations []asm.Term
	// literalTimes is set if it measures time in literals, and not only in parameters.
	literalTimes bool
	// kin joins the functions whose numbers it compares or copies; nil stands for CT.
	kin map[*asm.Function]*asm.Function

	// watchers holds the handlers, and the patterns in claims, by their event.
	watchers map[asm.Source][]*asm.Handler
	me       *asm.Variable
	seen     map[string]bool
	room     int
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
	h := &harvest{kin: map[*asm.Function]*asm.Function{}, seen: map[string]bool{}, room: maxTerms, watchers: watchersOf(m)}
	for _, mod := range m.Modules {
		h.me = &asm.Variable{Name: "Me of " + mod.Name, Type: asm.Type{Universes: []*asm.Universe{mod.Pool}}}
		h.rule(mod.Body, nil)
		h.branches(mod.Body, nil, nil)
	}
	h.me = &asm.Variable{Name: "Me", Type: m.Agents()}
	for _, d := range m.Deadlines {
		h.term(d.When, nil)
		h.term(asm.Apply(asm.Le, asm.Now{}, d.Bound), nil)
	}
	for _, a := range m.Assumptions {
		h.term(a.Formula, nil)
	}
	for _, handler := range m.Handlers {
		h.term(handler.Pattern.Where, nil)
		h.rule(handler.Body, nil)
	}
	for _, c := range m.Claims {
		if safety, ok := c.Property.(*asm.Safety); ok {
			for _, clause := range safety.Clauses {
				h.term(clause.Formula, nil)
			}
		}
	}
	return h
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
	case *asm.Let:
		env = env.with([]*asm.Variable{r.Var}, inlined)
	case *asm.Update:
		if value := inlined[len(inlined)-1]; value != nil {
			h.relate(&asm.Read{Func: r.Func}, value)
		}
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
		} else if isHole(t) {
			return t
		}
		return nil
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
		h.noteRelation(use.Derived)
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

// rebuild returns t over other subterms, without its prime; nil if t is not about states.
func rebuild(t asm.Term, args []asm.Term) asm.Term {
	switch t := t.(type) {
	case *asm.Literal, asm.Now, *asm.Variable:
		return t
	case *asm.Read:
		if t.Func.Role != asm.External {
			return &asm.Read{Func: t.Func, Args: args}
		}
	case *asm.Use:
		return &asm.Use{Derived: t.Derived, Args: args}
	case *asm.Operation:
		return &asm.Operation{Op: t.Op, Args: args}
	case *asm.Member:
		return &asm.Member{Term: args[0], Type: t.Type}
	case *asm.Conditional:
		return &asm.Conditional{If: args[0], Then: args[1], Else: args[2]}
	case *asm.Quantified:
		return &asm.Quantified{Forall: t.Forall, Vars: t.Vars, Body: args[0]}
	}
	return nil
}

func (h *harvest) note(t asm.Term, args []asm.Term) {
	if asm.NeedsOf(t) == 0 && len(holes(t)) == 0 {
		return
	}
	switch t := t.(type) {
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

// noteRelation takes a derived function of several elements for an atom, whatever it is applied to.
func (h *harvest) noteRelation(d *asm.Derived) {
	use := &asm.Use{Derived: d}
	for _, p := range d.Params {
		use.Args = append(use.Args, p)
	}
	if len(d.Params) > 1 && !slices.ContainsFunc(d.Params, func(p *asm.Variable) bool { return !isHole(p) }) && asm.NeedsOf(d.Body)&asm.NeedsMove == 0 {
		h.add(&h.atoms, use)
	}
}

func (h *harvest) add(list *[]asm.Term, t asm.Term) {
	const longest = 200
	if text := asm.Format(t); !h.seen[text] && len(text) < longest {
		h.seen[text], *list = true, append(*list, t)
	}
}

// relate notes that two terms are numbers of one kind, if they are numbers.
func (h *harvest) relate(x, y asm.Term) {
	var functions []*asm.Function
	literals := false
	var collect func(t asm.Term)
	collect = func(t asm.Term) {
		static := asm.NeedsOf(t) == 0 && len(holes(t)) == 0
		if static && !h.seen["duration "+asm.Format(t)] {
			h.seen["duration "+asm.Format(t)], h.durations = true, append(h.durations, t)
		}
		literals = literals || static && isSimple(t) && !isRead(t) && asm.Format(t) != "0" && asm.Format(t) != "undef"
		switch t := t.(type) {
		case asm.Now:
			functions = append(functions, nil)
		case *asm.Read:
			if !static && t.Func.Result.Numbers != nil {
				functions = append(functions, t.Func)
			}
		case *asm.Conditional:
			collect(t.Then)
			collect(t.Else)
		case *asm.Operation:
			for i := 0; i < len(t.Args) && !static && (t.Op == asm.Add || t.Op == asm.Sub); i++ {
				collect(t.Args[i])
			}
		}
	}
	collect(x)
	collect(y)
	h.literalTimes = h.literalTimes || literals && slices.Contains(functions, nil)
	for _, f := range functions {
		if a, b := h.family(functions[0]), h.family(f); a != b {
			h.kin[b] = a
		}
	}
}

func isRead(t asm.Term) bool {
	_, ok := t.(*asm.Read)
	return ok
}

// family returns the one function that stands for all that are kin of f.
func (h *harvest) family(f *asm.Function) *asm.Function {
	for {
		parent, ok := h.kin[f]
		if !ok {
			return f
		}
		f = parent
	}
}

// isHole reports whether v stands for an element.
func isHole(v *asm.Variable) bool {
	defined := v.Type.Defined()
	return asm.Type{Universes: defined.Universes}.Covers(defined)
}

// holes lists the free variables of t.
func holes(t asm.Term) []*asm.Variable {
	if v, ok := t.(*asm.Variable); ok {
		return []*asm.Variable{v}
	}
	var free []*asm.Variable
	for _, sub := range asm.Subterms(t) {
		for _, v := range holes(*sub) {
			if q, ok := t.(*asm.Quantified); !slices.Contains(free, v) && (!ok || !slices.Contains(q.Vars, v)) {
				free = append(free, v)
			}
		}
	}
	return free
}

// fill puts terms into the holes of t. It returns nil if one cannot be of the type that its place needs.
func fill(t asm.Term, with map[*asm.Variable]term) asm.Term {
	if v, ok := t.(*asm.Variable); ok && with[v].Term != nil {
		return with[v].Term
	}
	var args []asm.Term
	for i, sub := range asm.Subterms(t) {
		if v, ok := (*sub).(*asm.Variable); ok && with[v].Term != nil {
			// What else is said of a hole itself is among the atoms of every term anyway.
			if params := paramsOf(t); params == nil || !params[i].Type.Defined().Meets(with[v].held) {
				return nil
			}
		}
		if args = append(args, fill(*sub, with)); args[i] == nil {
			return nil
		}
	}
	return rebuild(t, args)
}

// paramsOf returns the parameters of the function that t applies, if it applies one.
func paramsOf(t asm.Term) []*asm.Variable {
	switch t := t.(type) {
	case *asm.Read:
		return t.Func.Params
	case *asm.Use:
		return t.Derived.Params
	}
	return nil
}
