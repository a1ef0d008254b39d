package logic_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/smt"
)

func TestInstantiationDoesNotCapture(t *testing.T) {
	b, sort := logic.NewBuilder(t.Context()), &logic.Sort{Name: "S"}
	x, y := b.Var("x", sort), b.Var("y", sort)
	got := b.Instantiate(b.Forall([]*logic.Term{y}, b.Eq(x, y)), []*logic.Term{x}, []*logic.Term{y})
	if got.Op != logic.OpForall || !got.Mentions(y) {
		t.Errorf("y was captured")
	}
}

func TestGroundingKeepsInvalidSequentsInvalid(t *testing.T) {
	pool, b, sort := spectest.Pool(t, "z3"), logic.NewBuilder(t.Context()), &logic.Sort{Name: "S"}
	x, y := b.Var("x", sort), b.Var("y", sort)
	holds := func(name string, args ...*logic.Term) *logic.Term {
		return b.Apply(b.Func(name, logic.Bool, []*logic.Sort{sort, sort}[:len(args)]...), args...)
	}
	all := func(v, body *logic.Term) *logic.Term { return b.Forall([]*logic.Term{v}, body) }
	some := func(v, body *logic.Term) *logic.Term { return b.Exists([]*logic.Term{v}, body) }
	p, q, r := holds("p", x), holds("q", x), holds("r", x, y)
	one := func(cond *logic.Term) *logic.Term {
		return b.Eq(b.Add(b.Ite(cond, b.Int(1), b.Int(0)), b.Const("n", logic.Int)), b.Int(1))
	}
	zero := b.Eq(b.Const("n", logic.Int), b.Int(0))
	for name, c := range map[string]struct {
		fact, goal *logic.Term
		valid      bool
	}{
		"forall distributes over and":       {all(x, b.And(p, q)), b.And(all(x, p), all(x, q)), true},
		"but not over or":                   {all(x, b.Or(p, q)), b.Or(all(x, p), all(x, q)), false},
		"exists-forall gives forall-exists": {some(y, all(x, r)), all(x, some(y, r)), true},
		"but not the other way":             {all(x, some(y, r)), some(y, all(x, r)), false},
		"two witnesses may differ":          {b.And(some(x, p), some(x, q)), some(x, b.And(p, q)), false},
		"a quantifier in a condition":       {b.And(zero, all(x, b.And(p, q))), one(all(x, p)), true},
		"one that may be false":             {b.And(zero, some(x, p)), one(all(x, p)), false},
	} {
		g := b.Grounder(logic.Sequent{Facts: []logic.Fact{{Term: c.fact}}, Goals: []logic.Fact{{Term: c.goal}}})
		g.Next()
		ground, _ := g.Next()
		err := pool.With(t.Context(), b, smt.Options{}, func(s *smt.Solver) error {
			result, err := s.CheckScript(smt.Script(nil, ground))
			if ground.Quantified() || (result == smt.Unsat) != c.valid {
				t.Errorf("%s: the answer is %s", name, result)
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestABuilderStopsWithItsContext(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	b := logic.NewBuilder(ctx)
	stop()
	err := func() (err error) {
		defer logic.Recover(&err)
		for range 10_000 {
			b.Tick()
		}
		return nil
	}()
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAWitnessIsNotInItsUniversal(t *testing.T) {
	b, sort := logic.NewBuilder(t.Context()), &logic.Sort{Name: "S"}
	x, taken := b.Var("x", sort), b.Const("counter!S!1", sort)
	constants, _ := b.Abstraction().Witness(b.Forall([]*logic.Term{x}, b.Eq(x, taken)))
	if constants[0] == taken {
		t.Error("the lemma says that all elements are equal")
	}
}

func TestASplitLeavesTheActionsThatTouchTheGoal(t *testing.T) {
	b, sort := logic.NewBuilder(t.Context()), &logic.Sort{Name: "S"}
	x := []*logic.Term{b.Var("x", sort)}
	p, q := b.Apply(b.Func("p", logic.Bool, sort), x...), b.Apply(b.Func("q", logic.Bool, sort), x...)
	selected, guard := b.Eq(b.Const("action", logic.Int), b.Int(1)), b.Forall(x, q)
	// The second action sets p everywhere, if q holds everywhere.
	before, after := b.Forall(x, b.Implies(p, q)), b.Forall(x, b.Implies(b.Or(b.And(selected, guard), p), q))
	cases := b.Splitter([]logic.Fact{{Term: before}}).Split(after, 8)
	if len(cases) != 1 || !slices.Equal(cases[0].Conditions, []*logic.Term{selected, guard}) {
		t.Errorf("got %v", cases)
	}
}
