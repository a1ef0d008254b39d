package finite

import (
	"slices"

	"github.com/blprove/blprove/internal/circuit"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// A value is a term that is no formula, with a wire for each of some consecutive numbers: the places of elements
// and constructors, or the integers themselves. At most one is true.
type value struct {
	first int
	wires []circuit.Wire
}

func constant(n int) value { return value{n, always} }

var always = []circuit.Wire{circuit.True}

// is returns the condition that v is n.
func (v value) is(n int) circuit.Wire {
	if n < v.first || n >= v.first+len(v.wires) {
		return circuit.False
	}
	return v.wires[n-v.first]
}

// A grounder writes out the quantifiers of terms, and remembers the result for each value of their free variables.
type grounder struct {
	*Instance
	// env holds the place of the element that each variable stands for.
	env      []int
	formulas map[closure]circuit.Wire
	values   map[closure]value
}

type closure struct {
	*node
	env uint64
}

// placeBits is enough for the place of an element in any instance.
const placeBits = 4

func (g *grounder) close(n *node) closure {
	if len(n.free)*placeBits > 64 {
		logic.Abort(logic.ErrTooLarge)
	}
	c := closure{node: n}
	for _, slot := range n.free {
		c.env = c.env<<placeBits | uint64(g.env[slot])
	}
	return c
}

// bind compiles the body of a lambda, and gives its parameters the elements at some places.
func (g *grounder) bind(l logic.Lambda, places []int) *node {
	n := g.nodes.compile(l.Body)
	for _, p := range l.Params {
		g.nodes.slot(p)
	}
	g.env = append(g.env, make([]int, len(g.nodes.slots)-len(g.env))...)
	for i, p := range l.Params {
		g.env[g.nodes.slot(p)] = places[i]
	}
	return n
}

func (g *grounder) formula(n *node) circuit.Wire {
	switch n.op {
	case logic.OpTrue, logic.OpFalse:
		return circuit.True.Is(n.op == logic.OpTrue)
	case logic.OpNot:
		return g.formula(n.args[0]).Not()
	}
	key := g.close(n)
	w, known := g.formulas[key]
	if !known {
		g.spend(groundWork)
		w = g.connect(n)
		g.formulas[key] = w
	}
	return w
}

func (g *grounder) connect(n *node) circuit.Wire {
	switch n.op {
	case logic.OpAnd:
		return g.junction(n.args, true)
	case logic.OpOr:
		return g.junction(n.args, false).Not()
	case logic.OpForall:
		return g.forall(n)
	case logic.OpIte:
		return g.Ite(g.formula(n.args[0]), g.formula(n.args[1]), g.formula(n.args[2]))
	case logic.OpApply:
		holds := circuit.False
		g.locate(n, func(when circuit.Wire, c *cell) { holds = g.Or(holds, g.And(when, c.wires[0])) })
		return holds
	case logic.OpLe:
		return g.atMost(g.term(n.args[0]), g.term(n.args[1]))
	}
	if n.term.Args[0].Sort == logic.Bool {
		return g.Iff(g.formula(n.args[0]), g.formula(n.args[1]))
	}
	return g.equal(g.term(n.args[0]), g.term(n.args[1]))
}

// junction says that all the formulas have a truth value.
func (g *grounder) junction(formulas []*node, truth bool) circuit.Wire {
	var byTier [step + 1]circuit.Wire
	for i := range byTier {
		byTier[i] = circuit.True
	}
	// What changes seldom is joined first, so that a walk need not evaluate it again.
	for _, f := range formulas {
		w := g.formula(f).Is(truth)
		if w == circuit.False {
			return w
		}
		byTier[g.Tier(w)] = g.And(byTier[g.Tier(w)], w)
	}
	return g.And(g.And(byTier[Rigid], byTier[Changing]), byTier[step])
}

func (g *grounder) forall(n *node) circuit.Wire {
	all, outer := circuit.True, g.env[n.slot]
	for place, exists := range g.domain(n.term.Sort) {
		g.env[n.slot] = place
		all = g.And(all, g.And(exists, g.junction(n.args, false)).Not())
	}
	g.env[n.slot] = outer
	return all
}

func (g *grounder) equal(x, y value) circuit.Wire {
	same := circuit.False
	for i, w := range x.wires {
		same = g.Or(same, g.And(w, y.is(x.first+i)))
	}
	return same
}

func (g *grounder) atMost(x, y value) circuit.Wire {
	holds, below, next := circuit.False, circuit.False, 0
	for i, w := range y.wires {
		for ; next < len(x.wires) && x.first+next <= y.first+i; next++ {
			below = g.Or(below, x.wires[next])
		}
		holds = g.Or(holds, g.And(w, below))
	}
	return holds
}

func (g *grounder) term(n *node) value {
	switch n.op {
	case logic.OpVar:
		return constant(g.origin(n.term.Sort) + g.env[n.slot])
	case logic.OpNumber:
		return constant(integer(n.term))
	case logic.OpConstruct:
		return constant(slices.Index(n.term.Sort.Ctors, n.term.Ctor))
	}
	if place, named := transition.PlaceOf(n.term); named {
		return constant(place)
	}
	key := g.close(n)
	v, known := g.values[key]
	if !known {
		g.spend(groundWork)
		v = g.compute(n)
		g.values[key] = v
	}
	return v
}

func (g *grounder) compute(n *node) value {
	var out value
	switch n.op {
	case logic.OpApply:
		found := circuit.False
		g.locate(n, func(when circuit.Wire, c *cell) {
			out, found = g.merge(out, when, c.value), g.Or(found, when)
		})
		if slices.Contains(n.term.Func.Params, logic.Int) || out.wires == nil {
			out = g.merge(out, found.Not(), constant(0))
		}
	case logic.OpIte:
		cond := g.formula(n.args[0])
		out = g.merge(g.merge(out, cond, g.term(n.args[1])), cond.Not(), g.term(n.args[2]))
	default:
		x, y := g.term(n.args[0]), g.term(n.args[1])
		for i, w := range y.wires {
			shift := y.first + i
			if n.op == logic.OpSub {
				shift = -shift
			}
			out = g.merge(out, w, value{x.first + shift, x.wires})
		}
	}
	return out
}

// merge returns v with a further case.
func (g *grounder) merge(v value, when circuit.Wire, other value) value {
	const widest = 256
	if when == circuit.False {
		return v
	}
	if v.wires == nil {
		v.first = other.first
	}
	first, end := min(v.first, other.first), max(v.first+len(v.wires), other.first+len(other.wires))
	if end-first > widest {
		logic.Abort(ErrInfinite)
	}
	out := value{first, make([]circuit.Wire, end-first)}
	for i := range out.wires {
		out.wires[i] = g.Or(v.is(first+i), g.And(when, other.is(first+i)))
	}
	return out
}

// locate visits the cells that an application may read. It has none outside the window, or outside the slice.
func (g *grounder) locate(n *node, visit func(when circuit.Wire, c *cell)) {
	f := n.term.Func
	cells := g.cells[f]
	var descend func(arg, index int, when circuit.Wire)
	descend = func(arg, index int, when circuit.Wire) {
		if arg == len(n.args) {
			visit(when, cells[index])
			return
		}
		v, size := g.term(n.args[arg]), len(g.carrier(f.Params[arg]))
		for place := range size {
			if selected := g.And(when, v.is(g.origin(f.Params[arg])+place)); selected != circuit.False {
				descend(arg+1, index*size+place, selected)
			}
		}
	}
	if cells != nil {
		descend(0, 0, circuit.True)
	}
}
