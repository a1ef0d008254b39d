package separation

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A lemma is circular if it gives each element of a sort a witness of that sort. It may then be enough in every finite
// instance and yet in no proof, as where it needs each node of a ring to have a neighbour.

func (c *cube) circular() bool {
	return c.cover.circular() || slices.ContainsFunc(c.literals, literal.circular)
}

func (c cover) circular() bool {
	for _, l := range c.literals {
		for i, v := range l.arguments() {
			if v != bound && l.sorts[i] == c.sort {
				return true
			}
		}
	}
	return false
}

// circular is about the lemma, in which the literal is negated.
func (l literal) circular() bool {
	return slices.ContainsFunc(witnesses(l.formula, !l.positive), func(w *asm.Variable) bool {
		return slices.ContainsFunc(l.sorts, func(s *sort) bool { return s.typ.Meets(w.Type) })
	})
}

// witnesses lists the variables that are existential in a formula that has a truth value.
func witnesses(t asm.Term, truth bool) []*asm.Variable {
	switch t := t.(type) {
	case *asm.Use:
		return witnesses(t.Derived.Body, truth)
	case *asm.Quantified:
		if t.Forall == truth {
			return witnesses(t.Body, truth)
		}
		return slices.Concat(t.Vars, witnesses(t.Body, truth))
	case *asm.Operation:
		var all []*asm.Variable
		for i, a := range t.Args {
			negated := t.Op == asm.Not || t.Op == asm.Implies && i == 0
			all = append(all, witnesses(a, truth != negated)...)
		}
		return all
	}
	return nil
}
