package sat

import (
	"cmp"
	"slices"
)

// A clause is a place in the arena, which holds its length, its glue and its literals. The first two are watched.
type clause int32

const noClause clause = -1

const header = 2

// A watch tells a literal of a clause that it is in. If the blocker holds, so does the clause.
type watch struct {
	clause  clause
	blocker Lit
	binary  bool
}

type store struct {
	arena   []Lit
	watches [][]watch
	// forgettable counts the learnt clauses that reduce may drop, and room how many there may be.
	forgettable, room int
}

func newStore() store { return store{room: 4000} }

// keptGlue is the most decision levels in a learnt clause that is kept for good. A given clause has glue 0.
const keptGlue = 2

func (st *store) literals(c clause) []Lit {
	return st.arena[c+header : c+header+clause(st.arena[c])]
}

func (st *store) glue(c clause) int { return int(st.arena[c+1]) }

func (st *store) attach(lits []Lit, glue int) clause {
	c := clause(len(st.arena))
	st.arena = append(st.arena, Lit(len(lits)), Lit(glue))
	st.arena = append(st.arena, lits...)
	st.watches[lits[0]] = append(st.watches[lits[0]], watch{c, lits[1], len(lits) == 2})
	st.watches[lits[1]] = append(st.watches[lits[1]], watch{c, lits[0], len(lits) == 2})
	if glue > keptGlue {
		st.forgettable++
	}
	return c
}

func (st *store) crowded() bool { return st.forgettable > st.room }

// reduce drops the worse half of the learnt clauses. No decision may be in force, so no reason is read again.
func (st *store) reduce() {
	old := store{arena: st.arena}
	var kept, doubtful []clause
	for c := clause(0); int(c) < len(old.arena); c += header + clause(old.arena[c]) {
		if old.glue(c) > keptGlue {
			doubtful = append(doubtful, c)
		} else {
			kept = append(kept, c)
		}
	}
	slices.SortFunc(doubtful, func(a, b clause) int { return cmp.Or(old.glue(a)-old.glue(b), int(b-a)) })
	kept = append(kept, doubtful[:len(doubtful)/2]...)
	st.arena, st.forgettable = make([]Lit, 0, len(old.arena)), 0
	st.room += st.room / 10
	for l := range st.watches {
		st.watches[l] = st.watches[l][:0]
	}
	for _, c := range kept {
		st.attach(old.literals(c), old.glue(c))
	}
}
