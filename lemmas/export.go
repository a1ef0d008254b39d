package lemmas

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/decide"
)

// safetyOf returns the selected safety claims and fault checks, which must be of one machine, as one claim.
// With no ids it takes the machine's own safety claims.
func (p *Project) safetyOf(ids []string) (*asm.Machine, *asm.Claim, error) {
	chosen, err := p.selected(ids, false)
	if err != nil {
		return nil, nil, err
	}
	var leaves []*node
	closure(slices.DeleteFunc(slices.Clone(p.nodes), func(n *node) bool { return !chosen[n] }), (*node).members, func(n *node) {
		if _, ok := n.claim.Property.(*asm.Safety); n.machine != nil && (ok || slices.Contains(ids, n.id) && n.describe().Kind == "builtin") {
			leaves = append(leaves, n)
		}
	})
	if len(leaves) == 0 {
		return nil, nil, badInput("no safety claim is selected")
	}
	if len(leaves) == 1 {
		return leaves[0].machine, leaves[0].claim, nil
	}
	safety := &asm.Safety{}
	for _, n := range leaves {
		own, ok := n.claim.Property.(*asm.Safety)
		if n.machine != leaves[0].machine || !ok {
			return nil, nil, badInput("%s and %s do not make one problem; select one with --claim", leaves[0].id, n.id)
		}
		safety.Clauses = append(safety.Clauses, own.Clauses...)
	}
	return leaves[0].machine, &asm.Claim{Pos: leaves[0].claim.Pos, ID: strings.Join(idsOf(leaves), " and "), Property: safety}, nil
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
	script, err := decide.New(ctx, nil, m, decide.Options{Sizes: sizes}).Horn(claim, []string{
		strings.TrimSpace(claim.ID+" of "+m.Name+" "+m.Describe(sizes)) + ".", "The answer is sat if it holds, and unsat if a run breaks it.",
	})
	if err != nil && ctx.Err() == nil {
		err = badInput("%s: %s: %w", claim.Pos, claim.ID, err)
	}
	return script, err
}
