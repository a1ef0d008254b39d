package zone

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/dbm"
)

// A node is a zone of a state, with the edge by which it was found.
type node struct {
	state  *state
	parent *node
	// zone is nil once another simulates it.
	zone dbm.Packed
	edge int32
	// frozen is set if no time has passed since that edge, because a deadline may be over already.
	frozen, queued bool
}

// A hit is an edge that some point of a node can take.
type hit struct {
	from *node
	edge int
}

// A search is breadth first, under one set of guesses.
type search struct {
	*automaton
	// twoSided makes simulation an equivalence, by adding the opposite of each guard.
	twoSided bool
	start    *node
	queue    []*node
	// built lists the states in order. Stale ones have dropped zones under guards that have grown since.
	built, stale []*state
	// breach is the first edge that met a goal.
	breach *hit

	// zones counts those that are stored, and made all that ever were. Work counts entries of matrices.
	zones, made int
	work        int64
	memory      pool

	source, guarded, arrived dbm.Matrix
	packed                   dbm.Packed
	spread                   []*state
}

func newSearch(p *program, twoSided bool) (*search, error) {
	s := &search{automaton: newAutomaton(p), twoSided: twoSided}
	s.source.SetZero(s.root.clocks)
	zone, _ := s.source.Pack(nil)
	s.start = &node{state: s.root, zone: zone, frozen: true}
	s.root.zones = []*node{s.start}
	s.enqueue(s.start)
	return s, s.prepare(s.root)
}

// spent is the work so far. A step of the executor takes about as long as some entries of a matrix.
func (s *search) spent() int64 {
	const perStep, perCompiled = 8, 32
	return s.work + perStep*s.x.steps + perCompiled*s.x.compiled
}

func (s *search) size() int64 { return s.bytes + s.memory.bytes }

func (s *search) finished() bool { return len(s.queue) == 0 && len(s.stale) == 0 }

func (s *search) enqueue(n *node) {
	if !n.queued {
		n.queued, s.queue = true, append(s.queue, n)
	}
}

// prepare builds a state, if that is not done.
func (s *search) prepare(q *state) error {
	if q.stay != nil {
		return nil
	}
	if err := s.build(q); err != nil {
		return err
	}
	s.built = append(s.built, q)
	s.addOwnGuards(q)
	return nil
}

// addOwnGuards adds the constraints that a state tests itself, and reports whether its guards grew.
func (s *search) addOwnGuards(q *state) (grown bool) {
	add := func(all disjunct) {
		for _, c := range all {
			added := q.guards.Add(c)
			opposed := s.twoSided && q.guards.Add(c.Not())
			grown = grown || added || opposed
		}
	}
	add(q.stay.assumed)
	add(q.stay.deadlines)
	for _, e := range q.edges {
		add(e.guard)
	}
	return grown
}

// step expands the next node, or else has the predecessors of the stale states offer their zones again.
func (s *search) step() error {
	if len(s.queue) == 0 {
		for _, q := range s.stale {
			for _, in := range q.incoming {
				for _, n := range in.from.zones {
					s.enqueue(n)
				}
				s.work += int64(len(in.from.zones))
			}
		}
		s.stale = s.stale[:0]
		return nil
	}
	n := s.queue[0]
	n.queued, s.queue = false, s.queue[1:]
	if n.zone == nil {
		return nil
	}
	return s.successors(n, func(i int) error {
		e := &n.state.edges[i]
		if e.meets > 0 && s.breach == nil {
			s.breach = &hit{n, i}
		}
		if e.to != nil && !e.fired {
			s.link(n.state, e)
		}
		return nil
	}, func(i int, zone dbm.Packed, frozen bool) {
		s.offer(n, i, zone, frozen)
	})
}

// link notes that an edge has fired, and lets the guards flow backwards from its target.
func (s *search) link(from *state, e *edge) {
	e.fired, e.to.incoming = true, append(e.to.incoming, arrival{from, e.effect})
	s.inherit(from, e.to, e.effect)
	for len(s.spread) > 0 {
		q := s.spread[len(s.spread)-1]
		q.spreading, s.spread = false, s.spread[:len(s.spread)-1]
		for _, in := range q.incoming {
			s.inherit(in.from, q, in.effect)
		}
	}
}

func (s *search) inherit(from, to *state, e *effect) {
	s.work += int64(4 * to.clocks)
	if !from.guards.Inherit(&to.guards, e.sources) {
		return
	}
	if from.pruned {
		from.pruned, s.stale = false, append(s.stale, from)
	}
	if !from.spreading {
		from.spreading, s.spread = true, append(s.spread, from)
	}
}

// covers reports whether a zone can stand for another. Where cycles count, a larger one might have more of them.
func (s *search) covers(q *state, large, small dbm.Packed) bool {
	s.work += int64(4 * q.clocks)
	return q.guards.Simulates(large, small) && (!q.stay.pending || q.guards.Simulates(small, large))
}

// coverOf returns a node that stands for a zone of a state, or nil.
func (s *search) coverOf(q *state, zone dbm.Packed) *node {
	for _, n := range slices.Backward(q.zones) {
		if s.covers(q, n.zone, zone) {
			return n
		}
	}
	return nil
}

// offer stores a zone, unless another stands for it, and drops those that it stands for.
func (s *search) offer(parent *node, edge int, zone dbm.Packed, frozen bool) {
	q := parent.state.edges[edge].to
	if s.coverOf(q, zone) != nil {
		q.pruned = true
		return
	}
	kept := q.zones[:0]
	for _, old := range q.zones {
		if !q.stay.pending && s.covers(q, zone, old.zone) {
			s.memory.release(old.zone)
			old.zone, q.pruned = nil, true
			s.zones--
		} else {
			kept = append(kept, old)
		}
	}
	n := s.memory.node()
	*n = node{state: q, parent: parent, zone: s.memory.keep(zone), edge: int32(edge), frozen: frozen}
	q.zones = append(kept, n)
	s.zones++
	s.made++
	s.enqueue(n)
}

// run works until the search is finished, or stop returns true.
func (s *search) run(ctx context.Context, stop func() bool) error {
	for !s.finished() && !stop() {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := s.step(); err != nil {
			return err
		}
	}
	return nil
}
