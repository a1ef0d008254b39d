package zone

import (
	"encoding/binary"
	"slices"

	"github.com/blprove/blprove/internal/dbm"
)

// A state is the discrete part of some states of the machine.
type state struct {
	key    string
	clocks int
	// stay is nil until the state is built, and edges and guards with it.
	stay   *stay
	edges  []edge
	guards dbm.Guards

	// zones holds those that no other simulates, and incoming the edges that have fired into the state.
	zones    []*node
	incoming []arrival
	// pruned is set if a zone was dropped under the present guards. Spreading is set while they wait to flow backwards.
	pruned, spreading bool
}

// A stay says how long time may pass in a state.
type stay struct {
	// assumed holds at every instant, and deadlines at the end of a delay that is not zero.
	assumed, deadlines disjunct
	impossible         bool
	// pending is set if a monitor waits for its goal.
	pending bool
}

// An edge is a path of the executor, with one disjunct of its guard. It has no target if it meets a goal or an obstacle.
type edge struct {
	*effect
	to    *state
	fired bool
}

// An effect is all of an edge that other edges can share.
type effect struct {
	guard   disjunct
	sources []dbm.Source
	label
}

// A label says what an edge stands for.
type label struct {
	marks marks
	// meets numbers a goal from 1.
	meets    int
	obstacle error
}

type arrival struct {
	from *state
	*effect
}

// An automaton builds states on demand.
type automaton struct {
	*program
	*normaliser
	x *executor
	// root comes before the initial states. No time passes in it.
	root    *state
	states  map[string]*state
	effects map[string]*effect
	stays   map[string]*stay
	// bytes estimates the memory of all that.
	bytes int64

	cells []value
	key   []byte
	guard disjunct
	edges []edge
}

func newAutomaton(p *program) *automaton {
	return &automaton{
		program: p, normaliser: newNormaliser(p), x: &executor{layout: p.layout, frame: make([]value, p.frame)},
		root:   &state{clocks: int(firstStamp)},
		states: map[string]*state{}, effects: map[string]*effect{}, stays: map[string]*stay{},
	}
}

// load readies the executor for a state, and returns its cells.
func (a *automaton) load(s *state) []value {
	a.x.limit, a.cells = a.x.steps+mostSteps, a.cells[:0]
	if s != a.root {
		a.key = append(a.key[:0], s.key...)
		a.cells = a.expand(a.cells, a.key)
	}
	return a.cells
}

// build gives a state its stay, its edges, and the guards that it tests itself.
func (a *automaton) build(s *state) error {
	const perEdge, perClock = 48, 8
	cells, stay := a.load(s), &stay{}
	if s != a.root {
		var err error
		if stay, err = a.stayIn(cells); err != nil {
			return err
		}
	}
	a.edges = a.edges[:0]
	if !stay.impossible {
		a.transitions(s, cells, a.addEdges)
	}
	if a.x.steps > a.x.limit {
		return errBranchy
	}
	s.stay, s.edges, s.guards = stay, slices.Clone(a.edges), dbm.NewGuards(s.clocks)
	a.bytes += int64(perEdge*len(s.edges) + perClock*s.clocks)
	return nil
}

// addEdges adds those of the executor's path.
func (a *automaton) addEdges(guard value, l label, leads bool) {
	var to *state
	var sources []dbm.Source
	a.eachDisjunct(guard, func(d disjunct) {
		if leads && to == nil {
			a.normalise(a.x.move.after)
			a.x.steps += int64(len(a.x.move.after) + len(a.burials))
			to, sources = a.state(), a.sources
		}
		a.edges = append(a.edges, edge{effect: a.effect(d, sources, l), to: to})
	})
}

func (a *automaton) eachDisjunct(formula value, visit func(disjunct)) {
	const cost = 32
	a.guard = slices.Grow(a.guard[:0], len(a.x.formulas.nodes))
	a.x.formulas.disjuncts(formula, a.guard, func(d disjunct, possible bool) bool {
		a.x.steps += cost
		if possible {
			visit(d)
		}
		return a.x.steps <= a.x.limit
	})
}

// state returns the one that was last normalised.
func (a *automaton) state() *state {
	const overhead = 224
	s := a.states[string(a.normaliser.key)]
	if s == nil {
		s = &state{key: string(a.normaliser.key), clocks: len(a.sources)}
		a.states[s.key] = s
		a.bytes += int64(overhead + len(s.key))
	}
	return s
}

func appendConstraints(key []byte, all disjunct) []byte {
	key = binary.AppendUvarint(key, uint64(len(all)))
	for _, c := range all {
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(c.I)), uint64(c.J))
		key = binary.AppendVarint(key, int64(c.Bound))
	}
	return key
}

func (a *automaton) effect(guard disjunct, sources []dbm.Source, l label) *effect {
	const overhead, perPart = 160, 16
	a.key = binary.AppendUvarint(binary.AppendUvarint(a.key[:0], uint64(l.marks)), uint64(l.meets))
	a.key = appendConstraints(a.key, guard)
	for _, s := range sources {
		a.key = binary.AppendVarint(binary.AppendUvarint(a.key, uint64(s.Clock)), s.Offset)
	}
	if shared := a.effects[string(a.key)]; shared != nil && l.obstacle == nil {
		return shared
	}
	e := &effect{slices.Clone(guard), slices.Clone(sources), l}
	if l.obstacle == nil {
		a.effects[string(a.key)] = e
	}
	a.bytes += int64(overhead + perPart*(len(guard)+len(sources)) + len(a.key))
	return e
}

// stayIn fails unless the instants that a state allows are convex, and its deadlines the same for all of them.
func (a *automaton) stayIn(cells []value) (*stay, error) {
	s := stay{pending: a.monitor.pending(cells)}
	assumed, err := a.convex(cells, "an assumption, or a goal,", func(x *executor) {
		x.require(a.onStates(x))
		if s.pending && !a.monitor.Goal.OnMove {
			x.require(a.monitor.unmet(x))
		}
	})
	if err != nil || assumed == nil {
		return &stay{impossible: true}, err
	}
	s.assumed = assumed
	s.deadlines, err = a.convex(cells, "a deadline", func(x *executor) {
		for _, d := range a.deadlines {
			for i := range d.vars.count(x) {
				d.vars.assign(x, i)
				x.require(not(d.passed(x)))
			}
		}
	})
	if err != nil {
		return nil, err
	}
	a.key = appendConstraints(appendConstraints(a.key[:0], s.assumed), s.deadlines)
	if s.pending {
		a.key = append(a.key, 1)
	}
	if a.stays[string(a.key)] == nil {
		kept := s
		a.stays[string(a.key)] = &kept
	}
	return a.stays[string(a.key)], nil
}

// convex returns the one disjunct of what some work requires, or nil if there is none.
func (a *automaton) convex(cells []value, what string, work func(*executor)) (only disjunct, err error) {
	x := a.x
	x.paths(cells, func() {
		work(x)
		a.eachDisjunct(x.guard, func(d disjunct) {
			switch {
			case err != nil:
			case x.err != nil:
				err = x.err
			case only != nil:
				err = unfit("%s is more than a conjunction of bounds on clocks", what)
			default:
				only = append(disjunct{}, d...)
			}
		})
	})
	if x.steps > x.limit {
		return nil, errBranchy
	}
	return only, err
}
