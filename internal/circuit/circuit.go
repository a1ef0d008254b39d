// Package circuit is and-inverter graphs: shared Boolean formulas that are evaluated 64 times at once, or handed to a SAT solver.
package circuit

import (
	"fmt"

	"github.com/blprove/blprove/internal/logic"
)

// A Wire is the output of a node, or its negation.
type Wire uint32

// The constants.
const (
	False Wire = iota
	True
)

// Not negates a wire.
func (w Wire) Not() Wire { return w ^ 1 }

// Is returns w, or for false its negation.
func (w Wire) Is(value bool) Wire {
	if value {
		return w
	}
	return w.Not()
}

// Plain returns the one of w and its negation that is not negated.
func (w Wire) Plain() Wire { return w &^ 1 }

// Constant reports whether w is True or False.
func (w Wire) Constant() bool { return w <= True }

func (w Wire) node() int { return int(w >> 1) }

func (w Wire) negated() bool { return w&1 == 1 }

// mask is what turns the word of the node into that of the wire.
func (w Wire) mask() uint64 { return -uint64(w & 1) }

// A Tier says how often a pin changes. That of a gate is the highest of its pins.
type Tier uint8

// A node is a pin if its operands are False.
type node struct {
	left, right Wire
	tier        Tier
	// shared is set once a second gate reads it.
	read, shared bool
}

func (n node) pin() bool { return n.left == False }

// A Circuit only grows. It is not safe for concurrent use, and stops as a logic.Builder does when it is full.
type Circuit struct {
	nodes []node
	gates map[[2]Wire]Wire
}

// maxNodes bounds the memory of a circuit, to about 100 MB.
const maxNodes = 2_000_000

// New returns an empty circuit.
func New() *Circuit { return &Circuit{nodes: []node{{}}, gates: map[[2]Wire]Wire{}} }

// Size counts the nodes.
func (c *Circuit) Size() int { return len(c.nodes) }

// Tier returns the tier of a wire.
func (c *Circuit) Tier(w Wire) Tier { return c.nodes[w.node()].tier }

func (c *Circuit) add(n node) Wire {
	if len(c.nodes) == maxNodes {
		logic.Abort(fmt.Errorf("%w: its circuit has more than the limit of %d gates", logic.ErrTooLarge, maxNodes))
	}
	c.nodes = append(c.nodes, n)
	return Wire(len(c.nodes)-1) << 1
}

// Pin returns a new input.
func (c *Circuit) Pin(tier Tier) Wire { return c.add(node{tier: tier}) }

// And is conjunction.
func (c *Circuit) And(a, b Wire) Wire {
	a, b = min(a, b), max(a, b)
	switch {
	case a == False || a == b.Not():
		return False
	case a == True || a == b:
		return b
	}
	w, known := c.gates[[2]Wire{a, b}]
	if known {
		return w
	}
	w = c.add(node{left: a, right: b, tier: max(c.Tier(a), c.Tier(b))})
	c.gates[[2]Wire{a, b}] = w
	for _, operand := range [...]Wire{a, b} {
		n := &c.nodes[operand.node()]
		n.read, n.shared = true, n.read
	}
	return w
}

// Or is disjunction.
func (c *Circuit) Or(a, b Wire) Wire { return c.And(a.Not(), b.Not()).Not() }

// Implies is implication.
func (c *Circuit) Implies(a, b Wire) Wire { return c.Or(a.Not(), b) }

// Ite is if-then-else.
func (c *Circuit) Ite(cond, then, otherwise Wire) Wire {
	if then == otherwise {
		return then
	}
	return c.Or(c.And(cond, then), c.And(cond.Not(), otherwise))
}

// Iff is equivalence.
func (c *Circuit) Iff(a, b Wire) Wire { return c.Ite(a, b, b.Not()) }

// A Substitution replaces some pins throughout wires. It starts as a map from those pins, and remembers its results.
type Substitution map[Wire]Wire

// Substitute returns w with the replacements made.
func (c *Circuit) Substitute(s Substitution, w Wire) Wire {
	image, known := s[w.Plain()]
	if !known {
		image = w.Plain()
		if n := c.nodes[w.node()]; !n.pin() {
			image = c.And(c.Substitute(s, n.left), c.Substitute(s, n.right))
		}
		s[w.Plain()] = image
	}
	return image.Is(!w.negated())
}
