package eval

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// The functions of this file build two-valued formulas, and fold what is constant. A constant formula is
// always one of these two terms.
var (
	Always = asm.Constant(asm.True)
	Never  = asm.Constant(asm.False)
)

// TruthOf returns Always or Never.
func TruthOf(b bool) asm.Term {
	if b {
		return Always
	}
	return Never
}

// Operands returns the arguments of t if it applies op, and otherwise nil.
func Operands(t asm.Term, op asm.Op) []asm.Term {
	if o, ok := t.(*asm.Operation); ok && o.Op == op {
		return o.Args
	}
	return nil
}

// Not returns the negation of a formula.
func Not(t asm.Term) asm.Term {
	if t == Always || t == Never {
		return TruthOf(t == Never)
	}
	if inner := Operands(t, asm.Not); inner != nil {
		return inner[0]
	}
	return asm.Apply(asm.Not, t)
}

func junction(op asm.Op, neutral asm.Term, terms []asm.Term) asm.Term {
	if slices.Contains(terms, Not(neutral)) {
		return Not(neutral)
	}
	terms = slices.Compact(slices.DeleteFunc(slices.Clone(terms), func(t asm.Term) bool { return t == neutral }))
	switch len(terms) {
	case 0:
		return neutral
	case 1:
		return terms[0]
	}
	return asm.Apply(op, terms...)
}

// And returns a conjunction.
func And(terms ...asm.Term) asm.Term { return junction(asm.And, Always, terms) }

// Or returns a disjunction.
func Or(terms ...asm.Term) asm.Term { return junction(asm.Or, Never, terms) }

func ite(guard, then, otherwise asm.Term) asm.Term {
	a, isLiteral := then.(*asm.Literal)
	b, ok := otherwise.(*asm.Literal)
	switch {
	case guard == Always || then == otherwise || isLiteral && ok && asm.Equal(a.Value, b.Value):
		return then
	case guard == Never:
		return otherwise
	case then == Always && otherwise == Never:
		return guard
	case then == Never && otherwise == Always:
		return Not(guard)
	}
	return &asm.Conditional{If: guard, Then: then, Else: otherwise}
}

// Exists says that a formula holds for some values of the variables.
func Exists(vars []*asm.Variable, body asm.Term) asm.Term {
	if body == Never {
		return Never
	}
	return asm.Quantify(false, vars, body)
}

// Skip returns the rule that does nothing.
func Skip() asm.Rule { return &asm.Block{} }

// Together runs rules in parallel.
func Together(rules ...asm.Rule) asm.Rule {
	rules = slices.DeleteFunc(rules, asm.IsSkip)
	if len(rules) == 1 {
		return rules[0]
	}
	return &asm.Block{Rules: rules}
}

// When returns a conditional rule.
func When(guard asm.Term, then, otherwise asm.Rule) asm.Rule {
	switch {
	case guard == Always:
		return then
	case guard == Never || asm.IsSkip(then) && asm.IsSkip(otherwise):
		return otherwise
	}
	return &asm.If{Guard: guard, Then: then, Else: otherwise}
}
