// Package infer finds helper invariants. It is not trusted: it returns candidates, and the caller proves them.
//
// For any size it runs Houdini lazily, over all short clauses that hold in some random runs. It asks the
// solver for a counterexample to induction at a small size, and blocks its first state with a shortest
// clause that the samples satisfy. If there is none, that state is as good as reachable: it and its
// successor become samples, which removes the clauses that they break. Only the clauses in the unsat
// cores that lead to the goal are ever proved.
package infer

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/sim"
)

// A Width bounds how many variables and atoms a clause may have, and how many of those may be relations
// between data that the machine's text does not suggest. Samples satisfy many such pairs by chance.
type Width struct{ Vars, Atoms, Relations int }

// A Learner keeps its samples and clauses from one goal to the next. It is not safe for concurrent use.
type Learner struct {
	m       *asm.Machine
	harvest *harvest
	samples []sample

	width     Width
	templates []*template
	// accepted holds the states that are taken for reachable.
	accepted []sample
	clauses  []*clause
	// kept holds the clauses that the last problem needed.
	kept []*clause
}

// A clause is a candidate invariant.
type clause struct {
	cube
	formula asm.Term
	// status is what is known of it in each instance.
	status map[Instance]*status
}

// A status is set to initial once a clause holds initially, and to preserved once the clauses of support preserve it.
type status struct {
	initial, preserved bool
	support            []*clause
	// moves counts the pools whose moves the support covers so far.
	moves int
	// usesGoal is set if the goal is part of the support too.
	usesGoal bool
}

func (c *clause) in(instance Instance) *status {
	if c.status == nil {
		c.status = map[Instance]*status{}
	}
	if c.status[instance] == nil {
		c.status[instance] = &status{}
	}
	return c.status[instance]
}

// NewLearner makes random runs of m at the given sizes.
func NewLearner(ctx context.Context, m *asm.Machine, sizes []asm.Sizes) *Learner {
	const runs, steps, stale = 160, 40, 20
	l := &Learner{m: m, harvest: harvestOf(m)}
	for i, size := range sizes {
		explorer := sim.NewExplorer(m, size, uint64(i))
		// A small machine needs few runs: they stop once many in a row reach no new state, numbers aside.
		seen := map[string]bool{}
		for n, last := 0, 0; n < runs>>(2*i) && n < last+stale; n++ {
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

// widen allows other clauses, and forgets the samples that were only taken for reachable.
func (l *Learner) widen(width Width) {
	for _, t := range l.templates {
		for _, r := range t.rows[t.reachable:] {
			delete(t.seen, r.key())
		}
		t.rows = t.rows[:t.reachable]
	}
	l.accepted, l.width = nil, width
}

// template returns the template over some sorts. Each is made when it is first needed, since that reads all samples.
func (l *Learner) template(ctx context.Context, sorts []*asm.Universe) *template {
	if i := slices.IndexFunc(l.templates, func(t *template) bool { return slices.Equal(t.sorts, sorts) }); i >= 0 {
		return l.templates[i]
	}
	t := newTemplate(l.m, l.harvest, sorts, l.samples)
	// Each sample gives a template of several variables many rows, and there are many such templates.
	const enough = 3000
	for i, s := range l.samples {
		if len(sorts) > 1 && i%(1+len(l.samples)/enough) > 0 {
			continue
		}
		if t.learn(s); ctx.Err() != nil {
			logic.Abort(ctx.Err())
		}
	}
	t.sorts, t.reachable = sorts, len(t.rows)
	for _, s := range l.accepted {
		t.learn(s)
	}
	l.templates = append(l.templates, t)
	return t
}

// sorts lists the universes and pools that some function is about.
func (l *Learner) sorts() []*asm.Universe {
	return slices.DeleteFunc(slices.Clone(l.m.Universes), func(u *asm.Universe) bool {
		return !slices.ContainsFunc(l.m.Functions, func(f *asm.Function) bool {
			return f.Dynamic() && slices.ContainsFunc(f.Params, func(p *asm.Variable) bool { return p.Type.Has(asm.Element{Universe: u}) })
		})
	})
}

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

// block adds clauses that exclude a state, and reports whether there are any. It prefers those that are
// only about what matters, and then those with few variables.
func (l *Learner) block(ctx context.Context, s sample, matters relevance) bool {
	var sorts []*asm.Universe
	for _, u := range l.sorts() {
		if l.involves(s, u, matters) {
			sorts = append(sorts, u)
		}
	}
	for _, matters := range []relevance{matters, func(asm.Location) bool { return true }} {
		for vars := 1; vars <= l.width.Vars; vars++ {
			all := combinations(sorts, vars)
			if vars == 1 {
				all = append(all, nil)
			}
			var separators []*separator
			for _, sorts := range all {
				t := l.template(ctx, sorts)
				for _, p := range t.points(s) {
					if r := t.evaluate(p); !t.seen[r.key()] {
						separators = append(separators, newSeparator(t, r, t.within(p, matters), l.width.Relations))
					}
				}
			}
			if l.separate(separators) {
				return true
			}
		}
	}
	return false
}

// involves reports whether a location of an element of u matters.
func (l *Learner) involves(s sample, u *asm.Universe, matters relevance) bool {
	for _, f := range l.m.Functions {
		for i := 0; f.Dynamic() && i < s.world.Sizes.Of(u); i++ {
			e := asm.Element{Universe: u, Index: i}
			if slices.ContainsFunc(f.Params, func(p *asm.Variable) bool { return p.Type.Has(e) }) &&
				(len(f.Params) > 1 || matters(asm.Location{Func: f, Args: []asm.Value{e}})) {
				return true
			}
		}
	}
	return false
}

// separate adds the best few of the shortest clauses that the separators find.
func (l *Learner) separate(separators []*separator) bool {
	const perState = 2
	for length := 1; length <= l.width.Atoms; length++ {
		var cubes []cube
		for _, sep := range separators {
			if c, ok := sep.find(length); ok && len(c.atoms) > 0 && c.usesAllVars() {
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
	l.accepted = append(l.accepted, states...)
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
	l.kept = slices.DeleteFunc(l.kept, func(c *clause) bool { return gone[c] })
	l.reopen(func(s *status) bool { return slices.ContainsFunc(s.support, func(c *clause) bool { return gone[c] }) })
}

func (l *Learner) reopen(stale func(*status) bool) {
	for _, c := range l.clauses {
		for _, s := range c.status {
			if stale(s) {
				*s = status{initial: s.initial}
			}
		}
	}
}

// Begin starts on new goals.
func (l *Learner) Begin() {
	l.kept = nil
	l.reopen(func(s *status) bool { return s.usesGoal })
}
