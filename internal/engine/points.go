package engine

import (
	"context"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/zone"
)

// A point is an instance: sizes, and values for the parameters.
type point struct {
	sizes      asm.Sizes
	parameters []asm.Assignment
}

func (s point) describe(m *asm.Machine) string {
	parts := strings.Fields(m.Describe(s.sizes))
	for _, a := range s.parameters {
		parts = append(parts, a.Func.Name+"="+a.Value.String())
	}
	return strings.Join(parts, " ")
}

// points goes up through the equal sizes. With parameters it does so several times, and draws them afresh for each.
type points struct {
	w          *Workspace
	parameters []*asm.Function
	drawn      int
	explorer   *sim.Explorer
}

// parametersOf lists the free constants that may be any of many numbers.
func parametersOf(m *asm.Machine) (parameters []*asm.Function) {
	for _, f := range m.Functions {
		if _, few := f.Result.Values(nil); f.Parameter() && !few {
			parameters = append(parameters, f)
		}
	}
	return parameters
}

// Concrete reports whether every size is fixed, and no constant is free to be any of many numbers.
func (w *Workspace) Concrete() bool { return w.OneInstance() && parametersOf(w.m) == nil }

func (w *Workspace) newPoints() *points { return &points{w: w, parameters: parametersOf(w.m)} }

// next returns false if there is none left, or no constants were found that meet the assumptions.
func (s *points) next(ctx context.Context) (point, bool) {
	const largest, largestWithParameters, draws = 12, 8, 32
	if s.parameters == nil {
		s.drawn++
		return point{sizes: s.w.m.Fill(s.w.opts.Sizes, s.drawn)}, s.drawn <= largest
	}
	sizes := s.w.m.Fill(s.w.opts.Sizes, 1+s.drawn%largestWithParameters)
	s.drawn++
	if s.drawn > draws {
		return point{}, false
	}
	parameters := s.draw(ctx)
	return point{sizes, parameters}, parameters != nil
}

// draw returns the parameters of a random initial state, or nil.
func (s *points) draw(ctx context.Context) (values []asm.Assignment) {
	if s.explorer == nil {
		s.explorer = s.w.explorer(s.w.m.Fill(s.w.opts.Sizes, 1), 0)
	}
	x, err := s.explorer.Run(ctx, 0)
	if err != nil {
		return nil
	}
	for _, f := range s.parameters {
		at := asm.Location{Func: f}
		values = append(values, asm.Assignment{Location: at, Value: x.World.Read(x.First, at)})
	}
	return values
}

// TimePassesSomewhere reports whether zones soon find values of the parameters for which some sizes have no timelock.
func (w *Workspace) TimePassesSomewhere(ctx context.Context, sizes asm.Sizes) bool {
	const draws, work = 16, zone.WorkPerSecond / 16
	s := w.newPoints()
	problem := zone.Problem{Machine: w.m, Sizes: sizes, Timelock: true}
	if s.parameters == nil || zone.Suits(problem) != nil {
		return false
	}
	for range draws {
		problem.Parameters = s.draw(ctx)
		g := zone.New(problem)
		if g.Explore(ctx, zone.Limits{Work: work, Bytes: zone.MostBytes}) != nil {
			return false
		}
		report, err := g.Report(ctx)
		if err == nil && report.Closed && !report.Stalls && g.Size().Zones > 0 {
			return true
		}
	}
	return false
}
