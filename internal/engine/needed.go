package engine

import (
	"context"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

const hintPrefix = "hint "

// hintOf returns the name of the hint that a fact or goal comes from, or "".
func hintOf(f logic.Fact) string {
	rest, ok := strings.CutPrefix(f.Label, hintPrefix)
	if !ok {
		return ""
	}
	name, _, _ := strings.Cut(rest, " ")
	return name
}

// NeededHints returns the hints that some obligations of one machine cannot do without: those that a
// claim needs, and those that a needed hint does. Where either of two hints would do, it keeps one.
func NeededHints(ctx context.Context, pool *smt.Pool, obligations []transition.Obligation) (map[string]bool, error) {
	needed, done := map[string]bool{"": true}, map[*logic.Fact]bool{}
	for before := 0; before < len(needed); {
		before = len(needed)
		for _, o := range obligations {
			var open []*logic.Fact
			for i := range o.Goals {
				if g := &o.Goals[i]; needed[hintOf(*g)] && !done[g] {
					open, done[g] = append(open, g), true
				}
			}
			if err := addNeeded(ctx, pool, o.Facts, open, needed); err != nil {
				return nil, err
			}
		}
	}
	delete(needed, "")
	return needed, nil
}

func addNeeded(ctx context.Context, pool *smt.Pool, facts []logic.Fact, goals []*logic.Fact, needed map[string]bool) error {
	if len(goals) == 0 {
		return nil
	}
	b := logic.NewBuilder(ctx)
	return pool.With(ctx, b, smt.Options{}, func(solver *smt.Solver) error {
		var optional []logic.Fact
		for _, f := range facts {
			if needed[hintOf(f)] {
				solver.Assert(f.Term)
			} else {
				optional = append(optional, f)
			}
		}
		var failures []*logic.Term
		for _, g := range goals {
			failures = append(failures, b.Not(g.Term))
		}
		for i := 0; i < len(optional); {
			name := hintOf(optional[i])
			rest := slices.DeleteFunc(slices.Clone(optional), func(f logic.Fact) bool { return hintOf(f) == name })
			assumptions := []*logic.Term{b.Or(failures...)}
			for _, f := range rest {
				assumptions = append(assumptions, f.Term)
			}
			switch result, err := solver.Check(assumptions...); {
			case err != nil:
				return err
			case result == smt.Unsat && !needed[name]:
				optional = rest
			default:
				needed[name] = true
				i++
			}
		}
		return nil
	})
}
