package translate

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/eval"
)

// A monitor turns temporal formulas into invariants over ghost flags, which an observer of the main rule updates.
type monitor struct {
	t *translator
	// id is that of the property at hand.
	id      string
	updates []asm.Rule
	start   asm.Term
}

// flag returns a new ghost that starts as false. Its next value may depend on its present one.
func (m *monitor) flag(next func(self asm.Term) asm.Term) asm.Term {
	m.t.Tick(1000)
	f := m.t.declare(m.id+":pending", asm.Ghost, nil, asm.BoolType, eval.Never)
	self := &asm.Read{Func: f}
	m.updates = append(m.updates, &asm.Update{Pos: m.t.Pos, Func: f, Value: m.t.boundTerm(next(self))})
	return self
}

// previous says that there is a state before this one, and that t held in it.
func (m *monitor) previous(t asm.Term) asm.Term {
	if t == eval.Never {
		return eval.Never
	}
	return m.flag(func(asm.Term) asm.Term { return t })
}

// first holds in the initial state only.
func (m *monitor) first() asm.Term {
	if m.start == nil {
		m.start = eval.Not(m.previous(eval.Always))
	}
	return m.start
}

// since says that b has held, and a in every state after that.
func (m *monitor) since(a, b asm.Term) (now asm.Term) {
	m.flag(func(before asm.Term) asm.Term {
		now = eval.Or(b, eval.And(a, before))
		return now
	})
	return now
}

func (m *monitor) past(fn string, a, b asm.Term) asm.Term {
	switch fn {
	case "y":
		return m.previous(a)
	case "z":
		return eval.Not(m.previous(eval.Not(a)))
	case "o":
		return m.since(eval.Always, a)
	case "h":
		return eval.Not(m.since(eval.Always, eval.Not(a)))
	case "s":
		return m.since(a, b)
	}
	return eval.Not(m.since(eval.Not(a), eval.Not(b)))
}

// obligations gathers the invariants of a formula.
type obligations struct {
	*monitor
	// needed invariants follow from the formula. Together with the extra ones they imply it, unless it is lost.
	needed, extra []asm.Term
	lost          bool
	// universal is set if "on some path" must not be read as "on all paths", since there may be none.
	universal bool
}

// require adds invariants which say that f holds wherever active does; nil stands for the initial state.
// Where f says "on some path", it asks for the same on all paths, which is stronger, and no longer exact.
func (o *obligations) require(f *asm.Formula, active asm.Term, exact bool) {
	o.t.Tick(1)
	inner := f
	if f.Op == asm.Neg {
		inner = f.Args[0]
	}
	switch {
	case active == eval.Never:
		return
	case f.Op == asm.Conj:
		for _, a := range f.Args {
			o.require(a, active, exact)
		}
		return
	case active == nil && f.Op == asm.Neg && inner.Op == asm.EU && inner.Args[0].Atom == eval.Always:
		o.require(eval.Negated(inner.Args[1]), eval.Always, exact)
		return
	case active == nil:
		active = o.first()
	}
	switch {
	case f.Op == asm.Atomic && exact:
		o.needed = append(o.needed, o.t.boundTerm(eval.Or(eval.Not(active), f.Atom)))
	case f.Op == asm.Atomic:
		o.extra = append(o.extra, o.t.boundTerm(eval.Or(eval.Not(active), f.Atom)))
	case f.Op == asm.Neg:
		o.forbid(inner, active, exact)
	case o.universal:
		o.lost = true
	case f.Op == asm.EX:
		o.require(eval.AX(f.Args[0]), active, false)
	case f.Op == asm.EG:
		o.require(eval.AG(f.Args[0]), active, false)
	case f.Op == asm.EU:
		o.require(f.Args[1], active, false)
	}
}

func (o *obligations) forbid(f *asm.Formula, active asm.Term, exact bool) {
	switch first, last := f.Args[0], f.Args[len(f.Args)-1]; {
	case f.Op == asm.EX:
		o.require(eval.Negated(first), o.previous(active), exact)
	case f.Op == asm.Conj && first.Op == asm.Atomic:
		o.require(eval.Negated(eval.Both(f.Args[1:]...)), eval.And(active, first.Atom), exact)
	case f.Op == asm.EU && first.Op == asm.Atomic:
		var on asm.Term
		o.flag(func(before asm.Term) asm.Term {
			on = eval.Or(active, before)
			return eval.And(on, first.Atom)
		})
		o.require(eval.Negated(last), on, exact)
	default:
		o.lost = true
	}
}

// mark returns a way to take back the flags that are made from now on.
func (m *monitor) mark() (undo func()) {
	updates, start := len(m.updates), m.start
	return func() {
		dropped := map[*asm.Function]bool{}
		for _, u := range m.updates[updates:] {
			dropped[u.(*asm.Update).Func] = true
		}
		m.t.m.Functions = slices.DeleteFunc(m.t.m.Functions, func(f *asm.Function) bool { return dropped[f] })
		m.updates, m.start = m.updates[:updates], start
	}
}
