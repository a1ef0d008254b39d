package lemmas

import (
	"cmp"
	"context"
	"fmt"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
)

// A Simulation is one random run of a machine.
type Simulation struct {
	Machine string `json:"machine"`
	Seed    uint64 `json:"seed"`
	Trace   *Trace `json:"trace,omitempty"`
	// Broken lists the safety claims that the run breaks. It ends at the first.
	Broken []string `json:"broken,omitempty"`
	// Unchecked lists the claims that the interpreter could not evaluate on the run, or had no time for.
	Unchecked []string `json:"unchecked,omitempty"`
	// Ended says why the run is shorter than asked for, if it is.
	Ended string `json:"ended,omitempty"`
}

// Simulate makes one random run of each machine that has a selected claim, in the interpreter. It needs no
// solver. Universes that the options leave open have two elements. The same seed gives the same runs.
func (p *Project) Simulate(ctx context.Context, seed uint64, steps int, opts Options) ([]Simulation, error) {
	chosen, err := p.selected(opts.Claims, false)
	if err = cmp.Or(err, p.checkOptions(opts)); err != nil {
		return nil, err
	}
	var all []Simulation
	for _, m := range p.machines {
		var claims []*node
		for _, n := range p.nodes {
			if chosen[n] && n.machine == m {
				claims = append(claims, n)
			}
		}
		if len(claims) == 0 {
			continue
		}
		s := Simulation{Machine: m.Name, Seed: seed}
		if x, err := sim.NewExplorer(m, m.Fill(opts.sizes(m), 2), seed).Run(ctx, steps); err != nil {
			s.Ended = err.Error()
		} else {
			s.judge(ctx, x, claims, steps)
		}
		all = append(all, s)
	}
	return all, nil
}

func (s *Simulation) judge(ctx context.Context, x *sim.Execution, claims []*node, steps int) {
	shortest := x
	for _, n := range claims {
		var goals []sim.Goal
		switch p := n.claim.Property.(type) {
		case *asm.Safety:
			for _, c := range p.Clauses {
				goals = append(goals, sim.Goal{Condition: c.Negated(), EvenFaulty: n.machine.FaultsEndRuns})
			}
		case asm.Builtin:
			goals = append(goals, sim.Goal{Fault: p})
		}
		for _, g := range goals {
			broken, err := x.Earliest(ctx, g)
			if err != nil {
				s.Unchecked = union(s.Unchecked, []string{n.id})
			}
			if broken == nil || len(broken.Steps) > len(shortest.Steps) {
				continue
			}
			if len(broken.Steps) < len(shortest.Steps) {
				s.Broken = nil
			}
			shortest, s.Broken = broken, union(s.Broken, []string{n.id})
		}
	}
	s.Trace = traceOf(shortest)
	stop, _ := x.Stopped()
	switch {
	case len(s.Broken) > 0 || len(x.Steps) == steps || x.Faulty():
	case ctx.Err() != nil:
		s.Ended = "it was stopped"
	case stop != nil:
		s.Ended = fmt.Sprintf("the deadline %s stops time, and no move was found that updates anything", stop)
	default:
		s.Ended = "no move was found that updates anything"
	}
}
