package zone

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/dbm"
)

// A move is what an agent does on one path.
type move struct {
	agent          value
	inputs, writes []write
	events         []event
	// carried has the values of all events.
	carried []value
	// changed is set by any update of the machine, clash by two that differ, and stray by what leaves a type.
	changed, clash, stray bool
	// lost lists the tables that were updated outside their domains.
	lost []*table
	// after is the state that the move leads to, over the clocks of the state before it.
	after []value

	// choices is kept only if recording is set.
	choices   [][]value
	recording bool
}

type write struct {
	table  *table
	offset int
	value  value
}

type event struct {
	source   asm.Source
	from, to int
}

func (m *move) reset() {
	m.inputs, m.writes, m.events, m.carried, m.lost = m.inputs[:0], m.writes[:0], m.events[:0], m.carried[:0], m.lost[:0]
	m.changed, m.clash, m.stray, m.choices = false, false, false, nil
}

func (m *move) record(source asm.Source, values, more []value) {
	from := len(m.carried)
	m.carried = append(append(m.carried, values...), more...)
	m.events = append(m.events, event{source, from, len(m.carried)})
}

func (m *move) choose(chosen []value) {
	if m.recording {
		m.choices = append(m.choices, slices.Clone(chosen))
	}
}

func (m *move) faulty() bool { return m.clash || m.stray }

func (m *move) has(fault asm.Builtin) bool {
	return fault == asm.NoClash && m.clash || fault == asm.InDomain && m.stray
}

// write adds an update of settled values.
func (x *executor) write(t *table, args []value, v value) {
	v = x.known(v)
	switch offset := x.locate(t, args); {
	case offset == beyond:
		x.fail(&miss{narrow: true})
	case offset == outside && slices.Contains(x.move.lost, t):
		x.fail(unfit("%s: one move updates %s twice outside its domain", t.Pos, t.Name))
	case offset == outside:
		x.move.stray, x.move.lost = true, append(x.move.lost, t)
	default:
		x.move.writes = append(x.move.writes, write{t, offset, v})
	}
}

// commit finds the faults of the updates from the nth on, and applies to some cells those that have none.
func (x *executor) commit(cells []value, n int) {
	writes := x.move.writes[n:]
	x.steps += int64(len(writes) * len(writes) / 8)
	for i, w := range writes {
		if x.has(w.table.result, w.value) {
			cells[w.table.first+w.offset] = x.storable(w.table, w.value)
		} else {
			x.move.stray = true
		}
		first := slices.IndexFunc(writes, func(other write) bool { return other.table == w.table && other.offset == w.offset })
		if first < i && !x.decide(x.compare(asm.Eq, nil, writes[first].value, w.value)) {
			x.move.clash = true
		}
	}
}

// storable fails unless a state can hold a value at a location of a table.
func (x *executor) storable(t *table, v value) value {
	switch {
	case v.kind == counter && !x.counters[t.Function]:
		return x.needAbsolute(v)
	case v.kind == number && x.counters[t.Function]:
		return x.fail(&miss{absolute: []*asm.Function{t.Function}})
	case v.timed() && v.minus != origin:
		return x.fail(unfit("%s: %s holds a duration, as a stopwatch does", t.Pos, t.Name))
	case v.timed() && abs(v.n) > dbm.Largest:
		return x.tooLarge()
	case v.kind == counter:
		return counterOf(t, v.n)
	}
	return v
}

// fire runs the module of an agent and the observers, and makes the state after the move.
func (p *program) fire(x *executor, a agent) {
	m, before := &x.move, x.cells
	m.agent = a.code
	a.body(x)
	m.after = append(m.after[:0], before...)
	x.steps += int64(len(before) / 8)
	own, events := len(m.writes), len(m.events)
	// Handlers see the ghosts as those before them left them, and the rest as it was. So they come first.
	x.cells = m.after
	for _, e := range m.events {
		for _, h := range p.handlers {
			if x.decide(h.matches(x, e)) {
				h.body(x)
				x.commit(m.after, own)
				m.writes, m.events, m.lost = m.writes[:own], m.events[:events], m.lost[:0]
			}
		}
	}
	x.cells = before
	x.commit(m.after, 0)
	x.require(p.onMoves(x))
}

// completes returns the formula that the state after the move meets the assumptions.
func (p *program) completes(x *executor) value {
	before := x.cells
	x.cells = x.move.after
	met := p.onStates(x)
	x.cells = before
	return met
}
