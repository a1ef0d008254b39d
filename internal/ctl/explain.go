package ctl

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
)

// Reach returns a shortest path from an initial node to one that is wanted, or no nodes if there is none.
func (c *Checker) Reach(wanted func(*sim.Node) bool) sim.Path {
	goal := c.where(func(n int) bool { return wanted(&c.Nodes[n]) })
	return sim.Path{Nodes: c.route(c.at[0], c.where(func(int) bool { return true }), goal)}
}

// route returns a shortest path from one of some nodes that stays within one set until it ends in another.
func (c *Checker) route(from []int, within, goal set) []int {
	type visit struct{ node, previous int }
	var queue []visit
	for _, n := range from {
		queue = append(queue, visit{n, -1})
	}
	seen := make([]bool, len(c.at))
	for i := 0; i < len(queue); i++ {
		n := queue[i].node
		if goal[n] {
			var path []int
			for ; i >= 0; i = queue[i].previous {
				path = append(path, queue[i].node)
			}
			slices.Reverse(path)
			return path
		}
		for _, s := range c.Nodes[n].Next {
			for j := 0; j < len(c.at[s]) && within[n] && !seen[s]; j++ {
				queue = append(queue, visit{c.at[s][j], i})
			}
			seen[s] = seen[s] || within[n]
		}
	}
	return nil
}

func (c *Checker) successors(n int) []int {
	var nodes []int
	for _, s := range c.Nodes[n].Next {
		nodes = append(nodes, c.at[s]...)
	}
	return nodes
}

// explain returns a path from a node at which f surely has a value. It ends where the reason is about all paths.
func (c *Checker) explain(f *asm.Formula, value bool, n int) sim.Path {
	then := func(stem []int, g *asm.Formula) sim.Path {
		rest := c.explain(g, true, stem[len(stem)-1])
		rest.Nodes = append(stem, rest.Nodes[1:]...)
		return rest
	}
	longest := sim.Path{Nodes: []int{n}}
	switch {
	case f.Op == asm.Neg:
		return c.explain(f.Args[0], !value, n)
	case f.Op == asm.Conj:
		for _, a := range f.Args {
			if !value && !c.sat(a, true)[n] {
				return c.explain(a, false, n)
			}
			if !value {
				continue
			}
			if p := c.explain(a, true, n); len(p.Nodes)+p.Loop > len(longest.Nodes)+longest.Loop {
				longest = p
			}
		}
	case !value:
	case f.Op == asm.EX:
		next := c.successors(n)
		return then([]int{n, next[slices.IndexFunc(next, c.target(f.Args[0], false).has)]}, f.Args[0])
	case f.Op == asm.EU:
		return then(c.route([]int{n}, c.sat(f.Args[0], false), c.target(f.Args[1], false)), f.Args[1])
	case f.Op == asm.EG:
		return c.lasso(n, c.sat(f.Args[0], false))
	}
	return longest
}

// lasso returns a fair path from a node that stays within a set for ever.
func (c *Checker) lasso(from int, within set) sim.Path {
	components := c.fairComponents(within.members())
	path := c.route([]int{from}, within, c.setOf(components...))
	stem, home := len(path)-1, path[len(path)-1]
	inside := c.setOf(components[slices.IndexFunc(components, func(nodes []int) bool { return slices.Contains(nodes, home) })])
	for _, f := range c.fairness {
		then := c.labelled(f.Then)
		if leg := c.route(path[len(path)-1:], inside, c.where(func(n int) bool { return inside[n] && then(n) })); leg != nil {
			path = append(path, leg[1:]...)
		}
	}
	back := c.route(c.successors(path[len(path)-1]), inside, c.setOf([]int{home}))
	path = append(path, back[:len(back)-1]...)
	return sim.Path{Nodes: path, Loop: len(path) - stem}
}
