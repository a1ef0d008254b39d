package portfolio

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/claims"
	"github.com/blprove/blprove/internal/engine"
)

// endless reports whether the search for a run goes on until time is up. A depth that the user gives asks for an end.
func (l *lineup) endless() bool { return l.rounds.search == unbounded && !l.opts.Patient }

// adopt returns a survey as a list of engines. That is empty if the survey could add nothing: the machine has a state
// graph, or neither sizes nor depth are free to grow.
func (l *lineup) adopt(survey *engine.Survey) []engine.Engine {
	if l.w.Machine().FaultsEndRuns || len(l.frontiers.All) == 1 && !l.endless() {
		return nil
	}
	l.survey = survey
	return []engine.Engine{survey}
}

// addRuns adds a lane of searches, from a first round on, with the survey that goes beyond them. After round 0 that
// has a step before them too, since their largest sizes may take long.
func (l *lineup) addRuns(first int, survey *engine.Survey, searches ...engine.Engine) {
	surveys := l.adopt(survey)
	lane := &lane{side: runs, last: l.rounds.search}
	spare := false
	lane.spare = func() bool { return spare }
	// turnsSpare ends a round early, so that the race soon hears that only work without end is left.
	turnsSpare := func() bool {
		was := spare
		spare = l.endless() && surveys != nil && !slices.ContainsFunc(searches, func(e engine.Engine) bool { return !l.ended(e) })
		return spare && !was
	}
	lane.round = func(ctx context.Context, t *turn) (bool, error) {
		switch {
		case t.budget.Round < first:
			return true, nil
		case t.budget.Round == 0:
			return t.step(ctx, others, slices.Concat(searches, surveys)...)
		case turnsSpare():
			return true, nil
		}
		more, err := t.step(ctx, others, slices.Concat(surveys, searches)...)
		if err != nil || t.found != nil || turnsSpare() {
			return more, err
		}
		further, err := t.step(ctx, others, surveys...)
		return more || further, err
	}
	l.lanes = append(l.lanes, lane)
}

// persist gives the time that is left to the survey of a claim that has no verdict. Unless that finds a run, the
// outcome stays as it is.
func (l *lineup) persist(ctx context.Context, n *claims.Node, s *settlement) error {
	const late = 100 // a round that comes after those of all other claims
	if l.survey == nil || !l.endless() || l.accept != nil || s.open.Verdict != claims.Bounded {
		return nil
	}
	t := &turn{contest: l.contest, budget: budget(1)}
	var err error
	for more, round := true, late; more; round++ {
		t.budget.Round = round
		more, err = t.step(ctx, others, l.survey)
	}
	if t.found != nil {
		further := settlement{win: &win{Finding: t.found, finder: t.finder, rank: unbounded}, given: s.given}
		err = l.complete(ctx, n, &further, nil)
		if err == nil {
			*s = further
		}
	}
	if ctx.Err() != nil {
		return nil
	}
	return err
}
