package synth

import (
	"context"
	"errors"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/resolve"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/smt"
)

// maxRegions bounds the counterexamples of one synthesis.
const maxRegions = 30

// A Problem is a machine with the constants to solve for.
type Problem struct {
	// Parameters are all free numeric constants. A comparison has the first of those in it on its left.
	Parameters []*asm.Function
	// Ignored names the assumptions that the condition takes the place of.
	Ignored []string

	m      *asm.Machine
	limits []asm.Term
	// domain holds the types and the wheres of the parameters.
	domain []asm.Term
}

// Pose lists the parameters, with the freed and the named ones first, and sets aside the named assumptions that
// are about them alone.
func Pose(from *resolve.Parametric, names []string) *Problem {
	m := *from.Machine
	p := &Problem{Parameters: slices.Clone(from.Freed), m: &m, limits: from.Limits}
	for _, named := range []bool{true, false} {
		for _, f := range m.Functions {
			if f.Parameter() && slices.Contains(names, f.Name) == named && !slices.Contains(p.Parameters, f) {
				p.Parameters = append(p.Parameters, f)
			}
		}
	}
	for _, f := range p.Parameters {
		p.domain = append(p.domain, &asm.Member{Term: &asm.Read{Func: f}, Type: f.Result})
	}
	m.Assumptions = nil
	for _, a := range from.Assumptions {
		onParameters := asm.OnlyParameters(a.Formula) && len(asm.ConstantsOf(a.Formula)) > 0
		// A where is named by its formula, and says what values make sense at all.
		isWhere := a.Name == asm.Format(a.Formula)
		if onParameters && !isWhere {
			p.Ignored = append(p.Ignored, a.Name)
			continue
		}
		if onParameters {
			p.domain = append(p.domain, a.Formula)
		}
		m.Assumptions = append(m.Assumptions, a)
	}
	return p
}

// A Decider decides the claims of interest of a machine. It may stop at the first counterexample.
type Decider func(context.Context, *asm.Machine) (Attempt, error)

// An Attempt is what a Decider found.
type Attempt struct {
	// Holds is set if all the claims hold, be it vacuously, and no move has a fault.
	Holds bool
	// Run, if there is one, refutes Claim.
	Claim *asm.Claim
	Run   *sim.Execution
}

// A Solution is a condition on the parameters, with what is known of it.
type Solution struct {
	Condition asm.Term
	// Sufficient is set if the claims hold where the condition is true, and Necessary if they do nowhere else.
	Sufficient, Necessary bool
	Regions               []Region
	// Stuck says why the run of the last attempt gave no region, if it did not.
	Stuck error
}

// A Region is values of the parameters for all of which the moves of Example, at suitable times, break Claim.
type Region struct {
	Condition asm.Term
	Claim     *asm.Claim
	Example   *sim.Execution
}

// Solve excludes the region of each counterexample, until there is none. Its last call of decide is about the
// condition that it returns. It returns a solution even with an error.
func (p *Problem) Solve(ctx context.Context, pool *smt.Pool, decide Decider) (*Solution, error) {
	s := &Solution{Necessary: true}
	var clauses []clause
	for _, limit := range p.limits {
		clauses = append(clauses, clause{limit})
	}
	for {
		s.Condition = conjunction(clauses)
		m := p.under(s.Condition)
		attempt, err := decide(ctx, m)
		if err != nil || attempt.Run == nil || len(s.Regions) == maxRegions {
			s.Sufficient = err == nil && attempt.Holds
			return s, err
		}
		found, err := p.generalise(ctx, pool, m, attempt)
		if err == nil {
			found.outside, clauses, err = p.exclude(ctx, pool, found.outside, clauses)
		}
		if err != nil && (ctx.Err() != nil || slices.ContainsFunc(obstacles, func(o error) bool { return errors.Is(err, o) })) {
			s.Stuck = err
			return s, nil
		}
		if err != nil {
			return s, err
		}
		s.Necessary = s.Necessary && found.confirmed
		s.Regions = append(s.Regions, Region{found.outside.opposite(), attempt.Claim, found.example})
	}
}

// under returns the machine with a condition assumed.
func (p *Problem) under(condition asm.Term) *asm.Machine {
	m := *p.m
	assumed := &asm.Assumption{Name: asm.Format(condition), Scope: asm.EveryState, Formula: condition}
	m.Assumptions = append(slices.Clip(m.Assumptions), assumed)
	return &m
}
