package smt_test

import (
	"strconv"
	"testing"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/smt"
)

// pigeons says that so many of them have a hole each, of one fewer.
func pigeons(b *logic.Builder, n int) *logic.Term {
	var holes, all []*logic.Term
	for i := range n {
		hole := b.Const("hole"+strconv.Itoa(i), logic.Int)
		all = append(all, b.Le(b.Int(1), hole), b.Lt(hole, b.Int(n)))
		for _, other := range holes {
			all = append(all, b.Not(b.Eq(hole, other)))
		}
		holes = append(holes, hole)
	}
	return b.And(all...)
}

func TestWorkBoundsACheckAndOnlyItsOwnDialogue(t *testing.T) {
	for _, name := range []string{"z3", "cvc5"} {
		t.Run(name, func(t *testing.T) {
			pool, b := spectest.Pool(t, name), logic.NewBuilder(t.Context())
			ask := func(work smt.Work) (result smt.Result, reason string, spent smt.Work) {
				err := pool.With(t.Context(), b, smt.Options{Work: work}, func(s *smt.Solver) (err error) {
					if result, err = s.Check(pigeons(b, 6)); err == nil {
						spent, err = s.Spent()
					}
					reason = s.Reason()
					return err
				})
				if err != nil {
					t.Fatal(err)
				}
				return result, reason, spent
			}
			_, _, first := ask(0)
			if result, reason, _ := ask(2000); result != smt.Unknown || reason != smt.OutOfWork {
				t.Errorf("with little work the answer is %s: %s", result, reason)
			}
			if result, _, again := ask(0); result != smt.Unsat || again != first {
				t.Errorf("then it is %s for the work %d, which was %d", result, again, first)
			}
		})
	}
}
