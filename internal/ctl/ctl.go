// Package ctl checks formulas of CTL and LTL on explored state graphs (Clarke, Emerson and Sistla), with Streett fairness.
//
// A graph may be partial. Nothing is known of what follows an unexplored state, so each formula is evaluated
// twice: hoping for the best there, and fearing the worst. Where the two agree, that is its value.
//
// A faulty move ends its run, and a formula may hold that way. But it fails only if it would also fail
// whatever followed the fault: otherwise the fault is to blame, which has a claim of its own.
package ctl

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/digraph"
	"github.com/blprove/blprove/internal/sim"
)

// An Answer is what a graph tells of a formula.
type Answer uint8

// Vacuous means that no initial node has a fair path, and Cut that the formula fails where faults end runs.
const (
	Open Answer = iota
	Holds
	Fails
	Vacuous
	Cut
)

// A Checker answers for a graph as it is when the checker is made.
type Checker struct {
	*sim.Kripke
	fairness []*asm.Fairness
	labelled func(atom asm.Term) func(n int) bool
	// at lists the nodes of each state, and before the nodes that lead to it.
	at, before [][]int
	known      map[query]set
	fair       map[bool]set
	// ended is set if a fault ends a path. Otherwise it leads into the unknown, and cut is the other reading.
	ended bool
	cut   *Checker
}

type query struct {
	formula *asm.Formula
	hope    bool
}

// A set tells for each node whether it is a member.
type set []bool

// New returns a checker. Atoms gives the index of the label of each term in the formulas and the fairness.
func New(k *sim.Kripke, atoms map[asm.Term]int, fairness []*asm.Fairness) *Checker {
	c := newChecker(k, fairness, func(atom asm.Term) func(int) bool {
		index := atoms[atom]
		return func(n int) bool { return k.Nodes[n].Has(index) }
	})
	if slices.ContainsFunc(k.Nodes, func(n sim.Node) bool { return len(n.Faults) > 0 }) {
		cut := *c
		cut.ended, c.cut = true, &cut
		cut.prepare()
	}
	c.prepare()
	return c
}

func newChecker(k *sim.Kripke, fairness []*asm.Fairness, labelled func(asm.Term) func(int) bool) *Checker {
	c := &Checker{
		Kripke: k, fairness: fairness, labelled: labelled, at: make([][]int, len(k.Explored)), before: make([][]int, len(k.Explored)),
	}
	for i, n := range k.Nodes {
		c.at[n.State] = append(c.at[n.State], i)
		for _, s := range n.Next {
			c.before[s] = append(c.before[s], i)
		}
	}
	return c
}

func (c *Checker) prepare() {
	c.known, c.fair = map[query]set{}, map[bool]set{}
	all := c.where(func(int) bool { return true })
	for _, hope := range []bool{false, true} {
		c.fair[hope] = all
		if len(c.fairness) > 0 {
			c.fair[hope] = c.globally(all, hope)
		}
	}
}

// Check decides a formula at the initial nodes. The path shows why it fails or holds, as far as one path can.
func (c *Checker) Check(f *asm.Formula) (Answer, sim.Path) {
	answer, starts := c.answer(f)
	switch {
	case answer == Holds || answer == Fails:
		const tries = 8
		var paths []sim.Path
		for _, n := range starts[:min(len(starts), tries)] {
			paths = append(paths, c.explain(f, answer == Holds, n))
		}
		return answer, slices.MinFunc(paths, func(a, b sim.Path) int { return len(a.Nodes) - len(b.Nodes) })
	case answer == Open && c.cut != nil:
		answer, _ = c.cut.answer(f)
		if answer == Fails || answer == Vacuous {
			answer = Cut
		}
	}
	return answer, sim.Path{}
}

// answer also returns initial nodes that it is true of.
func (c *Checker) answer(f *asm.Formula) (Answer, []int) {
	if !c.Explored[0] {
		return Open, nil
	}
	surely, perhaps := c.sat(f, false), c.sat(f, true)
	starts := slices.DeleteFunc(slices.Clone(c.at[0]), func(n int) bool { return !c.fair[true][n] })
	if bad := slices.DeleteFunc(slices.Clone(starts), func(n int) bool { return !c.fair[false][n] || perhaps[n] }); len(bad) > 0 {
		return Fails, bad
	}
	switch {
	case len(starts) == 0:
		return Vacuous, nil
	case slices.ContainsFunc(starts, func(n int) bool { return !surely[n] }), !slices.ContainsFunc(starts, c.fair[false].has):
		return Open, nil
	}
	return Holds, starts[:1]
}

