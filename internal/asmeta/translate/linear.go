package translate

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/eval"
	"github.com/blprove/blprove/internal/asmeta/syntax"
)

// maxLinear bounds the future operators of an LTL formula that CTL cannot express.
const maxLinear = 10

// branching returns linear(f), or nil if there is no such formula.
func (m *monitor) branching(f *asm.Formula) *asm.Formula {
	undo := m.mark()
	var same *asm.Formula
	if syntax.Catch[eval.Unsupported](func() { same = m.linear(f) }) != nil {
		undo()
		if len(f.Temporal()) > maxLinear {
			m.t.Unsupported("an LTL formula of this form with more than the limit of %d future operators", maxLinear)
		}
	}
	return same
}

// linear returns the formula of CTL that says that all paths satisfy a formula of LTL.
func (m *monitor) linear(f *asm.Formula) *asm.Formula {
	m.t.Tick(1)
	inner := f
	if f.Op == asm.Neg {
		inner = f.Args[0]
	}
	future := slices.DeleteFunc(slices.Clone(inner.Args), func(a *asm.Formula) bool { return a.Op == asm.Atomic })
	switch positive := inner == f; {
	case f.Op == asm.Atomic:
		return f
	case f.Op == asm.Conj:
		parts := make([]*asm.Formula, len(f.Args))
		for i, a := range f.Args {
			parts[i] = m.linear(a)
		}
		return eval.Both(parts...)
	case inner.Op == asm.Conj && len(future) == 1:
		return eval.OneOf(eval.Negated(inner.Args[0]), m.linear(eval.Negated(future[0])))
	case f.Op == asm.EX:
		return eval.AX(m.linear(f.Args[0]))
	case inner.Op == asm.EX:
		return eval.AX(m.linear(eval.Negated(inner.Args[0])))
	case positive && len(future) == 0:
		return eval.Both(eval.AW(f.Args[0], f.Args[1]), eval.AF(f.Args[1]))
	case !positive && inner.Op == asm.EU && inner.Args[0].Op == asm.Atomic:
		return eval.Negated(eval.Node(asm.EU, inner.Args[0], eval.Negated(m.linear(eval.Negated(inner.Args[1])))))
	}
	// What looks only a fixed way ahead is judged at the end of that way, by looking back.
	steps := m.horizon(f)
	late := eval.Atom(m.delayed(f, steps))
	for range steps {
		late = eval.AX(late)
	}
	return late
}

// horizon returns how deeply x is nested in a formula that has no other temporal operator.
func (m *monitor) horizon(f *asm.Formula) (steps int) {
	m.t.Tick(1)
	if f.Op == asm.EU {
		m.t.Unsupported("a formula that looks unboundedly far ahead")
	}
	for _, a := range f.Args {
		steps = max(steps, m.horizon(a))
	}
	if f.Op == asm.EX {
		steps++
	}
	return steps
}

// delayed says that f held some steps ago.
func (m *monitor) delayed(f *asm.Formula, steps int) asm.Term {
	switch f.Op {
	case asm.Atomic:
		t := f.Atom
		for range steps {
			t = m.previous(t)
		}
		return t
	case asm.Neg:
		return eval.Not(m.delayed(f.Args[0], steps))
	case asm.EX:
		return m.delayed(f.Args[0], steps-1)
	}
	parts := make([]asm.Term, len(f.Args))
	for i, a := range f.Args {
		parts[i] = m.delayed(a, steps)
	}
	return eval.And(parts...)
}
