package validity

import (
	"errors"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/smt"
)

// A generator draws formulas over one sort, with a selector as a step has.
type generator struct {
	*rand.Rand
	b            *logic.Builder
	sort, action *logic.Sort
}

func (g generator) term(vars []*logic.Term) *logic.Term {
	switch n := g.IntN(10); {
	case n == 0:
		return g.b.Apply(g.b.Func("f", g.sort, g.sort), g.term(vars))
	case n == 1:
		return g.b.Ite(g.formula(1, nil), g.term(vars), g.term(vars))
	case n < 4 || len(vars) == 0:
		return g.b.Const("c"+strconv.Itoa(g.IntN(2)), g.sort)
	}
	return vars[g.IntN(len(vars))]
}

func (g generator) atom(vars []*logic.Term) *logic.Term {
	b := g.b
	switch g.IntN(6) {
	case 0:
		return b.Eq(b.Const("action", g.action), b.Construct(g.action.Ctors[g.IntN(3)]))
	case 1:
		return b.Eq(g.term(vars), g.term(vars))
	case 2:
		return b.Apply(b.Func("r", logic.Bool, g.sort, g.sort), g.term(vars), g.term(vars))
	}
	return b.Apply(b.Func("p", logic.Bool, g.sort), g.term(vars))
}

func (g generator) formula(depth int, vars []*logic.Term) *logic.Term {
	if depth == 0 {
		return g.atom(vars)
	}
	b := g.b
	part := func() *logic.Term { return g.formula(depth-1, vars) }
	// Few names, so that some quantifiers hide the variables of others.
	v := []*logic.Term{b.Var("x"+strconv.Itoa(g.IntN(2)), g.sort)}
	switch g.IntN(8) {
	case 0:
		return b.And(part(), part())
	case 1, 2:
		return b.Implies(part(), part())
	case 3:
		return b.Eq(part(), g.formula(depth-1, nil))
	case 4:
		return b.Not(part())
	case 5:
		return b.Exists(v, g.formula(depth-1, append(v, vars...)))
	}
	return b.Forall(v, g.formula(depth-1, append(v, vars...)))
}

func TestCasesAndGuidedInstancesAgreeWithTheSolver(t *testing.T) {
	spectest.Slow(t)
	ctx, v := t.Context(), Solver{Pool: spectest.Pool(t, "z3")}
	seen := map[smt.Result]int{}
	for seed := range uint64(60) {
		g := generator{rand.New(rand.NewPCG(seed, 0)), logic.NewBuilder(ctx), &logic.Sort{Name: "S"}, &logic.Sort{Name: "Action"}}
		for _, name := range []string{"go", "wait", "stop"} {
			g.action.Add(name)
		}
		s := logic.Sequent{Goals: []logic.Fact{{Term: g.formula(4, nil)}}}
		for range 3 {
			s.Facts = append(s.Facts, logic.Fact{Term: g.formula(3, nil)})
		}
		want, err := v.native(1, quickWork).decide(ctx, g.b, s)
		if err != nil {
			t.Fatal(err)
		}
		pieces := piecesOf(g.b, kernel.Obligation{Sequent: s}, []bool{false})
		for _, p := range pieces {
			if err := p.try(ctx, g.b, []method{v.guided(quickWork)}, false); err != nil {
				t.Fatal(err)
			}
		}
		got := summary(1, pieces)
		if got.Valid[0] && want.result == smt.Sat || !got.Valid[0] && want.result == smt.Unsat {
			t.Errorf("seed %d: valid is %v, but the solver answers %v to\n%s", seed, got.Valid[0], want.result, smt.Script(nil, s))
		}
		seen[want.result]++
	}
	if seen[smt.Sat] < 10 || seen[smt.Unsat] < 10 {
		t.Errorf("the sample is one-sided: %v", seen)
	}
}

