package oracle

import "slices"

func (g *graph) reaches(f formula) bool {
	return slices.Contains(g.inStates(f, 0), true)
}

// timeGoesOn reports whether a tick can be reached from every state, and so any number of them.
func (g *graph) timeGoesOn() bool {
	live := make([]bool, len(g.states))
	for grown := true; grown; {
		grown = false
		for _, e := range slices.Backward(g.edges) {
			if !live[e.from] && (e.tick || live[e.to]) {
				live[e.from] = true
				grown = true
			}
		}
	}
	return !slices.Contains(live, false)
}

// A demand asks of an infinite path that it takes edges of the conclusion infinitely often,
// or those of some premise only finitely often.
type demand struct {
	premises   [][]bool
	conclusion []bool
}

// demands says which paths are infinite runs that are fair and diverge.
func (g *graph) demands() []demand {
	ticks := make([]bool, len(g.edges))
	for i, e := range g.edges {
		ticks[i] = e.tick
	}
	demands := []demand{{conclusion: ticks}, {conclusion: g.onMoves(truth, 0)}}
	for _, f := range g.fairness {
		values := 1
		if f.forAgents {
			values = g.instance.pool
		}
		for x := range values {
			d := demand{conclusion: g.onMoves(f.conclusion, x)}
			for _, p := range f.premises {
				d.premises = append(d.premises, g.onMoves(p, x))
			}
			demands = append(demands, d)
		}
	}
	return demands
}

// pending returns the edges that a run can take after an instant of the start, with no instant of the goal since.
func (g *graph) pending(start, goal formula, x int) []int {
	goalIn := g.inStates(goal, x)
	goalOn := g.onMoves(goal, x)
	avoids := func(i int) bool {
		return !goalIn[g.edges[i].from] && !goalOn[i] && !goalIn[g.edges[i].to]
	}

	seen := make([]bool, len(g.states))
	var queue []int
	visit := func(n int) {
		if !seen[n] {
			seen[n] = true
			queue = append(queue, n)
		}
	}
	for n, starts := range g.inStates(start, x) {
		if starts {
			visit(n)
		}
	}
	for i, starts := range g.onMoves(start, x) {
		if starts && avoids(i) {
			visit(g.edges[i].to)
		}
	}
	var edges []int
	for head := 0; head < len(queue); head++ {
		for _, i := range g.out[queue[head]] {
			if avoids(i) {
				edges = append(edges, i)
				visit(g.edges[i].to)
			}
		}
	}
	return edges
}

// hasFairCycle reports whether some infinite path along the edges meets all demands.
func (g *graph) hasFairCycle(edges []int, demands []demand) bool {
	for _, component := range g.components(edges) {
		meets := func(marked []bool) bool {
			return slices.ContainsFunc(component, func(i int) bool { return marked[i] })
		}
		lacks := func(marked []bool) bool { return !meets(marked) }
		unmet := slices.IndexFunc(demands, func(d demand) bool {
			return lacks(d.conclusion) && !slices.ContainsFunc(d.premises, lacks)
		})
		if unmet < 0 {
			return true
		}
		for _, premise := range demands[unmet].premises {
			rest := slices.DeleteFunc(slices.Clone(component), func(i int) bool { return premise[i] })
			if g.hasFairCycle(rest, demands) {
				return true
			}
		}
	}
	return false
}

// components returns the edges inside each strongly connected component, by Tarjan's algorithm.
func (g *graph) components(edges []int) [][]int {
	successors := make([][]int, len(g.states))
	for _, i := range edges {
		e := &g.edges[i]
		successors[e.from] = append(successors[e.from], e.to)
	}
	// Both count from 1, so that 0 means not yet.
	order := make([]int, len(g.states))
	component := make([]int, len(g.states))
	var stack []int
	var visited, found int
	var visit func(n int) int
	visit = func(n int) int {
		visited++
		order[n] = visited
		low := visited
		height := len(stack)
		stack = append(stack, n)
		for _, to := range successors[n] {
			if order[to] == 0 {
				low = min(low, visit(to))
			} else if component[to] == 0 {
				low = min(low, order[to])
			}
		}
		if low == order[n] {
			found++
			for _, member := range stack[height:] {
				component[member] = found
			}
			stack = stack[:height]
		}
		return low
	}
	for _, i := range edges {
		if order[g.edges[i].from] == 0 {
			visit(g.edges[i].from)
		}
	}
	inside := make([][]int, found+1)
	for _, i := range edges {
		c := component[g.edges[i].from]
		if c == component[g.edges[i].to] {
			inside[c] = append(inside[c], i)
		}
	}
	return slices.DeleteFunc(inside, func(edges []int) bool { return len(edges) == 0 })
}
