package finite

import (
	"slices"

	"github.com/blprove/blprove/internal/circuit"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// A State has a bit for each of the Pins of an instance.
type State []uint64

// Has reports whether the pin at an index is true.
func (s State) Has(pin int) bool { return s[pin/64]>>(pin%64)&1 == 1 }

// StateOf returns the state in which each pin has some value.
func (in *Instance) StateOf(pin func(circuit.Wire) bool) State {
	s := make(State, (len(in.Pins)+63)/64)
	for i, w := range in.Pins {
		if pin(w) {
			s[i/64] |= 1 << (i % 64)
		}
	}
	return s
}

// A Path is a state with the moves that have led to it.
type Path struct {
	State
	// before is nil at the start. Inputs lists the input pins that are true in the move from it.
	before *Path
	inputs []circuit.Wire
	// effect is one that this move has, as a place among those of its walker.
	effect int
}

// A Run is a path that breaks a goal.
type Run struct {
	in *Instance
	// states has one more entry than there are moves.
	states []*Path
}

func (in *Instance) run(p *Path) *Run {
	r := &Run{in: in}
	for ; p != nil; p = p.before {
		r.states = append(r.states, p)
	}
	slices.Reverse(r.states)
	return r
}

// Trace returns the run in the form in which a solver gives one. What lies outside the slice has its first value.
func (r *Run) Trace() transition.Trace {
	t := transition.Trace{Steps: len(r.states) - 1, Open: len(r.states) > 1, Value: r.value, Sizes: map[*logic.Sort]int{}}
	first := r.valuation(0)
	for sort, exists := range r.in.exists {
		for _, w := range exists {
			if first.Of(w) == circuit.Yes {
				t.Sizes[sort]++
			}
		}
	}
	return t
}

func (r *Run) valuation(k int) *circuit.Valuation {
	var inputs []circuit.Wire
	if k+1 < len(r.states) {
		inputs = r.states[k+1].inputs
	}
	return r.in.Valuation(func(w circuit.Wire) circuit.Truth {
		pin, ofState := slices.BinarySearch(r.in.Pins, w)
		return circuit.TruthOf(ofState && r.states[k].Has(pin) || slices.Contains(inputs, w))
	})
}

func (r *Run) value(k int, t *logic.Term) *logic.Term {
	b, g := r.in.sys.B, r.in.grounder
	finite := true
	logic.Visit(map[*logic.Term]bool{}, func(sub *logic.Term) { finite = finite && hasCircuit(sub) }, t)
	switch {
	case t.Literal():
		return t
	case !finite:
		return b.Default(t.Sort)
	case t.Sort == logic.Bool:
		w := r.in.Ground(logic.Lambda{Body: t}, nil)
		return b.Truth(r.valuation(k).Of(w) == circuit.Yes)
	}
	v := g.term(g.bind(logic.Lambda{Body: t}, nil))
	truths := r.valuation(k)
	n := v.first + max(0, slices.IndexFunc(v.wires, func(w circuit.Wire) bool { return truths.Of(w) == circuit.Yes }))
	switch {
	case t.Sort == logic.Int:
		return b.Int(n)
	case t.Sort.Uninterpreted():
		return transition.Element(b, t.Sort, n)
	}
	return b.Construct(t.Sort.Ctors[n])
}
