package zone

import "slices"

// A visitor is told of each path from a state, while the executor is still on it. If the path leads to a state,
// that is x.move.after.
type visitor func(guard value, l label, leads bool)

// transitions goes through the paths from a state, in the same order each time. Move.agent is undef unless one moves.
func (a *automaton) transitions(s *state, cells []value, visit visitor) {
	x, m := a.x, a.monitor
	each := func(run func() (l label, leads, counts bool)) {
		x.paths(cells, func() {
			x.move.agent = undef
			l, leads, counts := run()
			switch {
			case x.err != nil:
				visit(x.guard, label{obstacle: x.err}, false)
			case counts:
				visit(x.guard, l, leads)
			}
		})
	}
	silent := func(l label, work func(*executor)) {
		each(func() (label, bool, bool) {
			x.move.after = append(x.move.after[:0], cells...)
			work(x)
			return l, true, true
		})
	}
	if s == a.root {
		silent(label{}, a.begin)
		return
	}
	for i, g := range a.goals {
		if !g.OnMove() {
			each(func() (label, bool, bool) {
				x.require(g.formula(x))
				return label{meets: i + 1}, false, true
			})
		}
	}
	switch pending := m.pending(cells); {
	case pending && m.period > 0:
		silent(label{marks: ticked}, m.ticks)
	case m != nil && !pending && !m.Start.OnMove:
		silent(label{}, m.trigger)
	}
	for _, mover := range a.agents {
		each(func() (label, bool, bool) {
			a.fire(x, mover)
			return a.outcome(x)
		})
	}
}

// outcome forks into the goals that a move may meet, and its leading on. An idle move counts only in a cycle.
func (a *automaton) outcome(x *executor) (l label, leads, counts bool) {
	m, faulty := a.monitor, x.move.faulty()
	for i, g := range a.goals {
		met := no
		switch {
		case g.Fault != "":
			met = truth(x.move.has(g.Fault))
		case g.OnMove() && (!faulty || g.EvenFaulty):
			met = g.formula(x).formula()
		}
		// The path that goes on does not ask that the goal is missed, which would only tell more zones apart.
		if met != no && x.fork(2) == 0 {
			x.require(met)
			if !faulty {
				x.require(a.completes(x))
			}
			return label{meets: i + 1}, false, true
		}
	}
	switch {
	case faulty:
		return l, false, false
	case m.pending(x.cells):
		return label{marks: m.watch(x)}, true, true
	case m != nil && m.Start.OnMove && x.fork(2) == 0:
		m.trigger(x)
		return l, true, true
	}
	return l, true, len(x.move.writes)+len(a.handlers) > 0 && !slices.Equal(x.cells, x.move.after)
}
