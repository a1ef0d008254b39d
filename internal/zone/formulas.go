package zone

import (
	"slices"

	"github.com/blprove/blprove/internal/dbm"
)

// formulas holds the tests of one path. Test 2i is node i, and test 2i+1 its negation.
type formulas struct{ nodes []formula }

// A formula is a constraint, or else the conjunction of two tests.
type formula struct {
	isLeaf      bool
	constraint  dbm.Constraint
	left, right int64
}

func (f *formulas) add(node formula) value {
	f.nodes = append(f.nodes, node)
	return value{kind: test, n: 2 * int64(len(f.nodes)-1)}
}

func (f *formulas) leaf(c dbm.Constraint) value { return f.add(formula{isLeaf: true, constraint: c}) }

// not, and and or take formulas. What is forgotten stays so, unless the other operand decides.
func not(v value) value {
	switch v.kind {
	case test:
		v.n ^= 1
	case atom:
		v = truth(v != yes)
	}
	return v
}

func (f *formulas) and(a, b value) value {
	switch {
	case a == no || b == yes:
		return a
	case b == no || a == yes || b.kind == forgotten:
		return b
	case a.kind == forgotten:
		return a
	}
	return f.add(formula{left: a.n, right: b.n})
}

func (f *formulas) or(a, b value) value { return not(f.and(not(a), not(b))) }

// A disjunct is a conjunction of constraints.
type disjunct []dbm.Constraint

// disjuncts calls visit with conjunctions that cover a formula, until it returns false. They may overlap, so that
// none has a constraint that the formula lacks, which would tell more zones apart. Visit must copy what it keeps.
func (f *formulas) disjuncts(v value, room disjunct, visit func(disjunct, bool) bool) {
	switch v {
	case no:
	case yes:
		visit(nil, true)
	default:
		f.expand(&agenda{test: v.n}, room[:0], visit)
	}
}

// An agenda is a list of tests that are still to be met.
type agenda struct {
	test int64
	rest *agenda
}

// expand also tells visit of each dead end, with false, so that it can count the work.
func (f *formulas) expand(todo *agenda, so disjunct, visit func(disjunct, bool) bool) bool {
	if todo == nil {
		return visit(so, true)
	}
	node, negated := f.nodes[todo.test>>1], todo.test&1 == 1
	switch {
	case !node.isLeaf && negated:
		return f.expand(&agenda{node.left ^ 1, todo.rest}, so, visit) && f.expand(&agenda{node.right ^ 1, todo.rest}, so, visit)
	case !node.isLeaf:
		return f.expand(&agenda{node.left, &agenda{node.right, todo.rest}}, so, visit)
	}
	c := node.constraint
	if negated {
		c = c.Not()
	}
	implies := func(c dbm.Constraint) bool {
		return slices.ContainsFunc(so, func(old dbm.Constraint) bool { return old.I == c.I && old.J == c.J && old.Bound <= c.Bound })
	}
	switch {
	case implies(c):
		return f.expand(todo.rest, so, visit)
	case implies(c.Not()):
		return visit(nil, false)
	}
	return f.expand(todo.rest, append(so, c), visit)
}
