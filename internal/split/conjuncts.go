package split

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// Conjuncts returns formulas that are all true exactly if t is. It looks under universal quantifiers, into the
// conclusions of implications, into derived functions without parameters, and under the negation of a disjunction.
func Conjuncts(t asm.Term) []asm.Term { return parts(t, asm.And) }

// parts splits a formula into operands of And, or of Or.
func parts(t asm.Term, op asm.Op) []asm.Term {
	var found []asm.Term
	switch t := t.(type) {
	case *asm.Quantified:
		if t.Forall == (op == asm.And) {
			found = wrapped(parts(t.Body, op), func(part asm.Term) asm.Term { return asm.Quantify(t.Forall, used(t.Vars, part), part) })
		}
	case *asm.Use:
		if len(t.Args) == 0 && !t.Primed {
			found = parts(t.Derived.Body, op)
		}
	case *asm.Operation:
		found = operands(t, op)
	}
	if len(found) < 2 {
		return []asm.Term{t}
	}
	return found
}

func operands(t *asm.Operation, op asm.Op) []asm.Term {
	switch {
	case t.Op == op:
		var found []asm.Term
		for _, arg := range t.Args {
			found = append(found, parts(arg, op)...)
		}
		return found
	case t.Op == asm.Implies && op == asm.And:
		return wrapped(parts(t.Args[1], op), func(part asm.Term) asm.Term { return asm.Apply(asm.Implies, t.Args[0], part) })
	case t.Op == asm.Not && op == asm.And:
		return wrapped(parts(t.Args[0], asm.Or), func(part asm.Term) asm.Term { return asm.Apply(asm.Not, part) })
	}
	return nil
}

func wrapped(terms []asm.Term, wrap func(asm.Term) asm.Term) []asm.Term {
	out := make([]asm.Term, len(terms))
	for i, t := range terms {
		out[i] = wrap(t)
	}
	return out
}

// used returns those of some variables that occur in t. No type is empty, so the others need no quantifier.
func used(vars []*asm.Variable, t asm.Term) []*asm.Variable {
	occurs := map[*asm.Variable]bool{}
	w := asm.Walker{OnTerm: func(p *asm.Term) {
		if v, ok := (*p).(*asm.Variable); ok {
			occurs[v] = true
		}
	}}
	w.Term(&t)
	return slices.DeleteFunc(slices.Clone(vars), func(v *asm.Variable) bool { return !occurs[v] })
}
