package certificate

import (
	"math/big"

	"github.com/blprove/blprove/internal/asm"
)

// A run is an asm.Run from an initial state.
type run struct {
	Sizes   map[string]int `json:"sizes,omitempty"`
	Start   []assignment   `json:"start,omitempty"`
	Steps   []step         `json:"steps,omitempty"`
	End     string         `json:"end,omitempty"`
	Loop    int            `json:"loop,omitempty"`
	Samples []value        `json:"samples,omitempty"`
}

type assignment struct {
	Function string  `json:"function"`
	Args     []value `json:"args,omitempty"`
	Value    value   `json:"value"`
}

type step struct {
	Time  string `json:"time"`
	Moves []move `json:"moves"`
}

type move struct {
	Pool      string       `json:"pool"`
	Index     int          `json:"index,omitempty"`
	Externals []assignment `json:"externals,omitempty"`
	Choices   [][]value    `json:"choices,omitempty"`
}

func storeSizes(sizes asm.Sizes) map[string]int {
	named := map[string]int{}
	for u, size := range sizes {
		if size > 0 {
			named[u.Name] = size
		}
	}
	return named
}

func storeValues(values []asm.Value) []value { return each(values, storeValue) }

func storeAssignment(a asm.Assignment) assignment {
	return assignment{a.Func.Name, storeValues(a.Args), storeValue(a.Value)}
}

func storeRun(r *asm.Run) *run {
	out := &run{Sizes: storeSizes(r.Sizes), Start: each(r.Start, storeAssignment), Loop: r.Loop, Samples: storeValues(r.Samples)}
	if r.End != nil {
		out.End = r.End.RatString()
	}
	for _, s := range r.Steps {
		out.Steps = append(out.Steps, step{s.Time.RatString(), each(s.Moves, func(m asm.Move) move {
			return move{m.Agent.Universe.Name, m.Agent.Index, each(m.Externals, storeAssignment), each(m.Choices, storeValues)}
		})})
	}
	return out
}

func (c *codec) sizes(named map[string]int) asm.Sizes {
	sizes := asm.Sizes{}
	for name, size := range named {
		if size < 1 || size > asm.MaxSize {
			malformed("%s cannot have the size %d", name, size)
		}
		sizes[c.universe(name)] = size
	}
	return sizes
}

func (c *codec) values(values []value) []asm.Value { return each(values, c.value) }

func (c *codec) assignment(a assignment) asm.Assignment {
	return asm.Assignment{Location: asm.Location{Func: c.function(a.Function, len(a.Args)), Args: c.values(a.Args)}, Value: c.value(a.Value)}
}

func (c *codec) run(r *run) *asm.Run {
	if r == nil {
		malformed("the run is missing")
	}
	out := &asm.Run{Sizes: c.sizes(r.Sizes), Start: each(r.Start, c.assignment), Begin: new(big.Rat), Loop: r.Loop, Samples: c.values(r.Samples)}
	if r.End != "" {
		out.End = number(r.End)
	}
	for _, s := range r.Steps {
		out.Steps = append(out.Steps, asm.Step{Time: number(s.Time), Moves: each(s.Moves, func(m move) asm.Move {
			agent := asm.Element{Universe: c.universe(m.Pool), Index: m.Index}
			return asm.Move{Agent: agent, Externals: each(m.Externals, c.assignment), Choices: each(m.Choices, c.values)}
		})})
	}
	return out
}
