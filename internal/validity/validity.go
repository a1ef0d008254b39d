// Package validity decides sequents with an SMT solver. It is the kernel's Solver, and so is trusted.
//
// Quantifiers are instantiated here, so the queries are decidable, and every solver answers them alike. A sequent
// without reals and lists is split by goal and by action (cases.go), and each case gets the instances that the solver's
// models call for (guided.go). Any other gets all instances at the terms in sight, round by round. A solver gets the
// quantifiers themselves only where that gives no answer.
package validity

import (
	"cmp"
	"context"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/smt"
)

// A Solver says where and how hard sequents are tried.
type Solver struct {
	Pool *smt.Pool
	// Rounds is how often quantifiers are instantiated at the terms in sight; at least once. Native then hands them
	// to the solver. The cases of a sequent go to it in any event, unless they are likely to be invalid.
	Rounds int
	Native bool
	// AllOrNone gives up at the first goal that fails.
	AllOrNone bool
	// Quick leaves out the slow methods, for a proposal that will be made again if it fails.
	Quick bool
	// Work bounds each query, and Limit each dialogue; 0 is no bound. NativeWork, if set, is for the queries with quantifiers.
	Work, NativeWork smt.Work
	Limit            time.Duration
}

// mostNative is the largest bound of a query with quantifiers. With more, Z3 seldom answers, and takes gigabytes.
const mostNative smt.Work = 32_000_000

// Decide answers the obligations, as many at once as the pool has solvers.
func (v Solver) Decide(ctx context.Context, b *logic.Builder, obligations []kernel.Obligation) ([]kernel.Answer, error) {
	answers := make([]kernel.Answer, len(obligations))
	group, ctx := errgroup.WithContext(ctx)
	for i, o := range obligations {
		group.Go(func() (err error) {
			defer logic.Recover(&err)
			answers[i], err = v.answer(ctx, b, o)
			return err
		})
	}
	return answers, group.Wait()
}

// answer gives a goal that needs more than one round only the facts that it is likely to need, where those are
// known, since each round multiplies the instances of all facts.
func (v Solver) answer(ctx context.Context, b *logic.Builder, o kernel.Obligation) (kernel.Answer, error) {
	if suitsCases(b, o.Sequent) {
		return v.byCases(ctx, b, o)
	}
	if o.Narrow == nil || v.Rounds < 2 {
		r, err := v.Track(ctx, b, o.Sequent, 0)
		return r.Answer, err
	}
	first := Solver{Pool: v.Pool, Rounds: 1, Work: v.Work, Limit: v.Limit}
	all, err := first.Track(ctx, b, o.Sequent, 0)
	for i := 0; i < len(o.Goals) && err == nil; i++ {
		if all.Valid[i] {
			continue
		}
		var one Result
		one, err = v.Track(ctx, b, o.Narrow(i), 0)
		all.Valid[i] = one.Valid[0]
		all.Evidence = append(all.Evidence, one.Evidence...)
		all.GaveUp = cmp.Or(all.GaveUp, one.GaveUp)
		if v.AllOrNone && !all.Valid[i] {
			break
		}
	}
	return all.Answer, err
}

// A Result is an answer with, for each valid goal, which of the tracked facts it needs.
type Result struct {
	kernel.Answer
	Cores [][]bool
}

// Track decides a sequent, some leading facts of which are tracked. It tries all goals cheaply, and only those
// that fail with more instances.
func (v Solver) Track(ctx context.Context, b *logic.Builder, s logic.Sequent, tracked int) (Result, error) {
	r := Result{Answer: kernel.Answer{Valid: make([]bool, len(s.Goals))}, Cores: make([][]bool, len(s.Goals))}
	for round, more := 1, true; more; round++ {
		q := query{b: b, tracked: tracked, allOrNone: v.AllOrNone, Sequent: logic.Sequent{Facts: s.Facts}}
		for i, g := range s.Goals {
			r.Valid[i] = r.Valid[i] || g.Term == b.True
			if !r.Valid[i] {
				q.places, q.Goals = append(q.places, i), append(q.Goals, g)
			}
		}
		if len(q.Goals) == 0 {
			break
		}
		native := q.Quantified() && round > max(v.Rounds, 1)
		work := v.Work
		if native {
			work = min(cmp.Or(v.NativeWork, v.Work), mostNative)
		}
		err := v.Pool.With(ctx, b, smt.Options{Work: work, Limit: v.Limit}, func(solver *smt.Solver) error {
			more = q.Quantified() && !native
			if more {
				deeper := q.ground(round)
				if !deeper || round >= v.Rounds {
					round, more = max(round, v.Rounds), v.Native
				}
			}
			q.solver = solver
			return q.ask(&r)
		})
		if native && work == mostNative && r.GaveUp != "" {
			r.GaveUp = smt.AnsweredUnknown
		}
		if err != nil {
			return r, err
		}
	}
	return r, nil
}

