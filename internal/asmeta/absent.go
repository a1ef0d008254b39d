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
