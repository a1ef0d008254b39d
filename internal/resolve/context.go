package resolve

import (
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
)

var needed = []struct {
	needs asm.Needs
	what  string
}{
	{asm.NeedsOutcome, "an event, a primed name, changed or consistent"},
	{asm.NeedsGhost, "an observer's ghost state"},
	{asm.NeedsExternal, "an external function"},
	{asm.NeedsMe, "Me"},
	{asm.NeedsTime, "CT"},
	{asm.NeedsState, "a function that rules update"},
}

// restrict requires that t depends only on what is allowed.
func (r *resolver) restrict(pos source.Pos, what string, t asm.Term, allowed asm.Needs) {
	excess := asm.NeedsOf(t) &^ allowed
	for _, n := range needed {
		if excess&n.needs != 0 {
			r.errs.Add(pos, "%s cannot depend on %s", what, n.what)
			return
		}
	}
}

// checkMachine makes the checks that look through macros, once everything is resolved.
func (r *resolver) checkMachine() {
	program := r.ruleChecker("a module", asm.Controlled, ^(asm.NeedsGhost | asm.NeedsOutcome))
	program.Program(r.m)
	observers := r.ruleChecker("an observer", asm.Ghost, ^asm.NeedsOutcome)
	for _, h := range r.m.Handlers {
		r.restrict(h.Pattern.Pos, "an observer", h.Pattern.Where, ^asm.NeedsOutcome)
		observers.Rule(&h.Body)
	}
	r.checkObservable()
	r.checkReferences()
	r.warnOfAssumedClaims()

	r.m.Timed = len(r.m.Deadlines) > 0
	clock := asm.Walker{OnTerm: func(p *asm.Term) { r.m.Timed = r.m.Timed || *p == asm.Now{} }}
	clock.Machine(r.m)
}

// ruleChecker keeps the machine and its observers apart: each updates only its own functions.
func (r *resolver) ruleChecker(who string, updates asm.Role, allowed asm.Needs) *asm.Walker {
	return &asm.Walker{OnRule: func(p *asm.Rule) {
		switch rule := (*p).(type) {
		case *asm.Update:
			if rule.Func.Role != updates {
				r.errs.Add(rule.Pos, "%s cannot update %s", who, rule.Func.Name)
			}
		case *asm.Choose:
			if updates == asm.Ghost {
				r.errs.Add(rule.Pos, "an observer cannot choose")
			}
		}
		terms, _ := asm.Parts(*p)
		for _, t := range terms {
			r.restrict(asm.PosOf(*p), who, *t, allowed)
		}
	}}
}
