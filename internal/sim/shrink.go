package sim

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// Shrink removes steps from x for as long as keep finds a prefix of the result that is still of interest.
func Shrink(ctx context.Context, x *Execution, keep func(*Execution) *Execution) *Execution {
	try := func(drop func(i int, s asm.Step) bool) bool {
		run := x.Run()
		var kept []asm.Step
		for i, s := range run.Steps {
			if !drop(i, s) {
				kept = append(kept, s)
			}
		}
		if len(kept) == len(run.Steps) || ctx.Err() != nil {
			return false
		}
		run.Steps = kept
		shorter, err := replay(x.World.Machine, run, nil, lenient)
		if err != nil {
			return false
		}
		if shorter = keep(shorter); shorter != nil {
			x = shorter
		}
		return shorter != nil
	}
	for progress := true; progress; {
		before := len(x.Steps)
		for _, agent := range x.World.Agents() {
			try(func(_ int, s asm.Step) bool { return s.Moves[0].Agent == agent })
		}
		for width := len(x.Steps) - 1; width > 0; width = min(width-1, max(width/2, 8)) {
			for from := 0; from+width <= len(x.Steps); {
				if !try(func(i int, _ asm.Step) bool { return from <= i && i < from+width }) {
					from += max(1, width/8)
				}
			}
		}
		progress = len(x.Steps) < before
	}
	return x
}

// lenient takes the given choices where they are still candidates, and otherwise the first candidate.
func lenient(choices [][]asm.Value) Chooser {
	return func(c *Choice) ([]asm.Value, error) {
		if i := slices.IndexFunc(choices, c.Admits); i >= 0 {
			chosen := choices[i]
			choices = choices[i+1:]
			return chosen, nil
		}
		switch candidates, all := c.Candidates(); {
		case len(candidates) > 0:
			return candidates[0], nil
		case !all:
			return nil, tooMany(c.Rule.Pos, c.Rule.Vars)
		}
		return nil, nil
	}
}
