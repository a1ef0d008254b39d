package transition

import (
	"sync"

	"github.com/blprove/blprove/internal/logic"
)

// Paths keeps the unrollings of one system, since each remembers its terms. It is safe for concurrent use.
type Paths struct {
	*System
	// Ranges returns the ranges that a path from any state starts within.
	Ranges func() Ranges

	mu    sync.Mutex
	known map[pathKey]*Path
}

type pathKey struct {
	initial bool
	// last is the step that is restricted to a case, or -1.
	last, which int
}

// NewPaths returns the paths of a system.
func NewPaths(s *System) *Paths {
	return &Paths{System: s, Ranges: sync.OnceValue(s.FindRanges), known: map[pathKey]*Path{}}
}

// Initial returns the path from an initial state.
func (ps *Paths) Initial() *Path { return ps.path(pathKey{initial: true, last: -1}) }

// Arbitrary returns the path from any state.
func (ps *Paths) Arbitrary() *Path { return ps.path(pathKey{last: -1}) }

// Ending returns the path from any state whose step k is of the case with some index.
func (ps *Paths) Ending(k, which int) *Path { return ps.path(pathKey{last: k, which: which}) }

func (ps *Paths) path(key pathKey) *Path {
	ps.mu.Lock()
	defer ps.mu.Unlock()
	if ps.known[key] != nil {
		return ps.known[key]
	}
	fixed := map[int]Case{}
	if key.last >= 0 {
		fixed[key.last] = ps.Cases[key.which]
	}
	if key.initial {
		ps.known[key] = ps.FromInit(fixed)
	} else {
		ps.known[key] = ps.FromAny(ps.Ranges(), fixed)
	}
	return ps.known[key]
}

// About returns the predicates of one place, as facts.
func About(place Place, predicates []Predicate) []logic.Fact {
	var facts []logic.Fact
	for _, p := range predicates {
		if p.Place == place {
			facts = append(facts, logic.Fact{Label: p.Name, Term: p.Term})
		}
	}
	return facts
}

// Conjuncts splits a conjunction. The result must not be modified.
func Conjuncts(t *logic.Term) []*logic.Term {
	if t.Op == logic.OpAnd {
		return t.Args
	}
	return []*logic.Term{t}
}
