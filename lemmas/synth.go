package lemmas

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/decide"
	"github.com/blprove/blprove/internal/linear"
	"github.com/blprove/blprove/smt"
)

// A Synthesis is the condition on some parameters under which safety claims hold.
type Synthesis struct {
	// Report has the verdicts under the condition.
	*Report
	Parameters []string `json:"parameters"`
	// Ignored names the assumptions on the parameters that were set aside.
	Ignored   []string `json:"ignored,omitempty"`
	Condition string   `json:"condition"`
	// Sufficient is set if the claims are proved where the condition is true, and Necessary if the
	// regions cover all values for which it is false.
	Sufficient bool     `json:"sufficient"`
	Necessary  bool     `json:"necessary"`
	Regions    []Region `json:"regions"`
}

// A Region is values of the parameters for all of which the moves of a trace, at suitable times, break a claim.
type Region struct {
	Condition string `json:"condition"`
	Claim     string `json:"claim"`
	Trace     *Trace `json:"trace"`
}

// maxRegions bounds the counterexamples of one synthesis.
const maxRegions = 30

// Synthesize finds the values of the parameters for which the selected safety claims of one machine hold.
// The parameters are the free numeric constants and the named ones, whose definitions are set aside; with
// no names, those that are defined from free constants.
func (p *Project) Synthesize(ctx context.Context, names []string, opts Options) (*Synthesis, error) {
	opts.OnResult = nil
	index, ids, err := p.parametric(names, opts.Claims)
	if err = cmp.Or(err, p.checkOptions(opts)); err != nil {
		return nil, err
	}
	one, err := p.only(index)
	if err != nil {
		return nil, err
	}
	s := &synthesizer{Project: one, m: one.machines[0], opts: opts, out: &Synthesis{Necessary: true, Regions: []Region{}}}
	if err := s.free(names); err != nil {
		return nil, err
	}
	s.chosen = map[*node]bool{}
	for _, n := range one.nodes {
		s.chosen[n] = slices.Contains(ids, n.id)
	}
	if s.out.Report, err = one.withSolver(ctx, opts, func(pool *smt.Pool, failed error) ([]*Result, error) { return s.run(ctx, pool, failed) }); s.out.Report == nil {
		return nil, err
	}
	return s.out, err
}

// parametric picks, of the machines with selected safety claims, the one with the most constants, and returns
// its index and those claims. The others are taken to be parts of it.
func (p *Project) parametric(names, selection []string) (index int, ids []string, err error) {
	chosen, err := p.selected(selection, false)
	index = -1
	for i, m := range p.machines {
		var own []string
		for _, n := range p.nodes {
			if _, ok := n.claim.Property.(*asm.Safety); ok && chosen[n] && n.machine == m {
				own = append(own, n.claim.ID)
			}
		}
		has := func(name string) bool { return slices.Contains(m.Constants, name) }
		if own != nil && !slices.ContainsFunc(names, func(name string) bool { return !has(name) }) && (index < 0 || numeric(m) > numeric(p.machines[index])) {
			index, ids = i, own
		}
	}
	if index < 0 && err == nil {
		err = badInput("no machine has a selected safety claim and the constants %v", names)
	}
	return index, ids, err
}

func isParameter(f *asm.Function) bool {
	return f.Role == asm.Static && len(f.Params) == 0 && asm.RealType.Covers(f.Result)
}

func numeric(m *asm.Machine) int {
	return len(slices.DeleteFunc(slices.Clone(m.Functions), func(f *asm.Function) bool { return !isParameter(f) }))
}

type synthesizer struct {
	*Project
	m      *asm.Machine
	opts   Options
	chosen map[*node]bool
	params []*asm.Function
	out    *Synthesis
}

// mentions reports whether t reads a parameter.
func mentions(t asm.Term) (found bool) {
	w := asm.Walker{OnTerm: func(p *asm.Term) {
		read, ok := (*p).(*asm.Read)
		found = found || ok && isParameter(read.Func)
	}}
	w.Term(&t)
	return found
}

