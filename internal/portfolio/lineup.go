package portfolio

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/claims"
	"github.com/blprove/blprove/internal/engine"
	"github.com/blprove/blprove/internal/kernel"
)

// A lineup is a contest with its engines by their roles. Each may be nil.
type lineup struct {
	*contest
	w      *engine.Workspace
	rounds rounds
	// supports are the claims that a proof may borrow.
	supports []*claims.Node
	// asked is the question of the provers of safety facts.
	asked engine.Question

	frontiers *engine.Frontiers
	search    *engine.Search
	induction *engine.Induction
	response  *engine.Response
	graph     *engine.Graph
	zones     *engine.Zones
	inferring *inferring
	pairing   *pairing
	survey    *engine.Survey
}

func (p *Portfolio) newLineup(m *asm.Machine, title string, r rounds) *lineup {
	return &lineup{contest: &contest{Portfolio: p, title: title}, w: p.workspaces[m], rounds: r}
}

// run is that of the contest, and ends the engines.
func (l *lineup) run(ctx context.Context) (*win, error) {
	w, err := l.contest.run(ctx)
	if l.inferring != nil {
		l.inferring.finish(w)
	}
	if l.pairing != nil {
		l.pairing.separation.Close()
	}
	if l.zones != nil {
		l.zones.Close()
	}
	return w, err
}

// goalsOf returns the safety facts that a claim consists of, or nil if it is of another kind.
func goalsOf(n *claims.Node) []kernel.Fact {
	switch p := n.Claim.Property.(type) {
	case *asm.Safety:
		return kernel.Clauses(n.Machine, n.Claim, "", p)
	case *asm.Refinement:
		return kernel.Simulation(n.Claim)
	case asm.Builtin:
		if p != asm.NoTimelock {
			return []kernel.Fact{kernel.FreeOf(p)}
		}
	}
	return nil
}

// addGraph adds the search of a claim's state graphs, if it has any. It comes first in each round, and in a
// machine with finitely many states, before the later rounds of all others.
func (l *lineup) addGraph(c *asm.Claim, facts []kernel.Fact) {
	m := l.w.Machine()
	if !m.FaultsEndRuns || l.opts.SearchOnly {
		return
	}
	l.graph = l.w.NewGraph(c, facts)
	graphs := laneOf(proofs|runs, 0, l.rounds.graph, l.graph)
	graphs.explicit = true
	graphs.eager = !slices.ContainsFunc(m.Functions, func(f *asm.Function) bool {
		_, finite := f.Result.Values(nil)
		return !finite && f.Among == nil
	})
	l.lanes = slices.Insert(l.lanes, 0, graphs)
}

// addSearches adds the searches for a run that breaks a safety fact, and returns them.
func (l *lineup) addSearches(facts []kernel.Fact, sought string) []engine.Engine {
	l.search = l.w.NewSearch(facts, sought)
	l.frontiers = &l.search.Frontiers
	engines := []engine.Engine{l.search}
	if !l.opts.SearchOnly {
		engines = append(engines, l.w.NewSimulation(facts))
	}
	first := 0
	// Each round starts afresh on the length that it has come to. With nothing to take turns with, that is waste.
	if l.opts.SearchOnly && len(l.search.All) == 1 {
		first = min(l.rounds.search, roundsFor(true, false).search)
	}
	l.addRuns(first, l.search.Survey(l.endless(), !l.opts.SearchOnly), engines...)
	return engines
}

// addProvers adds the engines that prove safety facts.
func (l *lineup) addProvers(q engine.Question) {
	if l.opts.SearchOnly {
		return
	}
	l.induction = l.w.NewInduction(q)
	l.prelude = append(l.prelude, l.induction)
	l.addRecall(q)
	l.inferring = &inferring{w: l.w, question: q, borrower: l.borrower(q, func(q engine.Question) engine.Engine { return l.w.NewInduction(q) })}
	deeper := []engine.Engine{l.induction}
	if !l.opts.NoInference {
		deeper = append(deeper, l.w.NewSpacer(q))
		l.pairing = pair(l.inferring)
	}
	inferences := &lane{side: proofs, last: l.rounds.inference, round: l.inferring.round}
	if l.pairing != nil {
		inferences.side, inferences.round = proofs|runs, l.pairing.round
	}
	l.lanes = append(l.lanes, inferences, laneOf(proofs, 1, l.rounds.induction, deeper...))
}

func (l *lineup) borrower(q engine.Question, newProver func(engine.Question) engine.Engine) *borrower {
	return &borrower{question: q, supports: l.supports, newProver: newProver}
}

