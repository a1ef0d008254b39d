package sat

import (
	"cmp"
	"slices"
)

// learn adds the clause of the first unique implication point of a conflict, and goes back to where it forces a literal.
func (s *Solver) learn(conflict clause) {
	s.resolve(conflict)
	lits := s.learnt[:1]
	for _, l := range s.learnt[1:] {
		if !s.redundant(l.variable()) {
			lits = append(lits, l)
		}
	}
	slices.SortFunc(s.analysed, func(a, b variable) int { return cmp.Compare(s.links[a].stamp, s.links[b].stamp) })
	for _, v := range s.analysed {
		s.seen[v] = false
		s.promote(v)
	}
	s.next = s.last
	s.visits += 8 * len(s.analysed)
	if len(lits) == 1 {
		s.backtrack(0)
		s.assign(lits[0], noClause)
		return
	}
	slices.SortFunc(lits[1:], func(a, b Lit) int { return cmp.Compare(s.levels[b.variable()], s.levels[a.variable()]) })
	glue := 0
	for i := 1; i < len(lits); i++ {
		if s.levels[lits[i].variable()] != s.levels[lits[i-1].variable()] {
			glue++
		}
	}
	s.backtrack(int(s.levels[lits[1].variable()]))
	s.assign(lits[0], s.attach(lits, glue))
}

// resolve leaves the clause in learnt, with the literal of the last level first, and marks all that it has met.
func (s *Solver) resolve(c clause) {
	level := int32(len(s.starts))
	s.learnt, s.analysed = append(s.learnt[:0], 0), s.analysed[:0]
	for open, place := 0, len(s.trail); ; {
		for _, l := range s.literals(c) {
			v := l.variable()
			if s.seen[v] || s.levels[v] == 0 {
				continue
			}
			s.seen[v] = true
			s.analysed = append(s.analysed, v)
			if s.levels[v] == level {
				open++
			} else {
				s.learnt = append(s.learnt, l)
			}
		}
		place--
		for !s.seen[s.trail[place].variable()] {
			place--
		}
		open--
		if open == 0 {
			s.learnt[0] = s.trail[place].Not()
			return
		}
		c = s.reasons[s.trail[place].variable()]
	}
}

// redundant reports whether the other literals of the learnt clause force that of a variable.
func (s *Solver) redundant(v variable) bool {
	if s.reasons[v] == noClause {
		return false
	}
	for _, l := range s.literals(s.reasons[v]) {
		if !s.seen[l.variable()] && s.levels[l.variable()] > 0 {
			return false
		}
	}
	return true
}

// blame makes the core of an assumption that is false: it, and the earlier ones that force that.
func (s *Solver) blame(failed Lit) {
	s.core = []Lit{failed}
	if s.levels[failed.variable()] == 0 {
		return
	}
	s.seen[failed.variable()] = true
	for _, l := range slices.Backward(s.trail[s.starts[0]:]) {
		v := l.variable()
		switch {
		case !s.seen[v]:
		case s.reasons[v] == noClause:
			s.core = append(s.core, l)
		default:
			for _, cause := range s.literals(s.reasons[v]) {
				s.seen[cause.variable()] = s.levels[cause.variable()] > 0
			}
		}
		s.seen[v] = false
	}
}
