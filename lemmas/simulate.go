package lemmas

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/starts"

	"github.com/blprove/blprove/internal/claims"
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

// Simulate makes one random run of each machine that has a selected claim, in the interpreter. Universes
// that the options leave open have two elements, or the nearest numbers at which the assumptions can be met. It starts
// a solver only if random draws find no initial state. The same seed and solver give the same runs.
func (p *Project) Simulate(ctx context.Context, seed uint64, steps int, opts Options) ([]Simulation, error) {
	chosen, err := p.selected(opts.Claims, false)
	if err = cmp.Or(err, p.checkOptions(opts)); err != nil {
		return nil, err
	}
	var all []Simulation
	for _, m := range p.loaded.Machines {
		var selected []*claims.Node
		for _, n := range p.loaded.Claims {
			if chosen[n] && n.Machine == m {
				selected = append(selected, n)
			}
		}
		if len(selected) == 0 {
			continue
		}
		s := Simulation{Machine: m.Name, Seed: seed}
		x, err := randomRun(ctx, m, seed, steps, opts, (*sim.Explorer).Aim)
		if errors.Is(err, ErrInput) {
			return nil, err
		}
		if err != nil {
			s.Ended = err.Error()
		} else {
			s.judge(ctx, x, selected, steps)
		}
		if err == nil && s.mayHaveOverslept(x) {
			s.retryInAHurry(ctx, m, selected, steps, opts)
		}
		all = append(all, s)
	}
	return all, nil
}

// mayHaveOverslept reports whether a run that shows nothing wrong may have ended because a delay passed over the
// only instants at which a guard was open.
func (s *Simulation) mayHaveOverslept(x *sim.Execution) bool {
	stop, _ := x.Stopped()
	return x.World.Machine.Timed && s.Broken == nil && stop == nil && (s.Ended != "" || endsIdle(x))
}

// endsIdle reports whether the last move of a run leaves the state as it was.
func endsIdle(x *sim.Execution) bool {
	if len(x.Steps) == 0 || x.Faulty() {
		return false
	}
	last := x.Steps[len(x.Steps)-1]
	return x.World.Fingerprint(last.Before) == x.World.Fingerprint(last.After)
}

// retryInAHurry replaces the run by one whose moves come as early as they can, if that has all its steps and time
// still passes in its second half.
func (s *Simulation) retryInAHurry(ctx context.Context, m *asm.Machine, selected []*claims.Node, steps int, opts Options) {
	x, err := randomRun(ctx, m, s.Seed, steps, opts, (*sim.Explorer).Hurry)
	if err != nil || len(x.Steps) < steps || endsIdle(x) {
		return
	}
	halfway := x.Prefix(steps/2, true).Last.Time
	if steps > 1 && x.Steps[steps-1].Before.Time.Cmp(halfway) == 0 {
		return
	}
	*s = Simulation{Machine: s.Machine, Seed: s.Seed}
	s.judge(ctx, x, selected, steps)
}

// A manner sets how an explorer picks its times.
type manner func(*sim.Explorer) *sim.Explorer

func randomRun(ctx context.Context, m *asm.Machine, seed uint64, steps int, opts Options, how manner) (*sim.Execution, error) {
	const usualSize, sizingWork, mostStarts = 2, 40_000_000, 10
	fixed := opts.sizes(m)
	sizes := m.Fill(fixed, usualSize)
	x, unlucky := how(sim.NewExplorer(m, sizes, seed)).Run(ctx, steps)
	if !errors.Is(unlucky, sim.ErrNoStart) {
		return x, unlucky
	}
	pool, err := startSolver(ctx, opts.Solver, 1)
	if err != nil {
		return nil, fmt.Errorf("%w; a solver might find one, but %w", unlucky, err)
	}
	defer pool.Close()
	source := starts.NewFinder(ctx, pool, m).NewSource()
	source.Vary()
	sizes, err = source.Nearest(ctx, sizes, fixed, sizingWork)
	if err != nil {
		return nil, err
	}
	// Many solutions of the assumptions allow no move, and show nothing.
	explorer := how(sim.NewExplorer(m, sizes, seed)).StartFrom(source.Start)
	x, err = explorer.Run(ctx, steps)
	for n := 1; n < mostStarts && err == nil && len(x.Steps) == 0; n++ {
		x, err = explorer.Run(ctx, steps)
	}
	return x, err
}

func (s *Simulation) judge(ctx context.Context, x *sim.Execution, selected []*claims.Node, steps int) {
	shortest := x
	for _, n := range selected {
		var goals []sim.Goal
		switch p := n.Claim.Property.(type) {
		case *asm.Safety:
			for _, c := range p.Clauses {
				goals = append(goals, sim.Goal{Condition: c.Negated(), EvenFaulty: n.Machine.FaultsEndRuns})
			}
		case asm.Builtin:
			goals = append(goals, sim.Goal{Fault: p})
		}
		for _, g := range goals {
			broken, err := x.Earliest(ctx, g)
			if err != nil {
				s.Unchecked = union(s.Unchecked, []string{n.ID})
			}
			if broken == nil || len(broken.Steps) > len(shortest.Steps) {
				continue
			}
			if len(broken.Steps) < len(shortest.Steps) {
				s.Broken = nil
			}
			shortest, s.Broken = broken, union(s.Broken, []string{n.ID})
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
