package translate

import (
	"context"
	"maps"
	"slices"
	"strconv"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/eval"
	"github.com/blprove/blprove/internal/asmeta/syntax"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/source"
)

// NeverFires is the warning about a dead rule.
const NeverFires = "this rule can never fire"

// remarks returns the warnings that come from the translation.
func (t *translator) remarks() (warnings source.Errors) {
	for _, f := range t.Files {
		for _, p := range f.Properties {
			if f != t.Root && f.Main != nil && p.Logic() != syntax.Invariant {
				warnings.Add(p.Pos, "this %s is left out, since it is about the main rule of an imported model", p.Logic())
			}
		}
	}
	if t.blocked != nil {
		if t.Root.Main != nil {
			warnings.Add(t.blocked.Pos, "%s is not supported in proofs", t.blocked.What)
		}
		return warnings
	}
	for _, s := range t.declared {
		if s.fn.Role == syntax.Static {
			warnings.Add(s.fn.Pos, "%s has no definition, so it stands for any value of %s", s.fn.Text, s.fn.Result)
		}
	}
	for _, m := range t.Root.Macros {
		if !t.Reached[m.Body] {
			warnings.Add(m.Pos, "%s, since nothing that can fire calls %s", NeverFires, m.Text)
		}
	}
	for _, f := range t.Files {
		for _, m := range f.Macros {
			t.unreached(m.Body, &warnings)
		}
	}
	return warnings
}

// unreached reports the outermost parts of a rule that the translation folded away wherever it met them.
func (t *translator) unreached(r *syntax.Rule, warnings *source.Errors) {
	for i := 0; i < len(r.Rules) && t.Reached[r]; i++ {
		if part := r.Rules[i]; !t.Reached[part] && part.Pos.File != nil && part.Text != "skip" {
			warnings.Add(part.Pos, NeverFires)
		}
		t.unreached(r.Rules[i], warnings)
	}
}

// Review tries all runs, if the model is so small that this is quickly done. It returns a warning for each
// update that no run makes. If no run has a fault either, it takes the caveats about faults off the claims.
// It costs a second translation, so it is for the commands that show warnings or verdicts.
func (tr *Translation) Review() source.Errors {
	tr.reviewed.Do(func() {
		if tr.t.blocked == nil {
			tr.idle = tr.review()
		}
	})
	return tr.idle
}

func (tr *Translation) review() (warnings source.Errors) {
	const work = 2_000_000
	t := tr.t
	moves := work / (t.size*widestChoice(t.m) + 500)
	if moves == 0 {
		return nil
	}
	probed := tr.Probed()
	graph := sim.NewKripke(probed, nil)
	fired, faulty := map[source.Pos]bool{}, false
	graph.OnStep = func(step *sim.Step) {
		faulty = faulty || step.Faults != nil
		for _, ev := range step.Moves[0].Events {
			fired[ev.Source.Macro.Pos] = true
		}
	}
	graph.Explore(context.Background(), moves)
	if !graph.Finished() || graph.Obstacle != nil {
		return nil
	}
	// An assumption may be dropped later, and let a fault in.
	if !faulty && len(probed.Assumptions) == 0 {
		t.dropFaultCaveats()
	}
	for _, c := range probed.Claims {
		if !fired[c.Pos] {
			warnings.Add(c.Pos, NeverFires)
		}
	}
	return warnings
}

// widestChoice returns the most values that the interpreter may try at one place of m, up to a cap.
func widestChoice(m *asm.Machine) int {
	const capped = 1 << 20
	widest := 1
	w := asm.Walker{
		OnTerm: func(p *asm.Term) {
			if _, ok := (*p).(*asm.Quantified); ok {
				widest = capped
			}
		},
		OnRule: func(p *asm.Rule) {
			if choose, ok := (*p).(*asm.Choose); ok {
				tuples := 1
				for _, v := range choose.Vars {
					values, _ := v.Type.Values(nil)
					tuples = min(tuples*len(values), capped)
				}
				widest = max(widest, tuples)
			}
		},
	}
	w.Machine(m)
	return widest
}

// probe returns the call that shows that the update at hand is made.
func (t *translator) probe() asm.Rule {
	if t.probes[t.Pos] == nil {
		t.probes[t.Pos] = &asm.Macro{Pos: t.Pos, Name: t.Pos.String(), Body: eval.Skip()}
	}
	return &asm.Call{Macro: t.probes[t.Pos]}
}

// Probed returns the machine with other claims: for each update in its files, that some run makes it.
func (tr *Translation) Probed() *asm.Machine {
	t := settle(tr.t.Model, true)
	probed := t.m.Unobserved()
	if t.blocked != nil {
		return probed
	}
	probed.Claims, probed.Fairness = nil, nil
	for i, pos := range slices.SortedFunc(maps.Keys(t.probes), byPosition) {
		if slices.Contains(t.Sources, pos.File) {
			ran := &asm.Occurs{Pattern: &asm.Pattern{Source: asm.Source{Kind: asm.Ran, Macro: t.probes[pos]}, Where: eval.Always}}
			probed.Claims = append(probed.Claims, &asm.Claim{Pos: pos, ID: "update" + strconv.Itoa(i+1), Property: &asm.Reachability{Condition: asm.ConditionOf(ran)}})
		}
	}
	return probed
}
