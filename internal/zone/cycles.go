package zone

import (
	"slices"

	"github.com/blprove/blprove/internal/digraph"
)

// A link is an edge from one node to another that stands for a zone that it leads to.
type link struct {
	from, to *node
	edge     int32
	frozen   bool
}

func marked(m marks) func(link) bool {
	return func(l link) bool { return l.from.state.edges[l.edge].marks&m != 0 }
}

// fairCycle returns a cycle with a move and a tick that breaks no fairness, or nil if there is none.
func (m *monitor) fairCycle(links []link) []link {
	numbers := map[*node]int{}
	number := func(n *node) int {
		if numbers[n] == 0 {
			numbers[n] = len(numbers) + 1
		}
		return numbers[n]
	}
	ends := func(l link) (from, to int) { return number(l.from), number(l.to) }
	var pairs []digraph.Pair[link]
	for _, p := range append([]pair{{conclusion: moved}, {conclusion: ticked}}, m.pairs...) {
		streett := digraph.Pair[link]{Then: marked(p.conclusion)}
		for _, premise := range p.premises {
			streett.If = append(streett.If, marked(premise))
		}
		pairs = append(pairs, streett)
	}
	for component := range digraph.Fair(links, ends, pairs) {
		return tour(component, pairs)
	}
	return nil
}

// tour returns a short cycle within a component that meets each conclusion which the component meets.
func tour(component []link, pairs []digraph.Pair[link]) []link {
	leaving := map[*node][]link{}
	for _, l := range component {
		leaving[l.from] = append(leaving[l.from], l)
	}
	var cycle []link
	home := component[0].from
	at := home
	for _, p := range pairs {
		if !slices.ContainsFunc(cycle, p.Then) && slices.ContainsFunc(component, p.Then) {
			cycle = append(cycle, shortestPath(leaving, at, p.Then)...)
			at = cycle[len(cycle)-1].to
		}
	}
	if at == home {
		return cycle
	}
	return append(cycle, shortestPath(leaving, at, func(l link) bool { return l.to == home })...)
}

// shortestPath returns one from a node that ends with a wanted link. There has to be one.
func shortestPath(leaving map[*node][]link, start *node, wanted func(link) bool) []link {
	reachedBy := map[*node]link{start: {}}
	for queue := []*node{start}; ; queue = queue[1:] {
		for _, l := range leaving[queue[0]] {
			if wanted(l) {
				path := []link{l}
				for n := l.from; n != start; n = reachedBy[n].from {
					path = append(path, reachedBy[n])
				}
				slices.Reverse(path)
				return path
			}
			if _, seen := reachedBy[l.to]; !seen {
				reachedBy[l.to], queue = l, append(queue, l.to)
			}
		}
	}
}