// addSafety is for facts that are expected to hold.
func (l *lineup) addSafety(q engine.Question, sought string) {
	l.addProvers(q)
	l.addSearches(q.Facts, sought)
	l.addZones(q)
}

// addReachability is for facts that a run is expected to break, so a search comes before the first induction.
func (l *lineup) addReachability(q engine.Question) {
	l.addProvers(q)
	searches := l.addSearches(q.Facts, "such run")
	l.prelude = slices.Concat(searches[:1], l.prelude, searches[1:])
	l.addZonesFirst(q)
}

// addResponse adds the engines for a leads-to fact.
func (l *lineup) addResponse(q engine.Question) {
	lasso := l.w.NewLasso(q.Facts[0], !l.opts.SearchOnly)
	l.frontiers = &lasso.Frontiers
	l.addRuns(0, lasso.Survey(l.endless()), lasso)
	if q.Facts[0].Kind == kernel.NeverFair {
		l.prelude = append(l.prelude, lasso)
	}
	if l.opts.SearchOnly {
		return
	}
	l.response = l.w.NewResponse(q)
	l.prelude = append(l.prelude, l.response)
	borrower := l.borrower(q, func(q engine.Question) engine.Engine { return l.w.NewResponse(q) })
	l.lanes = append(l.lanes, laneOf(proofs, 1, l.rounds.induction, l.response), &lane{side: proofs, last: l.rounds.inference, round: borrower.round})
	if q.Facts[0].Kind == kernel.NeverFair {
		l.addZonesFirst(q)
	} else {
		l.addZones(q)
	}
}

// addTimelock has one lane, since the false alarms of the search tell how many moves a proof has to consider.
func (l *lineup) addTimelock(q engine.Question) {
	search := l.w.NewTimelock(!l.opts.SearchOnly)
	l.frontiers = &search.Frontiers
	if l.opts.SearchOnly && len(l.w.Machine().Deadlines) > 0 {
		l.addRuns(0, search.Survey(l.endless()), search)
		return
	}
	newProver := func(q engine.Question) engine.Engine { return l.w.NewRelease(q, search.MovesNeeded) }
	release, borrower := newProver(q), l.borrower(q, newProver)
	l.prelude = append(l.prelude, release)
	surveys := l.adopt(search.Survey(l.endless()))
	l.lanes = append(l.lanes, &lane{side: proofs | runs, explicit: true, last: max(l.rounds.search, lending), round: func(ctx context.Context, t *turn) (bool, error) {
		var engines []engine.Engine
		switch {
		case t.budget.Round == 0:
			engines = []engine.Engine{search}
		case t.budget.Round <= l.rounds.search:
			engines = []engine.Engine{release, search, release}
		}
		more, err := t.step(ctx, others, engines...)
		if err == nil && engines != nil {
			_, err = t.step(ctx, others, surveys...)
		}
		if err != nil || t.found != nil {
			return false, err
		}
		borrowing, err := borrower.round(ctx, t)
		return more || borrowing, err
	}})
	if len(l.w.Machine().Deadlines) > 0 {
		l.addZonesFirst(q)
	}
}

// addTemporal adds the engines for what a temporal formula can be reduced to.
func (l *lineup) addTemporal(ctx context.Context, c *asm.Claim, p *asm.Temporal) error {
	m := l.w.Machine()
	question := func(facts ...kernel.Fact) engine.Question { return engine.Question{Title: c.ID, Facts: facts} }
	switch {
	case p.Target != nil:
		l.addReachability(question(kernel.Unreached(c, p.Target)))
		return nil
	case p.Response != nil:
		l.addResponse(question(kernel.Response(c, p.Response)))
		return nil
	}
	if p.Necessary != nil {
		l.addSearches(kernel.Clauses(m, c, kernel.NecessaryPart, p.Necessary), "counterexample")
	}
	if p.Sufficient == nil || l.opts.SearchOnly {
		return nil
	}
	// What is more than the formula needs may be false although the formula holds. No search would then stop the provers.
	sufficient := question(kernel.Clauses(m, c, kernel.SufficientPart, p.Sufficient)...)
	trial := l.newLineup(m, l.title, l.rounds)
	t := &turn{contest: trial.contest, budget: budget(0)}
	_, err := t.step(ctx, others, l.w.NewInduction(sufficient), l.w.NewSearch(sufficient.Facts, "counterexample"))
	if err == nil && (t.found == nil || !t.found.Denies) {
		l.addProvers(sufficient)
	}
	return err
}
