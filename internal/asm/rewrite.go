package asm

import "slices"

// Rewrite returns a copy of t with replacements for some subterms. Replace returns nil to have a term copied.
// It does not look into derived functions, nor into events.
func Rewrite(t Term, replace func(Term) Term) Term {
	if other := replace(t); other != nil {
		return other
	}
	switch old := t.(type) {
	case *Read:
		t = &Read{old.Pos, old.Func, slices.Clone(old.Args), old.Primed}
	case *Use:
		t = &Use{old.Derived, slices.Clone(old.Args), old.Primed}
	case *Operation:
		t = &Operation{old.Pos, old.Op, slices.Clone(old.Args)}
	case *Member:
		t = &Member{old.Term, old.Type}
	case *Conditional:
		t = &Conditional{old.If, old.Then, old.Else}
	case *Quantified:
		t = &Quantified{old.Pos, old.Forall, old.Vars, old.Body}
	case *Binding:
		t = &Binding{old.Var, old.Value, old.Body}
	default:
		return t
	}
	for _, sub := range Subterms(t) {
		*sub = Rewrite(*sub, replace)
	}
	return t
}

// FreeVariables lists the variables of t that it does not bind, in order.
func FreeVariables(t Term) []*Variable {
	var bound, free []*Variable
	switch t := t.(type) {
	case *Variable:
		return []*Variable{t}
	case *Quantified:
		bound = t.Vars
	case *Binding:
		bound = []*Variable{t.Var}
	case *Occurs:
		bound = t.Pattern.Vars
	}
	for _, sub := range Subterms(t) {
		free = merge(free, FreeVariables(*sub))
	}
	return slices.DeleteFunc(free, func(v *Variable) bool { return slices.Contains(bound, v) })
}

// Conjuncts splits a formula at each and.
func Conjuncts(t Term) []Term {
	and, ok := t.(*Operation)
	if !ok || and.Op != And {
		return []Term{t}
	}
	var all []Term
	for _, a := range and.Args {
		all = append(all, Conjuncts(a)...)
	}
	return all
}
