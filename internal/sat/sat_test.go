package sat_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/blprove/blprove/internal/sat"
	"github.com/blprove/blprove/internal/spectest"
)

func variables(n int) (*sat.Solver, []sat.Lit) {
	s, lits := sat.New(func(int) {}), make([]sat.Lit, n)
	for i := range lits {
		lits[i] = s.Fresh()
	}
	return s, lits
}

// satisfiable tries every assignment.
func satisfiable(vars []sat.Lit, clauses [][]sat.Lit, units []sat.Lit) bool {
	for bits := range 1 << len(vars) {
		fails := func(l sat.Lit) bool {
			i := max(slices.Index(vars, l), slices.Index(vars, l.Not()))
			return (bits>>i&1 == 1) != (l == vars[i])
		}
		broken := func(clause []sat.Lit) bool {
			return !slices.ContainsFunc(clause, func(l sat.Lit) bool { return !fails(l) })
		}
		if !slices.ContainsFunc(units, fails) && !slices.ContainsFunc(clauses, broken) {
			return true
		}
	}
	return false
}

func TestAnswersModelsAndCoresAreRight(t *testing.T) {
	spectest.Check(t, 300, func(t *rapid.T) {
		s, vars := variables(8)
		literal := rapid.Custom(func(t *rapid.T) sat.Lit {
			l := rapid.SampledFrom(vars).Draw(t, "variable")
			if rapid.Bool().Draw(t, "negated") {
				return l.Not()
			}
			return l
		})
		var clauses [][]sat.Lit
		for range 8 {
			for _, clause := range rapid.SliceOfN(rapid.SliceOfN(literal, 2, 4), 2, 5).Draw(t, "clauses") {
				clauses = append(clauses, clause)
				s.Add(clause...)
			}
			s.Prefer(literal.Draw(t, "preferred"))
			assumptions := rapid.SliceOfN(literal, 0, 4).Draw(t, "assumptions")
			result := s.Solve(assumptions, 0)
			var model []sat.Lit
			for _, v := range vars {
				model = append(model, map[bool]sat.Lit{true: v, false: v.Not()}[s.Value(v)])
			}
			foreign := func(l sat.Lit) bool { return !slices.Contains(assumptions, l) }
			switch {
			case result == sat.Sat && satisfiable(vars, clauses, slices.Concat(model, assumptions)):
			case result == sat.Unsat && !satisfiable(vars, clauses, s.Core()) && !slices.ContainsFunc(s.Core(), foreign):
			default:
				t.Fatalf("the answer is %v, with the model %v and the core %v", result, model, s.Core())
			}
		}
	})
}

// pigeons says that each has a hole of its own.
func pigeons(count, holes int) *sat.Solver {
	s, sits := variables(count * holes)
	for p := range count {
		s.Add(sits[p*holes:][:holes]...)
		for other := range p {
			for h := range holes {
				s.Add(sits[p*holes+h].Not(), sits[other*holes+h].Not())
			}
		}
	}
	return s
}

func TestAHardQueryOutlastsItsLearntClausesOrStopsAtItsLimit(t *testing.T) {
	s := pigeons(8, 7)
	if result := s.Solve(nil, 100); result != sat.Unknown {
		t.Errorf("within 100 conflicts the answer is %v", result)
	}
	if result := s.Solve(nil, 0); result != sat.Unsat {
		t.Errorf("with a hole too few the answer is %v", result)
	}
	if result := pigeons(8, 8).Solve(nil, 0); result != sat.Sat {
		t.Errorf("with enough holes the answer is %v", result)
	}
}

func TestAPreferredLiteralHoldsIfItCan(t *testing.T) {
	s, v := variables(3)
	s.Add(v[0].Not(), v[1].Not())
	for _, l := range []sat.Lit{v[0], v[1], v[2], v[0]} {
		s.Prefer(l)
		if s.Solve(nil, 0) != sat.Sat || !s.Value(l) {
			t.Errorf("%v is false", l)
		}
	}
}
