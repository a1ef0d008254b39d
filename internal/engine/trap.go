package engine

import (
	"cmp"
	"context"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/sim"
)

// mostLinked bounds the locations that are related in pairs.
const mostLinked = 16

// trap proposes that every location keeps its content, and drops those that do not. For the locations that a
// first move changes it proposes less.
func (w *Workspace) trap(ctx context.Context, x *sim.Execution, method string) (*Finding, error) {
	all := contents(x)
	var formulas []asm.Term
	for _, c := range all {
		formulas = append(formulas, c.kept())
	}
	solver := w.effortAt(nativeLevel, 2).Solver
	for first := true; ; first = false {
		th, err := w.Check(ctx, solver, string(asm.NoTimelock), &kernel.Trap{Run: x.Run(), Formulas: formulas})
		if th != nil {
			return &Finding{Theorems: []*kernel.Theorem{th}, Denies: true, Method: method, Run: x}, nil
		}
		refused, err := refusal(err)
		// The last goal is that time is stopped.
		if err != nil || refused.Failed == nil || slices.Contains(refused.Failed, len(formulas)) {
			return nil, cmp.Or(err, ctx.Err())
		}
		formulas = without(formulas, refused.Failed)
		if first {
			formulas = append(formulas, loosened(all, refused.Failed)...)
		}
	}
}

// A content is the value of a location, or of the clock, at the end of a run.
type content struct {
	of    asm.Term
	value asm.Value
	// optional is set if the location may be undef.
	optional bool
}

func (c content) kept() asm.Term { return asm.Apply(asm.Eq, c.of, asm.Constant(c.value)) }

// loosened says of the contents that change that they are only ever cleared, and that they change together.
func loosened(all []content, changing []int) []asm.Term {
	var formulas []asm.Term
	changing = changing[:min(len(changing), mostLinked)]
	for n, i := range changing {
		c := all[i]
		if c.optional {
			cleared := asm.Apply(asm.Eq, c.of, asm.Constant(asm.Undef))
			formulas = append(formulas, asm.Apply(asm.Or, c.kept(), cleared))
		}
		for _, j := range changing[:n] {
			formulas = append(formulas, asm.Apply(asm.Iff, c.kept(), all[j].kept()))
		}
	}
	return formulas
}

// contents lists the time at the end of a run, and what each location of a finite domain holds.
func contents(x *sim.Execution) []content {
	all := []content{{of: asm.Now{}, value: asm.Number{Rat: x.Last.Time}}}
	for _, f := range x.World.Machine.Functions {
		infinite := slices.ContainsFunc(f.Params, func(p *asm.Variable) bool {
			_, finite := p.Type.Values(x.World.Sizes)
			return !finite
		})
		if f.Role == asm.External || infinite {
			continue
		}
		// If there are too many locations, those so far will have to do.
		_ = x.World.Each(f.Pos, f.Params, func(_ *sim.Env, args []asm.Value) error {
			read := &asm.Read{Func: f}
			for _, arg := range args {
				read.Args = append(read.Args, asm.Constant(arg))
			}
			value := x.World.Read(x.Last, asm.Location{Func: f, Args: slices.Clone(args)})
			all = append(all, content{read, value, f.Result.Has(asm.Undef)})
			return nil
		})
	}
	return all
}
