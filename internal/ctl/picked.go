package ctl

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
)

// CheckPicked is Check where the externals are picked during a move, as its choices are, so that a state
// has one node. Neither the formula nor the fairness may read an external.
func (c *Checker) CheckPicked(f *asm.Formula) (Answer, sim.Path) {
	if c.picked == nil {
		c.picked = c.merged()
	}
	answer, path := c.picked.Check(f)
	states := make([]int32, len(path.Nodes))
	for i, n := range path.Nodes {
		states[i] = c.picked.Nodes[n].State
	}
	if path.Loop > 0 {
		states = append(states, states[len(states)-path.Loop])
	}
	for i := range path.Nodes {
		nodes := c.at[states[i]]
		path.Nodes[i] = nodes[slices.IndexFunc(nodes, func(n int) bool {
			return i+1 == len(states) || slices.Contains(c.Nodes[n].Next, states[i+1])
		})]
	}
	return answer, path
}

func (c *Checker) merged() *Checker {
	graph := &sim.Kripke{Explored: c.Explored}
	for _, nodes := range c.at {
		if len(nodes) == 0 {
			continue
		}
		all := c.Nodes[nodes[0]]
		all.Next, all.Faults = nil, nil
		for _, n := range nodes {
			all.Next, all.Faults = append(all.Next, c.Nodes[n].Next...), append(all.Faults, c.Nodes[n].Faults...)
		}
		slices.Sort(all.Next)
		all.Next = slices.Compact(all.Next)
		graph.Nodes = append(graph.Nodes, all)
	}
	return New(graph, c.atoms, c.fairness)
}
