package oracle

// largestGraph bounds the edges of a graph. A machine with more is not used.
const largestGraph = 12000

// A graph is the reachable states of an instance, with their clocks up to regions.
type graph struct {
	*machine
	instance
	limits limits

	states  []state
	numbers map[state]int
	// The first states, up to initial, are those in which a run starts.
	initial int
	edges   []edge
	// out has the numbers of the edges that leave each state.
	out [][]int
	// faulty is set if some move leaves a type.
	faulty bool
}

// An edge is a move, or a delay into the next region.
type edge struct {
	from, to int
	move
	// tick is set for a delay that ends at a whole time.
	delay, tick bool
}

// explore returns the graph of an instance, or nil if it is too large.
func explore(m *machine, in instance) *graph {
	g := &graph{machine: m, instance: in, numbers: map[state]int{}}
	s := &scope{instance: in}
	for _, t := range m.moments {
		for s.bound = range in.pool {
			s.agent = s.bound
			clock := t.clock.index(s)
			g.limits[clock] = max(g.limits[clock], int8(t.span.value(s)))
		}
	}
	for _, first := range g.firstStates() {
		if g.meets(m.initially, &first) && g.meets(m.assumptions, &first) {
			g.number(first)
		}
	}
	g.initial = len(g.states)
	for from := 0; from < len(g.states); from++ {
		if len(g.edges) > largestGraph {
			return nil
		}
		g.addDelay(from)
		for agent := range in.pool + len(m.modules) - 1 {
			for input := range m.inputs[0].value(s) + 1 {
				for key := range m.inputs[1].value(s) + 1 {
					g.addMoves(from, move{agent: agent, inputs: [2]int{input, key}})
				}
			}
		}
	}
	return g
}

func (g *graph) firstStates() []state {
	s := &scope{instance: g.instance}
	first := state{region: g.start}
	for agent := g.instance.pool; agent < largestPool; agent++ {
		first.whole[clockSince+agent] = undefined
	}
	states := []state{first}
	for _, f := range g.functions {
		least, most := 0, f.top.value(s)
		if f.initial != nil {
			least = f.initial.value(s)
			most = least
		}
		for _, slot := range f.slots[:min(len(f.slots), s.pool)] {
			var extended []state
			for _, st := range states {
				for value := least; value <= most; value++ {
					st.content[slot] = int8(value)
					extended = append(extended, st)
				}
			}
			states = extended
		}
	}
	return states
}

// meets reports whether those of the formulas that are about states are true in one.
func (g *graph) meets(formulas []formula, st *state) bool {
	s := &scope{instance: g.instance, now: st}
	for _, f := range formulas {
		if f.reads == 0 && !f.holds(s) {
			return false
		}
	}
	return true
}

func (g *graph) number(st state) int {
	n, known := g.numbers[st]
	if !known {
		n = len(g.states)
		g.numbers[st] = n
		g.states = append(g.states, st)
		g.out = append(g.out, nil)
	}
	return n
}

// add adds an edge to a state, unless the assumptions exclude that state.
func (g *graph) add(e edge, to *state) {
	if !g.meets(g.assumptions, to) {
		return
	}
	e.to = g.number(*to)
	g.out[e.from] = append(g.out[e.from], len(g.edges))
	g.edges = append(g.edges, e)
}

func (g *graph) addDelay(from int) {
	to := g.states[from]
	var tick bool
	to.region, tick = to.later(g.limits)
	s := &scope{instance: g.instance, now: &to}
	for _, d := range g.deadlines {
		for s.bound = range s.pool {
			if d.when.holds(s) && d.due.defined(s) && to.doubled(d.due.clock.index(s)) > 2*d.due.span.value(s) {
				return
			}
		}
	}
	g.add(edge{from: from, delay: true, tick: tick}, &to)
}

// addMoves adds the moves of one agent on given inputs: one for each candidate of a choose.
func (g *graph) addMoves(from int, picked move) {
	now := g.states[from]
	s := &scope{instance: g.instance, move: picked, now: &now}
	module := g.modules[0]
	if picked.agent >= s.pool {
		module = g.modules[1]
	}
	var taken branch
	for _, b := range module {
		s.read |= b.guard.reads
		if b.guard.holds(s) {
			taken = b
			break
		}
	}
	candidates := 1
	if taken.candidates != nil {
		candidates = taken.candidates.value(s) + 1
	}
	for s.choice = range candidates {
		next := now
		s.next = &next
		for _, u := range taken.updates {
			u.apply(s)
			s.read |= u.reads
		}
		next.region = next.normal()
		switch {
		case !g.typed(s):
			g.faulty = true
		case g.allows(s):
			g.add(edge{from: from, move: s.move}, &next)
		}
	}
}

func (g *graph) typed(s *scope) bool {
	for _, f := range g.functions {
		for _, slot := range f.slots {
			value := int(s.next.content[slot])
			if value < 0 || value > f.top.value(s) {
				return false
			}
		}
	}
	return true
}

// allows reports whether a move meets the assumptions on moves.
func (g *graph) allows(s *scope) bool {
	for _, f := range g.assumptions {
		if f.reads != 0 && !f.holds(s) {
			return false
		}
	}
	return true
}

// inStates evaluates a formula in each state. One about moves is true in none.
func (g *graph) inStates(f formula, bound int) []bool {
	values := make([]bool, len(g.states))
	if f.reads != 0 {
		return values
	}
	s := &scope{instance: g.instance, bound: bound}
	for i := range g.states {
		s.now = &g.states[i]
		values[i] = f.holds(s)
	}
	return values
}

// onMoves evaluates a formula on each edge. It is true of no delay.
func (g *graph) onMoves(f formula, bound int) []bool {
	values := make([]bool, len(g.edges))
	s := &scope{instance: g.instance, bound: bound}
	for i, e := range g.edges {
		if !e.delay {
			s.move, s.now, s.next = e.move, &g.states[e.from], &g.states[e.to]
			values[i] = f.holds(s)
		}
	}
	return values
}
