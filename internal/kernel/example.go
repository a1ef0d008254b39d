package kernel

import (
	"errors"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
)

// An Example proposes that a run breaks a fact, and so establishes its denial. The interpreter carries it out.
type Example struct {
	Fact Fact
	Run  *asm.Run
}

func (e *Example) apply(p *proof) error {
	x, err := p.replay(p.Observed(e.Fact), e.Run)
	if err != nil {
		return err
	}
	broken, err := Broken(e.Fact, x)
	if err := errors.Join(err, require(Breaks, broken)); err != nil {
		return err
	}
	p.theorem.facts, p.theorem.run = []Fact{e.Fact.Denial()}, x
	return nil
}

// replay fails unless a run is one of an instance of the theory.
func (p *proof) replay(m *asm.Machine, run *asm.Run) (*sim.Execution, error) {
	fits := true
	for _, u := range m.Open() {
		fits = fits && run.Sizes[u] > 0 && (p.sizes[u] == 0 || p.sizes[u] == run.Sizes[u])
	}
	if err := errors.Join(require(FromStart, !run.Arbitrary), require(InScope, fits)); err != nil {
		return nil, err
	}
	return sim.Replay(m, run, nil)
}

// Observed returns the machine on which a run has to break a fact. A lasso does without the observers, unless
// the fact reads them: they change no run, and their counters would keep a loop from closing.
func (t *Theory) Observed(f Fact) *asm.Machine {
	if f.Kind != Responds && f.Kind != NeverFair {
		return t.m
	}
	if (asm.NeedsOf(f.LeadsTo.Start.Formula)|asm.NeedsOf(f.LeadsTo.Goal.Formula))&asm.NeedsGhost != 0 {
		return t.m
	}
	return t.unobserved
}

// Broken reports whether a run ends by breaking a fact.
func Broken(f Fact, x *sim.Execution) (bool, error) {
	switch f.Kind {
	case Responds, NeverFair:
		_, err := x.Starves(f.Property())
		if errors.Is(err, sim.ErrNoLoop) {
			return false, nil
		}
		return err == nil, err
	case TimePasses:
		if x.Faulty() {
			return false, nil
		}
		return x.Timelocked()
	case Refines:
		escape, err := x.Escapes(f.Claim.Property.(*asm.Refinement))
		return escape != nil, err
	}
	breach, known := f.Breach()
	if !known {
		return false, nil
	}
	return x.Meets(breach)
}
