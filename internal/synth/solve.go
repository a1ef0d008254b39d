package synth

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/smt"
)

// The bounds of one synthesis: on its regions, on those from one lead, and on the clauses of its condition.
const mostRegions, mostPerLead, mostClauses = 120, 4, 30

// These bound the zones that are made before a brief attempt, and if that leaves the claims open, before a full one.
// Where sizes are open, zones at sampleSize prove nothing, so they wait for the brief attempt.
var (
	fixedBudgets  = []budget{{1000, 12_000_000}, {4000, 100_000_000}}
	sampleBudgets = []budget{{}, {200, 12_000_000}}
)

const sampleSize = 2

// errEndless is the reason to stop when counterexamples keep coming.
var errEndless = errors.New("each region leaves another, so the condition may have no finite form")

// A Decider decides the claims of interest of a machine. It may stop at the first counterexample.
type Decider func(context.Context, Trial) (Attempt, error)

// A Trial is a machine under a condition.
type Trial struct {
	Machine *asm.Machine
	// Brief asks for the first round only.
	Brief bool
	// Guesses are formulas that may be invariants.
	Guesses []asm.Term
}

// An Attempt is what a Decider found.
type Attempt struct {
	// Holds is set if all the claims hold, be it vacuously, and no move has a fault.
	Holds bool
	// Run, if there is one, refutes Claim.
	Claim *asm.Claim
	Run   *sim.Execution
}

// Means are what a problem is solved with.
type Means struct {
	Pool   *smt.Pool
	Decide Decider
	// Explore names the safety claims for a search of zones. Without any there is none.
	Explore []string
	Sizes   asm.Sizes
	Log     *slog.Logger
}

// A Solution is a condition on the parameters, with what is known of it.
type Solution struct {
	Condition asm.Term
	// Sufficient is set if the claims hold where the condition is true, and Necessary if they do nowhere else.
	Sufficient, Necessary bool
	Regions               []Region
	// Stuck says why the run of the last attempt gave no region, if it did not.
	Stuck error

	clauses []clause
}

// A Region is values of the parameters for all of which the moves of Example, at suitable times, break Claim.
type Region struct {
	Condition asm.Term
	Claim     *asm.Claim
	Example   *sim.Execution

	outside clause
}

// A search is one run of Solve.
type search struct {
	*Problem
	Means
	Solution
	// found counts the regions, also those that a later one contains.
	found int
	// reach is nil once it is of no more use. Budgets are those that it has left.
	reach   *reach
	budgets []budget
	// sampled is set if the zones are about one of many sizes.
	sampled bool
}

// Solve excludes the region of each counterexample, until there is none. Its last call of Decide is about the
// condition that it returns. It returns a solution even with an error.
func (p *Problem) Solve(ctx context.Context, means Means) (*Solution, error) {
	s := &search{Problem: p, Means: means, Solution: Solution{Necessary: true}, budgets: fixedBudgets}
	if s.Log == nil {
		s.Log = slog.New(slog.DiscardHandler)
	}
	for _, limit := range p.limits {
		s.clauses = append(s.clauses, clause{limit})
	}
	s.Condition = conjunction(s.clauses)
	s.sampled = slices.ContainsFunc(p.m.Open(), func(u *asm.Universe) bool { return means.Sizes[u] == 0 })
	if s.sampled {
		s.budgets = sampleBudgets
	}
	s.reach = p.newReach(ctx, means.Explore, p.m.Fill(means.Sizes, sampleSize))
	for {
		more, err := s.round(ctx)
		if !more || err != nil {
			return &s.Solution, err
		}
	}
}

