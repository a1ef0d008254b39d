package sim

import (
	"maps"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A removal takes an element out of its universe. Later elements move down, and the heir, which is numbered as they
// then are, stands in for it as a value.
type removal struct{ gone, heir asm.Element }

// run returns what is left of a run. The heir makes the moves of the element only if it inherits them.
func (r removal) run(old *asm.Run, inherit bool) *asm.Run {
	run := *old
	run.Sizes = maps.Clone(old.Sizes)
	run.Sizes[r.gone.Universe]--
	run.Start, run.Samples, run.Steps = r.assignments(old.Start), r.values(old.Samples), nil
	for i, step := range old.Steps {
		var moves []asm.Move
		for _, m := range step.Moves {
			if m.Agent != r.gone || inherit {
				moves = append(moves, r.move(m))
			}
		}
		if moves != nil {
			run.Steps = append(run.Steps, asm.Step{Time: step.Time, Moves: moves})
		} else if i >= len(old.Steps)-old.Loop {
			run.Loop--
		}
	}
	return &run
}

func (r removal) move(old asm.Move) asm.Move {
	m := asm.Move{Agent: r.element(old.Agent), Externals: r.assignments(old.Externals)}
	for _, chosen := range old.Choices {
		m.Choices = append(m.Choices, r.values(chosen))
	}
	return m
}

func (r removal) assignments(old []asm.Assignment) []asm.Assignment {
	var kept []asm.Assignment
	for _, a := range old {
		if !slices.ContainsFunc(a.Args, r.occursIn) {
			kept = append(kept, asm.Assignment{Location: asm.Location{Func: a.Func, Args: r.values(a.Args)}, Value: r.value(a.Value)})
		}
	}
	return kept
}

func (r removal) occursIn(v asm.Value) bool {
	if list, ok := v.(asm.List); ok {
		return slices.ContainsFunc(list, r.occursIn)
	}
	return asm.Equal(v, r.gone)
}

func (r removal) values(old []asm.Value) []asm.Value {
	values := slices.Clone(old)
	for i, v := range values {
		values[i] = r.value(v)
	}
	return values
}

func (r removal) value(v asm.Value) asm.Value {
	switch v := v.(type) {
	case asm.Element:
		return r.element(v)
	case asm.List:
		return asm.List(r.values(v))
	}
	return v
}

func (r removal) element(e asm.Element) asm.Element {
	if e == r.gone {
		return r.heir
	}
	if e.Universe == r.gone.Universe && e.Index > r.gone.Index {
		e.Index--
	}
	return e
}
