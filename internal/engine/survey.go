package engine

import (
	"context"
	"fmt"
	"strings"

	"github.com/blprove/blprove/smt"
)

// A Survey searches where the frontiers of a bounded search do not: at uneven sizes, at larger ones and, if it is
// endless, deeper. The solver finds short runs that are unlikely (lattice.go), and random runs find long ones
// (roaming.go). They take turns by the work that each has done, so budgets decide only how far a survey comes, and not
// what it finds first. It rules nothing out: a bounded verdict speaks of the frontiers alone.
type Survey struct {
	base *Frontiers
	// Either may be nil.
	lattice *lattice
	roaming *roaming
	// first is the round in which the lattice is taken up.
	first   int
	endless bool
	// granted is the work of all rounds so far.
	granted smt.Work
}

// glimpse is the work of a survey in round 0, and the least that it gets in all.
const glimpse smt.Work = 500_000

func (fs *Frontiers) survey(first int, endless bool, visit visitor) *Survey {
	return &Survey{base: fs, lattice: newLattice(fs.w, endless, visit), first: first, endless: endless}
}

// Step implements Engine.
func (s *Survey) Step(ctx context.Context, b Budget) (found *Finding, err error) {
	const share, earlyRounds = 2, 2
	if b.Round < s.first && s.roaming == nil {
		return nil, nil
	}
	s.granted = max(s.granted, s.spent())
	switch b.Round {
	case 0:
		s.granted += glimpse
	case 1:
		// After this step the deeper proofs may hold the processor for long.
		s.granted += 3 * share * b.Search
	default:
		s.granted += share * b.Search
	}
	// Frontiers that are cheap come first, so that a bounded verdict is there when time runs out.
	limit := s.granted
	if b.Round <= earlyRounds && !s.base.Exhausted() {
		limit = min(limit, 8*glimpse+share*s.base.cost())
	}
	for found == nil && err == nil && s.spent() < limit && !s.done() {
		switch {
		case s.lattice.left() && b.Round >= s.first && (!s.roaming.left() || s.lattice.work() <= s.roaming.work()):
			found, err = s.lattice.step(ctx)
		case s.roaming.left():
			found, err = s.roaming.step(ctx, s.lattice.plural)
		default:
			return nil, nil
		}
	}
	return found, err
}

func (s *Survey) spent() smt.Work { return s.lattice.work() + s.roaming.work() }

// done lets a survey that has to end cost about as much as its frontiers have, so that small machines stay quick.
func (s *Survey) done() bool {
	if !s.lattice.left() && !s.roaming.left() {
		return true
	}
	allowance := s.base.spent
	if s.roaming == nil {
		allowance /= 2 // no random runs take their share
	}
	return !s.endless && s.spent() >= 2*glimpse+allowance
}

// Progress implements Engine.
func (s *Survey) Progress() Progress {
	var tried []string
	if s.roaming != nil {
		tried = append(tried, fmt.Sprintf("in %d random runs", s.roaming.runs))
	}
	if s.lattice.visited > 0 {
		tried = append(tried, fmt.Sprintf("in %d further searches", s.lattice.visited))
	}
	reached := "no answer yet"
	if tried != nil {
		reached = "nothing " + strings.Join(tried, " and ")
	}
	return Progress{Engine: "survey", Reached: reached, Done: s.done() && s.base.Exhausted()}
}
