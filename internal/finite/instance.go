package finite

import (
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/circuit"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// The tiers of pins: constants and sizes, the state, and the inputs of a step.
const (
	Rigid circuit.Tier = iota
	Changing
	step
)

// Spend is told of work, in about the time of one gate for 64 cases. It may block, or stop as a logic.Builder does.
type Spend func(work int)

// The work of grounding one term, and of visiting one clause.
const (
	groundWork = 200
	visitWork  = 6
)

// Bounds gives the most elements of each sort of a slice, from 1 to MaxBound.
type Bounds map[*logic.Sort]int

// MaxBound is the largest bound.
const MaxBound = 1 << placeBits

// An Instance is the circuits of a slice within some bounds. It is not safe for concurrent use.
type Instance struct {
	*circuit.Circuit
	*Slice
	spend    Spend
	grounder *grounder

	// exists has, for each element of a sort, the condition that it does. They are the first few.
	exists map[*logic.Sort][]circuit.Wire
	cells  map[*logic.Func][]*cell
	// Pins lists those of the sizes, the constants and the state.
	Pins   []circuit.Wire
	inputs []*cell
	primes circuit.Substitution

	// Valid holds in every state, and Initial in the first. Move says that the inputs are possible, and Completes that the step has a next state.
	Valid, Initial, Move, Completes circuit.Wire
	// Typed is the part of Move that says that each input has one value.
	Typed circuit.Wire
	// Goal is the goals about states. Misfit says that a first state breaks a goal, and Breach that a move does.
	// LeastBreach is Breach up to symmetry.
	Goal, Misfit, Breach, LeastBreach circuit.Wire
}

// A cell is one location. That of a predicate has one wire, which is its truth.
type cell struct {
	value
	f      *logic.Func
	places []int
	// exists says that all its arguments do. Otherwise it has its first value.
	exists circuit.Wire
	// next is its wires after a step, if it is part of the state.
	next []circuit.Wire
}

// Instance builds the circuits. It stops as a logic.Builder does.
func (s *Slice) Instance(bounds Bounds, spend Spend) *Instance {
	in := &Instance{
		Circuit: circuit.New(), Slice: s, spend: spend, Valid: circuit.True, Initial: circuit.True, Typed: circuit.True, Completes: circuit.True,
		exists: map[*logic.Sort][]circuit.Wire{}, cells: map[*logic.Func][]*cell{}, primes: circuit.Substitution{},
	}
	in.grounder = &grounder{Instance: in, formulas: map[closure]circuit.Wire{}, values: map[closure]value{}}
	for _, sort := range s.sorts {
		in.declareSort(sort, bounds[sort])
	}
	for _, f := range s.funcs {
		in.declare(f)
	}
	for _, f := range s.funcs {
		for _, c := range in.cells[f] {
			in.define(c)
		}
	}
	in.Valid = in.all(in.Valid, s.sys.Always, transition.About(transition.OnState, s.lemmas))
	in.Initial = in.all(in.Initial, s.sys.Initially)
	in.Move = in.all(in.Typed, s.sys.Move, transition.About(transition.OnMove, s.lemmas))
	in.Completes = in.all(in.Completes, s.sys.Completion, transition.About(transition.OnStep, s.lemmas))
	goal := func(place transition.Place) circuit.Wire {
		return in.all(circuit.True, transition.About(place, s.goals))
	}
	in.Goal = goal(transition.OnState)
	in.Misfit = in.And(in.Goal, goal(transition.OnStart)).Not()
	breach := func(broken circuit.Wire) circuit.Wire {
		kept := in.And(goal(transition.OnStep), in.Primed(broken).Not())
		return in.And(goal(transition.OnMove), in.Implies(in.Completes, kept)).Not()
	}
	in.Breach = breach(in.Goal.Not())
	in.LeastBreach = breach(in.Counterexample(s.sys.All(transition.About(transition.OnState, s.goals))))
	return in
}

func (in *Instance) all(w circuit.Wire, groups ...[]logic.Fact) circuit.Wire {
	for _, f := range slices.Concat(groups...) {
		w = in.And(w, in.Ground(logic.Lambda{Body: f.Term}, nil))
	}
	return w
}

// Ground returns the wire of a formula that the slice covers, for the elements at some places.
func (in *Instance) Ground(l logic.Lambda, places []int) circuit.Wire {
	return in.grounder.formula(in.grounder.bind(l, places))
}

// Primed returns what says of a step that a wire about states holds after it.
func (in *Instance) Primed(w circuit.Wire) circuit.Wire { return in.Substitute(in.primes, w) }

// Exists returns, for each element of a sort of the slice, the condition that it does.
func (in *Instance) Exists(sort *logic.Sort) []circuit.Wire { return in.exists[sort] }

// Query returns a solver that knows what holds in every state.
func (in *Instance) Query() *circuit.Query {
	q := in.Circuit.Query(func(visits int) { in.spend(visitWork * visits) })
	q.Assert(in.Valid)
	return q
}

// domain gives a sort outside the slice one element.
func (in *Instance) domain(sort *logic.Sort) []circuit.Wire {
	switch {
	case sort.Ctors != nil:
		return slices.Repeat(always, len(sort.Ctors))
	case in.exists[sort] == nil:
		return always
	}
	return in.exists[sort]
}

// carrier is the domain, with the element outside if the sort has one.
func (in *Instance) carrier(sort *logic.Sort) []circuit.Wire {
	if in.linked[sort] {
		return append(slices.Clip(in.domain(sort)), circuit.True)
	}
	return in.domain(sort)
}

// origin is the number of the first value of a sort.
func (in *Instance) origin(sort *logic.Sort) int {
	if sort == logic.Int {
		return in.least
	}
	return 0
}

func (in *Instance) pin(tier circuit.Tier) circuit.Wire {
	w := in.Pin(tier)
	if tier != step {
		in.Pins = append(in.Pins, w)
	}
	return w
}

// declareSort gives every instance the first element, and of the integers those up to 1.
func (in *Instance) declareSort(sort *logic.Sort, bound int) {
	exists := []circuit.Wire{circuit.True}
	if sort == logic.Int {
		exists = slices.Repeat(always, 2-in.least)
		bound -= in.least
	}
	for len(exists) < min(bound, MaxBound) {
		w := in.pin(Rigid)
		in.Valid = in.And(in.Valid, in.Implies(w, exists[len(exists)-1]))
		exists = append(exists, w)
	}
	in.exists[sort] = exists
}

func (in *Instance) tier(f *logic.Func) circuit.Tier {
	_, changing := in.sys.Next[f]
	switch {
	case in.sys.Inputs[f]:
		return step
	case changing:
		return Changing
	}
	return Rigid
}

// declare makes the cells of a function, the last argument changing fastest.
func (in *Instance) declare(f *logic.Func) {
	const mostCells = 20_000
	cells := []*cell{{f: f, exists: circuit.True}}
	for _, sort := range f.Params {
		var longer []*cell
		for _, c := range cells {
			for place, exists := range in.carrier(sort) {
				longer = append(longer, &cell{f: f, places: append(slices.Clip(c.places), place), exists: in.And(c.exists, exists)})
			}
		}
		cells = longer
		if len(cells) > mostCells {
			logic.Abort(fmt.Errorf("%w: %s has more than the limit of %d locations", logic.ErrTooLarge, f.Name, mostCells))
		}
	}
	for _, c := range cells {
		wellFormed := in.fill(c)
		if in.tier(f) == step {
			in.inputs, in.Typed = append(in.inputs, c), in.And(in.Typed, wellFormed)
		} else {
			in.Valid = in.And(in.Valid, wellFormed)
		}
	}
	in.cells[f] = cells
}

// fill gives a cell its pins, and returns the condition that they stand for a value.
func (in *Instance) fill(c *cell) circuit.Wire {
	tier, held := in.tier(c.f), in.ranges[c.f]
	if c.f.Result == logic.Bool {
		if len(held) == 1 {
			c.wires = []circuit.Wire{circuit.True.Is(held[0].Op == logic.OpTrue)}
			return circuit.True
		}
		c.wires = []circuit.Wire{in.pin(tier)}
		return in.Implies(c.wires[0], c.exists)
	}
	c.first = in.origin(c.f.Result)
	some, wellFormed := circuit.False, circuit.True
	values := in.carrier(c.f.Result)
	if tier == step {
		values = in.domain(c.f.Result)
	}
	for place, exists := range values {
		w := circuit.False
		if held == nil || slices.ContainsFunc(held, func(t *logic.Term) bool { return t.Ctor == c.f.Result.Ctors[place] }) {
			w = in.pin(tier)
		}
		if some != circuit.False {
			exists = in.And(in.And(exists, c.exists), some.Not())
		}
		wellFormed = in.And(wellFormed, in.Implies(w, exists))
		some = in.Or(some, w)
		c.wires = append(c.wires, w)
	}
	return in.And(wellFormed, some)
}

// define says what a cell holds at first and after a step, if it is part of the state.
func (in *Instance) define(c *cell) {
	init, defined := in.sys.Init[c.f]
	switch {
	case defined:
		for i, w := range in.content(c, init) {
			in.Initial = in.And(in.Initial, in.Iff(c.wires[i], w))
		}
	case in.linked[c.f.Result] && in.tier(c.f) != step:
		in.Initial = in.And(in.Initial, c.wires[len(c.wires)-1].Not())
	}
	next, changing := in.sys.Next[c.f]
	if !changing {
		return
	}
	c.next = in.content(c, next)
	fits := circuit.False
	for i, w := range c.next {
		if !c.wires[i].Constant() {
			in.primes[c.wires[i]] = w
		}
		if c.f.Result == logic.Int {
			fits = in.Or(fits, in.And(w, in.exists[logic.Int][i]))
		}
	}
	if c.f.Result == logic.Int {
		in.Completes = in.And(in.Completes, fits)
	}
}

// content returns the wires that a definition gives a cell.
func (in *Instance) content(c *cell, l logic.Lambda) []circuit.Wire {
	body := in.grounder.bind(l, c.places)
	if c.f.Result == logic.Bool {
		if c.wires[0].Constant() {
			return c.wires
		}
		return []circuit.Wire{in.And(c.exists, in.grounder.formula(body))}
	}
	v, wires := in.grounder.term(body), make([]circuit.Wire, len(c.wires))
	first := slices.IndexFunc(c.wires, func(w circuit.Wire) bool { return w != circuit.False })
	for i := range wires {
		wires[i] = in.Ite(c.exists, v.is(c.first+i), circuit.True.Is(i == first))
	}
	return wires
}

// Locations lists the pins of each location of the state.
func (in *Instance) Locations() [][]circuit.Wire {
	var all [][]circuit.Wire
	for _, f := range in.funcs {
		for _, c := range in.cells[f] {
			if c.next != nil {
				all = append(all, c.wires)
			}
		}
	}
	return all
}
