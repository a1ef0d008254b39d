package oracle

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestLeadsTo(t *testing.T) {
	const candidates, mostOfEachTruth = 48, 7
	run(t, 600, func(s *trial, d dice) {
		w := drawMachine(d, d.chance(80), 45)
		w.drawFairness()
		var claims []*leadsTo
		for range candidates {
			claims = append(claims, w.leadsTo(claims))
		}
		graphs := w.graphs()
		if graphs == nil {
			return
		}
		var demands [][]demand
		for _, g := range graphs {
			demands = append(demands, g.demands())
		}
		// Without a fair run every claim is true, so few such machines are kept.
		if (&leadsTo{start: truth, goal: not(truth)}).holds(graphs, demands) && d.chance(90) {
			return
		}

		text := w.String()
		facts := map[string]fact{"builtin.timelock": noTimelock(graphs)}
		taken := map[bool]int{}
		var add func(c *leadsTo)
		add = func(c *leadsTo) {
			if _, added := facts[c.id]; added {
				return
			}
			for _, used := range c.uses {
				add(used)
			}
			holds := c.holds(graphs, demands)
			facts[c.id] = fact{"leadsto", holds}
			taken[holds]++
			text += c.String()
		}
		for _, c := range claims {
			if len(facts) <= mostOfEachTruth && c.turnsOnDelays(graphs, demands) {
				add(c)
			}
		}
		for _, c := range slices.Backward(claims) {
			if taken[c.holds(graphs, demands)] < mostOfEachTruth && (c.starts(graphs[0]) || d.chance(15)) {
				add(c)
			}
		}
		s.prove(d, 2*time.Second, map[string]string{mainFile: text}, facts)
	})
}

type leadsTo struct {
	id string
	// domain is the type of the variable x: "M", a range from 0 with so many values, or "" if there is no x.
	domain      string
	values      int
	start, goal formula
	guides      string
	uses        []*leadsTo
}

func (c *leadsTo) String() string {
	text := "claim " + c.id
	if len(c.uses) > 0 {
		var ids []string
		for _, used := range c.uses {
			ids = append(ids, used.id)
		}
		text += " uses " + strings.Join(ids, ", ")
	}
	if c.domain != "" {
		text += " for x in " + c.domain
	}
	return fmt.Sprintf("%s when %s leadsto %s%s\n", text, c.start.text, c.goal.text, c.guides)
}

func (c *leadsTo) starts(g *graph) bool {
	return g.reaches(c.start) || slices.Contains(g.onMoves(c.start, 0), true)
}

func (c *leadsTo) holds(graphs []*graph, demands [][]demand) bool {
	for i, g := range graphs {
		values := max(c.values, 1)
		if c.domain == "M" {
			values = g.instance.pool
		}
		for x := range values {
			if g.hasFairCycle(g.pending(c.start, c.goal, x), demands[i]) {
				return false
			}
		}
	}
	return true
}

// turnsOnDelays reports whether the claim would change its truth if it were asked only at the instants of moves.
func (c *leadsTo) turnsOnDelays(graphs []*graph, demands [][]demand) bool {
	atMoves := *c
	atMoves.start.reads |= readsMove
	atMoves.goal.reads |= readsMove
	return c.holds(graphs, demands) != atMoves.holds(graphs, demands)
}

func (w *drawing) drawFairness() {
	add := func(f fairness) {
		f.name = fmt.Sprintf("F%d", len(w.fairness))
		if w.chance(20) {
			f.name = "F0"
		}
		w.fairness = append(w.fairness, f)
	}
	moves := compare(me, "=", bound)
	if w.chance(65) {
		add(fairness{forAgents: true, conclusion: w.perhapsAnd(moves, 30, w.condition)})
	}
	if len(w.modules) > 1 && w.chance(65) {
		add(fairness{conclusion: w.perhapsAnd(not(inM), 30, w.condition)})
	}
	for range w.IntN(3) {
		enabled := w.perhapsAnd(w.inPhase(), 30, w.aboutState)
		taken := pick(w.dice, placeP.written(), and(enabled, placeP.written()), and(enabled, w.aboutMove()), w.aboutMove())
		add(pick(w.dice,
			fairness{conclusion: or(not(enabled), taken)},
			fairness{conclusion: or(not(enabled), taken)},
			fairness{conclusion: w.aboutState()},
			fairness{premises: []formula{enabled}, conclusion: taken},
			fairness{premises: []formula{enabled}, conclusion: taken},
			fairness{premises: []formula{enabled, w.condition()}, conclusion: taken},
			fairness{forAgents: true, premises: []formula{enabled}, conclusion: and(enabled, moves)},
		))
	}
}

