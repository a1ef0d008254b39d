package separation

import (
	"maps"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/finite"
	"github.com/blprove/blprove/internal/logic"
)

// ladderOf lists rising bounds. A sort stops early if the machine never speaks of many of its elements at once.
func ladderOf(v *vocabulary) []finite.Bounds {
	demand := map[*logic.Sort]int{}
	note := func(vars []*asm.Variable) {
		counts := map[*logic.Sort]int{}
		for _, variable := range vars {
			for _, u := range variable.Type.Universes {
				open := v.encoding.Sort(u)
				counts[open]++
				demand[open] = max(demand[open], counts[open])
			}
		}
	}
	w := asm.Walker{
		OnTerm: func(t *asm.Term) {
			if q, ok := (*t).(*asm.Quantified); ok {
				note(q.Vars)
			}
		},
		OnRule: func(r *asm.Rule) {
			if choose, ok := (*r).(*asm.Choose); ok {
				note(choose.Vars)
			}
		},
	}
	bare := *v.m
	bare.Hints = nil
	w.Machine(&bare)
	for _, f := range v.m.Functions {
		note(f.Params)
	}
	for _, module := range v.m.Modules {
		open := v.encoding.Sort(module.Pool)
		demand[open] = max(demand[open], 2)
	}
	demand[logic.Int] = finite.MaxBound
	var ladder []finite.Bounds
	for _, rung := range []struct{ most, spare int }{{3, 1}, {4, 1}, {4, 2}, {5, 3}} {
		bounds := finite.Bounds{}
		for _, s := range v.slice.Sorts() {
			bounds[s] = min(rung.most, max(demand[s], 1)+rung.spare)
		}
		if bounds[logic.Int] > 0 {
			bounds[logic.Int]++
		}
		ladder = append(ladder, bounds)
	}
	return slices.CompactFunc(ladder, maps.Equal)
}
