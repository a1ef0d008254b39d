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

// Strengthen returns clauses of at most a width that solve a problem, or ErrStuck. They include those that
// the calls since Begin have returned, as far as these still stand, so calls at several sizes add up.
func (l *Learner) Strengthen(ctx context.Context, pool *smt.Pool, p Problem, width Width) (found []asm.Term, err error) {
	sys := p.System()
	err = pool.With(ctx, sys.B, smt.Options{Fresh: true}, func(solver *smt.Solver) error {
		if width != l.width {
			l.widen(width)
		}
		s := &session{ctx: ctx, Learner: l, Problem: p, solver: solver, b: sys.B, encoded: map[*clause]*logic.Term{}}
		s.start, s.steps = sys.FromInit(nil), l.steps(sys)
		s.step = s.steps[0]
		needed, err := s.run()
		l.kept = needed
		for _, c := range needed {
			found = append(found, c.formula)
		}
		return err
	})
	return found, err
}

// steps returns a path of one step for the first agent of each pool. By symmetry the others need none.
func (l *Learner) steps(sys *transition.System) []*transition.Path {
	var paths []*transition.Path
	ranges := sys.FindRanges()
	for _, c := range sys.Cases {
		if l.m.Simultaneous || slices.ContainsFunc(l.m.Modules, func(m *asm.Module) bool { return c.Name == asm.Element{Universe: m.Pool}.String() }) {
			paths = append(paths, sys.FromAny(ranges, map[int]transition.Case{0: c}))
		}
	}
	return paths
}

// A session is the work on one problem, in one dialogue with the solver.
type session struct {
	*Learner
	Problem
	ctx    context.Context
	solver *smt.Solver
	b      *logic.Builder
	// step is the one of steps that is at hand. All of them agree on the first state.
	step, start *transition.Path
	steps       []*transition.Path
	encoded     map[*clause]*logic.Term
	// goal stands for the goals, as a clause that cannot be removed.
	goal clause
}

func (s *session) run() ([]*clause, error) {
	for {
		needed := s.needed()
		i := slices.IndexFunc(needed, func(c *clause) bool { return !s.of(c).preserved || !s.of(c).initial })
		var err error
		switch {
		case i < 0:
			return needed[1:], nil
		case !s.of(needed[i]).initial:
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
	goal := s.of(&s.goal)
	if slices.ContainsFunc(goal.support, func(c *clause) bool { return !slices.Contains(s.clauses, c) }) {
		goal.preserved, goal.moves = false, 0
	}
	needed, seen := []*clause{&s.goal}, map[*clause]bool{}
	for i := 0; i < len(needed); i++ {
		var more []*clause
		if st := s.of(needed[i]); st.preserved {
			more = st.support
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
	if s.of(c).initial = holds == s.b.True; s.of(c).initial {
		return nil
	}
	switch result, err := s.solver.Check(s.start.At(0, s.b.And(sys.All(sys.Always), sys.All(sys.Initially))), s.b.Not(holds)); {
	case err != nil || result == smt.Unsat:
		s.of(c).initial = err == nil
		return err
	case result == smt.Unknown || c == &s.goal:
		return ErrStuck
	}
	x, err := s.replay(s.start, transition.Trace{})
	if err == nil {
		s.accept(c, s.detach(x)[1])
	}
	return err
}

// checkStep looks for the support of c, in the move of each pool, until it meets a counterexample.
func (s *session) checkStep(c *clause, needed []*clause) error {
	st := s.of(c)
	if st.preserved = false; st.moves == 0 {
		st.support, st.usesGoal = nil, false
	}
	for ; st.moves < len(s.steps); st.moves++ {
		s.step = s.steps[st.moves]
		fixed := s.failure(c)
		if fixed == nil {
			continue
		}
		support, proved, err := s.core(fixed, append(slices.Clone(s.clauses), &s.goal))
		if err != nil {
			return err
		} else if !proved {
			return s.learnFrom(c, fixed[len(fixed)-1])
		}
		if support, err = s.trim(fixed, support, slices.Concat(needed, st.support)); err != nil {
			return err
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
	if slices.ContainsFunc(s.Goals, func(g transition.Predicate) bool { return g.Place == transition.OnMove }) {
		return []*logic.Term{moves, s.b.Not(s.at(s.step, 0, s.Goals, transition.OnMove))}
	}
	return []*logic.Term{moves, completes, s.b.Not(s.b.And(s.at(s.step, 1, s.Goals, transition.OnState), s.at(s.step, 0, s.Goals, transition.OnStep)))}
}

// trim drops from a core what it can do without. Each further clause is more to prove, so those that
// are not needed yet must earn their place.
func (s *session) trim(fixed []*logic.Term, support, needed []*clause) ([]*clause, error) {
	for _, extra := range slices.Backward(slices.Clone(support)) {
		if i := slices.Index(support, extra); i >= 0 && !slices.Contains(needed, extra) {
			if fewer, proved, err := s.core(fixed, slices.Delete(slices.Clone(support), i, i+1)); err != nil {
				return nil, err
			} else if proved {
				support = fewer
			}
		}
	}
	return support, nil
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
func (s *session) learnFrom(c *clause, failure *logic.Term) error {
	x, err := s.replay(s.step, transition.Trace{Arbitrary: true})
	if err != nil {
		return err
	}
	switch first := (sample{x.World, x.First}); {
	case s.block(s.ctx, first, s.relevant(first, failure)):
		return nil
	case c == &s.goal:
		return ErrStuck
	}
	if x, err = s.replay(s.step, transition.Trace{Arbitrary: true, Steps: 1}); err == nil {
		s.accept(c, s.detach(x)...)
	}
	return err
}

// detach returns the first and last state of x, such that they can still be read after the next check.
func (s *session) detach(x *sim.Execution) []sample {
	for _, f := range s.m.Functions {
		if f.Role != asm.External {
			// Where a domain is infinite, the locations that were not read get their default.
			_ = x.World.Each(f.Pos, f.Params, func(_ *sim.Env, args []asm.Value) error {
				x.World.Read(x.First, asm.Location{Func: f, Args: slices.Clone(args)})
				return nil
			})
		}
	}
	x, err := sim.Replay(s.m, x.Run(), nil)
	if err != nil {
		logic.Abort(fmt.Errorf("%w: %w", ErrStuck, err))
	}
	return []sample{{x.World, x.First}, {x.World, x.Last}}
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
