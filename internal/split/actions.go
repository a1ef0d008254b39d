// Package split cuts a proof by induction into the pieces that a person thinks in: a machine into its actions, and a
// formula into its conjuncts. It serves advice only, and no verdict depends on it.
package split

import (
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
)

// An Action is a branch of a module that does something. A move comes to at most one.
type Action struct {
	// Name is that of the macro which the branch calls, or else that of the module, with a line where that is ambiguous.
	Name   string
	Pos    source.Pos
	Module *asm.Module
	Rule   asm.Rule
}

// Actions lists the actions of a machine in the order of its text.
func Actions(m *asm.Machine) []Action {
	var all []Action
	for _, module := range m.Modules {
		rules := branches(module.Body)
		if len(rules) == 1 {
			rules = opened(rules[0])
		}
		for _, r := range rules {
			all = append(all, Action{Name: nameOf(r, module), Pos: start(r), Module: module, Rule: r})
		}
	}
	count := map[string]int{}
	for _, a := range all {
		count[a.Name]++
	}
	for i, a := range all {
		if count[a.Name] > 1 {
			all[i].Name = fmt.Sprintf("%s at line %d", a.Name, a.Pos.Line)
		}
	}
	return all
}

// branches returns the alternatives of a rule. Rules that run side by side stay together, since either may be to blame.
func branches(r asm.Rule) []asm.Rule {
	switch r := r.(type) {
	case *asm.If:
		return slices.Concat(branches(r.Then), branches(r.Else))
	case *asm.Choose:
		return slices.Concat(branches(r.Body), branches(r.IfNone))
	case *asm.Let:
		return branches(r.Body)
	case *asm.Block:
		if len(r.Rules) == 0 {
			return nil
		}
		if len(r.Rules) == 1 {
			return branches(r.Rules[0])
		}
	}
	return []asm.Rule{r}
}

// opened looks into the one macro that a module consists of, if that has branches.
func opened(r asm.Rule) []asm.Rule {
	if call, ok := r.(*asm.Call); ok {
		if inner := branches(call.Macro.Body); len(inner) > 1 {
			return inner
		}
	}
	return []asm.Rule{r}
}

func nameOf(r asm.Rule, module *asm.Module) string {
	if call, ok := r.(*asm.Call); ok {
		return call.Macro.Name
	}
	return module.Name
}

// start returns the position of the first rule in r that has one.
func start(r asm.Rule) source.Pos {
	pos := asm.PosOf(r)
	_, parts := asm.Parts(r)
	for i := 0; i < len(parts) && pos.Line == 0; i++ {
		pos = start(*parts[i])
	}
	return pos
}
