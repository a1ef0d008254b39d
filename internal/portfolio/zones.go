package portfolio

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/engine"
)

// zonesLead reports whether zones are the likeliest to decide, and so have a step in the prelude.
func (l *lineup) zonesLead() bool { return l.w.Machine().Timed && l.w.Concrete() }

// addZones adds the search of zones, after the prelude so far. Unless it leads, it only joins what round 0 leaves open.
func (l *lineup) addZones(q engine.Question) {
	if l.opts.SearchOnly || l.opts.NoInference || l.w.Machine().FaultsEndRuns {
		return
	}
	l.zones = l.w.NewZones(q)
	if l.zonesLead() {
		lane := &lane{side: proofs | runs, explicit: true, last: min(l.rounds.search, l.rounds.inference), round: l.leadingZones}
		l.prelude, l.lanes = append(l.prelude, l.zones), slices.Insert(l.lanes, 0, lane)
		return
	}
	lane := laneOf(runs, 1, l.rounds.search, l.zones)
	if l.w.Concrete() {
		lane.side = proofs | runs
	}
	l.lanes = append(l.lanes, lane)
}

// leadingZones gives them the work and the place in the queue that inference has. Their round 0 was the prelude.
func (l *lineup) leadingZones(ctx context.Context, t *turn) (more bool, err error) {
	if t.budget.Round == 0 {
		return true, nil
	}
	t.budget.Proof = t.budget.Inference
	return t.step(ctx, inference, l.zones)
}

// addZonesFirst is addZones, before the rest of the prelude.
func (l *lineup) addZonesFirst(q engine.Question) {
	rest := l.prelude
	l.prelude = nil
	l.addZones(q)
	l.prelude = append(l.prelude, rest...)
}

// onlyZones returns what zones find on a question that no other engine can work on, or nil.
func (l *lineup) onlyZones(ctx context.Context, q engine.Question) (*win, error) {
	if !l.zonesLead() {
		return nil, nil
	}
	l.addZones(q)
	w, err := l.run(ctx)
	if ctx.Err() != nil {
		return w, nil
	}
	return w, err
}
