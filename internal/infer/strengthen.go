package infer

import (
	"context"
	"fmt"
	"slices"

	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// An Instance is an encoding of the learner's machine in which every size is fixed.
type Instance = *encode.Encoding

// A Problem asks for invariants under which the goals, which always hold, are 1-inductive.
type Problem struct {
	Instance
	Sizes         asm.Sizes
	Lemmas, Goals []transition.Predicate
}

// Strengthen returns clauses of at most a width that solve a problem, or ErrStuck. They include those that
// the calls since Begin have returned, as far as these still stand, so calls at several sizes add up.
func (l *Learner) Strengthen(ctx context.Context, pool *smt.Pool, p Problem, width Width) (found []asm.Term, err error) {
	defer logic.Recover(&err)
	stop := meter.Start(ctx)
	err = l.sample(ctx, p)
	if stop(); err != nil {
		return nil, err
	}
	sys := p.System()
	if width != l.width {
		l.widen(width)
	}
	s := &session{ctx: ctx, Learner: l, Problem: p, b: sys.B, encoded: map[*clause]*logic.Term{}, start: sys.FromInit(nil), steps: l.steps(sys)}
	for done := false; !done && err == nil; {
		err = pool.With(ctx, sys.B, smt.Options{Fresh: true}, func(solver *smt.Solver) (err error) {
			s.solver = solver
			done, err = s.run()
			return err
		})
	}
	if err != nil {
		l.kept = nil
		return nil, err
	}
	l.kept = s.needed()[1:]
	for _, c := range l.kept {
		found = append(found, c.formula)
	}
	return found, nil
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

// run works on the needed clauses, and reports whether all of them are inductive. It stops after a while: a solver
// keeps every formula that it has seen, and so gets slower.
func (s *session) run() (done bool, err error) {
	// A search that needs so many clauses lives on those that hold by chance, and another width does better.
	const stint, maxProposed = 100, 2000
	for range stint {
		needed := s.needed()
		switch i := slices.IndexFunc(needed, func(c *clause) bool { return !s.of(c).preserved || !s.of(c).initial }); {
		case i < 0:
			return true, nil
		case s.proposed > maxProposed:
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
		s.accept(c, s.sorts(), s.detach(x)[1])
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
		support, proved, err := s.support(st, fixed, union(needed, st.support))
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
	if slices.ContainsFunc(s.Goals, func(g transition.Predicate) bool { return g.Place == transition.OnMove }) {
		return []*logic.Term{moves, s.b.Not(s.at(s.step, 0, s.Goals, transition.OnMove))}
	}
	return []*logic.Term{moves, completes, s.b.Not(s.b.And(s.at(s.step, 1, s.Goals, transition.OnState), s.at(s.step, 0, s.Goals, transition.OnStep)))}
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
	first := sample{x.World, x.First}
	matters := s.relevant(first, failure)
	sorts := slices.DeleteFunc(s.sorts(), func(u *asm.Universe) bool { return !s.involves(first, u, matters) })
	switch {
	case s.block(s.ctx, first, sorts, matters):
		return nil
	case c == &s.goal:
		return ErrStuck
	}
	if x, err = s.replay(s.step, transition.Trace{Arbitrary: true, Steps: 1}); err == nil {
		s.accept(c, sorts, s.detach(x)...)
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
