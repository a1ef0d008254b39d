package logic

import "slices"

// An obligation about a step speaks of all actions at once: a goal has the guard of each under its quantifiers, where
// a solver must take it both as true and as false. A Splitter takes such guards out by Shannon's expansion. A guard that is
// false mostly leaves the state alone, and the goal is then one of the facts. What is left is one case for each
// action that touches the goal, with its guard among the facts.

// A Case is a goal under some conditions.
type Case struct {
	Conditions []*Term
	Goal       *Term
}

// A Splitter splits goals that have the same facts. It is not safe for concurrent use.
type Splitter struct {
	b     *Builder
	known []*Term
	// simplifiers has one for each condition so far, since the goals share their guards.
	simplifiers map[*Term]func(*Term) *Term

	// The rest belongs to one goal. Spare counts the cases that may still be added.
	cases []Case
	spare int
}

// Splitter returns the splitter for some facts.
func (b *Builder) Splitter(facts []Fact) *Splitter {
	s := &Splitter{b: b, simplifiers: map[*Term]func(*Term) *Term{}}
	for _, f := range facts {
		s.known = append(s.known, conjuncts(f.Term)...)
	}
	return s
}

// Split returns at most so many cases. The facts imply the goal if, in each case, they and its conditions imply its goal.
func (s *Splitter) Split(goal *Term, most int) []Case {
	s.cases, s.spare = nil, most-1
	s.split(s.branch(nil, s.known, goal))
	return s.cases
}

// Under returns the sequent of a case: its conditions, and the facts as they simplify under them.
func (b *Builder) Under(c Case, facts []Fact, label string) Sequent {
	facts = slices.Clone(facts)
	for _, condition := range c.Conditions {
		simplify := b.assuming(condition)
		for i := range facts {
			facts[i].Term = simplify(facts[i].Term)
		}
		facts = append(facts, Fact{"the case", condition})
	}
	facts = slices.DeleteFunc(facts, func(f Fact) bool { return f.Term == b.True })
	return Sequent{Facts: facts, Goals: []Fact{{label, c.Goal}}}
}

// A branch is a case with formulas that hold in it.
type branch struct {
	Case
	known []*Term
}

// branch drops what is known from the goal.
func (s *Splitter) branch(conditions, known []*Term, goal *Term) branch {
	unknown := slices.DeleteFunc(conjuncts(goal), func(t *Term) bool { return slices.Contains(known, t) })
	if slices.Contains(known, s.b.False) {
		unknown = nil
	}
	return branch{Case{conditions, s.b.And(unknown...)}, known}
}

func (s *Splitter) assume(br branch, condition *Term) branch {
	if s.simplifiers[condition] == nil {
		s.simplifiers[condition] = s.b.assuming(condition)
	}
	simplify, known := s.simplifiers[condition], make([]*Term, 0, len(br.known))
	for _, t := range br.known {
		known = append(known, conjuncts(simplify(t))...)
	}
	return s.branch(append(slices.Clip(br.Conditions), condition), known, simplify(br.Goal))
}

func (s *Splitter) split(br branch) {
	if br.Goal == s.b.True {
		return
	}
	sides := s.sides(br)
	if sides == nil {
		s.cases = append(s.cases, br.Case)
	}
	for _, side := range sides {
		s.split(side)
	}
}

// mostGuards bounds the guards that are tried for one split, and mostConditions the splits that lead to a case.
const mostGuards, mostConditions = 24, 96

// sides splits on a guard that selects an action, or else on one that closes a side, or else on one with a quantifier.
// It returns nil if there is none.
func (s *Splitter) sides(br branch) []branch {
	if len(br.Conditions) >= mostConditions {
		return nil
	}
	all := guards(br.Goal)
	selectors := slices.DeleteFunc(slices.Clone(all), func(t *Term) bool { return !selects(t) })
	var fallback []branch
	for _, guard := range slices.Concat(selectors[:min(len(selectors), 1)], all[:min(len(all), mostGuards)]) {
		sides := []branch{s.assume(br, guard), s.assume(br, s.b.Not(guard))}
		switch {
		case sides[0].Goal == s.b.True || sides[1].Goal == s.b.True:
			return sides
		case s.spare > 0 && selects(guard):
			s.spare--
			return sides
		case s.spare > 0 && guard.Quantified && fallback == nil:
			fallback = sides
		}
	}
	if fallback != nil {
		s.spare--
	}
	return fallback
}

// selects reports whether t equates a constant with a literal.
func selects(t *Term) bool {
	return t.Op == OpEq && t.Args[0].Op == OpApply && len(t.Args[0].Args) == 0 && t.Args[1].value
}

// guards lists the conjuncts of the closed formulas that stand under a quantifier or choose between terms, without
// their signs.
func guards(goal *Term) []*Term {
	var all []*Term
	var add func(t *Term)
	add = func(t *Term) {
		switch {
		case t.Op == OpNot || t.Op == OpAnd:
			for _, a := range t.Args {
				add(a)
			}
		case !slices.Contains(all, t):
			all = append(all, t)
		}
	}
	Visit(map[*Term]bool{}, func(t *Term) {
		for i, a := range t.Args {
			if a.Sort == Bool && a.Closed() && !a.value && (!t.Closed() || t.Op == OpIte && i == 0) {
				add(a)
			}
		}
	}, goal)
	return all
}

// assuming returns a function that simplifies terms, and keeps their values wherever a closed condition holds.
func (b *Builder) assuming(condition *Term) func(*Term) *Term {
	done := map[*Term]*Term{condition: b.True, b.Not(condition): b.False}
	if selects(condition) {
		done[condition.Args[0]] = condition.Args[1]
	}
	var simplify func(t *Term) *Term
	simplify = func(t *Term) *Term {
		if done[t] == nil {
			done[t] = b.Map(t, simplify)
		}
		return done[t]
	}
	return simplify
}

// conjuncts splits nested conjunctions into a new slice.
func conjuncts(t *Term) []*Term {
	if t.Op != OpAnd {
		return []*Term{t}
	}
	var all []*Term
	seen := map[*Term]bool{}
	var add func(t *Term)
	add = func(t *Term) {
		if seen[t] {
			return
		}
		seen[t] = true
		if t.Op != OpAnd {
			all = append(all, t)
			return
		}
		for _, a := range t.Args {
			add(a)
		}
	}
	add(t)
	return all
}
