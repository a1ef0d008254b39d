package separation

import (
	"cmp"
	"slices"

	"github.com/blprove/blprove/internal/finite"
	"github.com/blprove/blprove/internal/sat"
)

// A lemma denies a cube. It holds in all samples, unless it is refuted.
type lemma struct {
	cube
	refuted bool
	// Initial and preserved are about the present instance. Support lists the lemmas that last preserved it.
	initial, preserved bool
	support            []*lemma
}

// A session makes the goals inductive in one instance, with the lemmas of one level.
type session struct {
	*Learner
	*checker
	level level
	// state holds the counterexample at hand.
	state *table
	// urgent is a stack of lemmas that come before the others.
	urgent []*lemma
	// begun is set once the instance has had its first samples, which it needs only if there is a counterexample.
	begun bool
}

// run returns nil once all needed lemmas are inductive, or errStuck, or a *Breach.
func (s *session) run() error {
	for _, l := range append(slices.Clip(s.lemmas), s.goal) {
		l.initial, l.preserved = false, false
	}
	for {
		needed := s.needed()
		var err error
		switch l := s.next(needed); {
		case l == nil:
			return nil
		case !l.initial:
			err = s.initiate(l)
		default:
			err = s.preserve(l, needed)
		}
		if err != nil {
			return err
		}
	}
}

// trustedCost is the most that a lemma may cost for the search to build on it before it is checked.
const trustedCost = 14

// next returns the needed lemma to work on, or nil.
func (s *session) next(needed []*lemma) *lemma {
	for ; len(s.urgent) > 0; s.urgent = s.urgent[:len(s.urgent)-1] {
		if l := s.urgent[len(s.urgent)-1]; !l.preserved && slices.Contains(needed, l) {
			return l
		}
	}
	for _, l := range needed {
		if !l.initial || !l.preserved {
			return l
		}
	}
	return nil
}

// needed lists the goal, and the lemmas that it rests on so far, nearest first.
func (l *Learner) needed() []*lemma {
	needed, seen := []*lemma{l.goal}, map[*lemma]bool{l.goal: true}
	for i := 0; i < len(needed); i++ {
		for _, other := range needed[i].support {
			if !seen[other] {
				seen[other], needed = true, append(needed, other)
			}
		}
	}
	return needed
}

func (s *session) initiate(l *lemma) error {
	first := s.misfit(l)
	l.initial = first == nil
	if l.initial {
		return nil
	}
	run := s.explore(s.in.reached, first)
	s.prune(s.in.reached)
	if run != nil {
		return &Breach{run}
	}
	return nil
}

// preserve blocks the counterexamples to the induction of a lemma until there is none, or one cannot be blocked.
func (s *session) preserve(l *lemma, needed []*lemma) error {
	hypotheses := slices.Clone(needed)
	for {
		result, core := s.preserves(l, hypotheses, 0)
		if result == sat.Unsat {
			l.support, l.preserved = s.shrink(l, core, needed), true
			return nil
		}
		if s.in.reached.count == 0 && !s.begun {
			const work, most = 6e7, 8_000
			s.begun = true
			return s.sample(s.in, work, most)
		}
		c := s.counterexample(l, hypotheses)
		blocker := s.block(c)
		if blocker == nil {
			return s.concede(l, c)
		}
		hypotheses = append(hypotheses, blocker)
		if blocker.cost() > trustedCost && !blocker.preserved {
			l.support = append(l.support, hypotheses[len(needed):]...)
			s.urgent = append(s.urgent, l, blocker)
			return nil
		}
	}
}

