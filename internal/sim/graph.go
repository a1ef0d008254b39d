package sim

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// An edge is a step between two numbered states. State 0 is initial.
type edge struct {
	from, to int
	step     *Step
}

func (e *edge) ends() (from, to int) { return e.from, e.to }

// explore returns the steps between the first states that are reached with no delay. It tries both values
// of each Boolean input that a move reads, and gives each other input one random value throughout.
func (e *Explorer) explore(ctx context.Context, w *World, maxStates int) ([]*edge, error) {
	fixed := &table{sizes: e.sizes, ask: func(loc asm.Location) asm.Value { return e.gen.value(loc.Func.Result) }}
	given := func(loc asm.Location) asm.Value {
		if loc.Func.Result.Same(asm.BoolType) {
			return nil
		}
		return fixed.get(loc)
	}
	states, number := []*State{Initial()}, map[string]int{w.Fingerprint(Initial()): 0}
	var edges []*edge
	for from := 0; from < len(states) && ctx.Err() == nil; from++ {
		for _, agent := range w.Agents() {
			err := w.successors(states[from], agent, given, func(step *Step) error {
				// What only a later formula reads is drawn at random, and does not multiply the edges.
				step.Moves[0].externals.ask = fixed.ask
				to := from
				if step.busy() {
					id := w.Fingerprint(step.After)
					known := false
					to, known = number[id]
					if step.Faults != nil || !known && len(states) == maxStates {
						return nil
					} else if !known {
						to = len(states)
						number[id] = len(states)
						states = append(states, step.After)
					}
				}
				step.After = states[to]
				edges = append(edges, &edge{from, to, step})
				return nil
			})
			if err != nil {
				return nil, err
			}
		}
	}
	return edges, ctx.Err()
}

func outgoing(edges []*edge) map[int][]*edge {
	out := map[int][]*edge{}
	for _, e := range edges {
		out[e.from] = append(out[e.from], e)
	}
	return out
}

// route returns a shortest path from a state whose last edge is accepted, or nil.
func route(out map[int][]*edge, from int, accept func(*edge) bool) []*edge {
	via := map[int]*edge{from: nil}
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		for _, e := range out[queue[0]] {
			if accept(e) {
				var path []*edge
				for ; e != nil; e = via[e.from] {
					path = append(path, e)
				}
				slices.Reverse(path)
				return path
			}
			if _, seen := via[e.to]; !seen {
				via[e.to] = e
				queue = append(queue, e.to)
			}
		}
	}
	return nil
}
