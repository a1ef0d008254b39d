package engine

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// thresholds returns, as guides, the first few terms that the rules or the goal of a property compare CT with, of those
// that a state alone gives a value. A guard that only waits for one is open for ever once the clock has passed it.
func thresholds(m *asm.Machine, l *asm.LeadsTo) []asm.Guide {
	const most = 8
	var guides []asm.Guide
	known := map[string]bool{}
	for _, g := range l.By {
		known[asm.Format(g.Term)] = true
	}
	w := asm.Walker{OnTerm: func(p *asm.Term) {
		t := comparedWithTime(*p)
		if t == nil || asm.NeedsOf(t)&^asm.NeedsState != 0 || !onlyUses(t, l.Vars) || known[asm.Format(t)] {
			return
		}
		known[asm.Format(t)] = true
		guides = append(guides, asm.Guide{Term: t, Type: asm.RealType})
	}}
	w.Term(&l.Goal.Formula)
	w.Program(m)
	return guides[:min(len(guides), most)]
}

// comparedWithTime returns the other side of an order comparison with CT, or nil.
func comparedWithTime(t asm.Term) asm.Term {
	op, ok := t.(*asm.Operation)
	if !ok || !slices.Contains([]asm.Op{asm.Lt, asm.Le, asm.Gt, asm.Ge}, op.Op) {
		return nil
	}
	for i, side := range op.Args {
		if _, now := side.(asm.Now); now {
			return op.Args[1-i]
		}
	}
	return nil
}

// onlyUses reports whether t mentions no variables but some.
func onlyUses(t asm.Term, vars []*asm.Variable) bool {
	if v, ok := t.(*asm.Variable); ok {
		return slices.Contains(vars, v)
	}
	return !slices.ContainsFunc(asm.Subterms(t), func(sub *asm.Term) bool { return !onlyUses(*sub, vars) })
}
