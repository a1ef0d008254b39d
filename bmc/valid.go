// Package bmc decides properties of transition relations: bounded model checking, k-induction, and
// the proof rules and lassos of liveness. It knows nothing of machines.
//
// An engine reports a property as proved only together with the obligations that a solver found valid.
package bmc

import (
	"context"
	"slices"
	"time"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/smt"
)

// Effort bounds the work on one sequent.
type Effort struct {
	// Rounds is how often quantifiers are instantiated; at least once.
	Rounds int
	// Native then hands the quantifiers to the solver.
	Native bool
	// AllOrNone gives up at the first candidate that fails.
	AllOrNone bool
	// Limit bounds each dialogue with the solver; 0 is no bound.
	Limit time.Duration
}

// A validity says which goals of a sequent follow from its facts.
type validity struct {
	holds []bool
	// proofs are the sequents that the solver found valid. Together they have all goals that hold.
	proofs []logic.Sequent
	// cores holds, for each goal that holds, which of the tracked facts it needs.
	cores [][]bool
	// gaveUp is the reason for an unknown answer, if there was one.
	gaveUp string
}

// A prover decides sequents.
type prover struct {
	pool   *smt.Pool
	b      *logic.Builder
	effort Effort
	// tracked is the number of leading facts for which cores are wanted.
	tracked int
}

// decide tries all goals cheaply, and only those that fail with more instances.
func (p prover) decide(ctx context.Context, s logic.Sequent) (*validity, error) {
	v := &validity{holds: make([]bool, len(s.Goals)), cores: make([][]bool, len(s.Goals))}
	for round, more := 1, true; more; round++ {
		var open []int
		rest := logic.Sequent{Facts: s.Facts}
		for i, g := range s.Goals {
			if g.Term == p.b.True {
				v.holds[i] = true
			} else if !v.holds[i] {
				open, rest.Goals = append(open, i), append(rest.Goals, g)
			}
		}
		if len(open) == 0 {
			break
		}
		err := p.pool.With(ctx, p.b, smt.Options{Limit: p.effort.Limit}, func(solver *smt.Solver) error {
			if more = rest.Quantified() && round <= max(p.effort.Rounds, 1); more {
				var deeper bool
				rest, deeper = ground(p.b, rest, round)
				if !deeper || round >= p.effort.Rounds {
					round, more = max(round, p.effort.Rounds), p.effort.Native
				}
			}
			return p.ask(solver, rest, open, v)
		})
		if err != nil {
			return nil, err
		}
	}
	return v, nil
}

func ground(b *logic.Builder, s logic.Sequent, rounds int) (ground logic.Sequent, more bool) {
	g := b.Grounder(s)
	for range rounds {
		ground, more = g.Next()
	}
	return ground, more
}

// ask records in v which goals of s hold. Open gives their places there.
func (p prover) ask(solver *smt.Solver, s logic.Sequent, open []int, v *validity) error {
	var tracked, failures []*logic.Term
	for i, f := range s.Facts {
		if i < p.tracked {
			tracked = append(tracked, f.Term)
		} else {
			solver.Assert(f.Term)
		}
	}
	for _, g := range s.Goals {
		failures = append(failures, solver.Flag(p.b.Not(g.Term)))
	}
	valid, err := p.together(solver, failures, tracked)
	for i := 0; i < len(valid) && len(tracked) > 0 && err == nil; i++ {
		v.cores[open[valid[i]]], err = core(solver, failures[valid[i]], tracked)
	}
	if v.gaveUp = solver.Reason(); len(valid) == 0 || err != nil {
		return err
	}
	proof := logic.Sequent{Facts: s.Facts}
	for _, i := range valid {
		v.holds[open[i]], proof.Goals = true, append(proof.Goals, s.Goals[i])
	}
	v.proofs = append(v.proofs, proof)
	return nil
}

// together asks for a model in which any goal fails, until there is none, and returns those that are left.
func (p prover) together(solver *smt.Solver, failures, tracked []*logic.Term) ([]int, error) {
	live := make([]int, len(failures))
	for i := range live {
		live[i] = i
	}
	for len(live) > 0 {
		flags := make([]*logic.Term, len(live))
		for i, goal := range live {
			flags[i] = failures[goal]
		}
		switch result, err := solver.Check(append(slices.Clip(tracked), p.b.Or(flags...))...); {
		case err != nil || result == smt.Unsat:
			return live, err
		case result == smt.Unknown && len(live) > 1:
			// One hard goal must not take the others with it.
			live = slices.DeleteFunc(live, func(goal int) bool {
				if err == nil {
					result, err = solver.Check(append(slices.Clip(tracked), failures[goal])...)
				}
				return err != nil || result != smt.Unsat
			})
			return live, err
		case result == smt.Unknown || len(live) == 1 || p.effort.AllOrNone:
			return nil, nil
		}
		failed, err := solver.Flags(flags)
		if err != nil {
			return nil, err
		}
		i := -1
		live = slices.DeleteFunc(live, func(int) bool { i++; return failed[i] })
	}
	return nil, nil
}

// core returns which of the tracked facts rule out a failure that all of them together do.
func core(solver *smt.Solver, failure *logic.Term, tracked []*logic.Term) ([]bool, error) {
	if result, err := solver.Check(append(slices.Clip(tracked), failure)...); result != smt.Unsat {
		return slices.Repeat([]bool{true}, len(tracked)), err
	}
	needed, err := solver.Core()
	if err != nil {
		return nil, err
	}
	return needed[:len(tracked)], nil
}
