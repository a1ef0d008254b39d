package lemmas

import (
	"fmt"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta"
	"github.com/blprove/blprove/internal/source"
)

func (p *Project) translate(file string) (*asm.Machine, source.Errors) {
	model, errs := asmeta.Load(p.tree(), file)
	if model == nil {
		return nil, errs
	}
	t := model.Translate()
	p.translations = append(p.translations, t)
	return t.Machine, nil
}

// Scenario writes the counterexample of a result about an AsmetaL model as an Avalla scenario.
// The scenario loads the model by the given path.
func (p *Project) Scenario(r *Result, load string) (string, error) {
	for _, t := range p.translations {
		if r.outcome != nil && r.outcome.Trace != nil && r.Machine == t.Machine.Name {
			return t.Scenario(r.outcome.Trace, r.ID, load)
		}
	}
	return "", fmt.Errorf("%s has no counterexample of an AsmetaL model", r.ID)
}
