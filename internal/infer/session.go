package infer

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// A session is the work on one problem.
type session struct {
	*Learner
	Problem
	ctx    context.Context
	solver *smt.Solver
	b      *logic.Builder
	// step is the one of steps that is at hand. All of them agree on the first state.
	step, start *transition.Path
	steps       []*transition.Path
	// index stands for any integer, and indices are those that the query at hand is about.
	index   *logic.Term
	indices []*logic.Term
	encoded map[*clause]*logic.Term
	symbols map[string][]*logic.Func
}

// stint works with one solver for a while.
func (s *session) stint(pool *smt.Pool) (done bool, err error) {
	left, query, err := s.Renew()
	if err != nil {
		return false, err
	}
	err = pool.With(s.ctx, s.b, smt.Options{Work: query}, func(solver *smt.Solver) (err error) {
		s.solver = solver
		done, err = s.run(left)
		return err
	})
	return done, err
}

// run works on the needed clauses, and reports whether all of them are inductive. It stops after a while: a solver
// keeps every formula that it has seen, and so gets slower.
func (s *session) run(allowed smt.Work) (done bool, err error) {
	const stint = 100
	for i := range stint {
		if i%5 == 4 {
			spent, err := s.solver.Spent()
			if err != nil || spent >= allowed {
				return false, err
			}
		}
		needed := s.needed()
		switch i := slices.IndexFunc(needed, func(c *clause) bool { return !c.proved && (!s.of(c).preserved || !s.of(c).initial) }); {
		case i < 0:
			return true, nil
		case s.proposed > s.width.maxProposed():
			err = ErrStuck
		case !s.of(needed[i]).initial:
			err = s.checkInitial(needed[i])
		default:
			err = s.checkStep(needed[i], needed)
		}
		if err != nil {
			return false, err
		}
	}
	return false, nil
}

// needed lists the goal, and the clauses that it rests on so far, nearest first.
func (s *session) needed() []*clause {
	needed, seen := []*clause{&s.goal}, map[*clause]bool{}
	for i := 0; i < len(needed); i++ {
		var more []*clause
		if c := needed[i]; c.proved {
			more = s.supporters(c)
		} else if s.of(c).preserved {
			more = s.of(c).support
		}
		if i == 0 {
			more = slices.Concat(s.kept, more)
		}
		for _, c := range more {
			if !seen[c] {
				seen[c], needed = true, append(needed, c)
			}
		}
	}
	return needed
}

func (s *session) of(c *clause) *status { return c.in(s.Instance) }

func (s *session) holds(c *clause) *logic.Term {
	if s.encoded[c] == nil {
		s.encoded[c] = s.Condition("", asm.Condition{Formula: c.formula}).Term
		if slices.Contains(c.sorts, indices) {
			s.encoded[c] = s.b.Open(s.encoded[c], indexPrefix, nil)
		}
	}
	return s.encoded[c]
}

// at joins the predicates of some places, about step k of a path.
func (s *session) at(path *transition.Path, k int, predicates []transition.Predicate, places ...transition.Place) *logic.Term {
	var all []*logic.Term
	for _, p := range predicates {
		if slices.Contains(places, p.Place) {
			all = append(all, path.At(k, p.Term))
		}
	}
	return s.b.And(all...)
}

func (s *session) checkInitial(c *clause) error {
	sys, holds := s.System(), s.at(s.start, 0, s.Goals, transition.OnState, transition.OnStart)
	if c != &s.goal {
		holds = s.start.At(0, s.holds(c))
	}
	if holds == s.b.True {
		s.of(c).initial = true
		return nil
	}
	switch result, err := s.solver.Check(s.start.At(0, s.b.And(sys.All(sys.Always), sys.All(sys.Initially))), s.b.Not(holds)); {
	case err != nil || result == smt.Unsat:
		s.of(c).initial = err == nil
		return err
	case result == smt.Unknown || c == &s.goal:
		return ErrStuck
	}
	s.indices = s.indicesIn(holds)
	s.accept(c, s.sorts(), s.state(s.start, 0))
	return nil
}

