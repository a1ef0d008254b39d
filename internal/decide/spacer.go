package decide

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// Horn returns the problem of a safety claim or a fault check, as a script for other solvers.
func (p *Prover) Horn(c *asm.Claim, heading []string) (script string, err error) {
	defer logic.Recover(&err)
	in, err := p.general(p.ctx)
	if err != nil {
		return "", err
	}
	goals := goalsOf(c)
	if goals == nil {
		return "", fmt.Errorf("%w: it is not a safety claim", transition.ErrNotHorn)
	}
	h, err := in.System().Horn(encodeAll(in, goals), nil)
	if err != nil {
		return "", err
	}
	return smt.HornScript(heading, h), nil
}

// canSpacer reports whether every size is fixed, and the solver is one that has Spacer.
func (t *task) canSpacer() bool {
	return len(t.smallSizes()) == 1 && strings.HasPrefix(t.pool.Version(), "z3")
}

// spacer asks for an invariant by IC3, for a short while and then for longer, and proves it by induction.
func (t *task) spacer(goals []goal) (pr *proof, err error) {
	defer logic.Recover(&err)
	known, err := t.know(0)
	in, generalErr := t.general(t.ctx)
	if err = errors.Join(err, generalErr); err != nil {
		return nil, err
	}
	h, err := in.System().Horn(encodeAll(in, goals), in.invariants(known.proved))
	if err != nil {
		return nil, nil // the other engines need no Horn problem
	}
	var found *logic.Term
	for slice := range t.rounds {
		again := false
		err = t.pool.With(t.ctx, in.System().B, smt.Options{Limit: 2 * slice}, func(solver *smt.Solver) (err error) {
			found, err = solver.Solve(h)
			again = solver.Reason() == smt.OutOfTime
			return err
		})
		if !again {
			break
		}
	}
	// Spacer rejects some of what is valid SMT-LIB. That is no reason to doubt the solver's other answers.
	if found == nil {
		return nil, t.ctx.Err()
	}
	return t.confirmEncoded(goals, in, known, found)
}

// confirmEncoded proves an invariant as it can be written in the language or, failing that, as it is.
func (t *task) confirmEncoded(goals []goal, in *instance, known *knowledge, found *logic.Term) (*proof, error) {
	parts := []*logic.Term{found}
	if found.Op == logic.OpAnd {
		parts = found.Args
	}
	var written, encoded []invariant
	for i, part := range parts {
		encoded = append(encoded, invariant{name: fmt.Sprintf("inferred for %s, part %d", t.claim.ID, i+1), encoded: part})
		if formula := in.Explain(part); formula != nil {
			written = append(written, invariant{name: inferredPrefix + asm.Format(formula), formula: formula})
		}
	}
	for _, candidates := range [][]invariant{written, encoded} {
		stronger, err := t.strengthen(t.ctx, known, slices.Concat(candidates, stateGoals(goals, known)), levelAt(0))
		if err != nil {
			return nil, err
		}
		stronger.open = known.open
		if pr, _, err := t.inductWith(goals, stronger, levelAt(0)); pr != nil || err != nil {
			if pr != nil {
				pr.method, pr.inferred = "spacer, ", inferredAmong(candidates, stronger)
			}
			return pr, err
		}
	}
	return nil, nil
}
