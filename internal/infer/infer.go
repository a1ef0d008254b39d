package infer

import (
	"context"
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
	// Flat follows no pointer. With pointers a clause can name every agent of a small instance, and hold only there.
	Flat bool
	// Sums adds inequalities among several changing numbers, which are derived from those in the claims.
	Sums bool
}

// maxProposed is how many clauses a search may propose. One that needs more lives on those that hold by chance, and
// another width does better.
func (w Width) maxProposed() int {
	if w.Sums {
		return 300
	}
	return 2000
}

// A Learner keeps its samples and clauses from one goal to the next. It is not safe for concurrent use.
type Learner struct {
	m        *asm.Machine
	harvest  *harvest
	runs     int
	samplers map[Instance]*sampler
	samples  []sample

	width     Width
	templates []*template
	clauses   []*clause
	// goal stands for the goals, as a clause that cannot be removed.
	goal clause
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
	// proved is set once it is a theorem for all sizes. Its statuses then only tell what that proof rests on.
	proved bool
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

// supporters returns the clauses that have preserved c in any instance.
func (l *Learner) supporters(c *clause) []*clause {
	used := map[*clause]bool{}
	for _, st := range c.status {
		for _, other := range st.support {
			used[other] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(l.clauses), func(other *clause) bool { return !used[other] })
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

// NewLearner returns a learner for m that makes so many random runs.
func NewLearner(m *asm.Machine, runs int) *Learner {
	return &Learner{m: m, runs: runs, harvest: harvestOf(m), samplers: map[Instance]*sampler{}}
}

// widen allows other clauses, and forgets the states that were only taken for reachable.
func (l *Learner) widen(width Width) {
	for _, t := range l.templates {
		t.forget()
	}
	if l.width.Sums {
		l.dropSums()
	}
	l.width, l.proposed = width, 0
}

// template returns the template over some sorts. Each is made when it is first needed, since that reads all samples.
func (l *Learner) template(ctx context.Context, sorts []*asm.Universe) *template {
	if i := slices.IndexFunc(l.templates, func(t *template) bool { return slices.Equal(t.sorts, sorts) && t.sums == l.width.Sums }); i >= 0 {
		return l.templates[i]
	}
	t := newTemplate(l.m, l.harvest, sorts, l.width.Sums, l.samples)
	t.study(ctx, l.samples)
	l.templates = append(l.templates, t)
	return t
}

// accept takes states for reachable, as far as they are about some sorts. It removes the clause broken,
// and all others that they break.
func (l *Learner) accept(broken *clause, sorts []*asm.Universe, states ...sample) {
	for _, t := range l.templates {
		if t == broken.template || !slices.ContainsFunc(t.sorts, func(u *asm.Universe) bool { return !slices.Contains(sorts, u) }) {
			for _, s := range states {
				t.assume(s)
			}
		}
	}
	l.prune(broken)
}

// prune removes a clause, which may be nil, and those that the samples break.
func (l *Learner) prune(broken *clause) {
	l.remove(func(c *clause) bool { return c == broken || !c.proved && c.covered(-1).count() > 0 })
}

// dropSums removes the templates with sums, and their clauses. Many hold by chance, and would mislead the next width.
func (l *Learner) dropSums() {
	l.remove(func(c *clause) bool { return c.sums && !c.proved })
	l.templates = slices.DeleteFunc(l.templates, func(t *template) bool { return t.sums })
}

// remove takes out some clauses, and reopens those that rest on them.
func (l *Learner) remove(unwanted func(*clause) bool) {
	gone := map[*clause]bool{}
	for _, c := range l.clauses {
		gone[c] = unwanted(c)
	}
	l.clauses = slices.DeleteFunc(l.clauses, func(c *clause) bool { return gone[c] })
	l.kept = slices.DeleteFunc(l.kept, func(c *clause) bool { return gone[c] })
	l.reopen(func(s *status) bool { return slices.ContainsFunc(s.support, func(c *clause) bool { return gone[c] }) })
}

func (l *Learner) reopen(stale func(*status) bool) {
	for _, c := range append(slices.Clip(l.clauses), &l.goal) {
		for _, s := range c.status {
			if !c.proved && stale(s) {
				*s = status{initial: s.initial}
			}
		}
	}
}

// Settle tells the learner that the clauses of its last solution are theorems. They need no further check.
func (l *Learner) Settle() {
	for _, c := range l.kept {
		c.proved = true
	}
}

// Discard forgets all clauses.
func (l *Learner) Discard() {
	l.clauses = nil
	l.Begin()
}

// Begin starts on new goals.
func (l *Learner) Begin() {
	l.goal, l.kept, l.proposed = clause{}, nil, 0
	l.reopen(func(s *status) bool { return s.usesGoal })
}

// Proposed counts the clauses that were made for the present goals, at the present width.
func (l *Learner) Proposed() int { return l.proposed }
