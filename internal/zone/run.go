package zone

import (
	"context"
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A leg is a stay in a state, and the edge that ends it. The last leg of a run may have a guard in its place.
type leg struct {
	state  *state
	frozen bool
	edge   int
	guard  disjunct
	// unguarded waives the guard of the edge.
	unguarded bool
}

const noEdge = -1

// legsTo returns the legs from the root up to a node, whose own has no edge yet.
func legsTo(n *node) []leg {
	legs := []leg{{state: n.state, frozen: n.frozen, edge: noEdge}}
	for ; n.parent != nil; n = n.parent {
		legs = append(legs, leg{state: n.parent.state, frozen: n.parent.frozen, edge: int(n.edge)})
	}
	slices.Reverse(legs)
	return legs
}

// Breach returns a run that meets a goal, and which, or nil if none is known. It has yet to be replayed.
func (g *Graph) Breach(ctx context.Context) (run *asm.Run, goal int) {
	if g.search == nil || g.search.breach == nil {
		return nil, 0
	}
	h := g.search.breach
	legs := legsTo(h.from)
	legs[len(legs)-1].edge = h.edge
	goal = h.from.state.edges[h.edge].meets - 1
	run = g.runOf(legs, schedule(ctx, legs, 0, 0, g.guesses.scale))
	if run != nil && g.problem.Goals[goal].OnMove() {
		run.End = nil
	}
	return run, goal
}

// Lassos returns some that are likely to break the response. Not every cycle can be run at the same pace for ever.
// The first is quick. The second waits for its ticks, by when the comparisons that it does not depend on have settled too.
func (g *Graph) Lassos(ctx context.Context, r Report) []*asm.Run {
	if r.cycle == nil {
		return nil
	}
	return slices.DeleteFunc([]*asm.Run{g.lasso(ctx, r, true), g.lasso(ctx, r, false)}, func(run *asm.Run) bool { return run == nil })
}

func (g *Graph) lasso(ctx context.Context, r Report, quick bool) *asm.Run {
	// The first round brings the locations that the cycle writes into step. The interpreter looks two rounds ahead.
	const rounds = 4
	legs := legsTo(r.cycle[0].from)
	stem, length := len(legs)-1, len(r.cycle)
	for range rounds {
		for _, l := range r.cycle {
			legs[len(legs)-1].edge = int(l.edge)
			legs = append(legs, leg{state: l.to.state, frozen: l.frozen, edge: noEdge})
		}
	}
	legs = legs[:len(legs)-1]
	for i, l := range legs {
		legs[i].unguarded = quick && l.state.edges[l.edge].marks == ticked
	}
	moves := func(l leg) bool { return l.state.edges[l.edge].marks&moved != 0 }
	first := stem + length + slices.IndexFunc(legs[stem:], moves)
	periodic := length
	if !g.problem.Machine.Timed {
		periodic = 0
	}
	times := schedule(ctx, legs, stem+length, periodic, g.guesses.scale)
	if times == nil {
		return nil
	}
	run := g.runOf(legs[:first+length], times)
	run.End = times[first+length]
	run.Loop = len(slices.DeleteFunc(slices.Clone(legs[first:first+length]), func(l leg) bool { return !moves(l) }))
	return run
}

// Lock returns a run after which no time can pass at all, or nil if none is found with so much more work.
func (g *Graph) Lock(ctx context.Context, work int64) *asm.Run {
	s := g.search
	limit := s.spent() + work
	e := newEscapes(s, false)
	if e.run(ctx, func() bool { return s.spent() > limit }) != nil || !e.finished() {
		return nil
	}
	n, guard, _ := e.trapped(ctx) // after an error there is no node
	if n == nil {
		return nil
	}
	legs := legsTo(n)
	legs[len(legs)-1].guard = guard
	return g.runOf(legs, schedule(ctx, legs, 0, 0, g.guesses.scale))
}

// runOf returns the run that ends each leg at its time, or nil if there are no times.
func (g *Graph) runOf(legs []leg, times []*big.Rat) *asm.Run {
	if times == nil {
		return nil
	}
	s := g.search
	run := &asm.Run{Sizes: g.problem.Sizes, End: times[len(legs)-1]}
	// actual undoes the renamings so far.
	actual := map[value]value{}
	name := func(v value) value {
		if original, renamed := actual[v]; renamed {
			return original
		}
		return v
	}
	for i, l := range legs {
		if l.edge == noEdge {
			break
		}
		s.retrace(l, func(m *move, leads bool) {
			decided := s.decisions(m, name)
			if l.state == s.root {
				run.Start = slices.Concat(g.problem.Parameters, decided.Externals)
			} else if m.agent != undef {
				run.Steps = append(run.Steps, asm.Step{Time: times[i], Moves: []asm.Move{decided}})
			}
			if !leads || s.symmetry == nil {
				return
			}
			s.normalise(m.after)
			next := map[value]value{}
			for _, e := range slices.Concat(s.symmetry.universes...) {
				next[s.symmetry.rename(e)] = name(e)
			}
			actual = next
		})
	}
	return run
}

// retrace executes the state of a leg again, and calls visit on the path of its edge.
func (a *automaton) retrace(l leg, visit func(m *move, leads bool)) {
	a.x.move.recording = true
	defer func() { a.x.move.recording = false }()
	edge := 0
	a.transitions(l.state, a.load(l.state), func(guard value, _ label, leads bool) {
		a.eachDisjunct(guard, func(disjunct) {
			if edge == l.edge {
				visit(&a.x.move, leads)
			}
			edge++
		})
	})
}

func (a *automaton) decisions(m *move, name func(value) value) asm.Move {
	decode := func(values ...value) (decoded []asm.Value) {
		for _, v := range values {
			decoded = append(decoded, a.x.decode(name(v)))
		}
		return decoded
	}
	var out asm.Move
	out.Agent, _ = decode(m.agent)[0].(asm.Element)
	for _, in := range m.inputs {
		at := asm.Location{Func: in.table.Function, Args: decode(in.table.arguments(in.offset)...)}
		out.Externals = append(out.Externals, asm.Assignment{Location: at, Value: decode(in.value)[0]})
	}
	for _, chosen := range m.choices {
		out.Choices = append(out.Choices, decode(chosen...))
	}
	return out
}
