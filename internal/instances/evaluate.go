package instances

import (
	"slices"

	"github.com/blprove/blprove/internal/logic"
)

// evaluate returns the value of a term in the structure, with its variables as they are bound.
func (s *Search) evaluate(n *node) value {
	s.steps++
	switch {
	case n.Op == logic.OpVar:
		return n.bound
	case s.exhausted():
		return 0
	case !n.Closed():
		return s.interpret(n)
	case n.known.time != s.passes:
		n.known = memo{s.interpret(n), s.passes}
	}
	return n.known.value
}

func (s *Search) interpret(n *node) value {
	switch {
	case n.Op == logic.OpForall:
		return truth(s.counterexamples(n, func() bool { return false }))
	case n.table != nil:
		v, found := n.table[key(n.args, s.evaluate)]
		if !found && n.universe != nil {
			return n.universe.elements[0].value
		}
		return v
	case n.Op == logic.OpApply || n.Op == logic.OpConstruct:
		return s.solved(n)
	}
	return compute(n, s.evaluate)
}

// A literal is a formula with the value that would make its clause true.
type literal struct {
	formula *node
	value   value
}

// A clause is a disjunction, with an order for binding its variables. Ready[i] has the literals that the first i of
// them decide, so that a true one cuts the search short.
type clause struct {
	vars  []*node
	ready [][]literal
}

// counterexamples binds the variables of a universal to each tuple of elements at which it fails, and calls yield,
// until that returns false. It reports whether it came to the end.
func (s *Search) counterexamples(universal *node, yield func() bool) bool {
	if universal.clauses == nil {
		for _, part := range flatten(literal{universal.body(), 1}, logic.OpAnd, nil) {
			universal.clauses = append(universal.clauses, plan(universal.vars(), flatten(part, logic.OpOr, nil)))
		}
	}
	// An outer quantifier may bind the same variables.
	var buffer [8]value
	outer := buffer[:0]
	for _, v := range universal.vars() {
		outer = append(outer, v.bound)
		v.bound = v.universe.elements[0].value
	}
	stopped := slices.ContainsFunc(universal.clauses, func(c clause) bool { return !s.falsify(c, 0, yield) })
	for i, v := range universal.vars() {
		v.bound = outer[i]
	}
	return !stopped
}

func (s *Search) falsify(c clause, bound int, yield func() bool) bool {
	for _, l := range c.ready[bound] {
		if s.evaluate(l.formula) == l.value {
			return true
		}
	}
	if bound == len(c.vars) {
		return yield()
	}
	v := c.vars[bound]
	for _, e := range v.universe.elements {
		v.bound = e.value
		if s.exhausted() || !s.falsify(c, bound+1, yield) {
			return false
		}
	}
	return true
}

// flatten appends the parts of a literal that is a conjunction or a disjunction, as op says.
func flatten(l literal, op logic.Op, parts []literal) []literal {
	const most = 256
	f := l.formula
	switch {
	case f.Op == logic.OpNot:
		return flatten(literal{f.args[0], 1 - l.value}, op, parts)
	case f.Op != logic.OpAnd && f.Op != logic.OpOr, (f.Op == op) != (l.value == 1), len(parts) > most:
		return append(parts, l)
	}
	for _, a := range f.args {
		parts = flatten(literal{a, l.value}, op, parts)
	}
	return parts
}

// plan binds first the variables of the literal that is most likely to be true: a negated relation, since few tuples
// are in one.
func plan(vars []*node, literals []literal) clause {
	c := clause{ready: [][]literal{nil}}
	unbound := func(l literal) []*node {
		return slices.DeleteFunc(slices.Clone(vars), func(v *node) bool { return !l.formula.Mentions(v.Term) || slices.Contains(c.vars, v) })
	}
	rank := func(l literal) int {
		missing := len(unbound(l))
		switch {
		case l.formula.Quantified:
			return 100 + missing
		case missing == 0:
			return 0
		case l.formula.table != nil && l.value == 0:
			return 20 - len(l.formula.args)
		}
		return 50 + missing
	}
	for len(literals) > 0 {
		next := slices.MinFunc(literals, func(a, b literal) int { return rank(a) - rank(b) })
		for _, v := range unbound(next) {
			c.vars, c.ready = append(c.vars, v), append(c.ready, nil)
		}
		c.ready[len(c.vars)] = append(c.ready[len(c.vars)], next)
		literals = slices.DeleteFunc(literals, func(l literal) bool { return l == next })
	}
	return c
}
