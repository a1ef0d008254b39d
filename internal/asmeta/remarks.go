package asmeta

import (
	"context"
	"maps"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/source"
)

// NeverFires is the warning about a dead rule.
const NeverFires = "this rule can never fire"

// remarks returns the warnings that come from the translation.
func (t *translator) remarks() (warnings source.Errors) {
	for _, f := range t.files {
		for _, p := range f.properties {
			if f != t.root && f.main != nil && p.kind != invariant {
				warnings.Add(p.pos, "this %s is left out, since it is about the main rule of an imported model", p.kind)
			}
		}
	}
	if t.blocked != nil {
		if t.root.main != nil {
			warnings.Add(t.blocked.Pos, "%s is not supported in proofs", t.blocked.What)
		}
		return warnings
	}
	for _, s := range t.declared {
		if s.fn.role == static {
			warnings.Add(s.fn.pos, "%s has no definition, so it stands for any value of %s", s.fn.text, s.fn.result)
		}
	}
	for _, m := range t.root.macros {
		if !t.reached[m.body] {
			warnings.Add(m.pos, "%s, since nothing that can fire calls %s", NeverFires, m.text)
		}
	}
	for _, f := range t.files {
		for _, m := range f.macros {
			t.unreached(m.body, &warnings)
		}
	}
	for _, pos := range t.idleUpdates() {
		warnings.Add(pos, NeverFires)
	}
	return warnings
}

// unreached reports the outermost parts of a rule that the translation folded away wherever it met them.
func (t *translator) unreached(r *rule, warnings *source.Errors) {
	for i := 0; i < len(r.rules) && t.reached[r]; i++ {
		if part := r.rules[i]; !t.reached[part] && part.pos.File != nil && part.text != "skip" {
			warnings.Add(part.pos, NeverFires)
		}
		t.unreached(r.rules[i], warnings)
	}
}

// idleUpdates returns the updates that no run makes, if the model is so small that all runs are quickly tried.
func (t *translator) idleUpdates() []source.Pos {
	const work = 4_000_000
	probed := t.translate(true)
	claims := probed.probeClaims()
	graph := sim.NewKripke(probed.m.Unobserved(), nil)
	fired := map[*asm.Macro]bool{}
	graph.OnStep = func(step *sim.Step) {
		for _, ev := range step.Moves[0].Events {
			fired[ev.Source.Macro] = true
		}
	}
	if graph.Explore(context.Background(), work/(t.size+1000)); !graph.Finished() || graph.Obstacle != nil {
		return nil
	}
	var idle []source.Pos
	for _, c := range claims {
		if !fired[probed.probes[c.Pos]] {
			idle = append(idle, c.Pos)
		}
	}
	return idle
}

// probe returns the call that shows that the update at hand is made.
func (t *translator) probe() asm.Rule {
	if t.probes[t.pos] == nil {
		t.probes[t.pos] = &asm.Macro{Pos: t.pos, Name: t.pos.String(), Body: skip()}
	}
	return &asm.Call{Macro: t.probes[t.pos]}
}

// probeClaims returns, for each update in the files of the model, the claim that some run makes it.
func (t *translator) probeClaims() []*asm.Claim {
	var claims []*asm.Claim
	for _, pos := range slices.SortedFunc(maps.Keys(t.probes), byPosition) {
		if slices.Contains(t.sources, pos.File) && t.blocked == nil {
			ran := &asm.Occurs{Pattern: &asm.Pattern{Source: asm.Source{Kind: asm.Ran, Macro: t.probes[pos]}, Where: always}}
			claims = append(claims, &asm.Claim{Pos: pos, ID: pos.String(), Property: &asm.Reachability{Condition: asm.ConditionOf(ran)}})
		}
	}
	return claims
}
