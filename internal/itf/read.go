package itf

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A File is a trace that Encode wrote.
type File struct{ doc document[stateMeta] }

// Parse reads a trace.
func Parse(data []byte) (*File, error) {
	var f File
	if err := json.Unmarshal(data, &f.doc); err != nil {
		return nil, fmt.Errorf("not an ITF trace: %w", err)
	}
	if !slices.Contains([]Role{Counterexample, Witness, Lead}, f.doc.Meta.Role) || len(f.doc.States) == 0 {
		return nil, errors.New("not a trace that blprove wrote: it has no role in its #meta, or no states")
	}
	return &f, nil
}

// About says what the trace was evidence of.
func (f *File) About() About { return f.doc.Meta.About }

// Run returns the decisions of the trace as a run of m, which may have been edited since. A function
// that m no longer has is left out, and a new universe has one element.
func (f *File) Run(m *asm.Machine) (*asm.Run, error) {
	meta, d := f.doc.Meta, &decoder{m: m, sizes: asm.Sizes{}}
	for _, u := range m.Open() {
		if d.sizes[u] = cmp.Or(meta.Sizes[u.Name], 1); d.sizes[u] < 1 || d.sizes[u] > asm.MaxSize {
			return nil, fmt.Errorf("the size of %s must be between 1 and %d", u.Name, asm.MaxSize)
		}
	}
	run := &asm.Run{
		Sizes: d.sizes, Start: d.assignments(meta.Start), Arbitrary: meta.Arbitrary,
		Begin: d.number(f.doc.States[0].Time), Samples: d.values(meta.Samples),
	}
	if meta.End != nil {
		run.End = d.number(meta.End)
	}
	for _, state := range f.doc.States[1:] {
		step := asm.Step{Time: d.number(state.Time)}
		for _, m := range state.Moves {
			step.Moves = append(step.Moves, d.move(m))
		}
		if len(step.Moves) > 0 {
			run.Steps = append(run.Steps, step)
		}
	}
	if loop := f.doc.Loop; loop != nil {
		if run.Loop = len(run.Steps) + 1 - *loop; *loop < 1 || *loop > len(run.Steps) {
			d.fail("its loop starts at %d, where there is no move", *loop)
		}
	}
	return run, d.err
}

func (d *decoder) move(m move) asm.Move {
	agent, ok := d.value(m.Agent).(asm.Element)
	if !ok || agent.Universe.Component == nil {
		d.fail("%.60s is not an agent", string(m.Agent))
	}
	out := asm.Move{Agent: agent, Externals: d.assignments(m.Inputs), Choices: make([][]asm.Value, len(m.Choices))}
	for i, chosen := range m.Choices {
		if chosen != nil {
			out.Choices[i] = d.values(chosen)
		}
	}
	return out
}

func (d *decoder) assignments(all []assignment) []asm.Assignment {
	var out []asm.Assignment
	for _, a := range all {
		i := slices.IndexFunc(d.m.Functions, func(f *asm.Function) bool { return f.Name == a.Function && len(f.Params) == len(a.Args) })
		if i >= 0 {
			out = append(out, asm.Assignment{Location: asm.Location{Func: d.m.Functions[i], Args: d.values(a.Args)}, Value: d.value(a.Value)})
		}
	}
	return out
}
