package eval

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/syntax"
)

// ASMETA lets an input be undef. Most models take no notice of that, and would abort at the first guard, so
// here an input can be undef only if the model tests it for that. Each value carries its origins: the
// functions of which it may be an unchanged copy. A test marks them, and an update hands the mark back from
// the function that it writes to the origins of the value.

// testForUndef records that the model asks whether v is undef.
func (e *Evaluator) testForUndef(v Value) {
	for _, fn := range v.Origins {
		e.Tested[fn] = true
	}
}

// testByCases records a switch that names every value of its subject, so that otherwise is there for undef.
func (e *Evaluator) testByCases(subject Value, cases []*syntax.Term) {
	values, listed := subject.Type.Defined().Values(nil)
	if !listed || subject.Shape != Scalar || asm.BoolType.Covers(subject.Type.Defined()) {
		return
	}
	for _, v := range values {
		if !slices.ContainsFunc(cases, func(c *syntax.Term) bool { return c.Text == v.String() }) {
			return
		}
	}
	e.testForUndef(subject)
}

// from returns v, and its components if it is a tuple, as read from fn.
func (v Value) from(fn *syntax.Function) Value {
	v.Origins = MergeOrigins(v.Origins, []*syntax.Function{fn})
	if v.Shape == Tuple {
		v.Items = slices.Clone(v.Items)
		for i, it := range v.Items {
			v.Items[i].Value = it.from(fn)
		}
	}
	return v
}

// MergeOrigins returns the functions that are in either list, and changes neither.
func MergeOrigins(a, b []*syntax.Function) []*syntax.Function {
	for _, fn := range b {
		if !slices.Contains(a, fn) {
			a = append(slices.Clip(a), fn)
		}
	}
	return a
}
