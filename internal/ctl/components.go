package ctl

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// fairComponents returns the largest sets of the nodes that a fair path can go round for ever.
func (c *Checker) fairComponents(nodes []int) [][]int {
	var fair [][]int
	for _, component := range c.components(nodes) {
		often := func(t asm.Term) bool { return slices.ContainsFunc(component, c.labelled(t)) }
		broken := slices.IndexFunc(c.fairness, func(f *asm.Fairness) bool {
			return !often(f.Then) && !slices.ContainsFunc(f.If, func(t asm.Term) bool { return !often(t) })
		})
		if broken < 0 {
			fair = append(fair, component)
			continue
		}
		for _, premise := range c.fairness[broken].If {
			fair = append(fair, c.fairComponents(slices.DeleteFunc(slices.Clone(component), c.labelled(premise)))...)
		}
	}
	return fair
}

// components groups those of the nodes that lie on a cycle among them (Tarjan). It works on states, for
// which the nodes are the edges.
func (c *Checker) components(nodes []int) [][]int {
	type vertex struct {
		nodes                 []int
		index, low, component int
	}
	states := map[int32]*vertex{}
	for _, n := range nodes {
		if states[c.Nodes[n].State] == nil {
			states[c.Nodes[n].State] = &vertex{}
		}
		v := states[c.Nodes[n].State]
		v.nodes = append(v.nodes, n)
	}
	var stack []*vertex
	count := 0
	var visit func(v *vertex)
	visit = func(v *vertex) {
		count++
		v.index, v.low, stack = count, count, append(stack, v)
		for _, n := range v.nodes {
			for _, s := range c.Nodes[n].Next {
				next := states[s]
				if next != nil && next.index == 0 {
					visit(next)
				}
				if next != nil && next.component == 0 {
					v.low = min(v.low, next.low)
				}
			}
		}
		for v.low == v.index && v.component == 0 {
			stack[len(stack)-1].component, stack = v.index, stack[:len(stack)-1]
		}
	}
	var groups [][]int
	place := map[int]int{}
	for _, n := range nodes {
		v := states[c.Nodes[n].State]
		if v.index == 0 {
			visit(v)
		}
		if !slices.ContainsFunc(c.Nodes[n].Next, func(s int32) bool { return states[s] != nil && states[s].component == v.component }) {
			continue
		}
		if _, placed := place[v.component]; !placed {
			place[v.component], groups = len(groups), append(groups, nil)
		}
		groups[place[v.component]] = append(groups[place[v.component]], n)
	}
	return groups
}
