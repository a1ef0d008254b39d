package lemmas

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/engine"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"

	"github.com/blprove/blprove/internal/claims"
)

// safetyOf returns the selected safety claims and fault checks, which must be of one machine, as one claim.
// With no ids it takes the machine's own safety claims.
func (p *Project) safetyOf(ids []string) (*asm.Machine, *asm.Claim, error) {
	chosen, err := p.selected(ids, false)
	if err != nil {
		return nil, nil, err
	}
	leaves := slices.DeleteFunc(claims.Leaves(p.loaded.Claims.In(chosen)...), func(n *claims.Node) bool {
		_, safety := n.Claim.Property.(*asm.Safety)
		_, builtin := n.Claim.Property.(asm.Builtin)
		return !safety && (!builtin || !slices.Contains(ids, n.ID))
	})
	if len(leaves) == 0 {
		return nil, nil, badInput("no safety claim is selected")
	}
	if len(leaves) == 1 {
		return leaves[0].Machine, leaves[0].Claim, nil
	}
	safety := &asm.Safety{}
	for _, n := range leaves {
		own, ok := n.Claim.Property.(*asm.Safety)
		if n.Machine != leaves[0].Machine || !ok {
			return nil, nil, badInput("%s and %s do not make one problem; select one with --claim", leaves[0].ID, n.ID)
		}
		safety.Clauses = append(safety.Clauses, own.Clauses...)
	}
	return leaves[0].Machine, &asm.Claim{Pos: leaves[0].Claim.Pos, ID: strings.Join(claims.IDs(leaves), " and "), Property: safety}, nil
}

// Horn returns the selected safety claims of one machine as constrained Horn clauses in SMT-LIB, without
// hints. The answer to it is sat if they hold. The options must fix every size.
func (p *Project) Horn(ctx context.Context, opts Options) (string, error) {
	m, claim, err := p.safetyOf(opts.Claims)
	if err = cmp.Or(err, p.checkOptions(opts)); err != nil {
		return "", err
	}
	sizes := opts.sizes(m)
	if i := slices.IndexFunc(m.Open(), func(u *asm.Universe) bool { return sizes[u] == 0 }); i >= 0 {
		return "", badInput("a Horn problem needs --size, since %s is of any size", m.Open()[i].Name)
	}
	var facts []kernel.Fact
	switch property := claim.Property.(type) {
	case *asm.Safety:
		facts = kernel.Clauses(m, claim, "", property)
	case asm.Builtin:
		if property == asm.NoTimelock {
			return "", badInput("%s: %s: %w: it is not a safety claim", claim.Pos, claim.ID, transition.ErrNotHorn)
		}
		facts = []kernel.Fact{kernel.FreeOf(property)}
	}
	problem, err := engine.Horn(kernel.NewTheory(ctx, m, sizes), facts, nil)
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case err != nil:
		return "", badInput("%s: %s: %w", claim.Pos, claim.ID, err)
	}
	about := strings.TrimSpace(claim.ID+" of "+m.Name+" "+m.Describe(sizes)) + "."
	return smt.HornScript([]string{about, "The answer is sat if it holds, and unsat if a run breaks it."}, problem), nil
}
