// Package infer finds helper invariants. It is not trusted: it returns candidates, and the caller proves them.
//
// For any size it runs Houdini lazily, over all short clauses that hold in some random runs. It asks the
// solver for a counterexample to induction at a small size, and blocks its first state with a shortest
// clause that the samples satisfy. If there is none, that state is as good as reachable: it and its
// successor become samples, which removes the clauses that they break. Only the clauses in the unsat
// cores that lead to the goal are ever proved. For fixed sizes it also asks Z3's Spacer.
package infer

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
)

// A Width bounds the clauses: how many variables and atoms each may have.
type Width struct{ Vars, Atoms int }

// A Learner keeps its samples and clauses from one goal to the next. It is not safe for concurrent use.
type Learner struct {
	m       *asm.Machine
	harvest *harvest
	samples []sample

	width     Width
	templates []*template
	// reachable holds, for each template, how many of its rows come from real runs.
	reachable []int
	clauses   []*clause
	// checked is the instance that the clauses' supports are about.
	checked Instance
}

// A clause is a candidate invariant.
type clause struct {
	cube
	formula asm.Term
	// initial is set once it holds initially, and preserved once the clauses of support preserve it.
	initial, preserved bool
	support            []*clause
	// usesGoal is set if its support includes the goal.
	usesGoal bool
}

// NewLearner makes random runs of m at the given sizes.
func NewLearner(ctx context.Context, m *asm.Machine, sizes []asm.Sizes) *Learner {
	const runs, steps, stale = 200, 40, 25
	l := &Learner{m: m, harvest: harvestOf(m)}
	for i, size := range sizes {
		explorer := sim.NewExplorer(m, size, uint64(i))
		// A small machine needs few runs: they stop once many in a row reach no new state, numbers aside.
		seen := map[string]bool{}
		for n, last := 0, 0; n < runs>>i && n < last+stale; n++ {
			x, err := explorer.Run(ctx, steps)
			if err != nil {
				break
			}
			before := len(seen)
			for _, s := range statesOf(x) {
				l.samples, seen[outline(s)] = append(l.samples, sample{x.World, s}), true
			}
			if len(seen) > before {
				last = n
			}
		}
	}
	return l
}

func statesOf(x *sim.Execution) []*sim.State {
	states := []*sim.State{x.First}
	for _, step := range x.Steps {
		if step.Before.Time.Cmp(states[len(states)-1].Time) != 0 {
			states = append(states, step.Before)
		}
		if step.Faults == nil {
			states = append(states, step.After)
		}
	}
	return append(states, x.Last)
}

func outline(s *sim.State) string {
	var text strings.Builder
	for _, a := range s.Updated() {
		if _, isNumber := a.Value.(asm.Number); !isNumber {
			text.WriteString(a.String() + a.Value.String())
		}
	}
	return text.String()
}

// widen makes the templates for a width, and forgets the samples that were only taken for reachable.
func (l *Learner) widen(ctx context.Context, width Width) {
	for i, t := range l.templates {
		for _, r := range t.rows[l.reachable[i]:] {
			delete(t.seen, r.key())
		}
		t.rows = t.rows[:l.reachable[i]]
	}
	from := l.width.Vars + 1
	if l.templates == nil {
		from = 0
	}
	for vars := from; vars <= width.Vars; vars++ {
		for _, sorts := range combinations(l.sorts(), vars) {
			t := newTemplate(l.m, l.harvest, sorts, l.samples)
			for i := 0; i < len(l.samples) && ctx.Err() == nil; i++ {
				t.learn(l.samples[i])
			}
			if len(t.rows) > 0 || len(l.samples) == 0 {
				l.templates, l.reachable = append(l.templates, t), append(l.reachable, len(t.rows))
			}
		}
	}
	l.width = Width{max(l.width.Vars, width.Vars), max(l.width.Atoms, width.Atoms)}
}

// sorts lists the universes and pools that some function is about.
func (l *Learner) sorts() []*asm.Universe {
	return slices.DeleteFunc(slices.Clone(l.m.Universes), func(u *asm.Universe) bool {
		return !slices.ContainsFunc(l.m.Functions, func(f *asm.Function) bool {
			return f.Dynamic() && slices.ContainsFunc(f.Params, func(p *asm.Variable) bool { return p.Type.Has(asm.Element{Universe: u}) })
		})
	})
}

// Sorts is the number of universes and pools that clauses range over.
func (l *Learner) Sorts() int { return len(l.sorts()) }

// combinations lists the multisets of n items.
func combinations(items []*asm.Universe, n int) [][]*asm.Universe {
	if n == 0 {
		return [][]*asm.Universe{nil}
	}
	var all [][]*asm.Universe
	for i, item := range items {
		for _, rest := range combinations(items[i:], n-1) {
			all = append(all, append([]*asm.Universe{item}, rest...))
		}
	}
	return all
}

// ErrStuck means that no clauses of the width make the goal inductive, as far as the search can tell.
var ErrStuck = errors.New("no invariant was found")

// block adds shortest clauses that exclude a state, and reports whether there are any.
func (l *Learner) block(s sample) bool {
	const perState = 3
	var separators []*separator
	for _, t := range l.templates {
		for _, p := range t.points(s) {
			if r := t.evaluate(p); !t.seen[r.key()] {
				separators = append(separators, newSeparator(t, r))
			}
		}
	}
	for length := 1; length <= l.width.Atoms; length++ {
		var cubes []cube
		for _, sep := range separators {
			if c, ok := sep.find(length); ok && len(c.atoms) > 0 {
				cubes = append(cubes, c)
			}
		}
		slices.SortStableFunc(cubes, func(a, b cube) int { return cmp.Compare(a.cost(), b.cost()) })
		before := len(l.clauses)
		for _, c := range cubes {
			known := slices.ContainsFunc(l.clauses, func(old *clause) bool {
				return old.template == c.template && slices.Equal(old.atoms, c.atoms) && old.covers(c.of, -1)
			})
			if !known && len(l.clauses) < before+perState {
				l.clauses = append(l.clauses, &clause{cube: c, formula: c.formula()})
			}
		}
		if len(l.clauses) > before {
			return true
		}
	}
	return false
}

// accept takes states for reachable, and removes the clause broken and all others that they break.
func (l *Learner) accept(broken *clause, states ...sample) {
	gone := map[*clause]bool{broken: true}
	for _, s := range states {
		for _, t := range l.templates {
			for _, r := range t.learn(s) {
				for _, c := range l.clauses {
					gone[c] = gone[c] || c.template == t && c.covers(r, -1)
				}
			}
		}
	}
	l.clauses = slices.DeleteFunc(l.clauses, func(c *clause) bool { return gone[c] })
	for _, c := range l.clauses {
		c.preserved = c.preserved && !slices.ContainsFunc(c.support, func(s *clause) bool { return gone[s] })
	}
}
