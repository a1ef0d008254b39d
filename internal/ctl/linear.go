package ctl

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
)

// maxProduct bounds the nodes of a graph times the guesses of a tableau.
const maxProduct = 2 << 20

// A tableau reduces LTL to fair paths (Clarke, Grumberg and Hamaguchi). A guess has a bit for each
// temporal subformula: whether the argument of an EX, or an EU itself, holds at the next node.
type tableau struct {
	*Checker
	parts []*asm.Formula
}

// A guessed is a node of the graph with a guess, or a state with the guess that it has to make true.
type guessed struct{ at, guess int }

// CheckLinear decides a formula of LTL on the fair paths from the initial nodes. If it fails, the path is a lasso.
func (c *Checker) CheckLinear(f *asm.Formula) (Answer, sim.Path) {
	t := tableau{c, f.Temporal()}
	if !c.Explored[0] || len(c.Nodes)<<len(t.parts) > maxProduct {
		return Open, sim.Path{}
	}
	if !slices.ContainsFunc(c.at[0], c.fair[true].has) {
		return Vacuous, sim.Path{}
	}
	graph, origin := t.product(f)
	fairness := slices.Clone(c.fairness)
	kept := map[asm.Term]*asm.Formula{}
	for _, part := range t.parts {
		if part.Op == asm.EU {
			promise := &asm.Fairness{Then: &asm.Variable{}}
			fairness = append(fairness, promise)
			kept[promise.Then] = part
		}
	}
	p := newChecker(graph, fairness, func(atom asm.Term) func(int) bool {
		if until := kept[atom]; until != nil {
			return func(n int) bool { return !t.holds(until, origin[n]) || t.holds(until.Args[1], origin[n]) }
		}
		labelled := c.labelled(atom)
		return func(n int) bool { return labelled(origin[n].at) }
	})
	all := p.where(func(int) bool { return true })
	if i := slices.IndexFunc(p.at[0], p.globally(all, false).has); i >= 0 {
		path := p.lasso(p.at[0][i], all)
		for j, n := range path.Nodes {
			path.Nodes[j] = origin[n].at
		}
		return Fails, path
	}
	if slices.ContainsFunc(p.at[0], p.globally(all, true).has) || !slices.ContainsFunc(c.at[0], c.fair[false].has) {
		return Open, sim.Path{}
	}
	return Holds, sim.Path{}
}

func (t tableau) holds(f *asm.Formula, g guessed) bool {
	switch f.Op {
	case asm.Atomic:
		return t.labelled(f.Atom)(g.at)
	case asm.Neg:
		return !t.holds(f.Args[0], g)
	case asm.Conj:
		return !slices.ContainsFunc(f.Args, func(a *asm.Formula) bool { return !t.holds(a, g) })
	}
	next := g.guess>>slices.Index(t.parts, f)&1 == 1
	if f.Op == asm.EX {
		return next
	}
	return t.holds(f.Args[1], g) || next && t.holds(f.Args[0], g)
}

// fulfils returns the guess about g that is right.
func (t tableau) fulfils(g guessed) (guess int) {
	for i, part := range t.parts {
		if part.Op == asm.EX {
			part = part.Args[0]
		}
		if t.holds(part, g) {
			guess |= 1 << i
		}
	}
	return guess
}

// product returns the graph of the paths that start by breaking f and guess right, and where its nodes come from.
func (t tableau) product(f *asm.Formula) (*sim.Kripke, []guessed) {
	graph, numbers := &sim.Kripke{Explored: []bool{true}}, map[guessed]int32{}
	number := func(state int32, guess int) int32 {
		g := guessed{int(state), guess}
		if numbers[g] == 0 {
			numbers[g] = int32(len(graph.Explored))
			graph.Explored = append(graph.Explored, t.Explored[state])
		}
		return numbers[g]
	}
	var origin []guessed
	for n, node := range t.Nodes {
		for guess := range 1 << len(t.parts) {
			g, next := guessed{n, guess}, make([]int32, len(node.Next))
			for i, s := range node.Next {
				next[i] = number(s, guess)
			}
			states := []int32{number(node.State, t.fulfils(g))}
			if node.State == 0 && !t.holds(f, g) {
				states = append(states, 0)
			}
			for _, s := range states {
				graph.Nodes = append(graph.Nodes, sim.Node{State: s, Next: next, Faults: node.Faults})
				origin = append(origin, g)
			}
		}
	}
	return graph, origin
}
