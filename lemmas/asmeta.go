package lemmas

import (
	"context"
	"fmt"

	"github.com/blprove/blprove/internal/asmeta"
)

// DeadRules decides, for each update in the AsmetaL models, whether some run makes it. It returns a warning
// for each that none does, and for each that is left undecided, as "file:line:column: warning: message".
func (p *Project) DeadRules(ctx context.Context, opts Options) (dead, undecided []string, err error) {
	opts.Claims, opts.OnResult, opts.Cache = nil, nil, ""
	for _, t := range p.loaded.Translations {
		m := t.Probed()
		p.loaded.Config.Vary(m)
		probed := &Project{p.loaded.Of(m)}
		report, err := probed.Prove(ctx, opts)
		if err != nil {
			return dead, undecided, err
		}
		for i, r := range report.Claims {
			switch place := probed.loaded.Claims[i].Claim.Pos.String() + ": warning: "; r.Verdict {
			case Proved:
			case Refuted:
				dead = append(dead, place+asmeta.NeverFires)
			case Unsupported:
				undecided = union(undecided, []string{r.Reason})
			default:
				undecided = append(undecided, place+"it is not known whether this rule can fire: "+r.Reason)
			}
		}
	}
	return dead, undecided, nil
}

// Scenario writes the counterexample of a result about an AsmetaL model as an Avalla scenario.
// The scenario loads the model by the given path.
func (p *Project) Scenario(r *Result, load string) (string, error) {
	for _, t := range p.loaded.Translations {
		if r.outcome != nil && r.outcome.Trace != nil && r.Machine == t.Machine.Name {
			return t.Scenario(r.outcome.Trace, r.ID, load)
		}
	}
	return "", fmt.Errorf("%s has no counterexample of an AsmetaL model", r.ID)
}
