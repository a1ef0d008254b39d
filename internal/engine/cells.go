package engine

import (
	"context"
	"errors"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/split"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// A Cause is one of the ways in which a fact can come to be false.
type Cause struct {
	Kind CauseKind
	// Action is set for the kind ByAction.
	split.Action
}

// A CauseKind tells the causes apart. Together they cover the start and every step.
type CauseKind uint8

// The kinds of cause.
const (
	// AtStart is the initial state.
	AtStart CauseKind = iota
	// ByAction is a move that runs an action, and ByIdling one that runs none. No time passes after either.
	ByAction
	ByIdling
	// ByDelay is the time that passes after a move which has broken nothing.
	ByDelay
)

// An allowance is the work that some questions may take in all. None takes more than a share of it.
type allowance struct{ left, query smt.Work }

const queriesPerAllowance = 16

var errSpent = errors.New("the work is used up")

// An examiner asks, at one size, how facts fare at the start or in a step from a state that meets some hypotheses.
type examiner struct {
	w     *Workspace
	in    *instance
	sys   *transition.System
	path  *transition.Path
	work  *allowance
	start bool
	// hypotheses are assumed before a step, and assumed has the formula of each.
	hypotheses []kernel.Fact
	assumed    []*logic.Term

	// solver is set during a dialogue.
	solver *smt.Solver
}

// examine calls ask with 0, 1, ... up to n-1. It returns errSpent if the work does not suffice for all.
func (w *Workspace) examine(ctx context.Context, sizes asm.Sizes, e examiner, n int, ask func(e *examiner, i int) error) error {
	if n == 0 {
		return nil
	}
	return attempt(func() error {
		e.prepare(ctx, w, sizes)
		for next := 0; next < n; {
			if err := e.converse(ctx, &next, n, ask); err != nil {
				return err
			}
		}
		return nil
	})
}

func (e *examiner) prepare(ctx context.Context, w *Workspace, sizes asm.Sizes) {
	e.w, e.in = w, w.instance(ctx, w.m, sizes)
	e.sys = e.in.Encoding().System()
	e.path = e.sys.FromInit(nil)
	if !e.start {
		e.path = e.sys.FromAny(e.in.ranges(), nil)
	}
	for _, p := range e.in.Predicates(e.hypotheses...) {
		e.assumed = append(e.assumed, e.assumption(p))
	}
}

// given returns what the machine says of the start, or of a step.
func (e *examiner) given() []logic.Fact {
	if e.start {
		return e.path.Facts(0, e.sys.Always, e.sys.Initially)
	}
	return e.path.Facts(0, e.sys.Always, e.sys.Move)
}

// converse is one dialogue. It ends early if the solver gives up, since that solver answers no more.
func (e *examiner) converse(ctx context.Context, next *int, n int, ask func(*examiner, int) error) error {
	return e.w.pool.With(ctx, e.sys.B, smt.Options{Work: e.work.query}, func(solver *smt.Solver) error {
		e.solver = solver
		for _, f := range e.given() {
			solver.Assert(f.Term)
		}
		for left := e.work.left; *next < n && solver.Reason() == ""; *next++ {
			if e.work.left <= 0 {
				return errSpent
			}
			if err := ask(e, *next); err != nil {
				return err
			}
			spent, err := solver.Spent()
			if err != nil {
				return err
			}
			e.work.left = left - spent
		}
		return nil
	})
}

func (e *examiner) completes() *logic.Term { return e.path.At(0, e.sys.All(e.sys.Completion)) }

func (e *examiner) assumption(p transition.Predicate) *logic.Term {
	switch p.Place {
	case transition.OnStart:
		return e.sys.B.True
	case transition.OnStep:
		return e.sys.B.Implies(e.completes(), e.path.At(0, p.Term))
	}
	return e.path.At(0, p.Term)
}

// ending says that the step is one that can break a fact, and that it does.
func (e *examiner) ending(f kernel.Fact) (possible, broken *logic.Term) {
	b, p := e.sys.B, e.in.breaches([]kernel.Fact{f})[0]
	switch {
	case e.start && p.Place != transition.OnState, p.Place == transition.OnStart:
		return b.True, b.False
	case e.start, p.Place == transition.OnMove:
		return b.True, e.path.At(0, p.Term)
	case p.Place == transition.OnStep:
		return e.completes(), e.path.At(0, p.Term)
	}
	return e.completes(), e.path.At(1, p.Term)
}

// breach says that a fact is broken. The samples are the values that its infinite quantifiers then take.
func (e *examiner) breach(f kernel.Fact) (broken *logic.Term, samples []*logic.Term) {
	b := e.sys.B
	kept := b.Open(b.Not(b.And(e.ending(f))), "sample", func(c *logic.Term) { samples = append(samples, c) })
	return b.Not(kept), samples
}

// happens says that the step is of a cause, which is one of all.
func (e *examiner) happens(c Cause, all []Cause) *logic.Term {
	b, instant := e.sys.B, e.sys.B.True
	if e.sys.Now != nil {
		instant = b.Eq(e.sys.Now, e.sys.Later)
	}
	switch c.Kind {
	case AtStart:
		return b.True
	case ByAction:
		return e.path.At(0, b.And(instant, e.in.Encoding().Runs(c.Module, c.Rule)))
	case ByIdling:
		parts := []*logic.Term{instant}
		for _, other := range all {
			if other.Kind == ByAction {
				parts = append(parts, b.Not(e.in.Encoding().Runs(other.Module, other.Rule)))
			}
		}
		return e.path.At(0, b.And(parts...))
	}
	return e.path.At(0, b.And(b.Not(instant), e.kept()))
}

// kept says that the hypotheses about states still hold right after the move.
func (e *examiner) kept() *logic.Term {
	var terms []*logic.Term
	for _, f := range transition.About(transition.OnState, e.in.Predicates(e.hypotheses...)) {
		terms = append(terms, e.sys.Primed(f.Term))
	}
	return e.sys.B.Rewriter(func(f *logic.Func, _ []*logic.Term) *logic.Term {
		if f == e.sys.Later.Func {
			return e.sys.Now
		}
		return nil
	}).Rewrite(e.sys.B.And(terms...))
}

// check asks whether some formulas can hold, with all hypotheses.
func (e *examiner) check(terms ...*logic.Term) (smt.Result, error) {
	if e.sys.B.And(terms...) == e.sys.B.False {
		return smt.Unsat, nil
	}
	return e.solver.Check(slices.Concat(e.assumed, terms)...)
}

// breaks looks for a step of a cause that breaks a fact. The answer is Sat only with a run that the interpreter has
// confirmed.
func (e *examiner) breaks(f kernel.Fact, c Cause, all []Cause) (smt.Result, *sim.Execution, error) {
	broken, samples := e.breach(f)
	terms := []*logic.Term{broken, e.happens(c, all)}
	result, err := smt.Unsat, error(nil)
	if c.Kind == ByDelay {
		// A delay is easier to understand after a move that does nothing.
		result, err = e.check(append(terms, e.path.At(0, e.sys.Idle))...)
	}
	if result == smt.Unsat && err == nil {
		result, err = e.check(terms...)
	}
	if result != smt.Sat || err != nil {
		return result, nil, err
	}
	var run *sim.Execution
	err = attempt(func() (err error) {
		run, err = e.in.replay(e.trace(f, samples), leaving(slices.DeleteFunc(slices.Clone(e.hypotheses), unevaluable), f))
		return err
	})
	if Limited(err) {
		return smt.Unknown, nil, nil
	}
	return result, run, err
}

// unevaluable reports whether the interpreter cannot evaluate a fact in one state.
func unevaluable(f kernel.Fact) bool { return f.Kind == kernel.Encoded || !f.OfStates() }

func (e *examiner) trace(f kernel.Fact, samples []*logic.Term) transition.Trace {
	t := transition.Trace{Value: func(k int, term *logic.Term) *logic.Term {
		value, err := e.solver.Value(e.path.At(k, term))
		if err != nil {
			logic.Abort(err)
		}
		return value
	}}
	if !e.start {
		t.Steps, t.Arbitrary, t.Open = 1, true, !f.OfStates()
	}
	for _, c := range samples {
		t.Samples = append(t.Samples, t.Value(0, c))
	}
	return t
}

// support returns hypotheses that rule some formulas out, together with those that are free of charge. None of them
// can be left out, as far as the solver can tell. It reports false if all hypotheses do not rule them out.
func (e *examiner) support(free func(kernel.Fact) bool, terms ...*logic.Term) (needed []kernel.Fact, ok bool, err error) {
	if e.sys.B.And(terms...) == e.sys.B.False {
		return nil, true, nil
	}
	var places []int
	for i, f := range e.hypotheses {
		if free(f) {
			terms = append(terms, e.assumed[i])
		} else {
			places = append(places, i)
		}
	}
	places, ok, err = e.core(places, terms)
	// The last go first, so that what people have written stays.
	for _, place := range slices.Backward(slices.Clone(places)) {
		if i := slices.Index(places, place); i >= 0 && ok && err == nil {
			var fewer []int
			var enough bool
			fewer, enough, err = e.core(slices.Concat(places[:i], places[i+1:]), terms)
			if enough {
				places = fewer
			}
		}
	}
	for _, place := range places {
		needed = append(needed, e.hypotheses[place])
	}
	return needed, ok, err
}

// core returns those of the hypotheses at some places that the solver uses to rule some formulas out.
func (e *examiner) core(places []int, terms []*logic.Term) (used []int, ok bool, err error) {
	var assumptions []*logic.Term
	for _, place := range places {
		assumptions = append(assumptions, e.assumed[place])
	}
	result, err := e.solver.Check(append(assumptions, terms...)...)
	if result != smt.Unsat || err != nil {
		return nil, false, err
	}
	core, err := e.solver.Core()
	for i := 0; i < len(places) && err == nil; i++ {
		if core[i] {
			used = append(used, places[i])
		}
	}
	return used, err == nil, err
}

// restricted returns the same dialogue with only some of the hypotheses.
func (e *examiner) restricted(keep func(kernel.Fact) bool) *examiner {
	part := *e
	part.hypotheses, part.assumed = nil, nil
	for i, f := range e.hypotheses {
		if keep(f) {
			part.hypotheses, part.assumed = append(part.hypotheses, f), append(part.assumed, e.assumed[i])
		}
	}
	return &part
}
