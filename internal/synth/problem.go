package synth

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/resolve"
)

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

// DropHints leaves out the hints of the files.
func (p *Problem) DropHints() { p.m.Hints = nil }

// under returns the machine with a condition assumed.
func (p *Problem) under(condition asm.Term) *asm.Machine {
	m := *p.m
	assumed := &asm.Assumption{Name: Format(condition), Scope: asm.EveryState, Formula: condition}
	m.Assumptions = append(slices.Clip(m.Assumptions), assumed)
	return &m
}
