package asmeta

import (
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A temporalLogic is that of the property at hand.
type temporalLogic struct {
	kind propertyKind
	// past applies a past operator, for which the machine needs a memory.
	past func(operator string, a, b asm.Term) asm.Term
}

func atom(t asm.Term) *asm.Formula { return &asm.Formula{Op: asm.Atomic, Atom: t} }

func node(op asm.TemporalOp, args ...*asm.Formula) *asm.Formula {
	return &asm.Formula{Op: op, Args: args}
}

func formulaOf(v value) *asm.Formula {
	if v.shape == temporal {
		return v.formula
	}
	return atom(v.holds())
}

func formulaValue(f *asm.Formula) value {
	if f.Op == asm.Atomic {
		return boolean(f.Atom)
	}
	return value{shape: temporal, formula: f}
}

func negated(f *asm.Formula) *asm.Formula {
	switch f.Op {
	case asm.Atomic:
		return atom(not(f.Atom))
	case asm.Neg:
		return f.Args[0]
	}
	return node(asm.Neg, f)
}

// both returns a flat conjunction with at most one atom, which comes first.
func both(fs ...*asm.Formula) *asm.Formula {
	now := always
	var parts []*asm.Formula
	for _, f := range fs {
		conjuncts := []*asm.Formula{f}
		if f.Op == asm.Conj {
			conjuncts = f.Args
		}
		for _, c := range conjuncts {
			if c.Op == asm.Atomic {
				now = and(now, c.Atom)
			} else {
				parts = append(parts, c)
			}
		}
	}
	switch {
	case now == never || len(parts) == 0:
		return atom(now)
	case now != always:
		parts = slices.Insert(parts, 0, atom(now))
	case len(parts) == 1:
		return parts[0]
	}
	return node(asm.Conj, parts...)
}

func oneOf(a, b *asm.Formula) *asm.Formula { return negated(both(negated(a), negated(b))) }
func ef(f *asm.Formula) *asm.Formula       { return node(asm.EU, atom(always), f) }
func ag(f *asm.Formula) *asm.Formula       { return negated(ef(negated(f))) }
func ax(f *asm.Formula) *asm.Formula       { return negated(node(asm.EX, negated(f))) }
func af(f *asm.Formula) *asm.Formula       { return negated(node(asm.EG, negated(f))) }

func aw(a, b *asm.Formula) *asm.Formula {
	return negated(node(asm.EU, negated(b), both(negated(a), negated(b))))
}

// temporal applies a temporal operator. Until linear is applied to it, a formula of LTL has EX for x and EU for u.
func (e *evaluator) temporal(fn string, args []value) value {
	if e.logic == nil || operators[e.logic.kind][fn] == 0 || e.open > 0 {
		e.unsupported("the temporal operator %s in this place", fn)
	}
	a, b := formulaOf(args[0]), formulaOf(args[len(args)-1])
	var f *asm.Formula
	switch fn {
	case "y", "z", "h", "o", "s", "t":
		if a.Op != asm.Atomic || b.Op != asm.Atomic {
			e.unsupported("a future operator inside the past operator %s", fn)
		}
		f = atom(e.logic.past(fn, a.Atom, b.Atom))
	case "ag", "g":
		f = ag(a)
	case "absenceG":
		f = ag(negated(a))
	case "ef", "f":
		f = ef(a)
	case "ex", "x":
		f = node(asm.EX, a)
	case "ax":
		f = ax(a)
	case "eg":
		f = node(asm.EG, a)
	case "af":
		f = af(a)
	case "eu", "e", "u":
		f = node(asm.EU, a, b)
	case "v":
		f = negated(node(asm.EU, negated(a), negated(b)))
	case "aw":
		f = aw(a, b)
	case "au", "a":
		f = both(aw(a, b), af(b))
	case "ew":
		f = oneOf(node(asm.EU, a, b), node(asm.EG, a))
	case "axN", "exN":
		return e.repeated(fn[:2], args[0], args[1].number())
	default:
		e.unsupported("the pattern %s", fn)
	}
	return formulaValue(f)
}

func (e *evaluator) repeated(fn string, v value, times *big.Rat) value {
	if times == nil || times.Cmp(big.NewRat(maxNesting, 1)) > 0 || !times.IsInt() {
		e.unsupported("a number of steps that is not a constant up to %d", maxNesting)
	}
	for range times.Num().Int64() {
		v = e.temporal(fn, []value{v})
	}
	return v
}

// maxLinear bounds the future operators of an LTL formula that CTL cannot express.
const maxLinear = 10

// branching returns linear(f), or nil if there is no such formula.
func (m *monitor) branching(f *asm.Formula) *asm.Formula {
	undo := m.mark()
	var same *asm.Formula
	if catch[Unsupported](func() { same = m.linear(f) }) != nil {
		if undo(); len(f.Temporal()) > maxLinear {
			m.t.unsupported("an LTL formula of this form with more than the limit of %d future operators", maxLinear)
		}
	}
	return same
}

// linear returns the formula of CTL that says that all paths satisfy a formula of LTL.
func (m *monitor) linear(f *asm.Formula) *asm.Formula {
	m.t.tick(1)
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
		return both(parts...)
	case inner.Op == asm.Conj && len(future) == 1:
		return oneOf(negated(inner.Args[0]), m.linear(negated(future[0])))
	case f.Op == asm.EX:
		return ax(m.linear(f.Args[0]))
	case inner.Op == asm.EX:
		return ax(m.linear(negated(inner.Args[0])))
	case positive && len(future) == 0:
		return both(aw(f.Args[0], f.Args[1]), af(f.Args[1]))
	case !positive && inner.Op == asm.EU && inner.Args[0].Op == asm.Atomic:
		return negated(node(asm.EU, inner.Args[0], negated(m.linear(negated(inner.Args[1])))))
	}
	// What looks only a fixed way ahead is judged at the end of that way, by looking back.
	steps := m.horizon(f)
	late := atom(m.delayed(f, steps))
	for range steps {
		late = ax(late)
	}
	return late
}

// horizon returns how deeply x is nested in a formula that has no other temporal operator.
func (m *monitor) horizon(f *asm.Formula) (steps int) {
	if m.t.tick(1); f.Op == asm.EU {
		m.t.unsupported("a formula that looks unboundedly far ahead")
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
		return not(m.delayed(f.Args[0], steps))
	case asm.EX:
		return m.delayed(f.Args[0], steps-1)
	}
	parts := make([]asm.Term, len(f.Args))
	for i, a := range f.Args {
		parts[i] = m.delayed(a, steps)
	}
	return and(parts...)
}
