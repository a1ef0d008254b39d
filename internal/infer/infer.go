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

	"github.com/blprove/blprove/internal/asm"
)

// A Width bounds how many variables and atoms a clause may have.
type Width struct {
	Vars, Atoms int
	// Relations bounds the atoms that compare data in a way that the machine's text does not. Samples satisfy
	// many pairs of them by chance.
	Relations int
	// Guarded makes each clause a fact under control literals, and all other literals count as relations.
	Guarded bool
}

// A Learner keeps its samples and clauses from one goal to the next. It is not safe for concurrent use.
type Learner struct {
	ctx      context.Context
	m        *asm.Machine
	harvest  *harvest
	runs     int
	samplers map[Instance]*sampler
	samples  []sample

	width     Width
	templates []*template
	clauses   []*clause
	// kept holds the clauses that the last problem needed.
	kept []*clause
	// proposed counts the clauses that were made for these goals, at this width.
	proposed int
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
	// wanting is set while the needed clauses are known not to suffice for the next pool.
	wanting bool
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

// NewLearner returns a learner for m that makes so many random runs. It works until ctx ends.
func NewLearner(ctx context.Context, m *asm.Machine, runs int) *Learner {
	return &Learner{ctx: ctx, m: m, runs: runs, harvest: harvestOf(m), samplers: map[Instance]*sampler{}}
}

// widen allows other clauses, and forgets the states that were only taken for reachable.
func (l *Learner) widen(width Width) {
	for _, t := range l.templates {
		t.forget()
	}
	l.width, l.proposed = width, 0
}

// template returns the template over some sorts. Each is made when it is first needed, since that reads all samples.
func (l *Learner) template(ctx context.Context, sorts []*asm.Universe) *template {
	if i := slices.IndexFunc(l.templates, func(t *template) bool { return slices.Equal(t.sorts, sorts) }); i >= 0 {
		return l.templates[i]
	}
	t := newTemplate(l.m, l.harvest, sorts, l.samples)
	t.sorts = sorts
	t.study(ctx, l.samples)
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
func (l *Learner) block(ctx context.Context, s sample, sorts []*asm.Universe, matters relevance) bool {
	for _, matters := range []relevance{matters, func(asm.Location) bool { return true }} {
		for vars := 1; vars <= l.width.Vars; vars++ {
			all := combinations(sorts, vars)
			if vars == 1 {
				all = append(all, nil)
			}
			var separators []*separator
			for _, sorts := range all {
				if !s.fits(sorts) {
					continue
				}
				t := l.template(ctx, sorts)
				for _, p := range t.points(s) {
					if r := t.evaluate(p); !t.knows(r) {
						separators = append(separators, newSeparator(t, r, t.within(p, matters), l.width))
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
				l.proposed++
				l.clauses = append(l.clauses, &clause{cube: c, formula: c.formula()})
			}
		}
		if len(l.clauses) > before {
			return true
		}
	}
	return false
}

// accept takes states for reachable, as far as they are about some sorts. It removes the clause broken,
// and all others that they break.
func (l *Learner) accept(broken *clause, sorts []*asm.Universe, states ...sample) {
	for _, t := range l.templates {
		if t == broken.template || !slices.ContainsFunc(t.sorts, func(u *asm.Universe) bool { return !slices.Contains(sorts, u) }) {
			for _, s := range states {
				t.learn(s, assumed)
			}
		}
	}
	l.prune(broken)
}

// prune removes a clause, which may be nil, and those that the samples break.
func (l *Learner) prune(broken *clause) {
	gone := map[*clause]bool{}
	for _, c := range l.clauses {
		gone[c] = c == broken || slices.ContainsFunc(c.rows, func(r row) bool { return c.covers(r, -1) })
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
	l.kept, l.proposed = nil, 0
	l.reopen(func(s *status) bool { return s.usesGoal })
}
