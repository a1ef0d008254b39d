package zone

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/dbm"
)

// Corners returns runs to up to n zones. Each ends at a bound of its zone, or within a step of a strict one. Random
// runs seldom get there, and so leave bounds standing that are too tight.
func (g *Graph) Corners(ctx context.Context, n int, r *rand.Rand) (runs []*asm.Run) {
	s := g.search
	if s == nil || g.obstacle != nil {
		return nil
	}
	var nodes []*node
	for _, q := range s.built[1:] {
		nodes = append(nodes, q.zones...)
	}
	r.Shuffle(len(nodes), func(i, j int) { nodes[i], nodes[j] = nodes[j], nodes[i] })
	for _, node := range nodes[:min(n, len(nodes))] {
		legs := legsTo(node)
		s.source.Unpack(node.zone, node.state.clocks)
		bounds := slices.Collect(s.source.Constraints())
		c := bounds[r.IntN(len(bounds))]
		near := c.Bound.Constant()
		if c.Bound.IsStrict() {
			near--
		}
		legs[len(legs)-1].guard = disjunct{{I: c.J, J: c.I, Bound: dbm.Weak(-near)}}
		if run := g.runOf(legs, schedule(ctx, legs, 0, 0, g.guesses.scale)); run != nil {
			runs = append(runs, run)
		}
	}
	return runs
}