// shrink drops from a core what it can of the lemmas that are not needed yet, since each is more to prove.
func (s *session) shrink(l *lemma, core, needed []*lemma) []*lemma {
	const conflicts = 500
	extras := slices.DeleteFunc(slices.Clone(core), func(h *lemma) bool { return slices.Contains(needed, h) })
	slices.SortStableFunc(extras, func(a, b *lemma) int { return cmp.Compare(b.cost(), a.cost()) })
	for _, extra := range extras {
		others := slices.DeleteFunc(slices.Clone(extras), func(h *lemma) bool { return h == extra || !slices.Contains(core, h) })
		if len(others) == 0 || !slices.Contains(core, extra) {
			continue
		}
		result, smaller := s.preserves(l, slices.Concat(needed, others), conflicts)
		if result == sat.Unsat {
			core = smaller
		}
	}
	return core
}

// block returns a lemma that the first state of a counterexample breaks, or nil.
func (s *session) block(c counterexample) *lemma {
	s.state.clear()
	s.state.add(c.before)
	var best *lemma
	for _, l := range s.lemmas {
		if s.level.stratified && l.circular() {
			continue
		}
		if (best == nil || l.cost() < best.cost()) && s.state.find(&l.cube) != nil {
			best = l
		}
	}
	if best != nil {
		return best
	}
	found := s.separate(newDiagram(s.vocabulary, s.in, c.truth, c.known, s.level))
	if found == nil {
		return nil
	}
	best = &lemma{cube: untie(*found, s.empty)}
	s.lemmas = append(s.lemmas, best)
	s.proposed++
	return best
}

// concede takes a counterexample for reachable. No lemma of this level excludes its first state, so every
// inductive set of them has that state, and all that follow it.
func (s *session) concede(l *lemma, c counterexample) error {
	if l == s.goal {
		return errStuck
	}
	// Each lemma that held by chance shows that more samples would pay.
	const percent, batch, most = 45, 3e7, 200_000
	owed := s.spent*percent/100 - s.sampling
	if owed > batch && s.in.reached.count < most {
		if err := s.sample(s.in, owed, most); err != nil || l.refuted {
			return err
		}
	}
	s.in.assumed.add(c.before)
	if s.explore(s.in.assumed, c.after, c.before) != nil {
		return errStuck
	}
	s.prune(s.in.assumed)
	return nil
}

// explore adds some states to a table, with short walks from them. It returns a run if one breaks a goal.
func (s *session) explore(t *table, states ...finite.State) *finite.Run {
	const walks, steps = 4, 12
	visit := func(p *finite.Path) { t.add(p.State) }
	for range walks {
		for _, state := range states {
			if run := s.in.explorer.Walk(&finite.Path{State: state}, steps, visit); run != nil {
				return run
			}
		}
	}
	return nil
}

// prune refutes the lemmas that a state of a table breaks, and reopens those that rest on them.
func (l *Learner) prune(t *table) {
	for _, lemma := range l.lemmas {
		lemma.refuted = t.find(&lemma.cube) != nil
	}
	refuted := func(lemma *lemma) bool { return lemma.refuted }
	l.lemmas = slices.DeleteFunc(l.lemmas, refuted)
	for _, lemma := range append(slices.Clip(l.lemmas), l.goal) {
		if slices.ContainsFunc(lemma.support, refuted) {
			lemma.support, lemma.preserved = slices.DeleteFunc(lemma.support, refuted), false
		}
	}
}

// minimise drops the needed lemmas that the others can do without, the dearest first.
func (s *session) minimise() {
	candidates := s.needed()[1:]
	slices.SortStableFunc(candidates, func(a, b *lemma) int { return cmp.Compare(b.cost(), a.cost()) })
	for _, l := range candidates {
		needed := s.needed()
		if slices.Contains(needed, l) {
			s.bypass(l, slices.DeleteFunc(needed, func(other *lemma) bool { return other == l }))
		}
	}
}

// bypass gives the lemmas that rest on one a support among themselves, until that fails.
func (s *session) bypass(dropped *lemma, others []*lemma) {
	const conflicts = 2000
	for _, l := range others {
		if !slices.Contains(l.support, dropped) {
			continue
		}
		result, core := s.preserves(l, others, conflicts)
		if result != sat.Unsat {
			return
		}
		l.support = core
	}
}