// elections has an alternation from Node to Team and one back.
const elections = `universe Team, Name
	const member(Node, Team) : Bool
	assume Meet: forall p, q in Team: exists n in Node: member(n, p) and member(n, q)
	function backs(Node, Nat, Name), knows(Node, Nat, Name) : Bool = false
	external voting : Bool
	module Node
		if voting then
			choose t in Nat, x in Name satisfying (forall y in Name: not backs(Me, t, y)) backs(Me, t, x) := true endchoose
		else
			choose t in Nat, x in Name, q in Team satisfying (forall n in Node: member(n, q) implies backs(n, t, x))
				knows(Me, t, x) := true
			endchoose
		endif
	hint once: forall n in Node, t in Nat, x, y in Name: backs(n, t, x) and backs(n, t, y) implies x = y
	hint won: forall m in Node, t in Nat, x in Name:
		knows(m, t, x) implies exists q in Team: forall n in Node: member(n, q) implies backs(n, t, x)
	hint agreed: forall m, n in Node, t in Nat, x, y in Name: knows(m, t, x) and knows(n, t, y) implies x = y
	hint unanimous: forall m, n in Node, t in Nat, x in Name: knows(m, t, x) implies backs(n, t, x)`

func TestQuantifiedInductions(t *testing.T) {
	m := spectest.Machine(t, elections)
	once, won, agreed, unanimous := kernel.Hinted(m.Hints[0]), kernel.Hinted(m.Hints[1]), kernel.Hinted(m.Hints[2]), kernel.Hinted(m.Hints[3])
	for _, solver := range []string{"z3", "cvc5"} {
		v := Solver{Pool: spectest.Pool(t, solver), Rounds: 1, Work: 8_000_000}
		theory := kernel.NewTheory(t.Context(), m, nil)
		for name, c := range map[string]struct {
			kernel.Induction
			holds bool
		}{
			"inductive":         {kernel.Induction{Facts: []kernel.Fact{once, won, agreed}}, true},
			"too small support": {kernel.Induction{Facts: []kernel.Fact{once, won, agreed}, Support: make([][]kernel.Fact, 3)}, true},
			"too weak":          {kernel.Induction{Facts: []kernel.Fact{once, agreed}}, false},
			"false":             {kernel.Induction{Facts: []kernel.Fact{once, won, unanimous}}, false},
		} {
			c.K = 1
			th, err := theory.Check(t.Context(), v, name, &c.Induction)
			refusal, refused := errors.AsType[*kernel.Refusal](err)
			if c.holds != (err == nil) || err != nil && (!refused || len(refusal.Undecided) > 0) {
				t.Fatalf("%s, %s: %v", solver, name, err)
			}
			for i := 0; th != nil && i < len(th.Evidence()); i++ {
				if o := th.Evidence()[i]; o.Quantified() {
					t.Errorf("%s, %s: the evidence for %s has quantifiers", solver, name, o.Name)
				}
			}
		}
	}
}

func TestASearchWithNoEndKeepsToItsWork(t *testing.T) {
	// An order with no last element has only infinite models.
	b, sort := logic.NewBuilder(t.Context()), &logic.Sort{Name: "S"}
	x, y, z := b.Var("x", sort), b.Var("y", sort), b.Var("z", sort)
	less := func(x, y *logic.Term) *logic.Term { return b.Apply(b.Func("less", logic.Bool, sort, sort), x, y) }
	s := logic.Sequent{
		Facts: []logic.Fact{
			{Term: b.Forall([]*logic.Term{x, y, z}, b.Implies(b.And(less(x, y), less(y, z)), less(x, z)))},
			{Term: b.Forall([]*logic.Term{x}, b.Exists([]*logic.Term{y}, less(x, y)))},
		},
		Goals: []logic.Fact{{Term: b.Exists([]*logic.Term{x}, less(x, x))}},
	}
	v := Solver{Pool: spectest.Pool(t, "z3"), Work: 200_000}
	answers, err := v.Decide(t.Context(), b, []kernel.Obligation{{Sequent: s}})
	if err != nil {
		t.Fatal(err)
	}
	if a := answers[0]; a.Valid[0] || a.Refuted[0] || a.GaveUp != smt.OutOfWork {
		t.Errorf("got %+v", a)
	}
}
