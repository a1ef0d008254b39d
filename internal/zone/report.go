package zone

import (
	"context"

	"github.com/blprove/blprove/internal/dbm"
)

// A Report is what a last pass over all zones finds. The other fields mean something only if it is closed.
type Report struct {
	// Closed says that every instant of every run is simulated by a point of some zone.
	Closed bool
	// Meets says that some zone meets a goal.
	Meets bool
	// Starves says that some fair cycle in which time diverges avoids the goal of the response.
	Starves bool
	// Stalls says that some zone has a point from which time is not known to advance by a fixed step.
	Stalls bool

	cycle []link
}

// Report checks the graph. It relies on no flag of the search: only on the zones, the edges and the guards.
func (g *Graph) Report(ctx context.Context) (Report, error) {
	if g.report != nil {
		return *g.report, nil
	}
	s := g.search
	if !g.Finished() {
		return Report{}, nil
	}
	r := Report{Closed: len(s.root.zones) == 1}
	var links []link
	for _, q := range s.built {
		grown := s.addOwnGuards(q)
		r.Closed = r.Closed && !grown
		for _, n := range q.zones {
			if err := ctx.Err(); err != nil {
				return Report{}, err
			}
			more, err := s.audit(n, &r)
			if err != nil {
				return Report{}, err
			}
			links = append(links, more...)
		}
	}
	if s.monitor != nil {
		r.cycle = s.monitor.fairCycle(links)
		r.Starves = r.cycle != nil
	}
	if g.escapes != nil {
		trapped, _, err := g.escapes.trapped(ctx)
		if err != nil {
			return Report{}, err
		}
		r.Stalls = trapped != nil
	}
	g.report = &r
	return r, nil
}

// audit checks the successors of a node, and returns its links if it is pending.
func (s *search) audit(n *node, r *Report) (links []link, err error) {
	q := n.state
	err = s.successors(n, func(i int) error {
		e := &q.edges[i]
		r.Meets = r.Meets || e.meets > 0
		grown := e.to != nil && q.guards.Inherit(&e.to.guards, e.sources)
		r.Closed = r.Closed && !grown
		return nil
	}, func(i int, zone dbm.Packed, frozen bool) {
		cover := s.coverOf(q.edges[i].to, zone)
		r.Closed = r.Closed && cover != nil
		if q.stay.pending && cover != nil {
			links = append(links, link{n, cover, int32(i), frozen})
		}
	})
	return links, err
}