// leadsTo draws a claim that a phase is left, or one that joins two earlier claims, and disturbs it a little.
func (w *drawing) leadsTo(earlier []*leadsTo) *leadsTo {
	c := &leadsTo{id: fmt.Sprintf("c%d", len(earlier))}
	k := w.IntN(w.phases)
	next := (k + 1) % w.phases
	c.start = is(phase, k)
	c.goal = pick(w.dice, not(c.start), not(c.start), is(phase, next), is(phase, next), w.inPhase(),
		placeP.written(), placeP.writtenAs(next), is(placeP.primed(), next))
	switch {
	case len(w.steps) > 0 && w.chance(25):
		b := pick(w.dice, w.steps...)
		c.start = b.guard
		c.goal = pick(w.dice, b.effect, b.effect, placeP.written())
	case w.locals && w.chance(40):
		c.domain = "M"
		c.start = is(placeB(bound).read(), 1)
		c.goal = pick(w.dice, not(c.start), placeB(bound).writtenAs(0), compare(me, "=", bound))
	case w.chance(10):
		c.domain, c.values = fmt.Sprintf("0..%d", next), next+1
		c.start = compare(phase, "=", bound)
		c.goal = pick(w.dice, not(c.start), compare(phase, ">", bound), placeP.written())
	case w.chance(7):
		c.domain = "M"
		c.goal = pick(w.dice, or(c.goal, compare(me, "=", bound)), and(c.goal, compare(me, "=", bound)))
	case w.timed && w.chance(12):
		c.goal = w.aboutTime()
	}
	if len(earlier) > 0 && w.chance(25) {
		c.uses = slices.Compact([]*leadsTo{pick(w.dice, earlier...), pick(w.dice, earlier...)})
		first, last := c.uses[0], c.uses[len(c.uses)-1]
		if last.domain == "" || last.domain == first.domain {
			c.domain, c.values = first.domain, first.values
			c.start = first.start
			c.goal = pick(w.dice, first.goal, last.goal)
		}
	}
	kept := c.start
	if w.chance(75) {
		w.disturb(c, k)
	}
	c.guides = w.guides(c, kept)
	return c
}

func (w *drawing) disturb(c *leadsTo, k int) {
	switch {
	case w.chance(35):
		c.start = and(c.start, w.aboutState())
	case w.chance(15):
		c.start = pick(w.dice, and(c.start, w.aboutMove()), placeP.writtenAs(k))
	case w.timed && w.chance(25):
		c.start = and(c.start, w.fleeting())
	}
	switch {
	case w.chance(15):
		c.goal = and(c.goal, w.aboutState())
	case w.chance(15):
		c.goal = or(c.goal, pick(w.dice, w.aboutState(), w.aboutMove()))
	case w.timed && w.chance(25):
		c.goal = pick(w.dice, and, or)(c.goal, w.fleeting())
	}
}

// fleeting draws a formula that is true only at time 0, right after a move, or inside a delay.
func (w *drawing) fleeting() formula {
	m := w.moment()
	end := w.note(moment{m.clock, plus(m.span, span(1))})
	return pick(w.dice, timeIs("=", moment{m.clock, span(0)}), timeIs("=", m), and(timeIs(">", m), timeIs("<", end)))
}

// guides draws a while and a by that may or may not be right. Kept is a formula that is likely to hold until the goal.
func (w *drawing) guides(c *leadsTo, kept formula) string {
	var text string
	switch {
	case kept.reads == 0 && kept.text != c.start.text && w.chance(70):
		text = " while " + kept.text
	case w.chance(25):
		text = " while " + pick(w.dice, truth, w.aboutState(), or(w.inPhase(), w.inPhase()), not(w.inPhase())).text
	}
	var by []string
	for _, d := range w.deadlines {
		if (!d.forAgents || c.domain == "M") && d.due.clock.text != "CT" && w.chance(60) {
			by = append(by, d.due.String())
		}
	}
	if w.timed && w.chance(50) {
		by = append(by, pick(w.dice, "at + 2", "at + 3", "at", "7/2", "1/2", "CT + 1"))
	}
	for range pick(w.dice, 0, 0, 1, 1, 2) {
		by = append(by, pick(w.dice, w.inPhase().text, w.aboutState().text, "q = 1", "3 - p", "3 - p", "p", "q", "0 - p"))
	}
	if len(by) > 0 {
		text += " by " + strings.Join(slices.Compact(by), ", ")
	}
	return text
}
