package smt_test

import (
	"math/big"
	"testing"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/smt"
)

func forEachSolver(t *testing.T, test func(*testing.T, *logic.Builder, *smt.Solver) error) {
	for _, name := range []string{"z3", "cvc5"} {
		t.Run(name, func(t *testing.T) {
			pool, b := spectest.Pool(t, name), logic.NewBuilder(t.Context())
			for range 2 { // the second dialogue reuses the process
				if err := pool.With(t.Context(), b, smt.Options{}, func(s *smt.Solver) error { return test(t, b, s) }); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}

func TestModelsAndCores(t *testing.T) {
	forEachSolver(t, func(t *testing.T, b *logic.Builder, s *smt.Solver) error {
		x, f := b.Const("x", logic.Real), b.Func("f", logic.Int, logic.Int)
		s.Assert(b.And(b.Eq(b.Mul(b.Int(3), x), b.Int(-1)), b.Eq(b.Apply(f, b.Int(2)), b.Int(5))))
		if result, err := s.Check(); result != smt.Sat {
			t.Fatal(result, err)
		}
		if v, err := s.Value(b.Add(x, b.Apply(f, b.Int(2)))); err != nil || v.Num.Cmp(big.NewRat(14, 3)) != 0 {
			t.Fatal(v, err)
		}
		if result, err := s.Check(b.Const("p", logic.Bool), b.Le(b.Int(0), x)); result != smt.Unsat {
			t.Fatal(result, err)
		}
		core, err := s.Core()
		if err == nil && (core[0] || !core[1]) {
			t.Errorf("the core is %v", core)
		}
		return err
	})
}

func TestNamesAndLabelsStayText(t *testing.T) {
	hostile := []string{"and", "select", "Int", "str.len", "x) (assert false", "a|b", `q"\`, "δ", "1st", "a-b", "a#b", "new\nline", "@x"}
	forEachSolver(t, func(t *testing.T, _ *logic.Builder, s *smt.Solver) error {
		b := logic.NewBuilder(t.Context())
		var sequent logic.Sequent
		for i, name := range hostile {
			sort := &logic.Sort{Name: name}
			sort.Add(name + "0")
			c := sort.Add(name, logic.Int)
			sequent.Facts = append(sequent.Facts, logic.Fact{Label: name + "\n(assert false)", Term: b.And(
				b.Eq(b.Const(name, logic.Int), b.Int(i)), b.Is(c, b.Const(name+"'", sort)))})
		}
		sequent.Goals = []logic.Fact{{Label: "\r(exit)", Term: b.False}}
		result, err := s.CheckScript(smt.Script(hostile, sequent))
		if result != smt.Sat {
			t.Errorf("the answer is %s", result)
		}
		return err
	})
}