// round lets the zones find what they can, and then makes one attempt. It reports whether another is called for.
func (s *search) round(ctx context.Context) (more bool, err error) {
	err = s.explore(ctx)
	if err != nil {
		return false, err
	}
	trial, err := s.trial(ctx)
	if err != nil {
		return false, err
	}
	attempt, err := s.Decide(ctx, trial)
	switch {
	case err != nil:
		return false, err
	case attempt.Run == nil && !attempt.Holds && trial.Brief && ctx.Err() == nil:
		s.budgets = s.budgets[1:]
		return true, nil
	case attempt.Run == nil:
		s.Sufficient = attempt.Holds
		return false, nil
	}
	err = s.follow(ctx, leadOf(attempt.Claim, attempt.Run))
	if onlyStuck(ctx, err) {
		s.Stuck = err
		return false, nil
	}
	return true, err
}

// trial adds to the machine what the zones can give for its proof.
func (s *search) trial(ctx context.Context) (trial Trial, err error) {
	trial.Machine = s.under(s.Condition)
	if s.reach == nil {
		return trial, nil
	}
	if s.reach.closed() && !s.sampled {
		trial.Machine.Hints = append(slices.Clip(trial.Machine.Hints), s.reach.hint())
		return trial, nil
	}
	trial.Brief = len(s.budgets) > 1
	if trial.Brief || !s.reach.started {
		return trial, nil
	}
	trial.Guesses, err = s.reach.guesses(ctx, s.Pool, s.Condition)
	if onlyStuck(ctx, err) {
		return Trial{Machine: trial.Machine}, nil
	}
	for _, g := range trial.Guesses {
		s.Log.Debug("synth", "guess", asm.Format(g))
	}
	return trial, err
}

// onlyStuck reports whether there is an error, and it is no failure.
func onlyStuck(ctx context.Context, err error) bool {
	return err != nil && (ctx.Err() != nil || isObstacle(err))
}

// explore excludes the regions that the zones lead to, until they are closed or their budget is spent.
func (s *search) explore(ctx context.Context) error {
	for s.reach != nil {
		l, err := s.reach.advance(ctx, s.Pool, s.Condition, s.budgets[0])
		s.Log.Debug("synth", "zones", len(s.reach.zones), "work", s.reach.work, "closed", s.reach.closed())
		if l != nil && err == nil {
			err = s.follow(ctx, l)
		}
		if onlyStuck(ctx, err) {
			s.Log.Debug("synth", "zones", "given up", "reason", err)
			s.reach = nil
		} else if l == nil || err != nil {
			return err
		}
	}
	return nil
}

// follow excludes the regions of some runs that follow a lead. With an error the condition is as it was, unless
// that is a failure.
func (s *search) follow(ctx context.Context, l *lead) error {
	err := s.exclude(ctx, l)
	if err != nil {
		return err
	}
	for i := 1; i < mostPerLead && err == nil; i++ {
		err = s.exclude(ctx, l)
	}
	if onlyStuck(ctx, err) {
		return nil
	}
	return err
}

// exclude takes one region out of the condition.
func (s *search) exclude(ctx context.Context, l *lead) error {
	if s.found == mostRegions || len(s.clauses) >= mostClauses {
		return fmt.Errorf("%w: %d were found", errEndless, s.found)
	}
	found, err := s.generalise(ctx, s.Pool, s.Condition, l)
	if err != nil {
		return err
	}
	var clauses []clause
	var condition asm.Term
	var regions []Region
	err = s.simplifying(ctx, s.Pool, func(by *simplifier) {
		outside := by.shorten(found.outside, found.outside)
		clauses = by.add(s.clauses, outside)
		condition = by.phrase(clauses)
		regions = by.needed(append(slices.Clone(s.Regions), Region{outside.opposite(), l.claim, found.example, outside}))
	})
	if err != nil {
		return err
	}
	s.clauses, s.Condition, s.Regions = clauses, condition, regions
	s.Necessary = s.Necessary && found.confirmed
	s.found++
	s.Log.Debug("synth", "region", asm.Format(found.outside.opposite()), "moves", l.moves(), "confirmed", found.confirmed)
	return nil
}
