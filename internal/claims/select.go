package claims

import (
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
)

// A Selection is a set of nodes.
type Selection map[*Node]bool

// Select returns the claims with the given ids and their parts, or all claims. With support, it adds those that they rest on.
func (g Graph) Select(ids []string, withSupport bool) (Selection, error) {
	var roots []*Node
	for _, id := range ids {
		within := slices.DeleteFunc(slices.Clone(g), func(n *Node) bool { return !asm.Within(n.ID, id) })
		if len(within) == 0 {
			return nil, fmt.Errorf("there is no claim %s%s", id, source.Suggest(id, IDs(g)))
		}
		roots = append(roots, within...)
	}
	if len(ids) == 0 {
		roots = g
	}
	next := func(n *Node) []*Node { return n.Parts }
	if withSupport {
		next = func(n *Node) []*Node { return slices.Concat(n.Members(), n.Uses) }
	}
	chosen := Selection{}
	for _, n := range Closure(roots, next) {
		chosen[n] = true
	}
	return chosen, nil
}

// In lists the nodes of a selection, in source order.
func (g Graph) In(chosen Selection) []*Node {
	return slices.DeleteFunc(slices.Clone(g), func(n *Node) bool { return !chosen[n] })
}