// checkStep looks for the support of c, in the move of each pool, until it meets a counterexample.
func (s *session) checkStep(c *clause, needed []*clause) error {
	st := s.of(c)
	st.preserved = false
	if st.moves == 0 {
		st.support, st.usesGoal = nil, false
	}
	for ; st.moves < len(s.steps); st.moves++ {
		s.step = s.steps[st.moves]
		fixed := s.failure(c)
		if fixed == nil {
			continue
		}
		s.indices = s.indicesIn(fixed...)
		free := union(union(needed, st.support), s.theorems())
		support, proved, err := s.support(st, fixed, free)
		if err != nil {
			return err
		} else if !proved {
			return s.learnFrom(c, fixed[len(fixed)-1])
		}
		for _, other := range support {
			if other == &s.goal {
				st.usesGoal = true
			} else if !slices.Contains(st.support, other) {
				st.support = append(st.support, other)
			}
		}
	}
	st.preserved = true
	return nil
}

func (s *session) theorems() []*clause {
	return slices.DeleteFunc(slices.Clone(s.clauses), func(c *clause) bool { return !c.proved })
}

func union(a, b []*clause) []*clause {
	return append(slices.Clip(a), slices.DeleteFunc(slices.Clone(b), func(c *clause) bool { return slices.Contains(a, c) })...)
}

// failure returns formulas that say that the step at hand breaks c, the breach last; nil if it plainly cannot.
func (s *session) failure(c *clause) []*logic.Term {
	sys := s.System()
	moves := s.b.And(s.step.At(0, s.b.And(sys.All(sys.Always), sys.All(sys.Move))), s.at(s.step, 0, s.Lemmas, transition.OnState))
	completes := s.b.And(s.step.At(0, sys.All(sys.Completion)), s.at(s.step, 0, s.Lemmas, transition.OnStep))
	if c != &s.goal {
		if after := s.step.At(1, s.holds(c)); after != s.step.At(0, s.holds(c)) {
			return []*logic.Term{moves, completes, s.b.Not(after)}
		}
		return nil
	}
	breach := func(goal *logic.Term) *logic.Term { return s.b.Not(s.b.Open(goal, indexPrefix, nil)) }
	completed := s.b.And(s.at(s.step, 1, s.Goals, transition.OnState), s.at(s.step, 0, s.Goals, transition.OnStep))
	if slices.ContainsFunc(s.Goals, func(g transition.Predicate) bool { return g.Place == transition.OnMove }) {
		return []*logic.Term{moves, breach(s.b.And(s.at(s.step, 0, s.Goals, transition.OnMove), s.b.Implies(completes, completed)))}
	}
	return []*logic.Term{moves, completes, breach(completed)}
}

// support returns clauses that contradict the fixed formulas. Each further clause is more to prove, so
// those that are not needed yet must earn their place.
func (s *session) support(st *status, fixed []*logic.Term, needed []*clause) (support []*clause, proved bool, err error) {
	if !st.wanting {
		if support, proved, err = s.core(fixed, needed); proved || err != nil {
			return support, proved, err
		}
	}
	support, proved, err = s.core(fixed, append(slices.Clone(s.clauses), &s.goal))
	st.wanting = !proved
	extras := func() []*clause {
		return slices.DeleteFunc(slices.Clone(support), func(c *clause) bool { return slices.Contains(needed, c) })
	}
	for _, extra := range slices.Backward(extras()) {
		if i := slices.Index(support, extra); i >= 0 && len(extras()) > 1 {
			if fewer, enough, err := s.core(fixed, union(slices.Delete(slices.Clone(support), i, i+1), needed)); err != nil {
				return nil, false, err
			} else if enough {
				support = fewer
			}
		}
	}
	return support, proved, err
}

// core reports whether the clauses contradict the fixed formulas, and which of them do.
func (s *session) core(fixed []*logic.Term, clauses []*clause) (core []*clause, unsat bool, err error) {
	var assumptions []*logic.Term
	for _, c := range clauses {
		switch {
		case c == &s.goal:
			assumptions = append(assumptions, s.at(s.step, 0, s.Goals, transition.OnState))
		case slices.Contains(c.sorts, indices):
			assumptions = append(assumptions, s.instances(s.step.At(0, s.holds(c)), s.indices))
		default:
			assumptions = append(assumptions, s.step.At(0, s.holds(c)))
		}
	}
	result, err := s.solver.Check(append(assumptions, fixed...)...)
	if err == nil && result == smt.Unknown {
		err = ErrStuck
	}
	if result != smt.Unsat {
		return nil, false, err
	}
	used, err := s.solver.Core()
	for i := 0; i < len(clauses) && err == nil; i++ {
		if used[i] {
			core = append(core, clauses[i])
		}
	}
	return core, true, err
}
