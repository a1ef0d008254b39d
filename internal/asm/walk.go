package asm

// Subterms returns the places of t's direct subterms. It does not look into derived functions.
func Subterms(t Term) []*Term {
	switch t := t.(type) {
	case *Read:
		return places(t.Args)
	case *Use:
		return places(t.Args)
	case *Operation:
		return places(t.Args)
	case *Member:
		return []*Term{&t.Term}
	case *Conditional:
		return []*Term{&t.If, &t.Then, &t.Else}
	case *Quantified:
		return []*Term{&t.Body}
	case *Binding:
		return []*Term{&t.Value, &t.Body}
	case *Occurs:
		return []*Term{&t.Pattern.Where}
	}
	return nil
}

// Parts returns the places of r's direct terms and rules. It does not look into macros.
func Parts(r Rule) (terms []*Term, rules []*Rule) {
	switch r := r.(type) {
	case *Block:
		return nil, places(r.Rules)
	case *Seq:
		return nil, places(r.Rules)
	case *Update:
		return append(places(r.Args), &r.Value), nil
	case *If:
		return []*Term{&r.Guard}, []*Rule{&r.Then, &r.Else}
	case *Choose:
		return []*Term{&r.Guard}, []*Rule{&r.Body, &r.IfNone}
	case *Forall:
		return []*Term{&r.Guard}, []*Rule{&r.Body}
	case *Let:
		return []*Term{&r.Value}, []*Rule{&r.Body}
	case *Call:
		return places(r.Args), nil
	}
	return nil, nil
}

func places[T any](items []T) []*T {
	ps := make([]*T, len(items))
	for i := range items {
		ps[i] = &items[i]
	}
	return ps
}

// A Walker visits terms and rules, parents first. It enters each macro and derived function once.
// Either callback may be nil.
type Walker struct {
	OnTerm func(*Term)
	OnRule func(*Rule)

	macros  map[*Macro]bool
	derived map[*Derived]bool
}

// Term visits the term at p and everything below it.
func (w *Walker) Term(p *Term) {
	if *p == nil {
		return
	}
	if w.OnTerm != nil {
		w.OnTerm(p)
	}
	for _, sub := range Subterms(*p) {
		w.Term(sub)
	}
	if use, ok := (*p).(*Use); ok && first(&w.derived, use.Derived) {
		w.Term(&use.Derived.Body)
	}
}

// Rule visits the rule at p and everything below it.
func (w *Walker) Rule(p *Rule) {
	if w.OnRule != nil {
		w.OnRule(p)
	}
	terms, rules := Parts(*p)
	for _, t := range terms {
		w.Term(t)
	}
	for _, r := range rules {
		w.Rule(r)
	}
	if call, ok := (*p).(*Call); ok && first(&w.macros, call.Macro) {
		w.Rule(&call.Macro.Body)
	}
}

func first[T comparable](seen *map[T]bool, x T) bool {
	if (*seen)[x] {
		return false
	}
	if *seen == nil {
		*seen = map[T]bool{}
	}
	(*seen)[x] = true
	return true
}

// Program visits the modules of m.
func (w *Walker) Program(m *Machine) {
	for _, mod := range m.Modules {
		w.Rule(&mod.Body)
	}
}

// Machine visits every term and rule of m.
func (w *Walker) Machine(m *Machine) {
	w.Program(m)
	for _, f := range m.Functions {
		w.Term(&f.Init)
	}
	for _, d := range m.Derived {
		if first(&w.derived, d) {
			w.Term(&d.Body)
		}
	}
	for _, a := range m.Assumptions {
		w.Term(&a.Formula)
	}
	for _, d := range m.Deadlines {
		w.terms(d.When, d.Bound)
	}
	for _, f := range m.Fairness {
		w.terms(f.If...)
		w.Term(&f.Then)
	}
	for _, h := range m.Handlers {
		w.Term(&h.Pattern.Where)
		w.Rule(&h.Body)
	}
	for _, h := range m.Hints {
		w.Term(&h.Formula)
	}
	for _, c := range m.Claims {
		w.Property(c.Property)
	}
}

// Property visits the terms of a property.
func (w *Walker) Property(p Property) {
	switch p := p.(type) {
	case *Safety:
		for _, c := range p.Clauses {
			w.terms(c.Formula)
		}
	case *Reachability:
		w.terms(p.Formula)
	case *LeadsTo:
		w.terms(p.Start.Formula, p.Goal.Formula, p.While)
		for _, g := range p.By {
			w.terms(g.Term)
		}
	case *Temporal:
		w.terms(p.Formula.Atoms()...)
	case *Refinement:
		w.Machine(p.Spec)
		w.terms(p.Mover)
		for _, f := range p.Spec.Functions {
			if d := p.Maps[f]; d != nil {
				w.terms(d.Body)
			}
		}
		for _, o := range p.Visible {
			w.terms(o.Term)
		}
	}
}

func (w *Walker) terms(ts ...Term) {
	for i := range ts {
		w.Term(&ts[i])
	}
}

// Needs is the set of things that a term depends on.
type Needs uint8

// What a term can depend on, beyond its variables and the static functions.
const (
	NeedsState Needs = 1 << iota
	NeedsTime
	NeedsGhost
	NeedsMe
	NeedsExternal
	// NeedsOutcome stands for events, primes, changed and consistent.
	NeedsOutcome

	NeedsMove = NeedsMe | NeedsExternal | NeedsOutcome
)

// Needs returns what reading f depends on.
func (f *Function) Needs() Needs {
	return [...]Needs{Static: 0, Controlled: NeedsState, External: NeedsExternal, Ghost: NeedsGhost}[f.Role]
}

// NeedsOf returns what t depends on, looking through derived functions.
func NeedsOf(t Term) Needs {
	var needs Needs
	w := Walker{OnTerm: func(p *Term) {
		switch t := (*p).(type) {
		case Me:
			needs |= NeedsMe
		case Now:
			needs |= NeedsTime
		case Changed, Consistent, *Occurs:
			needs |= NeedsOutcome
		case *Use:
			if t.Primed {
				needs |= NeedsOutcome
			}
		case *Read:
			if needs |= t.Func.Needs(); t.Primed {
				needs |= NeedsOutcome
			}
		}
	}}
	w.Term(&t)
	return needs
}

// ConditionOf returns t as a condition on states, or on moves if it needs one.
func ConditionOf(t Term) Condition { return Condition{t, NeedsOf(t)&NeedsMove != 0} }
