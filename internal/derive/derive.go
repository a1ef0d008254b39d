// Package derive searches for the derivation that proves a leads-to property. It is not trusted.
//
// It asks the solver, in one query, which inferences of a kernel.Tail have a valid premise, given the findings so
// far. A contradiction ends the branch. Inferences with one case add their findings. Only if there are none does it
// split on one with more cases. Unsat cores then prune the inferences that the contradictions did not need.
package derive

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/internal/validity"
)

// A Search is the work on one tail.
type Search struct {
	Tail   *kernel.Tail
	Solver validity.Solver
	// KeepAll prunes nothing. A needless finding can bring the terms that an instance is needed at.
	KeepAll bool

	// Used lists the inferences of the derivation that was found.
	Used []*kernel.Inference
	// If none was, Stuck lists what was known of a run that could not be ruled out, and GaveUp is the solver's excuse.
	Stuck  []string
	GaveUp string
}

// An application is an inference whose premise is valid, with the indices of the findings that it needs.
type application struct {
	*kernel.Inference
	needs []int
}

// A branch is the findings so far, with the applications that they come from.
type branch struct {
	findings []transition.Predicate
	sources  []application
	spent    map[*kernel.Inference]bool
}

// A refutation is a derivation, with its inferences and the findings of its branch that it needs.
type refutation struct {
	derivation *kernel.Derivation
	used       []*kernel.Inference
	needs      []int
}

// Run returns a derivation, or nil if it finds none.
func (s *Search) Run(ctx context.Context) (*kernel.Derivation, error) {
	br := branch{spent: map[*kernel.Inference]bool{}}
	if first := s.Tail.Inferences[0]; first.Rule == kernel.ByWhile {
		r, err := s.Solver.Track(ctx, s.Tail.B, s.Tail.Sequent(nil, first), 0)
		if err != nil {
			return nil, err
		}
		br.spent[first], s.GaveUp = true, r.GaveUp
		if r.Valid[0] {
			br = br.with(application{Inference: first}, 0)
		}
	}
	r, err := s.refute(ctx, br)
	if r == nil {
		return nil, err
	}
	r = s.unwind(r, br, 0)
	s.Used = r.used
	return r.derivation, nil
}

func (br branch) with(a application, which int) branch {
	spent := maps.Clone(br.spent)
	spent[a.Inference] = true
	return branch{append(slices.Clip(br.findings), a.Cases[which]), append(slices.Clip(br.sources), a), spent}
}

// refute shows that the findings of a branch are contradictory, or returns nil.
func (s *Search) refute(ctx context.Context, br branch) (*refutation, error) {
	given := len(br.findings)
	for rounds := 1; rounds <= s.Solver.Rounds; rounds++ {
		applications, err := s.applicable(ctx, br, rounds)
		if err != nil {
			return nil, err
		}
		if len(applications) > 0 && len(applications[0].Cases) != 1 {
			r, err := s.split(ctx, br, applications[0])
			if r == nil {
				return nil, err
			}
			return s.unwind(r, br, given), nil
		}
		for _, a := range applications {
			if len(a.Cases) == 1 {
				br, rounds = br.with(a, 0), 0
			}
		}
	}
	s.Stuck = nil
	for _, f := range br.findings {
		s.Stuck = append(s.Stuck, f.Name)
	}
	return nil, nil
}

// split refutes each case of an application.
func (s *Search) split(ctx context.Context, br branch, a application) (*refutation, error) {
	var cases []*refutation
	for i := range a.Cases {
		r, err := s.refute(ctx, br.with(a, i))
		if r == nil || !s.KeepAll && !slices.Contains(r.needs, len(br.findings)) {
			return r, err // no derivation, or one that did not need the split
		}
		cases = append(cases, r)
	}
	return join(a, len(br.findings), cases...), nil
}

// unwind puts before a refutation the inferences of the findings, from some index on, that it needs.
func (s *Search) unwind(r *refutation, br branch, from int) *refutation {
	for i := len(br.findings) - 1; i >= from; i-- {
		if s.KeepAll || slices.Contains(r.needs, i) {
			r = join(br.sources[i], i, r)
		}
	}
	return r
}

// join makes an application the root of the refutations of its cases, each of which is the finding at an index.
func join(a application, index int, cases ...*refutation) *refutation {
	r := &refutation{&kernel.Derivation{Rule: a.Rule, Subject: a.Subject, Nth: a.Nth}, []*kernel.Inference{a.Inference}, slices.Clone(a.needs)}
	for _, c := range cases {
		r.derivation.Then = append(r.derivation.Then, c.derivation)
		r.used = append(r.used, c.used...)
		r.needs = append(r.needs, c.needs...)
	}
	r.needs = slices.DeleteFunc(r.needs, func(i int) bool { return i >= index })
	return r
}

// applicable returns the inferences whose premise is valid and none of whose cases is known already, those
// with the fewest cases first.
func (s *Search) applicable(ctx context.Context, br branch, rounds int) ([]application, error) {
	open := slices.DeleteFunc(slices.Clone(s.Tail.Inferences), func(in *kernel.Inference) bool { return br.spent[in] })
	slices.SortStableFunc(open, func(x, y *kernel.Inference) int { return len(x.Cases) - len(y.Cases) })
	sequent := s.Tail.Sequent(br.findings)
	var first []int
	for _, in := range open {
		first = append(first, len(sequent.Goals))
		sequent.Goals = append(sequent.Goals, in.Premise)
		for _, c := range in.Cases {
			sequent.Goals = append(sequent.Goals, s.Tail.Finding(c))
		}
	}
	solver := s.Solver
	solver.Rounds, solver.Native = rounds, false
	r, err := solver.Track(ctx, s.Tail.B, sequent, len(br.findings))
	if err != nil {
		return nil, err
	}
	s.GaveUp = cmp.Or(s.GaveUp, r.GaveUp)
	var applications []application
	for i, in := range open {
		switch premise, cases := first[i], r.Valid[first[i]+1:][:len(in.Cases)]; {
		case !r.Valid[premise]:
		case slices.Contains(cases, true):
			br.spent[in] = true
		default:
			applications = append(applications, application{in, indices(r.Cores[premise])})
		}
	}
	return applications, nil
}

func indices(core []bool) []int {
	var needed []int
	for i, used := range core {
		if used {
			needed = append(needed, i)
		}
	}
	return needed
}
