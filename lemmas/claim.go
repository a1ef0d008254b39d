package lemmas

import (
	"cmp"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/claims"
)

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
	var all []Claim
	for _, n := range p.loaded.Claims.In(chosen) {
		all = append(all, describe(n))
	}
	return all, err
}

func describe(n *claims.Node) Claim {
	c := Claim{
		ID: n.ID, Statement: n.Claim.Text, Kind: "group", File: n.Claim.Pos.Name(), Line: n.Claim.Pos.Line,
		Parts: claims.IDs(n.Parts), Uses: claims.IDs(slices.Concat(n.Includes, n.Uses)),
	}
	if n.Machine == nil {
		return c
	}
	formula := ""
	switch p := n.Claim.Property.(type) {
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
	c.Machine, c.Statement = n.Machine.Name, cmp.Or(c.Statement, formula)
	return c
}

// selected returns the claims with the given ids and their parts, or all claims.
func (p *Project) selected(ids []string, withSupport bool) (claims.Selection, error) {
	chosen, err := p.loaded.Claims.Select(ids, withSupport)
	if err != nil {
		return nil, inputError{err}
	}
	return chosen, nil
}
