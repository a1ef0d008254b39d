package infer

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// Believed returns the clauses that no sample has broken, first those that the last solution needed.
func (l *Learner) Believed() []asm.Term {
	var formulas []asm.Term
	for _, c := range l.kept {
		formulas = append(formulas, c.formula)
	}
	for _, c := range l.clauses {
		if !slices.Contains(l.kept, c) {
			formulas = append(formulas, c.formula)
		}
	}
	return formulas
}
