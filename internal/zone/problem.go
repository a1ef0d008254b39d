package zone

import (
	"errors"
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
)

// A Problem is one question about one instance of a machine: Goals, Response or Timelock.
type Problem struct {
	Machine *asm.Machine
	// Sizes fixes every open universe.
	Sizes asm.Sizes
	// Parameters gives values to some free constants.
	Parameters []asm.Assignment
	// Goals are what a run may meet.
	Goals    []sim.Goal
	Response *asm.LeadsTo
	Timelock bool
}

// ErrUnfit is the cause of errors that say why zones cannot decide a problem.
var ErrUnfit = errors.New("zones do not apply")

func unfit(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrUnfit, fmt.Sprintf(format, args...))
}

// formulas lists the terms outside the rules that the problem evaluates.
func (p *Problem) formulas() []asm.Term {
	m := p.Machine
	var all []asm.Term
	for _, a := range m.Assumptions {
		all = append(all, a.Formula)
	}
	for _, d := range m.Deadlines {
		all = append(all, d.When, d.Bound)
	}
	for _, h := range m.Handlers {
		all = append(all, &asm.Occurs{Pattern: h.Pattern})
	}
	for _, g := range p.Goals {
		all = append(all, g.Condition.Formula)
	}
	if p.Response != nil {
		all = append(all, p.Response.Start.Formula, p.Response.Goal.Formula)
		for _, f := range m.Fairness {
			all = append(append(all, f.If...), f.Then)
		}
	}
	return all
}

// rules visits each rule of the modules and the observers.
func (p *Problem) rules(visit func(asm.Rule)) {
	w := asm.Walker{OnRule: func(r *asm.Rule) { visit(*r) }}
	w.Program(p.Machine)
	for _, h := range p.Machine.Handlers {
		w.Rule(&h.Body)
	}
}

// cone returns the functions that the problem depends on. Without the updates of the others there are fewer faults,
// and so more runs, which does no harm unless faults matter.
func (p *Problem) cone() map[*asm.Function]bool {
	cone := map[*asm.Function]bool{}
	faultsMatter := p.Timelock || slices.ContainsFunc(p.Goals, func(g sim.Goal) bool { return g.Fault != "" || g.EvenFaulty })
	reader := asm.Walker{OnTerm: func(t *asm.Term) {
		switch t := (*t).(type) {
		case *asm.Read:
			cone[t.Func] = true
		case *asm.Occurs:
			cone[t.Pattern.Source.Func] = true
		case asm.Consistent:
			faultsMatter = true
		}
	}}
	for _, t := range p.formulas() {
		reader.Term(&t)
	}
	for size := -1; size < len(cone); {
		size = len(cone)
		p.rules(func(r asm.Rule) {
			if update, updates := r.(*asm.Update); updates {
				if !faultsMatter && !cone[update.Func] {
					return
				}
				cone[update.Func] = true
			}
			terms, _ := asm.Parts(r)
			for _, t := range terms {
				reader.Term(t)
			}
		})
		for _, f := range p.Machine.Functions {
			if cone[f] {
				reader.Term(&f.Init)
			}
		}
	}
	return cone
}
