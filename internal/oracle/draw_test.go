package oracle

import "fmt"

var (
	placeP  = global("p", slotP)
	placeQ  = global("q", slotQ)
	placeCT = global("CT", clockCT)
	placeAt = global("at", clockAt)

	phase = placeP.read()
	flag  = placeQ.read()
	input = external("e", 0)
)

func external(name string, index int) term {
	return term{name, func(s *scope) int { return s.inputs[index] }, readsInput << index}
}

func placeB(agent term) place     { return local("b", slotB, agent) }
func placeSince(agent term) place { return local("since", clockSince, agent) }

func ranged(name string, top int, slots ...int) function {
	return function{name: name, slots: slots, top: number(top), initial: new(number(0))}
}

// A drawing is a random machine that goes round some phases p, with a flag q and an external e.
type drawing struct {
	dice
	*machine
	phases int
	// sizes are those of M that the oracle tries.
	sizes []int
	// A timed machine has the stamp at. With locals, each agent of M has a flag b, and if timed a stamp since.
	timed, locals bool
	// steps has the branches that lead to one phase.
	steps []step
	// pastGap is true beyond the times that an assumption excludes, if one does.
	pastGap *formula
}

type step struct{ guard, effect formula }

// drawMachine draws a machine. Haste is the chance, in percent, of a deadline for each phase.
func drawMachine(d dice, timed bool, haste int) *drawing {
	w := &drawing{dice: d, machine: &machine{}, phases: pick(d, 2, 3, 3, 4), timed: timed, locals: d.chance(30)}
	w.sizes = pick(d, []int{1}, []int{1}, []int{1}, []int{2}, []int{2}, []int{1, 2})
	if len(w.sizes) == 1 {
		w.pool = fmt.Sprintf("[%d]", w.sizes[0])
	}
	w.declare()
	w.drawModules()
	if timed {
		w.drawDeadlines(haste)
	}
	if d.chance(25) {
		w.assumptions = append(w.assumptions, w.assumption())
	}
	return w
}

func (w *drawing) declare() {
	w.header = []string{"external e : 0..1"}
	w.inputs = [2]term{number(1), number(0)}
	w.functions = []function{ranged("p", w.phases-1, slotP), ranged("q", 1, slotQ)}
	if w.chance(15) {
		w.functions[1].initial = nil
	}
	if w.chance(10) {
		w.functions[0].initial = nil
		w.initially = []formula{not(w.inPhase())}
	}
	if w.locals {
		w.functions = append(w.functions, ranged("b(M)", 1, slotB, slotB+1))
	}
	w.start.whole = [clocks]int8{0, undefined, undefined, undefined}
	switch {
	case !w.timed:
		return
	case w.chance(20):
		w.header = append(w.header, "function at : Real | undef = undef", "hint past: not at > CT")
	default:
		w.header = append(w.header, "function at : Real = 0", "hint past: at <= CT")
		w.start.whole[clockAt] = 0
	}
	if w.locals {
		w.header = append(w.header, "function since(M) : Real | undef = undef")
	}
}

func (w *drawing) drawModules() {
	w.modules = make([][]branch, pick(w.dice, 1, 1, 2))
	if w.locals {
		raise := branch{guard: and(is(placeB(me).read(), 0), pick(w.dice, is(input, 1), w.inPhase()))}
		raise.updates = []update{assign(placeB(me), number(1))}
		lower := branch{guard: w.perhapsAnd(is(placeB(me).read(), 1), 40, w.condition)}
		lower.updates = []update{assign(placeB(me), number(0))}
		if w.timed {
			raise.updates = append(raise.updates, stamp(placeSince(me), true))
			lower.updates = append(lower.updates, stamp(placeSince(me), false))
		}
		w.modules[0] = []branch{raise, lower}
	}
	for k := range w.phases {
		for range pick(w.dice, 1, 1, 1, 1, 2, 2, 0) {
			i := w.IntN(len(w.modules))
			w.modules[i] = append(w.modules[i], w.step(k))
		}
	}
	for i, branches := range w.modules {
		if len(branches) == 0 {
			w.modules[i] = []branch{w.step(w.IntN(w.phases))}
		}
	}
}

