package zone

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/dbm"
)

// escapes holds for each state the points from which some moves and delays let time advance. They are found backwards,
// with one more clock, the last, that no edge sets. If every point that is reached can advance by a fixed step, it can
// do so again and again. That carries over from the zones to all runs, since the search is two-sided.
type escapes struct {
	*search
	found map[*state][]*dbm.Matrix
	queue []escape
	// pending lists the nodes that may have points without an escape. They are looked at again once so much work is done.
	pending []*node
	review  int64
}

type escape struct {
	state *state
	zone  *dbm.Matrix
}

// newEscapes is for an advance by one step of the scale, or else by any amount.
func newEscapes(s *search, fixedStep bool) *escapes {
	e := &escapes{search: s, found: map[*state][]*dbm.Matrix{}}
	least := dbm.Strict(0)
	if fixedStep {
		least = dbm.Weak(-1)
	}
	for _, q := range s.built {
		zone := &dbm.Matrix{}
		zone.SetAll(q.clocks + 1)
		zone.Constrain(dbm.Constraint{I: now, J: dbm.Clock(q.clocks), Bound: least})
		e.addWithPast(q, zone)
		if q != s.root {
			e.pending = append(e.pending, q.zones...)
		}
	}
	return e
}

// finished is true long before all escapes are found, unless there is a timelock.
func (e *escapes) finished() bool { return len(e.queue) == 0 || len(e.pending) == 0 }

// addWithPast adds the instants of a state in a zone, and those from which a delay leads there.
func (e *escapes) addWithPast(q *state, zone *dbm.Matrix) {
	if q == e.root || len(q.zones) == 0 || !zone.Meet(q.stay.assumed) {
		return
	}
	past := &dbm.Matrix{}
	past.Set(zone)
	if past.Meet(q.stay.deadlines) {
		past.Past()
		if past.Meet(q.stay.assumed) {
			e.add(q, past)
		}
	}
	e.add(q, zone)
}

func (e *escapes) add(q *state, zone *dbm.Matrix) {
	const perEntry = 8
	entries := (q.clocks + 1) * (q.clocks + 1)
	e.work += int64(entries * (4 + len(e.found[q])/4))
	// The last clock goes from zero to one step at most.
	last := dbm.Clock(q.clocks)
	if !zone.Meet([]dbm.Constraint{{I: now, J: last, Bound: dbm.Weak(0)}, {I: last, J: now, Bound: dbm.Weak(1)}}) {
		return
	}
	if slices.ContainsFunc(e.found[q], func(old *dbm.Matrix) bool { return old.Includes(zone) }) {
		return
	}
	e.found[q] = append(slices.DeleteFunc(e.found[q], zone.Includes), zone)
	e.queue = append(e.queue, escape{q, zone})
	e.bytes += int64(perEntry * entries)
}

func (e *escapes) run(ctx context.Context, stop func() bool) error {
	for ; !e.finished() && !stop(); e.queue = e.queue[1:] {
		if err := ctx.Err(); err != nil {
			return err
		}
		if e.work >= e.review {
			e.pending = slices.DeleteFunc(e.pending, func(n *node) bool { return e.remainder(n) == nil })
			e.review = e.work + e.work/4
		}
		next := e.queue[0]
		if !slices.Contains(e.found[next.state], next.zone) {
			continue
		}
		if _, fits := next.zone.Pack(e.packed); !fits {
			return errLate
		}
		for _, in := range next.state.incoming {
			e.retreat(in, next.zone)
		}
	}
	return nil
}

// retreat adds the points from which an edge leads into a zone.
func (e *escapes) retreat(in arrival, after *dbm.Matrix) {
	sources := append(slices.Clip(in.sources), dbm.Source{Clock: dbm.Clock(in.from.clocks)})
	before := &dbm.Matrix{}
	before.SetAll(in.from.clocks + 1)
	e.work += int64(len(sources) * len(sources) * len(sources))
	for c := range after.Constraints() {
		if !before.Constrain(c.Before(sources)) {
			return
		}
	}
	if before.Meet(in.guard) {
		e.addWithPast(in.from, before)
	}
}

// trapped returns a node with some points that have no escape, or nil.
func (e *escapes) trapped(ctx context.Context) (*node, disjunct, error) {
	for _, q := range e.built[1:] {
		for _, n := range q.zones {
			if err := ctx.Err(); err != nil {
				return nil, nil, err
			}
			if rest := e.remainder(n); rest != nil {
				own := func(c dbm.Constraint) bool { return int(max(c.I, c.J)) < q.clocks }
				all := slices.Collect(rest.Constraints())
				return n, slices.DeleteFunc(all, func(c dbm.Constraint) bool { return !own(c) }), nil
			}
		}
	}
	return nil, nil, nil
}

func (e *escapes) remainder(n *node) *dbm.Matrix {
	sources := make([]dbm.Source, n.state.clocks+1)
	for i := range n.state.clocks {
		sources[i].Clock = dbm.Clock(i)
	}
	whole := &dbm.Matrix{}
	e.source.Unpack(n.zone, n.state.clocks)
	whole.Assign(&e.source, sources)
	rest := []*dbm.Matrix{whole}
	for _, escape := range e.found[n.state] {
		var smaller []*dbm.Matrix
		e.work += int64(len(rest) * len(sources) * len(sources) * len(sources))
		for _, piece := range rest {
			smaller = append(smaller, piece.Minus(escape)...)
		}
		rest = smaller
	}
	if len(rest) == 0 {
		return nil
	}
	return rest[0]
}
