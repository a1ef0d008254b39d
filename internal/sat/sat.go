// Package sat is an incremental SAT solver for many small queries. It is not trusted: only searches use it.
//
// It learns clauses from conflicts as MiniSat does (Eén and Sörensson), and decides by moving variables to the
// front of a queue (Biere and Fröhlich). The queue costs nothing in a query without conflicts, and lets a
// caller say which model it would like.
package sat

import "slices"

// A Lit is a variable or its negation.
type Lit int32

// Not negates a literal.
func (l Lit) Not() Lit { return l ^ 1 }

func (l Lit) variable() variable { return variable(l >> 1) }

type variable int32

// A Result is an answer. The zero Result is Unknown.
type Result uint8

// The answers.
const (
	Unknown Result = iota
	Sat
	Unsat
)

// The values of a literal.
const (
	unset int8 = 0
	yes   int8 = 1
	no    int8 = -1
)

// A Solver holds clauses. It is not safe for concurrent use.
type Solver struct {
	// spend is told of the work, in visits of a clause. It may block, or panic to end a query for good.
	spend  func(visits int)
	visits int

	store
	queue
	// values is indexed by literal, and the other three by variable.
	values  []int8
	levels  []int32
	reasons []clause
	seen    []bool

	trail []Lit
	// starts has the length of the trail before each decision, and head counts the literals that were propagated.
	starts []int
	head   int
	// refuted is set once the clauses have no model, whatever is assumed.
	refuted bool

	core     []Lit
	learnt   []Lit
	analysed []variable
}

// New returns a solver without clauses.
func New(spend func(visits int)) *Solver {
	return &Solver{spend: spend, store: newStore(), queue: queue{first: none, last: none, next: none}}
}

// Fresh returns the positive literal of a new variable, which is first tried as false.
func (s *Solver) Fresh() Lit {
	v := variable(len(s.levels))
	s.values = append(s.values, unset, unset)
	s.levels = append(s.levels, 0)
	s.reasons = append(s.reasons, noClause)
	s.seen = append(s.seen, false)
	s.watches = append(s.watches, nil, nil)
	s.enrol(v)
	return Lit(v << 1)
}

// Add adds a clause, and forgets the model.
func (s *Solver) Add(lits ...Lit) {
	s.backtrack(0)
	open := s.learnt[:0]
	for _, l := range lits {
		switch {
		case s.values[l] == yes || slices.Contains(open, l.Not()):
			return
		case s.values[l] == unset && !slices.Contains(open, l):
			open = append(open, l)
		}
	}
	s.learnt = open
	s.visits += len(lits)
	switch len(open) {
	case 0:
		s.refuted = true
	case 1:
		s.assign(open[0], noClause)
	default:
		s.attach(open, 0)
	}
}

// Prefer makes l the next decision, until conflicts say otherwise. It forgets the model.
func (s *Solver) Prefer(l Lit) {
	s.backtrack(0)
	s.phases[l.variable()] = l
	s.promote(l.variable())
	s.next = l.variable()
}

// Value returns the truth of a literal, after Sat.
func (s *Solver) Value(l Lit) bool { return s.values[l] == yes }

// Core returns, after Unsat, assumptions that are enough for it.
func (s *Solver) Core() []Lit { return s.core }

// Solve looks for a model in which the assumptions hold. It gives up after so many conflicts, unless that is 0.
func (s *Solver) Solve(assumptions []Lit, conflicts int) Result {
	const firstRestart = 64
	s.backtrack(0)
	s.core = nil
	for round, met := 1, 0; ; round++ {
		allowed := firstRestart * luby(round)
		result := s.search(assumptions, allowed)
		s.spend(s.visits)
		s.visits = 0
		met += allowed
		if result != Unknown || conflicts > 0 && met >= conflicts {
			return result
		}
		// Deciding the assumptions again would give the same trail.
		s.backtrack(min(len(assumptions), len(s.starts)))
		if s.crowded() {
			s.backtrack(0)
			s.reduce()
		}
	}
}

// luby returns the term at a position from 1 of the sequence 1 1 2 1 1 2 4 ...
func luby(position int) int {
	size := 1
	for size < position {
		size = 2*size + 1
	}
	if size == position {
		return (size + 1) / 2
	}
	return luby(position - size/2)
}

func (s *Solver) search(assumptions []Lit, conflicts int) Result {
	for !s.refuted {
		conflict := s.propagate()
		switch {
		case conflict != noClause && len(s.starts) == 0:
			s.refuted = true
		case conflict != noClause:
			s.learn(conflict)
			conflicts--
		case conflicts <= 0:
			return Unknown
		case len(s.starts) < len(assumptions):
			l := assumptions[len(s.starts)]
			if s.values[l] == no {
				s.blame(l)
				return Unsat
			}
			s.decide(l)
		case len(s.trail) == len(s.levels):
			return Sat
		default:
			s.decide(s.pick(s.values))
		}
	}
	return Unsat
}

// decide opens a level, also for a literal that holds already: each assumption has its own.
func (s *Solver) decide(l Lit) {
	s.starts = append(s.starts, len(s.trail))
	if s.values[l] == unset {
		s.assign(l, noClause)
	}
}

func (s *Solver) assign(l Lit, reason clause) {
	s.values[l], s.values[l.Not()] = yes, no
	s.levels[l.variable()] = int32(len(s.starts))
	s.reasons[l.variable()] = reason
	s.trail = append(s.trail, l)
}

func (s *Solver) backtrack(level int) {
	if len(s.starts) <= level {
		return
	}
	from := s.starts[level]
	for _, l := range s.trail[from:] {
		s.values[l], s.values[l.Not()] = unset, unset
		s.release(l)
	}
	s.trail, s.starts, s.head = s.trail[:from], s.starts[:level], from
}

// propagate assigns what the clauses force, and returns one that is false, if there is one.
func (s *Solver) propagate() clause {
	for s.head < len(s.trail) {
		falsified := s.trail[s.head].Not()
		s.head++
		conflict := s.visit(falsified)
		if conflict != noClause {
			return conflict
		}
	}
	return noClause
}

// visit finds other watches for the clauses that watch a false literal.
func (s *Solver) visit(falsified Lit) clause {
	watches, values := s.watches[falsified], s.values
	s.visits += len(watches) + 1
	kept := 0
	for i, w := range watches {
		if values[w.blocker] != yes && !w.binary {
			var moved bool
			w.blocker, moved = s.rewatch(w.clause, falsified)
			if moved {
				continue
			}
		}
		watches[kept] = w
		kept++
		switch values[w.blocker] {
		case unset:
			s.assign(w.blocker, w.clause)
		case no:
			s.watches[falsified] = append(watches[:kept], watches[i+1:]...)
			return w.clause
		}
	}
	s.watches[falsified] = watches[:kept]
	return noClause
}

// rewatch returns the other watched literal of a clause, and whether a third has taken the place of the false one.
func (s *Solver) rewatch(c clause, falsified Lit) (other Lit, moved bool) {
	lits := s.literals(c)
	other = lits[0] ^ lits[1] ^ falsified
	if s.values[other] == yes {
		return other, false
	}
	for i := 2; i < len(lits); i++ {
		l := lits[i]
		if s.values[l] != no {
			lits[0], lits[1], lits[i] = other, l, falsified
			s.watches[l] = append(s.watches[l], watch{clause: c, blocker: other})
			return other, true
		}
	}
	return other, false
}
