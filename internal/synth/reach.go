package synth

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/linear"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// zonesHint names the hint that lists the reachable states.
const zonesHint = "parametric zones"

// mostSuccessors ends a search in which an integer can take any value.
const mostSuccessors = 100

// exploration bounds each query about zones.
var exploration = smt.Options{Work: 10_000_000}

var errUndecided = errors.New("the solver gave up")

// A reach is a breadth-first search of the states of a timed machine of fixed size, for all values of the
// parameters at once. It is not trusted: it only proposes leads, and at last a hint.
type reach struct {
	*layout
	goals []goal
	// start gives the initial states, and step those after one more move and delay.
	start, step *image

	// unexamined holds the reals of which it is not yet known where they matter.
	unexamined []*location
	work       smt.Work

	// zones are in the order in which they were found. Those before next have all their successors among them.
	zones   []*zone
	next    int
	started bool
	byState map[*logic.Term][]*zone
}

// A goal is the states, or the moves from them, that break a claim.
type goal struct {
	claim   *asm.Claim
	onMove  bool
	formula *logic.Term
}

// A zone is the states with some discrete contents in which the reals and the parameters lie in a polyhedron.
type zone struct {
	discrete asm.Term
	linear.Polyhedron
	reals asm.Term
	// state is the discrete part for the solver, and formula both parts.
	state, formula *logic.Term
	parent         *zone
	// needless is set if another zone contains it.
	needless bool
}

// newReach returns nil if the machine is not of the kind that zones are for.
func (p *Problem) newReach(ctx context.Context, ids []string, sizes asm.Sizes) *reach {
	if !p.m.Timed || len(ids) == 0 {
		return nil
	}
	r, err := p.prepare(ctx, ids, sizes)
	if err != nil {
		return nil // if it matters, the attempt that follows meets it too
	}
	return r
}

func (p *Problem) prepare(ctx context.Context, ids []string, sizes asm.Sizes) (r *reach, err error) {
	defer logic.Recover(&err)
	e, err := encode.New(ctx, p.m, sizes)
	if err != nil {
		return nil, err
	}
	l, err := p.layOut(e, sizes)
	if err != nil {
		return nil, err
	}
	sys := e.System()
	first, later := sys.FromInit(nil), sys.FromAny(nil, nil)
	r = &reach{layout: l, byState: map[*logic.Term][]*zone{}}
	r.start = l.newImage(first, 0, first.Facts(0, sys.Always, sys.Initially))
	r.step = l.newImage(later, 1, later.Facts(0, sys.Always, sys.Move, sys.Completion))
	var predicates []transition.Predicate
	for _, c := range p.m.Claims {
		_, builtin := c.Property.(asm.Builtin)
		if !builtin && !slices.Contains(ids, c.ID) {
			continue
		}
		_, own := violations(e, c)
		for _, predicate := range own {
			r.goals = append(r.goals, goalOf(later, c, predicate))
		}
		predicates = append(predicates, own...)
	}
	l.drift = newDrift(sys, l.findThresholds(comparisonsOf(sys, predicates)))
	for i, loc := range l.locations {
		if loc.dimension > 0 && loc.Func.Dynamic() && l.values[loc.dimension].Op == logic.OpApply {
			r.unexamined = append(r.unexamined, &l.locations[i])
		}
	}
	return r, nil
}

func goalOf(path *transition.Path, c *asm.Claim, p transition.Predicate) goal {
	facts := path.Facts(0, path.Always)
	if p.Place != transition.OnState {
		facts = append(facts, path.Facts(0, path.Move)...)
	}
	if p.Place == transition.OnStep {
		facts = append(facts, path.Facts(0, path.Completion)...)
	}
	return goal{c, p.Place != transition.OnState, path.B.And(path.All(facts), path.At(0, p.Term))}
}

// closed reports whether the zones hold all states that can be reached under the last condition, and no goal.
func (r *reach) closed() bool { return r.started && r.next == len(r.zones) }

// A budget bounds all that a search has done so far.
type budget struct {
	zones int
	work  smt.Work
}

// advance goes on under a condition, which implies the earlier ones. It stops at a lead, or at the end of a budget.
func (r *reach) advance(ctx context.Context, pool *smt.Pool, condition asm.Term, most budget) (found *lead, err error) {
	for !r.closed() && len(r.zones) < most.zones && r.work < most.work && found == nil && err == nil {
		err = pool.With(ctx, r.b, exploration, func(solver *smt.Solver) (err error) {
			found, err = r.proceed(solver, condition)
			if err != nil {
				return err
			}
			spent, err := solver.Spent()
			r.work += spent
			return err
		})
	}
	return found, err
}

