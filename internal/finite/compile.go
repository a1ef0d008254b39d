package finite

import (
	"slices"

	"github.com/blprove/blprove/internal/logic"
)

// A node is a term in the form in which it is grounded: each quantifier binds one variable, over as little as
// it can. The arguments of a quantifier are the disjuncts of its body.
type node struct {
	op logic.Op
	// term has the sort, and the function, constructor or number. That of a quantifier is its variable.
	term *logic.Term
	args []*node
	// slot is the place in an environment of a variable, or of the one that a quantifier binds; free has those that it reads.
	slot int
	free []int
}

type compiler struct {
	nodes map[*logic.Term]*node
	slots map[*logic.Term]int
}

func newCompiler() compiler {
	return compiler{nodes: map[*logic.Term]*node{}, slots: map[*logic.Term]int{}}
}

func (c compiler) slot(v *logic.Term) int {
	if _, known := c.slots[v]; !known {
		c.slots[v] = len(c.slots)
	}
	return c.slots[v]
}

func (c compiler) compile(t *logic.Term) *node {
	if c.nodes[t] != nil {
		return c.nodes[t]
	}
	var n *node
	switch t.Op {
	case logic.OpVar:
		n = &node{op: t.Op, term: t, slot: c.slot(t), free: []int{c.slot(t)}}
	case logic.OpForall:
		vars, body := t.Body()
		n = c.forall(vars, c.compile(body))
	default:
		args := make([]*node, len(t.Args))
		for i, a := range t.Args {
			args[i] = c.compile(a)
		}
		n = join(t.Op, args)
		n.term = t
	}
	c.nodes[t] = n
	return n
}

func join(op logic.Op, args []*node) *node {
	n := &node{op: op, args: args}
	for _, a := range args {
		n.free = append(n.free, a.free...)
	}
	slices.Sort(n.free)
	n.free = slices.Compact(n.free)
	return n
}

// forall moves each quantifier inwards, the one that leaves the fewest free variables first (bucket elimination).
// A choose of eight variables then costs the sum of its conditions, and not their product.
func (c compiler) forall(vars []*logic.Term, body *node) *node {
	if conjuncts := split(logic.OpAnd, body); len(conjuncts) > 1 {
		for i, part := range conjuncts {
			conjuncts[i] = c.forall(vars, part)
		}
		return join(logic.OpAnd, conjuncts)
	}
	disjuncts := split(logic.OpOr, body)
	for vars = slices.Clone(vars); len(vars) > 0; {
		best, first := c.bucket(vars[0], disjuncts), 0
		for i, v := range vars {
			if bucket := c.bucket(v, disjuncts); len(bucket.free) < len(best.free) {
				best, first = bucket, i
			}
		}
		vars = slices.Delete(vars, first, first+1)
		disjuncts = slices.DeleteFunc(disjuncts, func(d *node) bool { return slices.Contains(best.args, d) })
		disjuncts = append(disjuncts, best)
	}
	return join(logic.OpOr, disjuncts)
}

// bucket quantifies over the disjuncts that read a variable.
func (c compiler) bucket(v *logic.Term, disjuncts []*node) *node {
	slot := c.slot(v)
	n := join(logic.OpForall, slices.DeleteFunc(slices.Clone(disjuncts), func(d *node) bool { return !slices.Contains(d.free, slot) }))
	n.term, n.slot = v, slot
	n.free = slices.DeleteFunc(n.free, func(s int) bool { return s == slot })
	return n
}

// split lists the parts of a conjunction or a disjunction, looking through negations.
func split(op logic.Op, n *node) []*node {
	dual := logic.OpAnd + logic.OpOr - op
	var parts []*node
	switch {
	case n.op == op:
		for _, a := range n.args {
			parts = append(parts, split(op, a)...)
		}
	case n.op == logic.OpNot && n.args[0].op == dual:
		for _, a := range n.args[0].args {
			parts = append(parts, split(op, negation(a))...)
		}
	default:
		parts = []*node{n}
	}
	return parts
}

func negation(n *node) *node {
	if n.op == logic.OpNot {
		return n.args[0]
	}
	return join(logic.OpNot, []*node{n})
}
