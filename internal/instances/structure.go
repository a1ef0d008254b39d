package instances

import (
	"slices"

	"github.com/blprove/blprove/internal/logic"
)

// A table holds the values of a function, by a hash of its arguments. A relation is false where it has none.
type table map[uint64]value

func key(args []*node, of func(*node) value) uint64 {
	var h uint64
	for _, a := range args {
		h = (h + uint64(of(a)) + 1) * 0x9e3779b97f4a7c15
		h ^= h >> 29
	}
	return h
}

// A universe is the elements of one sort in the structure.
type universe struct {
	sort     *logic.Sort
	elements []element
	// spare gives an element to a universe that would have none.
	spare *node
}

// An element is a value with the shallowest term that has it.
type element struct {
	value value
	term  *node
}

func (u *universe) index(v value) int {
	return slices.IndexFunc(u.elements, func(e element) bool { return e.value == v })
}

// solved returns the value of a closed term in the solver's model.
func (s *Search) solved(n *node) value {
	switch {
	case n.Op == logic.OpApply || n.Op == logic.OpConstruct || n.Op == logic.OpForall:
		return s.model[n.watch]
	case n.solved.time != s.models:
		n.solved = memo{compute(n, s.solved), s.models}
	}
	return n.solved.value
}

// build makes the structure for the solver's model. Every instance at its elements holds in it, unless a universal
// inside has another truth than the solver gave it.
func (s *Search) build() {
	s.relevant = nil
	for _, t := range s.tables {
		clear(t)
	}
	for _, u := range s.universes {
		u.elements = nil
	}
	for _, n := range s.applications {
		n.table[key(n.args, s.solved)] = s.solved(n)
	}
	for _, f := range s.formulas {
		s.justify(f)
	}
	for _, u := range s.universes {
		if u.elements == nil {
			s.justify(u.spare)
		}
	}
	for before := -1; before != s.changes && !s.exhausted(); {
		before = s.changes
		s.passes++
		s.extend()
	}
}

// extend adds the values of functions at the elements, and what the instances at them call for.
func (s *Search) extend() {
	for _, n := range s.applications {
		if n.justified != s.models && s.present(n.args) {
			s.justify(n)
		}
	}
	for i := 0; i < len(s.relevant); i++ {
		universal := s.relevant[i]
		if s.solved(universal) == 0 {
			continue
		}
		for _, in := range universal.instances {
			if in.formula.justified != s.models && s.present(in.terms) && !s.holdsAt(universal, in.terms) {
				s.justify(in.formula)
			}
		}
	}
}

// present reports whether the values of some closed terms are in the structure.
func (s *Search) present(terms []*node) bool {
	s.steps += len(terms)
	return !slices.ContainsFunc(terms, func(t *node) bool { return t.universe != nil && t.universe.index(s.solved(t)) < 0 })
}

func (s *Search) holdsAt(universal *node, terms []*node) bool {
	for i, v := range universal.vars() {
		v.bound = s.solved(terms[i])
	}
	return s.evaluate(universal.body()) == 1
}

// justify adds what gives a closed term the value that it has in the solver's model.
func (s *Search) justify(n *node) {
	if n.justified == s.models {
		return
	}
	n.justified = s.models
	s.changes++
	v, args := s.solved(n), n.args
	switch {
	case n.Op == logic.OpForall:
		s.justifyUniversal(n)
		return
	case n.Op == logic.OpIte:
		args = []*node{args[0], args[2-s.solved(args[0])]}
	case n.Op == logic.OpAnd && v == 0, n.Op == logic.OpOr && v == 1:
		args = []*node{s.cheapest(args, v)}
	case n.table != nil:
		n.table[key(args, s.solved)] = v
	}
	for _, a := range args {
		s.justify(a)
	}
	if n.universe != nil {
		n.universe.admit(element{v, n})
	}
}

func (u *universe) admit(e element) {
	switch i := u.index(e.value); {
	case i < 0:
		u.elements = append(u.elements, e)
	case e.term.depth < u.elements[i].term.depth:
		u.elements[i] = e
	}
}

func (s *Search) justifyUniversal(n *node) {
	s.relevant = append(s.relevant, n)
	s.admitTerms(n.body(), map[*node]bool{})
	if s.solved(n) == 0 && n.witness != nil {
		s.justify(n.witness)
	}
}

// admitTerms makes elements of the closed terms in a formula.
func (s *Search) admitTerms(n *node, seen map[*node]bool) {
	if seen[n] {
		return
	}
	seen[n] = true
	if n.universe != nil && n.Closed() {
		s.justify(n)
		return
	}
	for _, a := range n.args {
		s.admitTerms(a, seen)
	}
}

// cheapest returns, of the formulas with some value, the one that is likely to add least.
func (s *Search) cheapest(formulas []*node, v value) *node {
	var best *node
	for _, f := range formulas {
		if s.solved(f) == v && (best == nil || s.cost(f) < s.cost(best)) {
			best = f
		}
	}
	return best
}

func (s *Search) cost(f *node) int {
	switch {
	case f.justified == s.models:
		return 0
	case f.Op == logic.OpNot:
		return s.cost(f.args[0])
	case f.Quantified:
		return 3
	case f.Op == logic.OpEq || f.Op == logic.OpLe || f.Op == logic.OpApply && s.solved(f) == 0:
		return 1
	}
	return 2
}