func (s set) has(n int) bool { return s[n] }

func (c *Checker) where(test func(n int) bool) set {
	s := make(set, len(c.Nodes))
	for n := range s {
		s[n] = test(n)
	}
	return s
}

// leaves reports whether a node has a move into the unknown.
func (c *Checker) leaves(n int) bool {
	return !c.ended && len(c.Nodes[n].Faults) > 0 || slices.ContainsFunc(c.Nodes[n].Next, func(s int32) bool { return !c.Explored[s] })
}

// sat returns the nodes at which f may hold, or without hope, those at which it must.
func (c *Checker) sat(f *asm.Formula, hope bool) set {
	s, known := c.known[query{f, hope}]
	if !known {
		s = c.compute(f, hope)
		c.known[query{f, hope}] = s
	}
	return s
}

// target is sat for where a path is to arrive, from where it must be able to go on.
func (c *Checker) target(f *asm.Formula, hope bool) set {
	s, fair := c.sat(f, hope), c.fair[hope]
	return c.where(func(n int) bool { return s[n] && fair[n] })
}

func (c *Checker) compute(f *asm.Formula, hope bool) set {
	switch f.Op {
	case asm.Atomic:
		return c.where(c.labelled(f.Atom))
	case asm.Neg:
		s := c.sat(f.Args[0], !hope)
		return c.where(func(n int) bool { return !s[n] })
	case asm.Conj:
		s := slices.Clone(c.sat(f.Args[0], hope))
		for _, a := range f.Args[1:] {
			for n, holds := range c.sat(a, hope) {
				s[n] = s[n] && holds
			}
		}
		return s
	case asm.EX:
		good := make([]bool, len(c.at))
		for n, holds := range c.target(f.Args[0], hope) {
			good[c.Nodes[n].State] = good[c.Nodes[n].State] || holds
		}
		return c.where(func(n int) bool {
			return hope && c.leaves(n) || slices.ContainsFunc(c.Nodes[n].Next, func(s int32) bool { return good[s] })
		})
	case asm.EU:
		return c.until(c.sat(f.Args[0], hope), c.target(f.Args[1], hope), hope)
	}
	return c.globally(c.sat(f.Args[0], hope), hope)
}

// until returns the nodes from which a path within one set leads to another.
func (c *Checker) until(within, goal set, hope bool) set {
	s := c.where(func(n int) bool { return goal[n] || hope && within[n] && c.leaves(n) })
	queue, done := s.members(), make([]bool, len(c.at))
	for ; len(queue) > 0; queue = queue[1:] {
		state := c.Nodes[queue[0]].State
		for i := 0; i < len(c.before[state]) && !done[state]; i++ {
			if n := c.before[state][i]; within[n] && !s[n] {
				s[n] = true
				queue = append(queue, n)
			}
		}
		done[state] = true
	}
	return s
}

func (s set) members() []int {
	var members []int
	for n, in := range s {
		if in {
			members = append(members, n)
		}
	}
	return members
}

func (c *Checker) setOf(groups ...[]int) set {
	s := make(set, len(c.Nodes))
	for _, n := range slices.Concat(groups...) {
		s[n] = true
	}
	return s
}

// globally counts a path that a fault ends, unless it has to be fair: it never gets anywhere else.
func (c *Checker) globally(within set, hope bool) set {
	ends := c.setOf(c.fairComponents(within.members())...)
	for n := 0; n < len(ends) && c.ended && len(c.fairness) == 0; n++ {
		ends[n] = ends[n] || within[n] && len(c.Nodes[n].Faults) > 0
	}
	return c.until(within, ends, hope)
}

// fairComponents returns the largest sets of the nodes that a fair path can go round for ever.
// The states are the vertices of the search, and the nodes its edges.
func (c *Checker) fairComponents(nodes []int) [][]int {
	pairs := make([]digraph.Pair[int], len(c.fairness))
	for i, f := range c.fairness {
		pairs[i].Then = c.labelled(f.Then)
		for _, premise := range f.If {
			pairs[i].If = append(pairs[i].If, c.labelled(premise))
		}
	}
	ends := func(n int) (from, to int) {
		node := &c.Nodes[n]
		if len(node.Next) == 0 {
			return int(node.State), -1
		}
		return int(node.State), int(node.Next[0])
	}
	return slices.Collect(digraph.Fair(nodes, ends, pairs))
}