// step draws a branch for phase k, which mostly leads to the next.
func (w *drawing) step(k int) branch {
	b := branch{guard: w.perhapsAnd(is(phase, k), 50, w.condition)}
	next := number((k + 1) % w.phases)
	switch {
	case w.chance(20):
		next = number(w.IntN(w.phases))
	case w.chance(8):
		b.candidates = new(number(w.phases - 1))
		next = chosen
	}
	b.updates = []update{assign(placeP, next)}
	if b.candidates == nil {
		w.steps = append(w.steps, step{b.guard, compare(phase, "=", next)})
	}
	if w.chance(35) {
		b.updates = append(b.updates, assign(placeQ, pick(w.dice, number(0), number(1), minus(number(1), flag), input)))
	}
	if w.timed && w.chance(55) {
		mayClear := w.start.whole[clockAt] == undefined
		b.updates = append(b.updates, stamp(placeAt, !mayClear || w.chance(75)))
	}
	return b
}

func (w *drawing) drawDeadlines(haste int) {
	shared := w.moment()
	for k := range w.phases {
		if !w.chance(haste) {
			continue
		}
		when := is(phase, k)
		if w.chance(20) {
			when = pick(w.dice, and(when, w.flagged()), not(when), w.flagged())
		}
		// Deadlines with one bound take turns, or need several moves to be lifted.
		w.addDeadline(deadline{when: when, due: pick(w.dice, shared, w.moment())})
	}
	if w.locals && w.chance(70) {
		w.addDeadline(deadline{true, is(placeB(bound).read(), 1), w.after(placeSince(bound))})
	}
}

// addDeadline also offers the hint that the deadline is kept, which is false if it can lie in the past.
func (w *drawing) addDeadline(d deadline) {
	kept := implies(d.when, not(timeIs(">", d.due)))
	if d.forAgents {
		kept = everyAgent(kept)
	}
	if w.chance(70) {
		w.header = append(w.header, fmt.Sprintf("hint kept%d: %s", len(w.deadlines), kept.text))
	}
	w.deadlines = append(w.deadlines, d)
}

func (w *drawing) assumption() formula {
	switch {
	case w.chance(30):
		return implies(pick(w.dice, is(input, 0), is(input, 1), inM), w.aboutState())
	case !w.timed:
		return not(and(w.inPhase(), w.flagged()))
	case w.chance(40):
		return w.gap()
	}
	return implies(w.inPhase(), w.aboutTime())
}

// gap draws an assumption that excludes a point or an interval of time, which no delay can then cross.
func (w *drawing) gap() formula {
	m := w.moment()
	end := w.note(moment{m.clock, plus(m.span, span(1))})
	when := pick(w.dice, truth, truth, is(phase, 0), w.inPhase())
	w.pastGap = new(and(when, timeIs(">=", end)))
	return implies(when, pick(w.dice, timeIs("!=", m), or(timeIs("<=", m), timeIs(">=", end))))
}

// note records a moment, so that the regions are fine enough for it.
func (w *drawing) note(m moment) moment {
	w.moments = append(w.moments, m)
	return m
}

func (w *drawing) after(clock place) moment {
	return w.note(moment{clock, span(pick(w.dice, 0, 1, 1, 2, 2))})
}

func (w *drawing) moment() moment { return w.after(pick(w.dice, placeAt, placeAt, placeCT)) }

func (w *drawing) relation() string {
	return pick(w.dice, "<", "<=", "<=", "=", "!=", ">=", ">=", ">", ">")
}

func (w *drawing) inPhase() formula   { return is(phase, w.IntN(w.phases)) }
func (w *drawing) flagged() formula   { return is(flag, w.IntN(2)) }
func (w *drawing) aboutTime() formula { return timeIs(w.relation(), w.moment()) }

func (w *drawing) aboutState() formula {
	if w.timed && w.chance(65) {
		return w.aboutTime()
	}
	return pick(w.dice, w.flagged(), w.flagged(), w.inPhase(), not(w.inPhase()))
}

func (w *drawing) aboutMove() formula {
	k := w.IntN(w.phases)
	return pick(w.dice, changed, not(changed), inM, is(input, k%2), placeP.written(), placeQ.written(),
		placeP.writtenAs(k), is(placeP.primed(), k), compare(placeP.primed(), "!=", phase))
}

// condition draws a part of a guard.
func (w *drawing) condition() formula {
	if w.chance(25) {
		return is(input, w.IntN(2))
	}
	return w.aboutState()
}

func (w *drawing) perhapsAnd(f formula, percent int, more func() formula) formula {
	if w.chance(percent) {
		return and(f, more())
	}
	return f
}

// graphs explores each size, once all formulas are drawn. It returns nil if one is too large.
func (w *drawing) graphs() []*graph {
	var graphs []*graph
	for _, size := range w.sizes {
		g := explore(w.machine, instance{pool: size, steps: 1})
		if g == nil {
			return nil
		}
		graphs = append(graphs, g)
	}
	return graphs
}
