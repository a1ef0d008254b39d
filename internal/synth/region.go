package synth

import (
	"cmp"
	"context"
	"errors"
	"fmt"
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

// following bounds the search for a run that follows a lead.
const following smt.Work = 50_000_000

var errNoRun = errors.New("the solver did not find it again")

// obstacles are the errors that only say that a counterexample has no region.
var obstacles = []error{
	errNoRun, errEndless, errUndecided, linear.ErrNotLinear, sim.ErrUndecided, encode.ErrOpaque, smt.ErrIrrational, logic.ErrTooLarge,
}

// A projection is values of the parameters for all of which a claim has a counterexample.
type projection struct {
	// outside is true everywhere else.
	outside clause
	// example is a counterexample at one of the values.
	example *sim.Execution
	// confirmed is set if the solver agrees that the example's moves are one at all of them, at other times.
	confirmed bool
}

// generalise finds a counterexample that follows a lead under a condition, and the region in which its moves are one.
func (p *Problem) generalise(ctx context.Context, pool *smt.Pool, condition asm.Term, l *lead) (found projection, err error) {
	defer logic.Recover(&err)
	// The condition only picks the run. Its region may reach beyond, and so take the place of earlier ones.
	e, err := encode.New(ctx, p.under(asm.All(p.limits...)), l.sizes)
	if err != nil {
		return found, err
	}
	goals, predicates := violations(e, l.claim)
	sys, n := e.System(), l.moves()
	pins := sys.B.And(l.formula(e), formula(e, condition))
	pinned := slices.Clone(predicates)
	for i := range pinned {
		pinned[i].Term = sys.B.And(pinned[i].Term, pins)
	}
	proof := coverage{b: sys.B, parameters: p.constants(e)}
	// The lead may have idle moves, which only a plain search allows.
	bounds := bmc.Bounds{From: n, To: n, Plain: true, Work: following}
	progress, err := bmc.New(pool, sys).Search(ctx, pinned, bounds, func(i int, trace transition.Trace) (err error) {
		model := func(t *logic.Term) *logic.Term { return trace.Value(0, t) }
		proof.timing = fix(sys.B, pathFormula(sys, n, predicates[i]), model, proof.parameters)
		proof.projection, err = linear.Project(sys.B, proof.timing, model, proof.parameters)
		if err != nil {
			return err
		}
		for _, c := range proof.projection.Polyhedron {
			found.outside = append(found.outside, comparison(c.Not(), p.names()))
		}
		// Tidying changes the constants, and must keep them in the region.
		within := p.under(asm.All(slices.Concat(p.limits, found.outside.opposites())...))
		found.example, err = replay(ctx, within, e, trace, goals[i])
		return err
	})
	if err != nil || !progress.Found {
		return found, cmp.Or(err, errNoRun)
	}
	// The solver is asked about the region as it is written, so that a slip in the writing is found too.
	proof.region = formula(e, asm.All(found.outside.opposites()...))
	found.confirmed, err = proof.confirm(ctx, pool)
	return found, err
}

func (p *Problem) names() []asm.Term {
	var names []asm.Term
	for _, f := range p.Parameters {
		names = append(names, &asm.Read{Func: f})
	}
	return names
}

// constants returns the parameters as the solver knows them.
func (p *Problem) constants(e *encode.Encoding) []*logic.Term {
	var constants []*logic.Term
	for i, name := range p.names() {
		x := e.Number(name)
		if x == nil || x.Op != logic.OpApply {
			// Its type has at most one value, so no formula mentions it.
			x = e.System().B.Const("unused~"+p.Parameters[i].Name, logic.Real)
		}
		constants = append(constants, x)
	}
	return constants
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

// fix replaces every application in t by its value in a model, but for the real constants and the parameters.
// Arguments may depend on those, so the result also says that two applications with different values have
// different arguments.
func fix(b *logic.Builder, t *logic.Term, model func(*logic.Term) *logic.Term, parameters []*logic.Term) *logic.Term {
	applied := map[*logic.Func][]*logic.Term{}
	var apart []*logic.Term
	fixed := b.Rewriter(func(f *logic.Func, args []*logic.Term) *logic.Term {
		application := b.Apply(f, args...)
		if len(args) == 0 && f.Result == logic.Real || slices.Contains(parameters, application) {
			return nil
		}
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

func isObstacle(err error) bool {
	return slices.ContainsFunc(obstacles, func(o error) bool { return errors.Is(err, o) })
}
