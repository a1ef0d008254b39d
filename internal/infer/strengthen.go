package infer

import (
	"context"
	"fmt"
	"slices"

	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// An Instance is an encoding of the learner's machine in which every size is fixed.
type Instance = *encode.Encoding

// A Problem asks for invariants under which the goals, which always hold, are 1-inductive.
type Problem struct {
	Instance
	Lemmas, Goals []transition.Predicate
}

// Strengthen returns clauses of at most a width that solve a problem, or ErrStuck.
func (l *Learner) Strengthen(ctx context.Context, pool *smt.Pool, p Problem, width Width) (found []asm.Term, err error) {
	sys := p.System()
	err = pool.With(ctx, sys.B, smt.Options{Fresh: true}, func(solver *smt.Solver) error {
		if width.Vars > l.width.Vars || width.Atoms > l.width.Atoms {
			l.widen(ctx, width)
		}
		for _, c := range l.clauses {
			c.initial = c.initial && l.checked == p.Instance
			c.preserved = c.preserved && l.checked == p.Instance && !c.usesGoal
		}
		l.checked = p.Instance
		s := &session{Learner: l, Problem: p, solver: solver, b: sys.B, encoded: map[*clause]*logic.Term{}}
		s.step, s.start = sys.FromAny(sys.FindRanges(), nil), sys.FromInit(nil)
		needed, err := s.run()
		for _, c := range needed {
			found = append(found, c.formula)
		}
		return err
	})
	return found, err
}

// A session is the work on one problem, in one dialogue with the solver.
type session struct {
	*Learner
	Problem
	solver      *smt.Solver
	b           *logic.Builder
	step, start *transition.Path
	encoded     map[*clause]*logic.Term
	// goal stands for the goals, as a clause that cannot be removed.
	goal clause
}

func (s *session) run() ([]*clause, error) {
	for {
		needed := s.needed()
		i := slices.IndexFunc(needed, func(c *clause) bool { return !c.preserved || !c.initial })
		var err error
		switch {
		case i < 0:
			return needed[1:], nil
		case !needed[i].initial:
			err = s.checkInitial(needed[i])
		default:
			err = s.checkStep(needed[i], needed)
		}
		if err != nil {
			return nil, err
		}
	}
}

// needed lists the goal, and the clauses that it rests on so far, nearest first.
func (s *session) needed() []*clause {
	s.goal.preserved = s.goal.preserved && !slices.ContainsFunc(s.goal.support, func(c *clause) bool { return !slices.Contains(s.clauses, c) })
	needed, seen := []*clause{&s.goal}, map[*clause]bool{}
	for i := 0; i < len(needed); i++ {
		for _, c := range needed[i].support {
			if needed[i].preserved && !seen[c] {
				seen[c], needed = true, append(needed, c)
			}
		}
	}
	return needed
}

func (s *session) holds(c *clause) *logic.Term {
	if s.encoded[c] == nil {
		s.encoded[c] = s.Condition("", asm.Condition{Formula: c.formula}).Term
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
	if c.initial = holds == s.b.True; c.initial {
		return nil
	}
	switch result, err := s.solver.Check(s.start.At(0, s.b.And(sys.All(sys.Always), sys.All(sys.Initially))), s.b.Not(holds)); {
	case err != nil || result == smt.Unsat:
		c.initial = err == nil
		return err
	case result == smt.Unknown || c == &s.goal:
		return ErrStuck
	}
	x, err := s.replay(s.start, transition.Trace{})
	if err == nil {
		s.accept(c, sample{x.World, x.Last})
	}
	return err
}

func (s *session) checkStep(c *clause, needed []*clause) error {
	sys := s.System()
	completes := s.b.And(s.step.At(0, sys.All(sys.Completion)), s.at(s.step, 0, s.Lemmas, transition.OnStep))
	fixed := []*logic.Term{s.b.And(s.step.At(0, s.b.And(sys.All(sys.Always), sys.All(sys.Move))), s.at(s.step, 0, s.Lemmas, transition.OnState))}
	if c == &s.goal {
		after := s.b.And(s.at(s.step, 1, s.Goals, transition.OnState), s.at(s.step, 0, s.Goals, transition.OnStep))
		fixed = append(fixed, s.b.Or(s.b.And(completes, s.b.Not(after)), s.b.Not(s.at(s.step, 0, s.Goals, transition.OnMove))))
	} else {
		fixed = append(fixed, completes, s.b.Not(s.step.At(1, s.holds(c))))
	}
	support, proved, err := s.core(fixed, append(slices.Clone(s.clauses), &s.goal))
	if err != nil {
		return err
	}
	if !proved {
		return s.learnFrom(c)
	}
	// Each further clause is more to prove, so those that are not needed yet must earn their place.
	for _, extra := range slices.Backward(slices.Clone(support)) {
		if i := slices.Index(support, extra); i >= 0 && (!slices.Contains(needed, extra) && !extra.preserved) {
			if fewer, proved, err := s.core(fixed, slices.Delete(slices.Clone(support), i, i+1)); err != nil {
				return err
			} else if proved {
				support = fewer
			}
		}
	}
	c.preserved, c.usesGoal = true, slices.Contains(support, &s.goal)
	c.support = slices.DeleteFunc(support, func(other *clause) bool { return other == &s.goal })
	return nil
}

// core reports whether the clauses contradict the fixed formulas, and which of them do.
func (s *session) core(fixed []*logic.Term, clauses []*clause) (core []*clause, unsat bool, err error) {
	var assumptions []*logic.Term
	for _, c := range clauses {
		if c == &s.goal {
			assumptions = append(assumptions, s.at(s.step, 0, s.Goals, transition.OnState))
		} else {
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

// learnFrom blocks the first state of the solver's counterexample to the induction of c, or else gives c up.
func (s *session) learnFrom(c *clause) error {
	x, err := s.replay(s.step, transition.Trace{Arbitrary: true})
	switch {
	case err != nil || s.block(sample{x.World, x.First}):
		return err
	case c == &s.goal:
		return ErrStuck
	}
	if x, err = s.replay(s.step, transition.Trace{Arbitrary: true, Steps: 1}); err == nil {
		s.accept(c, sample{x.World, x.First}, sample{x.World, x.Last})
	}
	return err
}

// replay carries out the solver's model of a path. Its states can be read until the next check.
func (s *session) replay(path *transition.Path, trace transition.Trace) (*sim.Execution, error) {
	trace.Value = func(k int, t *logic.Term) *logic.Term {
		value, err := s.solver.Value(path.At(k, t))
		if err != nil {
			logic.Abort(err)
		}
		return value
	}
	run, fill := s.Decode(trace)
	x, err := sim.Replay(s.m, run, fill)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrStuck, err)
	}
	return x, nil
}
