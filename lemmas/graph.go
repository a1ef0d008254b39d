package lemmas

import (
	"cmp"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
)

// A node is a claim among those of all machines. If several machines claim a property under one id,
// each gets a part that is named after it.
type node struct {
	id    string
	claim *asm.Claim
	// machine is nil if the node only gathers others.
	machine *asm.Machine

	parts, includes, uses []*node
	// faults are the checks that no move of the machine has a fault.
	faults []*node
}

func buildGraph(machines []*asm.Machine) []*node {
	var ids []string
	owners := map[string][]*node{}
	for _, m := range machines {
		for _, c := range m.Claims {
			if owners[c.ID] == nil {
				ids = append(ids, c.ID)
			}
			owners[c.ID] = append(owners[c.ID], &node{id: c.ID, claim: c, machine: m})
		}
	}
	builtin := func(id string) int {
		if asm.Within(id, "builtin") {
			return 1
		}
		return 0
	}
	slices.SortStableFunc(ids, func(a, b string) int { return builtin(a) - builtin(b) })

	var nodes []*node
	byID := map[string]*node{}
	for _, id := range ids {
		own := slices.DeleteFunc(slices.Clone(owners[id]), func(n *node) bool { return n.claim.Property == nil })
		if len(own) == 1 && len(owners[id]) == 1 {
			nodes, byID[id] = append(nodes, own[0]), own[0]
			continue
		}
		byID[id] = &node{id: id, claim: owners[id][0].claim}
		nodes = append(nodes, byID[id])
		for _, n := range own {
			for n.id += "." + n.machine.Name; owners[n.id] != nil; {
				n.id += "_"
			}
			nodes, byID[id].parts = append(nodes, n), append(byID[id].parts, n)
		}
	}
	for _, id := range ids {
		if whole := parentOf(id, byID); whole != nil {
			whole.parts = append(whole.parts, byID[id])
		}
		for _, n := range owners[id] {
			byID[id].includes = withNodes(byID[id].includes, byID, n.claim.Includes)
			byID[id].uses = withNodes(byID[id].uses, byID, n.claim.Uses)
			link(n, owners, byID)
		}
	}
	return nodes
}

func parentOf(id string, byID map[string]*node) *node {
	for i := strings.LastIndexByte(id, '.'); i > 0; i = strings.LastIndexByte(id[:i], '.') {
		if whole := byID[id[:i]]; whole != nil {
			return whole
		}
	}
	return nil
}

func withNodes(nodes []*node, byID map[string]*node, ids []string) []*node {
	for _, id := range ids {
		if !slices.Contains(nodes, byID[id]) {
			nodes = append(nodes, byID[id])
		}
	}
	return nodes
}

// link gives a claim what it and the claims that it is part of use, and its machine's fault checks.
func link(n *node, owners map[string][]*node, byID map[string]*node) {
	for _, c := range n.machine.Claims {
		if asm.Within(n.claim.ID, c.ID) {
			n.uses = withNodes(n.uses, byID, c.Uses)
		}
	}
	if kind, ok := n.claim.Property.(asm.Builtin); ok && kind != asm.NoTimelock {
		return
	}
	if _, temporal := n.claim.Property.(*asm.Temporal); n.machine.FaultsEndRuns && !temporal {
		return
	}
	for _, kind := range []asm.Builtin{asm.NoClash, asm.InDomain, asm.Defined} {
		for _, check := range owners[string(kind)] {
			if check.machine == n.machine {
				n.faults = append(n.faults, check)
			}
		}
	}
}

// members returns the nodes that must hold for n to hold.
func (n *node) members() []*node { return slices.Concat(n.parts, n.includes) }

// leaves lists the properties of machine m that n consists of.
func (n *node) leaves(m *asm.Machine) []*node {
	var out []*node
	closure([]*node{n}, (*node).members, func(member *node) {
		if member.machine == m {
			out = append(out, member)
		}
	})
	return out
}

// closure visits each node that can be reached from roots, once.
func closure(roots []*node, next func(*node) []*node, visit func(*node)) {
	seen := map[*node]bool{}
	for queue := slices.Clone(roots); len(queue) > 0; queue = queue[1:] {
		if n := queue[0]; !seen[n] {
			seen[n] = true
			visit(n)
			queue = append(queue, next(n)...)
		}
	}
}

// selected returns the claims with the given ids and their parts, or all claims.
func (p *Project) selected(ids []string, withSupport bool) (map[*node]bool, error) {
	var roots []*node
	for _, id := range ids {
		before := len(roots)
		var all []string
		for _, n := range p.nodes {
			if all = append(all, n.id); asm.Within(n.id, id) {
				roots = append(roots, n)
			}
		}
		if len(roots) == before {
			return nil, badInput("there is no claim %s%s", id, source.Suggest(id, all))
		}
	}
	if len(ids) == 0 {
		roots = p.nodes
	}
	chosen := map[*node]bool{}
	closure(roots, func(n *node) []*node {
		if withSupport {
			return slices.Concat(n.members(), n.uses)
		}
		return n.parts
	}, func(n *node) { chosen[n] = true })
	return chosen, nil
}

// A Claim is a statement with its place among the others.
type Claim struct {
	ID        string `json:"id"`
	Statement string `json:"statement,omitempty"`
	// Kind is "safety", "reachability", "leadsto", "refinement", "temporal", "unsupported", "builtin",
	// or "group" for a claim that only gathers others.
	Kind string `json:"kind"`
	// Machine is the name of the claim's file, without folder and extension; empty for a group.
	Machine string `json:"machine,omitempty"`
	File    string `json:"file"`
	Line    int    `json:"line"`
	// Parts are the claims whose ids extend this one. Uses are the others that it rests on.
	Parts []string `json:"parts,omitempty"`
	Uses  []string `json:"uses"`
}

// Claims lists the claims with the given ids and their parts, or all claims, in source order.
func (p *Project) Claims(ids ...string) ([]Claim, error) {
	chosen, err := p.selected(ids, false)
	var claims []Claim
	for _, n := range p.nodes {
		if chosen[n] {
			claims = append(claims, n.describe())
		}
	}
	return claims, err
}

func (n *node) describe() Claim {
	c := Claim{
		ID: n.id, Statement: n.claim.Text, Kind: "group", File: n.claim.Pos.Name(), Line: n.claim.Pos.Line,
		Parts: idsOf(n.parts), Uses: idsOf(slices.Concat(n.includes, n.uses)),
	}
	if n.machine == nil {
		return c
	}
	formula := ""
	switch p := n.claim.Property.(type) {
	case *asm.Safety:
		c.Kind, formula = "safety", "always "+asm.Format(p.Clauses[0].Formula)
		for _, clause := range p.Clauses[1:] {
			formula += "; always " + asm.Format(clause.Formula)
		}
	case *asm.Reachability:
		c.Kind, formula = "reachability", "reachable "+asm.Format(p.Formula)
	case *asm.LeadsTo:
		c.Kind, formula = "leadsto", asm.Format(p.Start.Formula)+" leadsto "+asm.Format(p.Goal.Formula)
	case *asm.Refinement:
		c.Kind, formula = "refinement", "refines "+p.Spec.Name
	case *asm.Temporal:
		c.Kind = "temporal"
	case *asm.Unsupported:
		c.Kind = "unsupported"
	case asm.Builtin:
		c.Kind = "builtin"
	}
	c.Machine, c.Statement = n.machine.Name, cmp.Or(c.Statement, formula)
	return c
}

func idsOf(nodes []*node) []string {
	ids := []string{}
	for _, n := range nodes {
		ids = append(ids, n.id)
	}
	return ids
}
