// Package claims joins the claims of several machines into one graph: their ids, parts, uses and includes, and
// the verdict of a whole from those of its parts.
package claims

import (
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
)

// A Node is a claim among those of all machines. If several machines claim a property under one id,
// each gets a part that is named after it.
type Node struct {
	ID    string
	Claim *asm.Claim
	// Machine is nil if the node only gathers others.
	Machine *asm.Machine

	Parts, Includes, Uses []*Node
	// Faults are the checks that no move of the machine has a fault, and Timelock its check on time, or nil.
	Faults   []*Node
	Timelock *Node
}

// A Graph lists the nodes in source order, with the built-in checks last.
type Graph []*Node

// Build returns the graph of some machines. Its errors are the cycles that run through several of them.
func Build(machines ...*asm.Machine) (Graph, source.Errors) {
	var ids, builtins []string
	owners := map[string][]*Node{}
	for _, m := range machines {
		for _, c := range m.Claims {
			switch {
			case owners[c.ID] != nil:
			case asm.Within(c.ID, "builtin"):
				builtins = append(builtins, c.ID)
			default:
				ids = append(ids, c.ID)
			}
			owners[c.ID] = append(owners[c.ID], &Node{ID: c.ID, Claim: c, Machine: m})
		}
	}
	ids = append(ids, builtins...)
	b := builder{owners: owners, byID: map[string]*Node{}}
	for _, id := range ids {
		b.add(id)
	}
	for _, id := range ids {
		b.link(id)
	}
	return b.graph, b.graph.cycles()
}

type builder struct {
	graph  Graph
	owners map[string][]*Node
	byID   map[string]*Node
}

func (b *builder) add(id string) {
	own := slices.DeleteFunc(slices.Clone(b.owners[id]), func(n *Node) bool { return n.Claim.Property == nil })
	if len(own) == 1 && len(b.owners[id]) == 1 {
		b.graph, b.byID[id] = append(b.graph, own[0]), own[0]
		return
	}
	whole := &Node{ID: id, Claim: b.owners[id][0].Claim, Parts: own}
	b.graph, b.byID[id] = append(append(b.graph, whole), own...), whole
	for _, n := range own {
		n.ID += "." + n.Machine.Name
		for b.owners[n.ID] != nil {
			n.ID += "_"
		}
	}
}

func (b *builder) link(id string) {
	whole := b.byID[id]
	if parent := b.parentOf(id); parent != nil {
		parent.Parts = append(parent.Parts, whole)
	}
	for _, n := range b.owners[id] {
		whole.Includes = b.with(whole.Includes, n.Claim.Includes)
		whole.Uses = b.with(whole.Uses, n.Claim.Uses)
		// A part also uses what the claims above it do.
		for _, c := range n.Machine.Claims {
			if asm.Within(n.Claim.ID, c.ID) {
				n.Uses = b.with(n.Uses, c.Uses)
			}
		}
		for _, kind := range []asm.Builtin{asm.NoClash, asm.InDomain, asm.Defined} {
			if check := b.check(n.Machine, kind); check != nil {
				n.Faults = append(n.Faults, check)
			}
		}
		n.Timelock = b.check(n.Machine, asm.NoTimelock)
	}
}

func (b *builder) check(m *asm.Machine, kind asm.Builtin) *Node {
	for _, n := range b.owners[string(kind)] {
		if n.Machine == m {
			return n
		}
	}
	return nil
}

func (b *builder) parentOf(id string) *Node {
	for i := strings.LastIndexByte(id, '.'); i > 0; i = strings.LastIndexByte(id[:i], '.') {
		if whole := b.byID[id[:i]]; whole != nil {
			return whole
		}
	}
	return nil
}

func (b *builder) with(nodes []*Node, ids []string) []*Node {
	for _, id := range ids {
		if !slices.Contains(nodes, b.byID[id]) {
			nodes = append(nodes, b.byID[id])
		}
	}
	return nodes
}

// cycles finds a claim that is among its own members, or among the supports of its own proof.
func (g Graph) cycles() (errs source.Errors) {
	for _, next := range []func(*Node) []*Node{(*Node).Members, (*Node).Supports} {
		if _, cycle := order(g, next); cycle != nil {
			errs.Add(cycle[0].Claim.Pos, "cycle: %s", strings.Join(IDs(cycle), " rests on "))
			break
		}
	}
	return errs
}

// order lists the nodes that can be reached from roots, each after those that it leads to; or a cycle.
func order(roots []*Node, next func(*Node) []*Node) (sorted, cycle []*Node) {
	done := map[*Node]bool{}
	var visit func(path []*Node, n *Node)
	visit = func(path []*Node, n *Node) {
		if done[n] || cycle != nil {
			return
		}
		if i := slices.Index(path, n); i >= 0 {
			cycle = append(slices.Clone(path[i:]), n)
			return
		}
		for _, other := range next(n) {
			visit(append(path, n), other)
		}
		done[n], sorted = true, append(sorted, n)
	}
	for _, n := range roots {
		visit(nil, n)
	}
	return sorted, cycle
}

// SupportsFirst lists some nodes and all that their proofs may use, each after its supports.
func SupportsFirst(nodes []*Node) []*Node {
	sorted, _ := order(nodes, (*Node).Supports) // Build has found no cycle
	return sorted
}

// Members returns the nodes that must hold for n to hold.
func (n *Node) Members() []*Node { return slices.Concat(n.Parts, n.Includes) }

// Leaves lists the nodes with a property that some nodes consist of.
func Leaves(nodes ...*Node) []*Node {
	return slices.DeleteFunc(Closure(nodes, (*Node).Members), func(n *Node) bool { return n.Machine == nil })
}

// Supports lists the properties of its own machine that the proof of n may use.
func (n *Node) Supports() []*Node {
	return slices.DeleteFunc(Leaves(n.Uses...), func(leaf *Node) bool { return leaf.Machine != n.Machine })
}

// Closure lists the nodes that can be reached from roots, nearest first.
func Closure(roots []*Node, next func(*Node) []*Node) []*Node {
	var all []*Node
	seen := map[*Node]bool{}
	for queue := slices.Clone(roots); len(queue) > 0; queue = queue[1:] {
		if n := queue[0]; !seen[n] {
			seen[n] = true
			all, queue = append(all, n), append(queue, next(n)...)
		}
	}
	return all
}

// Find returns the node with an id, or nil.
func (g Graph) Find(id string) *Node {
	if i := slices.IndexFunc(g, func(n *Node) bool { return n.ID == id }); i >= 0 {
		return g[i]
	}
	return nil
}

// IDs returns the ids of some nodes. It is never nil.
func IDs(nodes []*Node) []string {
	ids := []string{}
	for _, n := range nodes {
		ids = append(ids, n.ID)
	}
	return ids
}
