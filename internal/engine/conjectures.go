package engine

import "github.com/blprove/blprove/internal/asm"

// Conjectures implements Conjecturer.
func (in *Inference) Conjectures() []asm.Term {
	if in.memory == nil {
		return nil
	}
	return in.memory.learner.Believed()
}