// free turns defined constants into free ones, and sets aside the named assumptions on the parameters.
func (s *synthesizer) free(names []string) error {
	for _, d := range s.m.Derived {
		wanted := slices.Contains(names, d.Name) || len(names) == 0 && slices.Contains(s.m.Constants, d.Name) && mentions(d.Body)
		if wanted && len(d.Params) == 0 && asm.RealType.Covers(d.Result) {
			f := &asm.Function{Pos: d.Pos, Name: d.Name, Result: asm.IntType}
			if s.m.Timed || d.Result.Numbers.Real {
				f.Result = asm.RealType
			}
			d.Body, s.params = &asm.Read{Func: f}, append(s.params, f)
		}
	}
	s.m.Functions = append(s.m.Functions, s.params...)
	for _, named := range []bool{true, false} {
		for _, f := range s.m.Functions {
			if isParameter(f) && slices.Contains(names, f.Name) == named && !slices.Contains(s.params, f) {
				s.params = append(s.params, f)
			}
		}
	}
	for _, f := range s.params {
		s.out.Parameters = append(s.out.Parameters, f.Name)
	}
	// A where is named by its formula, and says what values make sense at all.
	s.m.Assumptions = slices.DeleteFunc(s.m.Assumptions, func(a *asm.Assumption) bool {
		aside := asm.NeedsOf(a.Formula) == 0 && mentions(a.Formula) && a.Name != asm.Format(a.Formula)
		if aside {
			s.out.Ignored = append(s.out.Ignored, a.Name)
		}
		return aside
	})
	if len(s.params) == 0 {
		return badInput("%s has no numeric constant to find a condition on", s.m.Name)
	}
	return known("--param", "numeric constant", names, s.out.Parameters)
}

// run excludes the region of each counterexample, until there is none.
func (s *synthesizer) run(ctx context.Context, pool *smt.Pool, failed error) ([]*Result, error) {
	unconditional := *s.m
	base := decide.New(ctx, pool, &unconditional, decide.Options{Sizes: s.opts.sizes(s.m)})
	var clauses [][]asm.Term
	for {
		condition := decide.Conjunction(clauses)
		s.out.Condition = asm.Format(condition)
		s.m.Assumptions = append(slices.Clip(unconditional.Assumptions), &asm.Assumption{Name: s.out.Condition, Scope: asm.EveryState, Formula: condition})
		results, broken, err := s.attempt(ctx, pool, failed)
		if broken == nil || err != nil || len(s.out.Regions) == maxRegions {
			s.out.Sufficient = err == nil && !slices.ContainsFunc(results, func(r *Result) bool { return r.Verdict != Proved && r.Verdict != Vacuous })
			return results, err
		}
		n := s.nodes[slices.IndexFunc(s.nodes, func(n *node) bool { return n.id == broken.ID })]
		region, err := decide.New(ctx, pool, s.m, decide.Options{}).Generalise(ctx, n.claim, broken.outcome.Trace, s.params)
		if region == nil {
			if errors.Is(err, linear.ErrNotLinear) || ctx.Err() != nil {
				broken.Reason, err = "no region was found for this run: "+err.Error(), nil
			}
			return results, err
		}
		own, err := base.Simplify(ctx, [][]asm.Term{region.Outside})
		if err == nil {
			clauses, err = base.Simplify(ctx, slices.Concat(clauses, own))
		}
		if err != nil {
			return results, err
		}
		s.out.Necessary = s.out.Necessary && region.Checked
		s.out.Regions = append(s.out.Regions, Region{asm.Format(decide.Opposite(slices.Concat(own...))), broken.ID, traceOf(region.Example)})
	}
}

// attempt decides the claims under the present condition, and stops at the first that is refuted.
func (s *synthesizer) attempt(ctx context.Context, pool *smt.Pool, failed error) (results []*Result, broken *Result, err error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	opts := s.opts
	opts.OnResult = func(r *Result) {
		if broken == nil && r.Verdict == Refuted && r.outcome != nil && r.outcome.Trace != nil {
			broken = r
			stop()
		}
	}
	results, err = s.decide(ctx, pool, failed, s.chosen, opts)
	return results, broken, err
}
