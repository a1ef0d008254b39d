package synth

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/blprove/blprove/bmc"
	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/linear"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// confirmation bounds the one query that the solver may not finish: that a region is covered.
var confirmation = smt.Options{Work: 50_000_000}

var errNoRun = errors.New("the solver did not find it again")

// obstacles are the errors that only say that a counterexample has no region.
var obstacles = []error{errNoRun, linear.ErrNotLinear, sim.ErrUndecided, encode.ErrOpaque, smt.ErrIrrational, logic.ErrTooLarge}

// A projection is values of the parameters for all of which a claim has a counterexample.
type projection struct {
	// outside is true everywhere else.
	outside clause
	// example is a counterexample at one of the values.
	example *sim.Execution
	// confirmed is set if the solver agrees that the example's moves are one at all of them, at other times.
	confirmed bool
}

// generalise finds a counterexample of the size and length of a known one, and the region in which its moves are one.
func (p *Problem) generalise(ctx context.Context, pool *smt.Pool, m *asm.Machine, known Attempt) (found projection, err error) {
	defer logic.Recover(&err)
	e, err := encode.New(ctx, m, known.Run.World.Sizes)
	if err != nil {
		return found, err
	}
	goals, predicates := violations(e, known.Claim)
	sys, n := e.System(), len(known.Run.Steps)
	var covered logic.Sequent
	project := func(i int, trace transition.Trace) (err error) {
		found.example, err = replay(ctx, m, e, trace, goals[i])
		if err == nil {
			model := func(t *logic.Term) *logic.Term { return trace.Value(0, t) }
			found.outside, covered, err = p.project(e, pathFormula(sys, n, predicates[i]), model)
		}
		return err
	}
	// The known run may have idle moves, which only a plain search allows.
	for _, plain := range []bool{false, true} {
		progress, err := bmc.New(pool, sys).Search(ctx, predicates, bmc.Bounds{From: n, To: n, Plain: plain}, project)
		if err != nil {
			return found, err
		}
		if progress.Found {
			found.confirmed, err = valid(ctx, pool, sys.B, covered)
			return found, err
		}
	}
	return found, errNoRun
}

// violations lists what breaks a safety claim or a fault check, for the interpreter and for the solver.
func violations(e *encode.Encoding, c *asm.Claim) (goals []sim.Goal, predicates []transition.Predicate) {
	switch property := c.Property.(type) {
	case *asm.Safety:
		for _, part := range property.Clauses {
			goals = append(goals, sim.Goal{Condition: part.Negated()})
			predicates = append(predicates, e.Condition(c.ID, part.Negated()))
		}
	case asm.Builtin:
		if property != asm.NoTimelock {
			goals = append(goals, sim.Goal{Fault: property})
			predicates = append(predicates, e.Fault(property))
		}
	}
	return goals, predicates
}

// replay has the interpreter carry out a trace, and check that it ends in the goal.
func replay(ctx context.Context, m *asm.Machine, e *encode.Encoding, trace transition.Trace, goal sim.Goal) (*sim.Execution, error) {
	check := func(x *sim.Execution) error {
		met, err := x.Meets(goal)
		if !met && err == nil {
			return errors.New("it does not break the claim")
		}
		return err
	}
	run, fill := e.Decode(trace)
	var x *sim.Execution
	// The first pass learns which inputs matter; the second needs the solver's model no more.
	for range 2 {
		var err error
		x, err = sim.Replay(m, run, fill)
		if err == nil {
			err = check(x)
		}
		if err != nil {
			return nil, fmt.Errorf("the interpreter does not confirm a run that the solver found in %s: %w", m.Name, err)
		}
		run, fill = x.Run(), nil
	}
	return sim.Tidy(ctx, x, check), nil
}

// pathFormula says that a run of n steps ends in a goal.
func pathFormula(sys *transition.System, n int, goal transition.Predicate) *logic.Term {
	path := sys.FromInit(nil)
	facts := path.Facts(0, sys.Always, sys.Initially)
	for k := range n {
		facts = append(facts, path.Facts(k, sys.Move)...)
		if k < n-1 || goal.Place != transition.OnMove {
			facts = append(facts, path.Facts(k, sys.Completion)...)
		}
	}
	last := n
	if goal.Place != transition.OnState {
		last = n - 1
	}
	return sys.B.And(sys.All(facts), path.At(last, goal.Term))
}

// project returns the clause that excludes the region of a model of path, and the statement that path can be
// met at each point of that region.
func (p *Problem) project(e *encode.Encoding, path *logic.Term, model func(*logic.Term) *logic.Term) (outside clause, covered logic.Sequent, err error) {
	b := e.System().B
	parameterOf := func(f *logic.Func) *asm.Function {
		read, ok := e.Explain(b.Apply(f)).(*asm.Read)
		if ok && slices.Contains(p.Parameters, read.Func) {
			return read.Func
		}
		return nil
	}
	timing := fix(b, path, model, func(f *logic.Func) bool { return f.Result == logic.Real || parameterOf(f) != nil })
	constraints, err := linear.Project(timing, model, func(t *logic.Term) bool { return parameterOf(t.Func) != nil })
	if err != nil {
		return nil, covered, err
	}
	for _, c := range constraints {
		c = c.Not()
		q := inequality{map[*asm.Function]*big.Rat{nil: c.Sum[nil]}, c.Strict}
		for x, coefficient := range c.Sum {
			if x != nil {
				q.coefficients[parameterOf(x.Func)] = coefficient
			}
		}
		outside = append(outside, q.comparison(p.Parameters))
	}
	// The solver is asked about the region as it is written, so that a slip in the writing is found too.
	covered.Facts = []logic.Fact{{Term: e.Condition("", asm.Condition{Formula: outside.opposite()}).Term}}
	covered.Goals = []logic.Fact{{Term: b.Exists(b.Abstract(timing, "some~", func(f *logic.Func) bool { return parameterOf(f) == nil }))}}
	return outside, covered, nil
}

// fix replaces every application in t by its value in a model, but for the constants to keep. Arguments may
// depend on those, so the result also says that two applications with different values have different arguments.
func fix(b *logic.Builder, t *logic.Term, model func(*logic.Term) *logic.Term, keep func(*logic.Func) bool) *logic.Term {
	applied := map[*logic.Func][]*logic.Term{}
	var apart []*logic.Term
	fixed := b.Rewriter(func(f *logic.Func, args []*logic.Term) *logic.Term {
		if len(args) == 0 && keep(f) {
			return nil
		}
		application := b.Apply(f, args...)
		if !application.Closed() {
			logic.Abort(linear.ErrNotLinear)
		}
		for _, other := range applied[f] {
			if model(other) == model(application) {
				continue
			}
			same := b.True
			for i, a := range args {
				same = b.And(same, b.Eq(a, other.Args[i]))
			}
			apart = append(apart, b.Not(same))
		}
		applied[f] = append(applied[f], application)
		return model(application)
	}).Rewrite(t)
	return b.And(fixed, b.And(apart...))
}

func valid(ctx context.Context, pool *smt.Pool, b *logic.Builder, s logic.Sequent) (bool, error) {
	result := smt.Unknown
	err := pool.With(ctx, b, confirmation, func(solver *smt.Solver) (err error) {
		result, err = solver.CheckScript(smt.Script(nil, s))
		return err
	})
	return result == smt.Unsat, err
}
