package zone

import (
	"github.com/blprove/blprove/internal/asm"
)

// A monitor turns a leads-to property into a question about cycles. At any instant at which the start is true it may
// become pending, and keep the values of the variables. From then on the goal is never true. A run that breaks the
// property is then a fair cycle with a move and a tick. A tick needs some time since the last, so that time diverges
// (Tripakis, Yovine and Bouajjani, 2005).
type monitor struct {
	*asm.LeadsTo
	vars        *binder
	start, goal term
	// The cells of the monitor. Tick is undef until it is pending, and then the time of the last tick.
	tick int
	kept []int
	// period is the least time between ticks, or 0 in a machine without time.
	period   int64
	fairness []fairness
	// pairs has the marks of the premises and the conclusion of each instance of each fairness.
	pairs []pair
}

type fairness struct {
	vars *binder
	// formulas holds the premises, and then the conclusion.
	formulas []term
}

type pair struct {
	premises   []marks
	conclusion marks
}

// marks is a set of what is true of an edge.
type marks uint64

const (
	moved marks = 1 << iota
	ticked
	firstFair
)

func (c *compiler) monitor(m *asm.Machine, l *asm.LeadsTo) *monitor {
	mon := &monitor{LeadsTo: l}
	newCell := func() int {
		t, err := c.add(&asm.Function{Name: "the claim", Role: asm.Ghost, Result: asm.AnyType, Init: asm.Constant(asm.Undef)})
		if err != nil {
			c.refuse(err)
			return 0
		}
		return t.first
	}
	mon.tick = newCell()
	for range l.Vars {
		mon.kept = append(mon.kept, newCell())
	}
	if m.Timed {
		mon.period = c.period(m)
	}
	var leave func()
	mon.vars, leave = c.bind(noPlace, l.Vars)
	mon.start, mon.goal = c.term(l.Start.Formula), c.term(l.Goal.Formula)
	leave()
	next := firstFair
	for _, f := range m.Fairness {
		vars, leave := c.bind(f.Pos, f.Vars)
		mon.fairness = append(mon.fairness, fairness{vars, append(c.terms(f.If), c.term(f.Then))})
		leave()
		for i := 0; i < vars.tuples && c.err == nil; i++ {
			var p pair
			for range f.If {
				p.premises, next = append(p.premises, next), next<<1
			}
			if next == 0 {
				c.refuse(unfit("%s: there are too many instances of fairness", f.Pos))
			}
			p.conclusion, next = next, next<<1
			mon.pairs = append(mon.pairs, p)
		}
	}
	return mon
}

// period returns the largest number in a machine. Any would do, but a short period makes more zones.
func (c *compiler) period(m *asm.Machine) int64 {
	const longest = 1 << 20
	period := c.scale
	w := asm.Walker{OnTerm: func(t *asm.Term) {
		if literal, is := (*t).(*asm.Literal); is {
			v, err := c.encode(literal.Value)
			if err == nil && v.isPlain() {
				period = max(period, min(v.n, longest))
			}
		}
	}}
	w.Machine(m)
	return period
}

// pending reports whether there is a monitor that waits for the goal in some state.
func (m *monitor) pending(cells []value) bool { return m != nil && cells[m.tick] != undef }

// unmet returns the formula that the goal is false for the values that were kept.
func (m *monitor) unmet(x *executor) value {
	for i, cell := range m.kept {
		m.vars.slots(x)[i] = x.cells[cell]
	}
	return not(m.goal(x).formula())
}

// trigger requires the start, and not the goal, for some values, and makes the monitor pending in x.move.after.
func (m *monitor) trigger(x *executor) {
	tuples := m.vars.count(x)
	if tuples == 0 {
		x.require(no)
		return
	}
	m.vars.assign(x, x.fork(tuples))
	x.require(m.start(x))
	// The move that is made from the instant of a start about states comes later.
	if m.Start.OnMove || !m.Goal.OnMove {
		x.require(not(m.goal(x).formula()))
	}
	for i, cell := range m.kept {
		x.move.after[cell] = m.vars.slots(x)[i]
	}
	x.move.after[m.tick] = yes
	if m.period > 0 {
		x.move.after[m.tick] = stamp(now)
	}
}

// ticks requires that a period has passed, and begins the next in x.move.after.
func (m *monitor) ticks(x *executor) {
	due := x.cells[m.tick]
	due.n += m.period
	x.require(x.compare(asm.Le, nil, due, stamp(now)))
	x.move.after[m.tick] = stamp(now)
}

// watch requires that the move of a pending state is not the goal, and returns its marks.
func (m *monitor) watch(x *executor) marks {
	if m.Goal.OnMove {
		x.require(m.unmet(x))
	}
	set, next := moved, firstFair
	if m.period == 0 {
		set |= ticked
	}
	for _, f := range m.fairness {
		for i := range f.vars.count(x) {
			f.vars.assign(x, i)
			for _, formula := range f.formulas {
				if x.decide(formula(x)) {
					set |= next
				}
				next <<= 1
			}
		}
	}
	return set
}
