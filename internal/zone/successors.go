package zone

import "github.com/blprove/blprove/internal/dbm"

// successors tells enabled of each edge that a node can take, and then arrive of the zones that it leads to, which
// hold all instants of the delay after it. They are good only during the call.
func (s *search) successors(n *node, enabled func(edge int) error, arrive func(edge int, zone dbm.Packed, frozen bool)) error {
	const perEdge = 8
	s.source.Unpack(n.zone, n.state.clocks)
	for i := range n.state.edges {
		e := &n.state.edges[i]
		s.work += perEdge
		if s.source.Excludes(e.guard) {
			continue
		}
		s.guarded.Set(&s.source)
		s.work += int64(n.state.clocks * n.state.clocks * (2 + len(e.guard)))
		if !s.guarded.Meet(e.guard) {
			continue
		}
		if e.obstacle != nil {
			return e.obstacle
		}
		if e.to != nil {
			if err := s.prepare(e.to); err != nil {
				return err
			}
		}
		if err := enabled(i); err != nil {
			return err
		}
		if e.to != nil {
			if err := s.enter(e, func(zone dbm.Packed, frozen bool) { arrive(i, zone, frozen) }); err != nil {
				return err
			}
		}
	}
	return nil
}

var errLate = unfit("its times grow too large")

// enter takes the guarded zone along an edge, and lets time pass.
func (s *search) enter(e *edge, arrive func(zone dbm.Packed, frozen bool)) error {
	stay := e.to.stay
	s.work += int64(e.to.clocks * e.to.clocks * (4 + len(stay.assumed) + len(stay.deadlines)))
	s.arrived.Assign(&s.guarded, e.sources)
	if stay.impossible || !s.arrived.Meet(stay.assumed) {
		return nil
	}
	var fits bool
	if !s.arrived.ImpliesAll(stay.deadlines) {
		if s.packed, fits = s.arrived.Pack(s.packed); !fits {
			return errLate
		}
		arrive(s.packed, true)
	}
	s.arrived.Future()
	if !s.arrived.Meet(stay.deadlines) || !s.arrived.Meet(stay.assumed) {
		return nil
	}
	if s.packed, fits = s.arrived.Pack(s.packed); !fits {
		return errLate
	}
	arrive(s.packed, false)
	return nil
}
