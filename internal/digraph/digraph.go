// Package digraph finds the cycles of a directed graph, and those among them that are fair.
//
// A graph is a list of edges of any type, with a function that gives the numbers of their ends. A component is
// a largest set of edges that one cycle can go through; Tarjan's depth-first search finds them.
//
// Fairness is a list of Streett pairs. A cycle through all edges of a component is fair unless it breaks a pair,
// by meeting each premise and never the conclusion. No smaller cycle meets that conclusion either, so a fair one
// has to avoid some premise. The search therefore goes on, for each premise, in what is left of the component
// without the edges that meet it (Emerson and Lei). The pair cannot be broken there again, so the search ends.
package digraph

import (
	"iter"
	"slices"
)

// Ends gives the vertices that an edge leaves and enters. An edge to a vertex that no edge leaves is on no cycle.
type Ends[E any] func(E) (from, to int)

// Components groups the edges that lie on cycles. Groups and their edges come in the order of the list.
func Components[E any](edges []E, ends Ends[E]) [][]E {
	s := newSearch(edges, ends)
	var groups [][]E
	for i, a := range s.arcs {
		if s.vertices[a.from].index == 0 {
			s.visit(a.from)
		}
		root := s.vertices[a.from].root
		if a.to == none || s.vertices[a.to].root != root {
			continue
		}
		if s.vertices[root].group == none {
			s.vertices[root].group = int32(len(groups))
			groups = append(groups, nil)
		}
		group := s.vertices[root].group
		groups[group] = append(groups[group], edges[i])
	}
	return groups
}

const none = -1

type vertex struct {
	// untried is the first arc from here that the search has not followed.
	untried int32
	// index counts from 1 in the order of the visits. Low is the least index on the stack that is known to be reachable.
	index, low int32
	// root is the first vertex of the component, once that is complete. A root has the number of its group.
	root, group int32
}

// An arc is an edge between vertices that are numbered without gaps. Sibling is the next arc from the same vertex.
type arc struct{ from, to, sibling int32 }

type search struct {
	vertices []vertex
	arcs     []arc
	visits   int32
	// stack holds the visited vertices whose components are not complete.
	stack []int32
}

func newSearch[E any](edges []E, ends Ends[E]) *search {
	s := &search{arcs: make([]arc, len(edges))}
	numbers := map[int]int32{}
	for i, e := range edges {
		from, _ := ends(e)
		v, known := numbers[from]
		if !known {
			v = int32(len(s.vertices))
			numbers[from] = v
			s.vertices = append(s.vertices, vertex{untried: none, root: none, group: none})
		}
		s.arcs[i] = arc{from: v, to: none, sibling: s.vertices[v].untried}
		s.vertices[v].untried = int32(i)
	}
	for i, e := range edges {
		_, to := ends(e)
		if v, known := numbers[to]; known {
			s.arcs[i].to = v
		}
	}
	return s
}

// visit completes the components that a vertex reaches. It keeps its own path, since that can be very long.
func (s *search) visit(start int32) {
	path := []int32{start}
	for len(path) > 0 {
		here := path[len(path)-1]
		v := &s.vertices[here]
		if v.index == 0 {
			s.visits++
			v.index, v.low = s.visits, s.visits
			s.stack = append(s.stack, here)
		}
		if v.untried == none {
			path = path[:len(path)-1]
			s.leave(here)
			continue
		}
		a := s.arcs[v.untried]
		if a.to != none && s.vertices[a.to].index == 0 {
			path = append(path, a.to) // the arc is looked at again on the way back
			continue
		}
		if a.to != none && s.vertices[a.to].root == none {
			v.low = min(v.low, s.vertices[a.to].low)
		}
		v.untried = a.sibling
	}
}

// leave takes a component off the stack, if the vertex is its root.
func (s *search) leave(here int32) {
	v := &s.vertices[here]
	for v.low == v.index && v.root == none {
		top := s.stack[len(s.stack)-1]
		s.stack = s.stack[:len(s.stack)-1]
		s.vertices[top].root = here
	}
}

// A Pair is met by a cycle that has an edge that meets Then, or no edge that meets some premise in If.
type Pair[E any] struct {
	If   []func(E) bool
	Then func(E) bool
}

// BrokenBy reports whether repeating all of some edges for ever breaks the pair.
func (p Pair[E]) BrokenBy(edges []E) bool {
	if slices.ContainsFunc(edges, p.Then) {
		return false
	}
	for _, premise := range p.If {
		if !slices.ContainsFunc(edges, premise) {
			return false
		}
	}
	return true
}

// Fair yields sets of edges such that a cycle through all of one breaks no pair. Every fair cycle lies in one of them.
func Fair[E any](edges []E, ends Ends[E], pairs []Pair[E]) iter.Seq[[]E] {
	return func(yield func([]E) bool) { fair(edges, ends, pairs, yield) }
}

func fair[E any](edges []E, ends Ends[E], pairs []Pair[E], yield func([]E) bool) (more bool) {
	for _, component := range Components(edges, ends) {
		broken := slices.IndexFunc(pairs, func(p Pair[E]) bool { return p.BrokenBy(component) })
		if broken < 0 {
			if !yield(component) {
				return false
			}
			continue
		}
		for _, premise := range pairs[broken].If {
			rest := slices.DeleteFunc(slices.Clone(component), premise)
			if !fair(rest, ends, pairs, yield) {
				return false
			}
		}
	}
	return true
}