// A query is the goals of a sequent that are still open, in one dialogue.
type query struct {
	logic.Sequent
	// places has the index of each goal in the sequent.
	places    []int
	b         *logic.Builder
	solver    *smt.Solver
	tracked   int
	allOrNone bool
}

// ground replaces the quantifiers by instances, and returns whether another round would add any.
func (q *query) ground(rounds int) (deeper bool) {
	g := q.b.Grounder(q.Sequent)
	for range rounds {
		q.Sequent, deeper = g.Next()
	}
	return deeper
}

// ask records in r which goals are valid.
func (q *query) ask(r *Result) error {
	var tracked, failures []*logic.Term
	for i, f := range q.Facts {
		if i < q.tracked {
			tracked = append(tracked, f.Term)
		} else {
			q.solver.Assert(f.Term)
		}
	}
	for _, g := range q.Goals {
		failures = append(failures, q.solver.Flag(q.b.Not(g.Term)))
	}
	tracked = slices.Clip(tracked)
	valid, err := q.together(failures, tracked)
	for i := 0; i < len(valid) && len(tracked) > 0 && err == nil; i++ {
		r.Cores[q.places[valid[i]]], err = q.core(failures[valid[i]], tracked)
	}
	r.GaveUp = q.solver.Reason()
	if len(valid) == 0 || err != nil {
		return err
	}
	evidence := logic.Sequent{Facts: q.Facts}
	for _, i := range valid {
		r.Valid[q.places[i]] = true
		evidence.Goals = append(evidence.Goals, q.Goals[i])
	}
	r.Evidence = append(r.Evidence, evidence)
	return nil
}

// together asks for a model in which any goal fails, until there is none, and returns those that are left.
func (q *query) together(failures, tracked []*logic.Term) ([]int, error) {
	live := make([]int, len(failures))
	for i := range live {
		live[i] = i
	}
	for len(live) > 0 {
		flags := make([]*logic.Term, len(live))
		for i, goal := range live {
			flags[i] = failures[goal]
		}
		result, err := q.solver.Check(append(tracked, q.b.Or(flags...))...)
		switch {
		case err != nil:
			return nil, err
		case result == smt.Unsat:
			return live, nil
		case result == smt.Unknown && len(live) > 1:
			return q.oneByOne(live, failures, tracked)
		case result == smt.Unknown || len(live) == 1 || q.allOrNone:
			return nil, nil
		}
		failed, err := q.solver.Flags(flags)
		if err != nil {
			return nil, err
		}
		var left []int
		for i, goal := range live {
			if !failed[i] {
				left = append(left, goal)
			}
		}
		live = left
	}
	return nil, nil
}

// oneByOne keeps a goal that the solver cannot decide from taking the others with it.
func (q *query) oneByOne(goals []int, failures, tracked []*logic.Term) ([]int, error) {
	var valid []int
	for _, goal := range goals {
		result, err := q.solver.Check(append(tracked, failures[goal])...)
		if err != nil {
			return nil, err
		}
		if result == smt.Unsat {
			valid = append(valid, goal)
		}
	}
	return valid, nil
}

// core returns which of the tracked facts rule out a failure that all of them together do.
func (q *query) core(failure *logic.Term, tracked []*logic.Term) ([]bool, error) {
	result, err := q.solver.Check(append(tracked, failure)...)
	if result != smt.Unsat {
		return slices.Repeat([]bool{true}, len(tracked)), err
	}
	needed, err := q.solver.Core()
	if err != nil {
		return nil, err
	}
	return needed[:len(tracked)], nil
}
