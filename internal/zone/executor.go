package zone

import (
	"github.com/blprove/blprove/internal/asm"
)

// An executor runs compiled terms and rules along one path through their forks at a time.
type executor struct {
	*layout
	// cells is the state that terms read. Frame has the value of each variable, and stack the arguments under way.
	cells, frame, stack []value
	formulas            formulas

	// forks holds the decisions of the path, of which depth have been met.
	forks []fork
	depth int
	// guard is what the path asks of the clocks. It stays as it is after an error.
	guard value
	err   error

	move move
	// steps counts work. Paths fail once it is past limit.
	steps, limit int64
}

type fork struct{ taken, of int }

// mostSteps bounds the work on one discrete state.
const mostSteps = 1 << 23

var errBranchy = unfit("one state takes too long to execute, or has too many successors")

// paths calls run once for each path from a state, but stops at the first that runs out of steps.
func (x *executor) paths(cells []value, run func()) {
	x.forks = x.forks[:0]
	for more := true; more && x.steps <= x.limit; more = x.nextPath() {
		x.cells, x.stack, x.formulas.nodes = cells, x.stack[:0], x.formulas.nodes[:0]
		x.depth, x.guard, x.err = 0, yes, nil
		x.move.reset()
		x.steps += pathCost
		run()
	}
}

const pathCost = 16

func (x *executor) nextPath() bool {
	for x.forks = x.forks[:x.depth]; len(x.forks) > 0; x.forks = x.forks[:len(x.forks)-1] {
		last := &x.forks[len(x.forks)-1]
		last.taken++
		if last.taken < last.of {
			return true
		}
	}
	return false
}

// over reports whether nothing more on this path can matter.
func (x *executor) over() bool { return x.err != nil || x.guard == no || x.steps > x.limit }

// fork returns each of n options on some path.
func (x *executor) fork(n int) int {
	if n <= 1 || x.over() {
		return 0
	}
	if x.depth == len(x.forks) {
		x.forks = append(x.forks, fork{0, n})
	}
	x.depth++
	return x.forks[x.depth-1].taken
}

// fail ends the path with an error, which counts only if a zone meets its guard.
func (x *executor) fail(err error) value {
	if x.err == nil {
		x.err = err
	}
	return undef
}

// known fails if a value is forgotten.
func (x *executor) known(v value) value {
	if v.kind == forgotten {
		return x.fail(&miss{alive: &x.deaths[v.n]})
	}
	return v
}

// require adds a formula to the guard.
func (x *executor) require(v value) {
	v = x.known(v).formula()
	if x.err == nil {
		x.guard = x.formulas.and(x.guard, v)
	}
}

// decide returns whether a value is true, and forks if that depends on the clocks.
func (x *executor) decide(v value) bool {
	if v.kind != test {
		return x.known(v) == yes
	}
	taken := x.fork(2) == 0
	if !taken {
		v = not(v)
	}
	x.require(v)
	return taken
}

// settle returns a value that is no test.
func (x *executor) settle(v value) value {
	if v.kind == test {
		return truth(x.decide(v))
	}
	return v
}

// has reports whether a settled value is in a set.
func (x *executor) has(s *set, v value) bool {
	switch {
	case s.Any:
		return true
	case x.known(v).kind == atom:
		return s.place(v) >= 0
	case s.Numbers == nil || s.Numbers.Real:
		return s.Numbers != nil
	case v.kind == counter && !endless(s.Type):
		x.needAbsolute(v)
	case v.timed():
		x.fail(unfit("a time has to be in %s", s.Type))
	}
	return v.n%x.scale == 0 && s.lo <= v.n && v.n <= s.hi
}

// The offsets of what is no location of a table, and of one that lies past its window.
const outside, beyond = -1, -2

// locate returns the offset of a location from the first of its table.
func (x *executor) locate(t *table, args []value) int {
	offset := 0
	for i, s := range t.params {
		v := args[i]
		if !x.has(s, v) || x.err != nil {
			return outside
		}
		var place int
		switch {
		case v.kind == atom:
			place = s.place(v)
		case s.finite:
			place = s.firstNumber + int((v.n-s.lo)/x.scale)
		case v.kind != counter && len(x.counters) > 0:
			x.fail(x.noCounters())
			return outside
		case v.n < 0:
			x.fail(unfit("%s: %s is used at a negative number", t.Pos, t.Name))
			return outside
		case v.n/x.scale >= int64(x.window):
			return beyond
		default:
			place = int(v.n / x.scale)
		}
		offset = offset*len(s.values) + place
	}
	return offset
}

// noCounters is for a plain number in a window, which cannot slide then.
func (x *executor) noCounters() *miss {
	m := &miss{}
	for f := range x.counters {
		m.absolute = append(m.absolute, f)
	}
	return m
}

func (x *executor) read(t *table, args []value, primed bool) value {
	switch offset := x.locate(t, args); {
	case offset == outside:
		return undef
	case offset == beyond:
		return t.rest
	case t.Role == asm.External:
		return x.input(t, offset)
	case primed:
		return x.move.after[t.first+offset]
	default:
		return x.cells[t.first+offset]
	}
}

// input returns the value of an external, and forks when it is first read.
func (x *executor) input(t *table, offset int) value {
	for _, in := range x.move.inputs {
		if in.table == t && in.offset == offset {
			return in.value
		}
	}
	return x.pick(t, offset)
}

// pick returns each value that a free location may have on some path, and notes it among the inputs.
func (x *executor) pick(t *table, offset int) value {
	if !t.listable() {
		return x.fail(t.tooFree())
	}
	v := t.result.values[x.fork(len(t.result.values))]
	x.move.inputs = append(x.move.inputs, write{t, offset, v})
	return v
}
