package oracle

import (
	"fmt"
	"strconv"
)

// A scope is all that a term can read.
type scope struct {
	instance
	move
	now, next *state
	// bound is the value of the variable x of a claim, a deadline, a fairness or a quantifier.
	bound int
}

// A term is an integer term, as text and as a function. Agents are numbers too.
type term struct {
	text  string
	value func(*scope) int
	reads reads
}

// A formula is a Boolean term, as text and as a function.
type formula struct {
	text  string
	holds func(*scope) bool
	reads reads
}

// reads is a set of the parts of a move that a term mentions. It is empty for a term about states.
type reads uint8

const (
	readsInput reads = 1 << iota
	readsKey
	readsMove // Me, an event or a prime
)

var (
	truth  = formula{"true", func(*scope) bool { return true }, 0}
	me     = term{"Me", func(s *scope) int { return s.agent }, readsMove}
	bound  = term{"x", func(s *scope) int { return s.bound }, 0}
	chosen = term{"v", func(s *scope) int { return s.choice }, 0}

	changed = formula{"changed", func(s *scope) bool { return s.written != 0 }, readsMove}
	// inM says that the agent that moves is of the first module.
	inM = formula{"Me in M", func(s *scope) bool { return s.agent < s.pool }, readsMove}
)

func number(n int) term {
	return term{strconv.Itoa(n), func(*scope) int { return n }, 0}
}

func plus(a, b term) term {
	return term{"(" + a.text + " + " + b.text + ")", func(s *scope) int { return a.value(s) + b.value(s) }, a.reads | b.reads}
}

func minus(a, b term) term {
	return term{"(" + a.text + " - " + b.text + ")", func(s *scope) int { return a.value(s) - b.value(s) }, a.reads | b.reads}
}

func mod(a term, n int) term {
	return term{fmt.Sprintf("(%s mod %d)", a.text, n), func(s *scope) int { return a.value(s) % n }, a.reads}
}

func related(a int, op string, b int) bool {
	switch op {
	case "<":
		return a < b
	case "<=":
		return a <= b
	case "=":
		return a == b
	case "!=":
		return a != b
	case ">=":
		return a >= b
	case ">":
		return a > b
	}
	panic("no comparison " + op)
}

func compare(a term, op string, b term) formula {
	holds := func(s *scope) bool { return related(a.value(s), op, b.value(s)) }
	return formula{a.text + " " + op + " " + b.text, holds, a.reads | b.reads}
}

func is(a term, n int) formula { return compare(a, "=", number(n)) }

func not(f formula) formula {
	return formula{"(not " + f.text + ")", func(s *scope) bool { return !f.holds(s) }, f.reads}
}

func and(f, g formula) formula {
	return formula{"(" + f.text + " and " + g.text + ")", func(s *scope) bool { return f.holds(s) && g.holds(s) }, f.reads | g.reads}
}

func or(f, g formula) formula {
	return formula{"(" + f.text + " or " + g.text + ")", func(s *scope) bool { return f.holds(s) || g.holds(s) }, f.reads | g.reads}
}

func implies(f, g formula) formula {
	return formula{"(" + f.text + " implies " + g.text + ")", func(s *scope) bool { return !f.holds(s) || g.holds(s) }, f.reads | g.reads}
}

// everyAgent closes a formula over the agents x of the first module.
func everyAgent(f formula) formula {
	holds := func(s *scope) bool {
		inner := *s
		for inner.bound = range s.pool {
			if !f.holds(&inner) {
				return false
			}
		}
		return true
	}
	return formula{"(forall x in M: " + f.text + ")", holds, f.reads}
}

// A place is a location or a clock, which may depend on an agent.
type place struct {
	text  string
	index func(*scope) int
	reads reads
}

func global(name string, index int) place {
	return place{name, func(*scope) int { return index }, 0}
}

func local(name string, first int, agent term) place {
	return place{name + "(" + agent.text + ")", func(s *scope) int { return first + agent.value(s) }, agent.reads}
}

func (p place) read() term {
	return term{p.text, func(s *scope) int { return int(s.now.content[p.index(s)]) }, p.reads}
}

func (p place) written() formula {
	return formula{"(writes " + p.text + ")", func(s *scope) bool { return s.written&(1<<p.index(s)) != 0 }, readsMove}
}

func (p place) writtenAs(n int) formula {
	written := p.written()
	holds := func(s *scope) bool { return written.holds(s) && int(s.next.content[p.index(s)]) == n }
	return formula{fmt.Sprintf("(writes %s := %d)", p.text, n), holds, readsMove}
}

func (p place) primed() term {
	return term{p.text + "'", func(s *scope) int { return int(s.next.content[p.index(s)]) }, readsMove}
}

// A moment is a time stamp plus a span, or for the clock CT the span alone.
type moment struct {
	clock place
	span  term
}

// span is a whole number of time units. Its value is in the steps of the instance.
func span(n int) term {
	return term{strconv.Itoa(n), func(s *scope) int { return n * s.steps }, 0}
}

func (m moment) String() string {
	if m.clock.text == "CT" {
		return m.span.text
	}
	return m.clock.text + " + " + m.span.text
}

func (m moment) defined(s *scope) bool { return s.now.whole[m.clock.index(s)] != undefined }

// timeIs compares CT with a moment.
func timeIs(op string, m moment) formula {
	holds := func(s *scope) bool {
		if !m.defined(s) {
			return op == "!="
		}
		return related(s.now.doubled(m.clock.index(s)), op, 2*m.span.value(s))
	}
	return formula{fmt.Sprintf("CT %s %s", op, m), holds, m.clock.reads}
}
