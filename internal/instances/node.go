package instances

import (
	"slices"

	"github.com/blprove/blprove/internal/logic"
)

// A value is a truth value as 0 or 1, an integer, or the number of an element.
type value = int64

// A node is a term with what the search knows of it.
type node struct {
	*logic.Term
	args []*node
	// depth is how many witnesses and applications are nested in the term.
	depth int
	// table is that of an application with arguments, and universe that of a sort other than Bool.
	table    table
	universe *universe
	// watch is the place of the node among the terms that the solver gives values for, if it is one of them.
	watch int
	// bound is the value of a variable.
	bound value
	// solved is the value of a closed term in the solver's model, and known that in the structure.
	solved, known memo
	// justified is the number of the last model in which the node was.
	justified int

	// The rest is for a universal. Its body is the conjunction of the clauses.
	clauses   []clause
	instances []instance
	witness   *node
}

// A memo is a value with the time at which it was found.
type memo struct {
	value value
	time  int
}

// An instance is the body of a universal at some terms.
type instance struct {
	terms   []*node
	formula *node
}

func (n *node) vars() []*node { return n.args[:len(n.args)-1] }

func (n *node) body() *node { return n.args[len(n.args)-1] }

// Supports reports whether a Search can evaluate some formulas.
func Supports(formulas []*logic.Term) bool {
	supported := true
	logic.Visit(map[*logic.Term]bool{}, func(t *logic.Term) {
		switch t.Op {
		case logic.OpIs, logic.OpSelect:
			supported = false
		case logic.OpNumber:
			supported = supported && t.Num.Num().IsInt64()
		}
		hasFields := slices.ContainsFunc(t.Sort.Ctors, func(c *logic.Ctor) bool { return len(c.Fields) > 0 })
		supported = supported && t.Sort != logic.Real && !hasFields
	}, formulas...)
	return supported
}

// node returns the one node of a term.
func (s *Search) node(t *logic.Term) *node {
	if n := s.nodes[t]; n != nil {
		return n
	}
	n := &node{Term: t}
	s.nodes[t] = n
	for _, a := range t.Args {
		arg := s.node(a)
		n.args, n.depth = append(n.args, arg), max(n.depth, arg.depth)
	}
	if t.Op == logic.OpApply && len(t.Args) > 0 {
		if s.tables[t.Func] == nil {
			s.tables[t.Func] = table{}
		}
		n.table = s.tables[t.Func]
	}
	if t.Sort != logic.Bool {
		n.universe = s.universe(t.Sort)
	}
	if n.isFunction() && t.Closed() {
		n.depth++
		s.applications = append(s.applications, n)
	}
	if t.Closed() && (t.Op == logic.OpApply || t.Op == logic.OpConstruct || t.Op == logic.OpForall) {
		n.watch = len(s.watched)
		s.watched = append(s.watched, s.abstraction.Of(t))
	}
	return n
}

// isFunction reports whether n applies a function that is no relation.
func (n *node) isFunction() bool { return n.table != nil && n.Sort != logic.Bool }

func (s *Search) universe(sort *logic.Sort) *universe {
	for _, u := range s.universes {
		if u.sort == sort {
			return u
		}
	}
	u := &universe{sort: sort}
	s.universes = append(s.universes, u)
	u.spare = s.node(s.b.Default(sort))
	return u
}

// compute applies the head of a node, which is none of a variable, an application and a universal.
func compute(n *node, of func(*node) value) value {
	switch n.Op {
	case logic.OpTrue:
		return 1
	case logic.OpNumber:
		return n.Num.Num().Int64()
	case logic.OpNot:
		return 1 - of(n.args[0])
	case logic.OpAnd:
		return truth(!slices.ContainsFunc(n.args, func(a *node) bool { return of(a) == 0 }))
	case logic.OpOr:
		return truth(slices.ContainsFunc(n.args, func(a *node) bool { return of(a) == 1 }))
	case logic.OpIte:
		return of(n.args[2-of(n.args[0])])
	case logic.OpEq:
		return truth(of(n.args[0]) == of(n.args[1]))
	case logic.OpLe:
		return truth(of(n.args[0]) <= of(n.args[1]))
	case logic.OpAdd:
		return of(n.args[0]) + of(n.args[1])
	case logic.OpSub:
		return of(n.args[0]) - of(n.args[1])
	case logic.OpMul:
		return of(n.args[0]) * of(n.args[1])
	case logic.OpDiv:
		return quotient(of(n.args[0]), of(n.args[1]))
	}
	return 0
}

// quotient leaves a remainder that is not negative, as in SMT-LIB.
func quotient(x, y value) value {
	switch {
	case y == 0:
		return 0
	case x%y >= 0:
		return x / y
	case y > 0:
		return x/y - 1
	}
	return x/y + 1
}

func truth(b bool) value {
	if b {
		return 1
	}
	return 0
}
