package zone

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// nested returns a quantifier that tests what it can of its first variable before it binds the others.
func nested(q *asm.Quantified) *asm.Quantified {
	tests, conclusion := asm.Conjuncts(q.Body), asm.Term(nil)
	if q.Forall {
		implication, is := q.Body.(*asm.Operation)
		if !is || implication.Op != asm.Implies {
			return q
		}
		tests, conclusion = asm.Conjuncts(implication.Args[0]), implication.Args[1]
	}
	if len(q.Vars) < 2 {
		return q
	}
	var early, late []asm.Term
	for _, t := range tests {
		if slices.ContainsFunc(asm.FreeVariables(t), func(v *asm.Variable) bool { return slices.Contains(q.Vars[1:], v) }) {
			late = append(late, t)
		} else {
			early = append(early, t)
		}
	}
	bind := func(vars []*asm.Variable, tests []asm.Term, rest asm.Term) *asm.Quantified {
		body := asm.All(tests...)
		switch {
		case q.Forall:
			body = asm.Apply(asm.Implies, body, rest)
		case rest != nil:
			body = asm.Apply(asm.And, body, rest)
		}
		return &asm.Quantified{Pos: q.Pos, Forall: q.Forall, Vars: vars, Body: body}
	}
	return bind(q.Vars[:1], early, bind(q.Vars[1:], late, conclusion))
}