// proceed does the next piece of work. A solver slows down with each formula that it has seen, so pieces are small.
func (r *reach) proceed(solver *smt.Solver, condition asm.Term) (found *lead, err error) {
	switch {
	case r.drift.solution == nil:
		err = r.drift.solve(solver, r.parameters)
	case len(r.unexamined) > 0:
		err = r.examine(solver, r.unexamined[0])
		r.unexamined = r.unexamined[1:]
	case !r.started:
		err = r.cover(solver, r.start, nil)
		r.started = err == nil
	default:
		solver.Assert(formula(r.e, condition))
		return r.expand(solver)
	}
	return nil, err
}

// expand takes the next few zones.
func (r *reach) expand(solver *smt.Solver) (*lead, error) {
	const batch = 20
	for taken := 0; taken < batch && !r.closed(); r.next++ {
		z := r.zones[r.next]
		if z.needless {
			continue
		}
		taken++
		found, err := r.breach(solver, z)
		if found != nil || err != nil {
			return found, err
		}
		err = r.cover(solver, r.step, z)
		if err != nil {
			return nil, err
		}
	}
	return nil, nil
}

func satisfiable(solver *smt.Solver, assumptions ...*logic.Term) (bool, error) {
	result, err := solver.Check(assumptions...)
	if result == smt.Unknown && err == nil {
		return false, errUndecided
	}
	return result == smt.Sat, err
}

// breach returns the way to a zone, if a claim breaks there.
func (r *reach) breach(solver *smt.Solver, z *zone) (*lead, error) {
	for _, g := range r.goals {
		if g.formula == r.b.False {
			continue
		}
		met, err := satisfiable(solver, r.step.At(0, z.formula), g.formula)
		if err != nil {
			return nil, err
		}
		if met {
			return r.leadTo(z, g), nil
		}
	}
	return nil, nil
}

func (r *reach) leadTo(z *zone, g goal) *lead {
	l := &lead{claim: g.claim, sizes: r.sizes}
	if g.onMove {
		l.pins = append(l.pins, nil)
	}
	for ; z != nil; z = z.parent {
		l.pins = append(l.pins, []asm.Condition{{Formula: z.discrete}, {Formula: z.reals}})
	}
	slices.Reverse(l.pins)
	return l
}

// cover adds zones until they hold the image of one, which is nil for the start.
func (r *reach) cover(solver *smt.Solver, by *image, from *zone) error {
	source := by.relation
	assumed := []*logic.Term{by.relation}
	if from != nil {
		source = r.b.And(source, by.At(0, from.formula))
		assumed = append(assumed, by.At(0, from.formula))
	}
	excluded := map[*zone]bool{}
	exclude := func(z *zone) {
		excluded[z] = true
		assumed = append(assumed, r.b.Not(by.At(by.target, z.formula)))
	}
	if from != nil {
		exclude(from)
	}
	for range mostSuccessors {
		more, err := satisfiable(solver, assumed...)
		if !more {
			return err
		}
		discrete, reals := by.contents(solver)
		state := formula(r.e, discrete)
		// The known zones of a state are brought up only once it is met. They may hold all that is new of it.
		known := len(excluded)
		for _, z := range r.byState[state] {
			if !excluded[z] {
				exclude(z)
			}
		}
		if len(excluded) > known {
			continue
		}
		polyhedron, err := by.project(solver, r.b.And(source, by.At(by.target, state)), reals, revisits(from, state))
		if err != nil {
			return err
		}
		exclude(r.add(&zone{discrete: discrete, state: state, Polyhedron: polyhedron, parent: from}))
	}
	return fmt.Errorf("%w: a zone has more than %d successors", logic.ErrTooLarge, mostSuccessors)
}

// revisits reports whether the way to a zone has been in a discrete state twice. Only then are stamps worth
// expiring, since that splits zones.
func revisits(z *zone, state *logic.Term) bool {
	visits := 0
	for ; z != nil; z = z.parent {
		if z.state == state {
			visits++
		}
	}
	return visits > 1
}

// add completes a zone, and lets it take the place of those that it contains.
func (r *reach) add(z *zone) *zone {
	state := z.state
	var comparisons []asm.Term
	for _, c := range z.Polyhedron {
		comparisons = append(comparisons, comparison(c, r.names))
	}
	z.reals = asm.All(comparisons...)
	z.formula = r.b.And(state, formula(r.e, z.reals))
	var kept []*zone
	for _, old := range r.byState[state] {
		old.needless = old.Within(z.Polyhedron)
		if !old.needless {
			kept = append(kept, old)
		}
	}
	r.byState[state], r.zones = append(kept, z), append(r.zones, z)
	return z
}

// hint says that each state lies in a zone. If the search is closed, it is inductive under the condition.
func (r *reach) hint() *asm.Hint {
	var cases []asm.Term
	for _, z := range r.zones {
		if !z.needless {
			cases = append(cases, asm.All(z.discrete, z.reals))
		}
	}
	return &asm.Hint{Name: zonesHint, Formula: anyOf(cases), Bulky: true}
}
