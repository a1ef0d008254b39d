package asmeta

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// The functions of this file build two-valued formulas, and fold what is constant. A constant formula is
// always one of these two terms.
var (
	always = asm.Constant(asm.True)
	never  = asm.Constant(asm.False)
)

func truthOf(b bool) asm.Term {
	if b {
		return always
	}
	return never
}

func operands(t asm.Term, op asm.Op) []asm.Term {
	if o, ok := t.(*asm.Operation); ok && o.Op == op {
		return o.Args
	}
	return nil
}

func not(t asm.Term) asm.Term {
	if t == always || t == never {
		return truthOf(t == never)
	}
	if inner := operands(t, asm.Not); inner != nil {
		return inner[0]
	}
	return asm.Apply(asm.Not, t)
}

func junction(op asm.Op, neutral asm.Term, terms []asm.Term) asm.Term {
	if slices.Contains(terms, not(neutral)) {
		return not(neutral)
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

func and(terms ...asm.Term) asm.Term { return junction(asm.And, always, terms) }
func or(terms ...asm.Term) asm.Term  { return junction(asm.Or, never, terms) }

func ite(guard, then, otherwise asm.Term) asm.Term {
	a, isLiteral := then.(*asm.Literal)
	b, ok := otherwise.(*asm.Literal)
	switch {
	case guard == always || then == otherwise || isLiteral && ok && asm.Equal(a.Value, b.Value):
		return then
	case guard == never:
		return otherwise
	case then == always && otherwise == never:
		return guard
	case then == never && otherwise == always:
		return not(guard)
	}
	return &asm.Conditional{If: guard, Then: then, Else: otherwise}
}

func exists(vars []*asm.Variable, body asm.Term) asm.Term {
	if body == never {
		return never
	}
	return asm.Quantify(false, vars, body)
}

func skip() asm.Rule { return &asm.Block{} }

func together(rules ...asm.Rule) asm.Rule {
	if rules = slices.DeleteFunc(rules, asm.IsSkip); len(rules) == 1 {
		return rules[0]
	}
	return &asm.Block{Rules: rules}
}

func when(guard asm.Term, then, otherwise asm.Rule) asm.Rule {
	switch {
	case guard == always:
		return then
	case guard == never || asm.IsSkip(then) && asm.IsSkip(otherwise):
		return otherwise
	}
	return &asm.If{Guard: guard, Then: then, Else: otherwise}
}
