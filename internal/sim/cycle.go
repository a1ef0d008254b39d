package sim

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/digraph"
	"github.com/blprove/blprove/internal/source"
)

// A test is a formula about steps, with values for its variables.
type test = func(*edge) bool

func (w *World) test(t asm.Term, env *Env) test {
	known := map[*edge]bool{}
	return func(e *edge) bool {
		holds, ok := known[e]
		if !ok {
			holds, _ = w.Happens(t, e.step, env) // Starves has the last word
			known[e] = holds
		}
		return holds
	}
}

// A streett pair is one instance of a fairness assumption.
type streett = digraph.Pair[*edge]

// Starve looks for a fair lasso that breaks l, in a part of the state graph that depends on random
// draws. It is quick where agents must compete in a long loop, which a solver finds hard.
func (e *Explorer) Starve(ctx context.Context, l *asm.LeadsTo, maxStates int) (lasso *Execution, err error) {
	x, err := e.begin(ctx)
	if err != nil {
		return nil, err
	}
	w := x.World
	edges, err := e.explore(ctx, w, maxStates)
	var pairs []streett
	for _, f := range e.m.Fairness {
		err = errors.Join(err, w.Each(f.Pos, f.Vars, func(env *Env, _ []asm.Value) error {
			pair := streett{Then: w.test(f.Then, env)}
			for _, t := range f.If {
				pair.If = append(pair.If, w.test(t, env))
			}
			pairs = append(pairs, pair)
			return nil
		}))
	}
	if err != nil {
		return nil, err
	}
	// Unconditional pairs reject most components at once.
	slices.SortStableFunc(pairs, func(a, b streett) int { return len(a.If) - len(b.If) })
	err = w.Each(source.Pos{}, l.Vars, func(env *Env, _ []asm.Value) error {
		if lasso == nil && ctx.Err() == nil {
			if stem, loop := fairLasso(edges, w.test(l.Start.Formula, env), w.test(l.Goal.Formula, env), pairs); loop != nil {
				lasso = w.timed(stem, loop, l)
			}
		}
		return nil
	})
	return lasso, err
}

// fairLasso searches a graph with two copies of each state: the odd one is reached while the goal is pending.
func fairLasso(edges []*edge, start, goal test, pairs []streett) (stem, loop []*edge) {
	var product []*edge
	original := map[*edge]*edge{}
	add := func(e *edge, from, to int) {
		copied := &edge{2*e.from + from, 2*e.to + to, e.step}
		product = append(product, copied)
		original[copied] = e
	}
	for _, e := range edges {
		add(e, 0, 0)
		if !goal(e) {
			add(e, 1, 1)
			if start(e) {
				add(e, 0, 1)
			}
		}
	}
	var pending []*edge
	out := outgoing(product)
	route(out, 0, func(e *edge) bool {
		if e.from%2 == 1 {
			pending = append(pending, original[e])
		}
		return false
	})
	component := fairComponent(pending, pairs)
	if component == nil {
		return nil, nil
	}
	inside := outgoing(component)
	stem = route(out, 0, func(e *edge) bool { return e.to%2 == 1 && inside[e.to/2] != nil })
	home := stem[len(stem)-1].to / 2
	for at := home; ; at = loop[len(loop)-1].to {
		wanted := func(e *edge) bool { return e.to == home }
		if i := slices.IndexFunc(pairs, func(p streett) bool { return p.BrokenBy(loop) }); i >= 0 {
			wanted = pairs[i].Then
		} else if at == home && loop != nil {
			return stem, loop
		}
		loop = append(loop, route(inside, at, wanted)...)
	}
}

// fairComponent returns a strongly connected set of edges that breaks no pair, or nil.
func fairComponent(edges []*edge, pairs []streett) []*edge {
	for component := range digraph.Fair(edges, (*edge).ends, pairs) {
		return component
	}
	return nil
}

// timed turns a lasso with no delays into one that breaks l, by letting time pass somewhere in its loop.
func (w *World) timed(stem, loop []*edge, l *asm.LeadsTo) *Execution {
	for pause := range loop {
		run := &asm.Run{Sizes: w.Sizes, Start: w.Start(), Loop: len(loop), End: new(big.Rat)}
		for _, e := range slices.Concat(stem, loop) {
			run.Steps = append(run.Steps, e.step.decisions())
		}
		if w.Machine.Timed {
			retime(run, len(run.Steps)-pause, func(*big.Rat) *big.Rat { return big.NewRat(1, 1) })
		}
		if x, err := Replay(w.Machine, run, nil); err == nil {
			if _, err := x.Starves(l); err == nil {
				return x
			}
		}
	}
	return nil
}
