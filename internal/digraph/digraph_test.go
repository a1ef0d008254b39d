package digraph

import (
	"math/rand/v2"
	"slices"
	"testing"
)

type edge struct{ id, from, to int }

func ends(e edge) (from, to int) { return e.from, e.to }

// isCycle reports whether one cycle can go through all of some edges.
func isCycle(edges []edge) bool {
	for _, start := range edges {
		reached := map[int]bool{start.to: true}
		for range edges {
			for _, e := range edges {
				reached[e.to] = reached[e.to] || reached[e.from]
			}
		}
		if slices.ContainsFunc(edges, func(e edge) bool { return !reached[e.from] }) {
			return false
		}
	}
	return len(edges) > 0
}

func maskOf(edges []edge) (mask int) {
	for _, e := range edges {
		mask |= 1 << e.id
	}
	return mask
}

// On small graphs every set of edges is tried. Without pairs, Fair is Components.
func TestFairAgainstAllSetsOfEdges(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		edges := make([]edge, 1+r.IntN(8))
		for i := range edges {
			edges[i] = edge{i, 10 * r.IntN(4), 10 * r.IntN(5)}
		}
		some := func() (int, func(edge) bool) {
			mask := r.IntN(256) & r.IntN(256)
			return mask, func(e edge) bool { return mask>>e.id&1 == 1 }
		}
		pairs := make([]Pair[edge], r.IntN(3))
		masks := make([][]int, len(pairs)) // the conclusion, and then the premises
		for i := range pairs {
			mask, test := some()
			masks[i], pairs[i].Then = []int{mask}, test
			for range r.IntN(3) {
				mask, test = some()
				masks[i] = append(masks[i], mask)
				pairs[i].If = append(pairs[i].If, test)
			}
		}
		var found []int
		for component := range Fair(edges, ends, pairs) {
			found = append(found, maskOf(component))
		}
		for set := range 1 << len(edges) {
			fair := isCycle(slices.DeleteFunc(slices.Clone(edges), func(e edge) bool { return set>>e.id&1 == 0 }))
			for _, m := range masks {
				fair = fair && (set&m[0] != 0 || slices.ContainsFunc(m[1:], func(premise int) bool { return set&premise == 0 }))
			}
			covered := slices.ContainsFunc(found, func(component int) bool { return set&^component == 0 })
			if fair && !covered || !fair && slices.Contains(found, set) {
				t.Fatalf("in %v with the pairs %b, that %b is a fair cycle is %v, and Fair yields %b", edges, masks, set, fair, found)
			}
		}
	}
}

func TestALongCycle(t *testing.T) {
	const length = 200_000
	edges := make([]edge, length)
	for i := range edges {
		edges[i] = edge{from: i, to: (i + 1) % length}
	}
	if groups := Components(edges, ends); len(groups) != 1 || len(groups[0]) != length {
		t.Errorf("there are %d components", len(groups))
	}
}

func TestFairStopsWhenAsked(t *testing.T) {
	for component := range Fair([]edge{{0, 0, 0}, {1, 1, 1}}, ends, nil) {
		if maskOf(component) != 1 {
			t.Errorf("the first component is %v", component)
		}
		break
	}
}
