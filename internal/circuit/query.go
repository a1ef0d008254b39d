package circuit

import "github.com/blprove/blprove/internal/sat"

// A Query is a SAT solver that is told the gates of a wire when it first meets it (Tseitin).
type Query struct {
	*sat.Solver
	c *Circuit
	// lits has the literal of each node that the solver knows, and else 0, which is that of False.
	lits []sat.Lit
}

// Query returns a solver without clauses. Spend is as for sat.New.
func (c *Circuit) Query(spend func(visits int)) *Query {
	q := &Query{Solver: sat.New(spend), c: c}
	q.Add(q.Fresh().Not())
	return q
}

// Lit returns the literal that equals a wire. If that is new, the solver forgets its model.
func (q *Query) Lit(w Wire) sat.Lit {
	if w.node() >= len(q.lits) {
		q.lits = append(q.lits, make([]sat.Lit, len(q.c.nodes)-len(q.lits))...)
	}
	if q.lits[w.node()] == 0 && !w.Constant() {
		q.lits[w.node()] = q.define(q.c.nodes[w.node()])
	}
	if w.negated() {
		return q.lits[w.node()].Not()
	}
	return q.lits[w.node()]
}

func (q *Query) define(n node) sat.Lit {
	if n.pin() {
		return q.Fresh()
	}
	operands := q.conjuncts(q.conjuncts(nil, n.left), n.right)
	out := q.Fresh()
	for i, l := range operands {
		q.Add(out.Not(), l)
		operands[i] = l.Not()
	}
	q.Add(append(operands, out)...)
	return out
}

// conjuncts appends the literals whose conjunction a wire is. Gates that nothing else reads need no variable.
func (q *Query) conjuncts(lits []sat.Lit, w Wire) []sat.Lit {
	n := q.c.nodes[w.node()]
	if w.negated() || n.pin() || n.shared || q.lits[w.node()] != 0 {
		return append(lits, q.Lit(w))
	}
	return q.conjuncts(q.conjuncts(lits, n.left), n.right)
}

// Assert adds that a wire holds.
func (q *Query) Assert(w Wire) {
	n := q.c.nodes[w.node()]
	if w.negated() || n.pin() {
		q.Add(q.Lit(w))
		return
	}
	q.Assert(n.left)
	q.Assert(n.right)
}

// Pin returns the value of a pin, after Sat. One that the solver has not met is false.
func (q *Query) Pin(w Wire) bool {
	return w.node() < len(q.lits) && q.Value(q.lits[w.node()])
}

// Model is Pin for the present model, for good.
func (q *Query) Model() func(Wire) bool {
	values := make([]bool, len(q.lits))
	for i, l := range q.lits {
		values[i] = q.Value(l)
	}
	return func(w Wire) bool { return w.node() < len(values) && values[w.node()] }
}
