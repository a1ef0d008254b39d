package asmeta

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// ASMETA lets an input be undef. Most models take no notice of that, and would abort at the first guard, so
// here an input can be undef only if the model tests it for that. Each value carries its origins: the
// functions of which it may be an unchanged copy. A test marks them, and an update hands the mark back from
// the function that it writes to the origins of the value.

// testForUndef records that the model asks whether v is undef.
func (e *evaluator) testForUndef(v value) {
	for _, fn := range v.origins {
		e.tested[fn] = true
	}
}

// testByCases records a switch that names every value of its subject, so that otherwise is there for undef.
func (e *evaluator) testByCases(subject value, cases []*term) {
	values, listed := subject.typ.Defined().Values(nil)
	if !listed || subject.shape != scalar || asm.BoolType.Covers(subject.typ.Defined()) {
		return
	}
	for _, v := range values {
		if !slices.ContainsFunc(cases, func(c *term) bool { return c.text == v.String() }) {
			return
		}
	}
	e.testForUndef(subject)
}

// from returns v, and its components if it is a tuple, as read from fn.
func (v value) from(fn *function) value {
	v.origins = mergeOrigins(v.origins, []*function{fn})
	if v.shape == tuple {
		v.items = slices.Clone(v.items)
		for i, it := range v.items {
			v.items[i].value = it.from(fn)
		}
	}
	return v
}

func mergeOrigins(a, b []*function) []*function {
	for _, fn := range b {
		if !slices.Contains(a, fn) {
			a = append(slices.Clip(a), fn)
		}
	}
	return a
}

// copied records that fn may get the value v.
func (t *translator) copied(fn *function, v value) {
	t.copies[fn] = mergeOrigins(t.copies[fn], v.origins)
	if v.shape == tuple {
		for _, it := range v.items {
			t.copied(fn, it.value)
		}
	}
}

// learnOptional records the inputs that are tested for undef. If one is new, the translation is stale.
func (t *translator) learnOptional() {
	seen := map[*function]bool{}
	var visit func(fn *function)
	visit = func(fn *function) {
		if seen[fn] {
			return
		}
		seen[fn] = true
		if fn.isInput() && clockOf(fn) == nil && !t.optional[fn] {
			t.optional[fn], t.stale = true, true
		}
		for _, origin := range t.copies[fn] {
			visit(origin)
		}
	}
	for fn := range t.tested {
		visit(fn)
	}
}

func (fn *function) isInput() bool { return fn.role == monitored || fn.role == shared }

// An exclusion is a value that an input is known not to have, in front of others. Nil excludes nothing.
type exclusion struct {
	input *asm.Function
	value asm.Value
	rest  *exclusion
}

// after adds what follows if a formula has a truth value.
func (x *exclusion) after(formula asm.Term, holds bool) *exclusion {
	if inner := operands(formula, asm.Not); inner != nil {
		return x.after(inner[0], !holds)
	}
	parts := operands(formula, asm.Or)
	if holds {
		parts = operands(formula, asm.And)
	}
	for _, part := range parts {
		x = x.after(part, holds)
	}
	read, constant := equation(formula)
	if read != nil && !holds && read.Func.Role == asm.External && len(read.Args) == 0 && read.Func.Result.Numbers == nil {
		return &exclusion{read.Func, constant, x}
	}
	return x
}

// testByExclusion records the inputs for which the exclusions that x adds to older ones leave only undef.
func (t *translator) testByExclusion(x, older *exclusion) {
	for newer := x; newer != older; newer = newer.rest {
		left := slices.Clone(newer.input.Result.Symbols)
		for other := x; other != nil; other = other.rest {
			if other.input == newer.input {
				left = slices.DeleteFunc(left, func(s *asm.Symbol) bool { return other.value == s })
			}
		}
		for i := 0; i < len(t.declared) && len(left) == 0; i++ {
			if slices.Contains(t.declared[i].cells, newer.input) {
				t.tested[t.declared[i].fn] = true
			}
		}
	}
}

// findTests looks for the branches of a rule that only an undef input can reach.
func (t *translator) findTests(r asm.Rule, known *exclusion) {
	terms, rules := asm.Parts(r)
	for _, x := range terms {
		t.findTestsInTerm(*x, known)
	}
	for i, part := range rules {
		inside := known
		if branch, ok := r.(*asm.If); ok && !asm.IsSkip(*part) {
			inside = known.after(branch.Guard, i == 0)
			t.testByExclusion(inside, known)
		}
		t.findTests(*part, inside)
	}
}

func (t *translator) findTestsInTerm(x asm.Term, known *exclusion) {
	if operands(x, asm.And) != nil || operands(x, asm.Or) != nil {
		var none *exclusion
		t.testByExclusion(none.after(x, operands(x, asm.And) != nil), none)
	}
	for i, sub := range asm.Subterms(x) {
		inside := known
		if branch, ok := x.(*asm.Conditional); ok && i > 0 && scalarOf(*sub, asm.AnyType).literal() != asm.Undef {
			inside = known.after(branch.If, i == 1)
			t.testByExclusion(inside, known)
		}
		t.findTestsInTerm(*sub, inside)
	}
}
