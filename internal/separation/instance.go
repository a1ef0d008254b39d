package separation

import (
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/circuit"
	"github.com/blprove/blprove/internal/finite"
	"github.com/blprove/blprove/internal/logic"
)

// An instance is the circuits for some bounds, with those of all atoms at all elements.
type instance struct {
	*finite.Instance
	spend finite.Spend
	// wires has one for each element, which says that it exists, and then one for each atom at each tuple.
	wires []circuit.Wire
	// sizes and firstElement are indexed by sort, and firstTuple by atom.
	sizes, firstElement, firstTuple []int
	program                         *circuit.Program

	explorer *finite.Explorer
	// reached holds states of random runs, and assumed those that every inductive invariant of the present shapes has.
	reached, assumed *table
}

// maxWires bounds the memory of samples.
const maxWires = 40_000

func newInstance(v *vocabulary, bounds finite.Bounds, spend finite.Spend) *instance {
	in := &instance{Instance: v.slice.Instance(bounds, spend), spend: spend}
	for _, s := range v.sorts {
		exists := in.Exists(s.open)
		if s.open == nil {
			exists = slices.Repeat([]circuit.Wire{circuit.True}, v.sizes.Of(s.universe))
		}
		in.sizes, in.firstElement = append(in.sizes, len(exists)), append(in.firstElement, len(in.wires))
		in.wires = append(in.wires, exists...)
	}
	if len(in.wires) >= int(bound) {
		logic.Abort(fmt.Errorf("%w: an instance has more than the limit of %d elements", logic.ErrTooLarge, bound-1))
	}
	for _, a := range v.atoms {
		in.firstTuple = append(in.firstTuple, len(in.wires))
		in.ground(v, a, nil, nil)
	}
	in.program = in.Compile(in.wires...)
	in.reached, in.assumed = newTable(in), newTable(in)
	return in
}

// ground adds the wires of an atom at all tuples that begin with some places. Open has those of open sorts.
func (in *instance) ground(v *vocabulary, a *atom, places, open []int) {
	if len(in.wires) > maxWires {
		logic.Abort(fmt.Errorf("%w: an instance has more than the limit of %d atoms", logic.ErrTooLarge, maxWires))
	}
	if len(places) == len(a.sorts) {
		in.wires = append(in.wires, in.Ground(v.lambda(a, places), open))
		return
	}
	s := a.sorts[len(places)]
	for place := range in.sizes[s.id] {
		if s.open == nil {
			in.ground(v, a, append(places, place), open)
		} else {
			in.ground(v, a, append(places, place), append(open, place))
		}
	}
}

// index returns the place among the wires of the atom of a literal.
func (in *instance) index(l *literal, at *assignment) int {
	index := 0
	for i, s := range l.sorts {
		index = index*in.sizes[s.id] + int(at[l.args[i]])
	}
	return in.firstTuple[l.id] + index
}

func (in *instance) wire(l *literal, at *assignment) circuit.Wire {
	return in.wires[in.index(l, at)].Is(l.positive)
}

// element returns the place among the wires that says that an element exists.
func (in *instance) element(s *sort, place uint8) int { return in.firstElement[s.id] + int(place) }

// conjuncts lists the wires that together say that some elements are an example of a cube.
func (in *instance) conjuncts(c *cube, at *assignment) []circuit.Wire {
	wires := make([]circuit.Wire, 0, len(c.sorts)+len(c.literals)+1)
	for v, s := range c.sorts {
		wires = append(wires, in.wires[in.element(s, at[v])])
	}
	for i := range c.literals {
		wires = append(wires, in.wire(&c.literals[i], at))
	}
	if c.cover.literals == nil {
		return wires
	}
	all := circuit.True
	for place := range uint8(in.sizes[c.cover.sort.id]) {
		at[bound] = place
		met := in.wires[in.element(c.cover.sort, place)].Not()
		for i := range c.cover.literals {
			met = in.Or(met, in.wire(&c.cover.literals[i], at))
		}
		all = in.And(all, met)
	}
	return append(wires, all)
}

// assignments visits those that a cube admits. With canonical, it takes the elements of each universe in order of
// first use: by symmetry, a cube has an example only if it has such a one in some state.
func (in *instance) assignments(c *cube, canonical bool, visit func(*assignment)) {
	var at assignment
	used := make([]int, len(in.sizes))
	var descend func(v variable)
	descend = func(v variable) {
		if int(v) == len(c.sorts) {
			visit(&at)
			return
		}
		s := c.sorts[v]
		size, before := in.sizes[s.id], used[s.id]
		if canonical && s.universe != nil {
			size = min(size, before+1)
		}
		for place := range size {
			at[v], used[s.id] = uint8(place), max(before, place+1)
			if c.admits(&at, v) {
				descend(v + 1)
			}
		}
		used[s.id] = before
	}
	descend(0)
}

// example says that a cube has a canonical example.
func (in *instance) example(c *cube) circuit.Wire {
	if seed := c.seed(); seed != nil {
		return in.Counterexample(seed.lambdas[[maxArity]int{}].Body)
	}
	some := circuit.False
	in.assignments(c, true, func(at *assignment) {
		all := circuit.True
		for _, w := range in.conjuncts(c, at) {
			all = in.And(all, w)
		}
		some = in.Or(some, all)
	})
	return some
}
