package infer

import (
	"context"
	"errors"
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
	// Ranges are those that the proof for all sizes may use.
	Ranges        transition.Ranges
	Sizes         asm.Sizes
	Lemmas, Goals []transition.Predicate
	Allowance
	// Starts, if set, supplies the initial states that random draws do not find.
	Starts sim.Starts
	// Corners, if set, returns runs whose last states random runs are unlikely to reach.
	Corners func(context.Context) []*sim.Execution
}

// An Allowance hands out the work of a search.
type Allowance interface {
	// Renew waits until there is work left, and returns how much, and the bound of one query.
	Renew() (left, query smt.Work, err error)
}

// A Solution is clauses that make the goals inductive at some sizes, with what each proof used there.
type Solution struct {
	Clauses []asm.Term
	// Support holds, for each clause, the indices of those that preserve it. Goals has those that preserve the goals.
	Support [][]int
	Goals   []int
}

// Strengthen returns clauses of at most a width that solve a problem, or ErrStuck. They include those that
// the calls since Begin have returned, as far as these still stand, so calls at several sizes add up.
func (l *Learner) Strengthen(ctx context.Context, pool *smt.Pool, p Problem, width Width) (found *Solution, err error) {
	defer logic.Recover(&err)
	if width.Sums && len(l.harvest.claimed) == 0 {
		return nil, ErrStuck
	}
	if err := l.sample(ctx, p); err != nil {
		return nil, err
	}
	sys := p.System()
	if width != l.width {
		l.widen(width)
	}
	s := &session{
		ctx: ctx, Learner: l, Problem: p, b: sys.B, index: indexOf(sys.B),
		start: sys.FromInit(nil), steps: l.steps(sys, p.Ranges),
		encoded: map[*clause]*logic.Term{}, symbols: map[string][]*logic.Func{},
	}
	for done := false; !done && err == nil; {
		done, err = s.stint(pool)
	}
	if err != nil {
		l.kept = nil
		return nil, err
	}
	l.kept = s.needed()[1:]
	found = &Solution{Goals: l.supportOf(&l.goal)}
	for _, c := range l.kept {
		found.Clauses, found.Support = append(found.Clauses, c.formula), append(found.Support, l.supportOf(c))
	}
	return found, nil
}

// supportOf returns the places among the kept clauses of those that c rests on, in any instance.
func (l *Learner) supportOf(c *clause) []int {
	places, supporters := []int{}, l.supporters(c)
	for i, other := range l.kept {
		if slices.Contains(supporters, other) {
			places = append(places, i)
		}
	}
	return places
}

// steps returns a path of one step for the first agent of each pool. By symmetry the others need none.
func (l *Learner) steps(sys *transition.System, ranges transition.Ranges) []*transition.Path {
	var paths []*transition.Path
	for _, c := range sys.Cases {
		if l.m.Simultaneous || slices.ContainsFunc(l.m.Modules, func(m *asm.Module) bool { return c.Name == asm.Element{Universe: m.Pool}.String() }) {
			paths = append(paths, sys.FromAny(ranges, map[int]transition.Case{0: c}))
		}
	}
	return paths
}

// ErrStuck means that no clauses of the width make the goal inductive, as far as the search can tell.
var ErrStuck = errors.New("no invariant was found")
