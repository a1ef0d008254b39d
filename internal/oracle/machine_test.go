package oracle

import (
	"fmt"
	"strings"
)

const largestPool = 2

// The slots of a content hold the functions p, q and b(M).
const (
	slotP = iota
	slotQ
	slotB
	slots = slotB + largestPool
)

type content [slots]int8

type state struct {
	content content
	region
}

// An instance fixes what a machine leaves open.
type instance struct {
	// pool is the size of the module M.
	pool int
	// steps is the number of steps of the clocks in one unit of time.
	steps      int
	parameters [2]int
}

// A move is what an agent picked, and what it did.
type move struct {
	agent, choice int
	// inputs are the values of the two externals.
	inputs [2]int
	// written has a bit for each slot, and after those for each clock, that the move updates.
	written uint
	// read is what the rules read on their way.
	read reads
}

// A machine has the module M, and perhaps a module N of one agent. Its agents are numbered in that order.
type machine struct {
	// header declares constants, externals and time stamps, and offers hints.
	header    []string
	functions []function
	// inputs has the largest value of each external. The least is 0.
	inputs [2]term
	// pool is the size of M as it is written, or "" if it is open.
	pool    string
	modules [][]branch
	// start is the clocks at time 0, and moments is all that CT is compared with.
	start   region
	moments []moment

	initially, assumptions []formula
	deadlines              []deadline
	fairness               []fairness
}

// A function has the type 0..top in each of its slots.
type function struct {
	name  string
	slots []int
	top   term
	// initial is nil if the first content is arbitrary.
	initial *term
}

// A branch is one arm of the conditional that makes up a module.
type branch struct {
	guard formula
	// candidates, if not nil, puts the updates inside a choose of v from 0 up to it.
	candidates *term
	updates    []update
}

type update struct {
	text  string
	apply func(*scope)
	reads reads
}

type deadline struct {
	forAgents bool
	when      formula
	due       moment
}

type fairness struct {
	name       string
	forAgents  bool
	premises   []formula
	conclusion formula
}

func assign(p place, t term) update {
	apply := func(s *scope) {
		s.next.content[p.index(s)] = int8(t.value(s))
		s.written |= 1 << p.index(s)
	}
	return update{p.text + " := " + t.text, apply, t.reads}
}

// stamp sets a time stamp to CT, or to undef.
func stamp(clock place, defined bool) update {
	text, whole := "CT", int8(0)
	if !defined {
		text, whole = "undef", undefined
	}
	apply := func(s *scope) {
		s.next.whole[clock.index(s)] = whole
		s.next.rank[clock.index(s)] = 0
		s.written |= 1 << (slots + clock.index(s))
	}
	return update{clock.text + " := " + text, apply, 0}
}

func (m *machine) String() string {
	var w strings.Builder
	for _, line := range m.header {
		fmt.Fprintln(&w, line)
	}
	for _, f := range m.functions {
		fmt.Fprintf(&w, "function %s : 0..%s", f.name, f.top.text)
		if f.initial != nil {
			fmt.Fprintf(&w, " = %s", f.initial.text)
		}
		fmt.Fprintln(&w)
	}
	for i, branches := range m.modules {
		fmt.Fprintf(&w, "module %s\n", []string{"M" + m.pool, "N[1]"}[i])
		keyword := "if"
		for _, b := range branches {
			fmt.Fprintf(&w, "  %s %s then %s\n", keyword, b.guard.text, b.body())
			keyword = "elseif"
		}
		fmt.Fprintln(&w, "  endif")
	}
	for i, f := range m.initially {
		fmt.Fprintf(&w, "initially I%d: %s\n", i, f.text)
	}
	for i, f := range m.assumptions {
		fmt.Fprintf(&w, "assume A%d: %s\n", i, f.text)
	}
	for i, d := range m.deadlines {
		fmt.Fprintf(&w, "deadline D%d%s when %s: CT <= %s\n", i, forAgents(d.forAgents), d.when.text, d.due)
	}
	for _, f := range m.fairness {
		fmt.Fprintf(&w, "fairness %s%s: %s\n", f.name, forAgents(f.forAgents), f)
	}
	return w.String()
}

func forAgents(present bool) string {
	if present {
		return " for x in M"
	}
	return ""
}

func (b branch) body() string {
	var texts []string
	for _, u := range b.updates {
		texts = append(texts, u.text)
	}
	body := strings.Join(texts, "  ")
	if b.candidates != nil {
		return fmt.Sprintf("choose v in 0..%s %s endchoose", b.candidates.text, body)
	}
	return body
}

func (f fairness) String() string {
	if len(f.premises) == 0 {
		return "often " + f.conclusion.text
	}
	var texts []string
	for _, p := range f.premises {
		texts = append(texts, "often "+p.text)
	}
	return fmt.Sprintf("if %s then often %s", strings.Join(texts, ", "), f.conclusion.text)
}
