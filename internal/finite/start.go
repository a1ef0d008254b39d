package finite

import (
	"slices"

	"github.com/blprove/blprove/internal/circuit"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/sat"
)

// Start draws a first state. Like, if not nil, is a state whose sizes and constants it should mostly keep; otherwise
// the sizes are mostly large. It returns nil if it finds none.
func (w *Walker) Start(like State) *Path {
	const mutation = 0.15
	keep := func() bool { return like != nil && w.rand.Float64() > mutation }
	q := w.starts
	if w.rescued > w.rescues/4 && w.rand.IntN(8) > 0 {
		q = w.moves // moves are hard to come by, so the constants are made to allow one
	}
	var kept, drawn []*cell
	density := map[*logic.Func]float64{}
	for _, f := range w.in.funcs {
		if _, defined := w.in.sys.Init[f]; defined || w.in.tier(f) == step {
			continue
		}
		density[f] = 0.15 + 0.7*w.rand.Float64()
		for _, c := range w.in.cells[f] {
			if keep() {
				kept = append(kept, c)
			} else {
				drawn = append(drawn, c)
			}
		}
	}
	for _, c := range kept {
		for _, pin := range c.wires {
			q.Prefer(q.Lit(pin.Is(w.in.holds(like, pin))))
		}
	}
	for _, i := range w.rand.Perm(len(drawn)) {
		w.prefer(q, drawn[i], density[drawn[i].f])
	}
	for _, i := range w.rand.Perm(len(w.in.sorts)) {
		exists, same := w.in.exists[w.in.sorts[i]], like != nil && w.rand.IntN(2) == 0
		size := len(exists)
		if w.rand.IntN(3) == 0 {
			size = 1 + w.rand.IntN(size)
		}
		for place, e := range exists {
			q.Prefer(q.Lit(e.Is(same && w.in.holds(like, e) || !same && place < size)))
		}
	}
	if q.Solve([]sat.Lit{q.Lit(w.in.Initial)}, conflicts) != sat.Sat {
		return nil
	}
	return &Path{State: w.in.StateOf(q.Pin)}
}

// holds returns the value in a state of a pin, and true for any other wire but False.
func (in *Instance) holds(s State, w circuit.Wire) bool {
	pin, found := slices.BinarySearch(in.Pins, w)
	return w != circuit.False && (!found || s.Has(pin))
}

// prefer has a solver try a random value for a cell first.
func (w *Walker) prefer(q *circuit.Query, c *cell, density float64) {
	if c.f.Result == logic.Bool {
		q.Prefer(q.Lit(c.wires[0].Is(w.rand.Float64() < density)))
		return
	}
	for _, i := range w.rand.Perm(len(c.wires)) {
		q.Prefer(q.Lit(c.wires[i]))
	}
}
