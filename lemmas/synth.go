package lemmas

import (
	"cmp"
	"context"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta"
	"github.com/blprove/blprove/internal/resolve"
	"github.com/blprove/blprove/internal/synth"
	"github.com/blprove/blprove/smt"

	"github.com/blprove/blprove/internal/claims"
)

// A Synthesis is the condition on some parameters under which safety claims hold.
type Synthesis struct {
	// Report has the verdicts under the condition.
	*Report
	Parameters []string `json:"parameters"`
	// Integers names those of the parameters that take only whole values.
	Integers []string `json:"integers,omitempty"`
	// Skipped names the selected claims that the condition says nothing about.
	Skipped []string `json:"skipped,omitempty"`
	// Ignored names the assumptions on the parameters that were set aside.
	Ignored   []string `json:"ignored,omitempty"`
	Condition string   `json:"condition"`
	// Sufficient is set if the claims are proved where the condition is true, and Necessary if the
	// regions cover all values for which it is false.
	Sufficient bool     `json:"sufficient"`
	Necessary  bool     `json:"necessary"`
	Regions    []Region `json:"regions"`
	// Exact is set if the condition is both. Any other answer is partial.
	Exact bool `json:"exact"`
	// Data is nil if a comparison in the condition is not one of polynomials.
	Data *RegionData `json:"data,omitempty"`
}

// A Region is values of the parameters for all of which the moves of a trace, at suitable times, break a claim.
type Region struct {
	Condition string `json:"condition"`
	Claim     string `json:"claim"`
	Trace     *Trace `json:"trace"`
}

// Synthesize finds the values of the parameters for which the selected safety claims of one machine hold.
// The parameters are the free numeric constants and the named ones, whose definitions are set aside; with
// no names, those that are defined from free constants.
func (p *Project) Synthesize(ctx context.Context, names []string, opts Options) (*Synthesis, error) {
	opts.OnResult = nil
	index, ids, err := p.parametric(names, opts.Claims)
	err = cmp.Or(err, p.checkOptions(opts))
	if err != nil {
		return nil, err
	}
	one, problem, err := p.pose(index, names)
	if err != nil {
		return nil, err
	}
	if opts.NoHints {
		problem.DropHints()
	}
	out := &Synthesis{Ignored: problem.Ignored, Skipped: p.skipped(index, ids, opts.Claims), Regions: []Region{}}
	for _, f := range problem.Parameters {
		out.Parameters = append(out.Parameters, f.Name)
		if !f.Result.Numbers.Real {
			out.Integers = append(out.Integers, f.Name)
		}
	}
	err = known("--param", "numeric constant", names, out.Parameters)
	if err != nil {
		return nil, err
	}
	if len(out.Parameters) == 0 {
		return nil, badInput("%s has no numeric constant to find a condition on", one.loaded.Machines[0].Name)
	}
	out.Report, err = one.withSolver(ctx, opts, func(pool *smt.Pool, failed error) ([]*Result, error) {
		d := &decider{one: one, pool: pool, failed: failed, ids: ids, opts: opts}
		means := synth.Means{Pool: pool, Decide: d.attempt, Sizes: opts.sizes(one.loaded.Machines[0]), Log: opts.Log}
		if failed == nil && !opts.NoInference && !opts.SearchOnly {
			means.Explore = ids
		}
		solution, err := problem.Solve(ctx, means)
		if solution.Stuck != nil {
			d.broken.Reason = "no region was found for this run: " + solution.Stuck.Error()
		}
		out.enter(solution, problem.Tabulate(solution))
		return d.results, err
	})
	if out.Report == nil {
		return nil, err
	}
	return out, err
}

// enter fills in a solution. Data may be nil.
func (s *Synthesis) enter(solution *synth.Solution, data *synth.Data) {
	s.Condition, s.Sufficient, s.Necessary = synth.Format(solution.Condition), solution.Sufficient, solution.Necessary
	s.Exact = s.Sufficient && s.Necessary
	for _, r := range solution.Regions {
		s.Regions = append(s.Regions, Region{Condition: asm.Format(r.Condition), Claim: r.Claim.ID, Trace: traceOf(r.Example)})
	}
	if data != nil {
		s.Data = regionData(data)
	}
}

// parametric picks, of the machines with selected safety claims, the one with the most constants, and returns
// its index and those claims. The others are taken to be parts of it.
func (p *Project) parametric(names, selection []string) (index int, ids []string, err error) {
	chosen, err := p.withIncluded(selection)
	index = -1
	for i, m := range p.loaded.Machines {
		var own []string
		for _, n := range p.loaded.Claims {
			if _, ok := n.Claim.Property.(*asm.Safety); ok && chosen[n] && n.Machine == m {
				own = append(own, n.Claim.ID)
			}
		}
		has := func(name string) bool { return slices.Contains(m.Constants, name) }
		if own != nil && !slices.ContainsFunc(names, func(name string) bool { return !has(name) }) && (index < 0 || numeric(m) > numeric(p.loaded.Machines[index])) {
			index, ids = i, own
		}
	}
	if index < 0 && err == nil {
		err = badInput("no machine has a selected safety claim and the constants %v", names)
	}
	return index, ids, err
}

// withIncluded returns the selected claims with all that they need in order to hold.
func (p *Project) withIncluded(selection []string) (claims.Selection, error) {
	chosen, err := p.selected(selection, false)
	for _, n := range claims.Closure(p.loaded.Claims.In(chosen), (*claims.Node).Members) {
		chosen[n] = true
	}
	return chosen, err
}

func numeric(m *asm.Machine) int {
	count := 0
	for _, f := range m.Functions {
		if f.Parameter() {
			count++
		}
	}
	return count
}

// skipped names the properties of a machine that a selection asks for, but for those with the given ids.
func (p *Project) skipped(index int, ids, selection []string) []string {
	chosen, _ := p.withIncluded(selection) // parametric has checked the ids
	var names []string
	for _, n := range p.loaded.Claims {
		asked := chosen[n] && n.Machine == p.loaded.Machines[index] && !asm.Within(n.ID, "builtin")
		if asked && !slices.Contains(ids, n.Claim.ID) {
			names = append(names, n.Claim.ID)
		}
	}
	return names
}

// pose loads one of the machines again, as a project of its own, with the named constants freed.
func (p *Project) pose(index int, names []string) (*Project, *synth.Problem, error) {
	one, err := p.only(index)
	if err != nil {
		return nil, nil, err
	}
	c := one.loaded.Config
	if asmeta.IsModel(c.Files[0]) {
		return one, synth.Pose(&resolve.Parametric{Machine: one.loaded.Machines[0]}, names), nil
	}
	freed, errs := resolve.Free(c.Files[0], c.Options(), names)
	if len(errs) > 0 {
		return nil, nil, inputError{errs.Err()}
	}
	c.Vary(freed.Machine)
	one.loaded = one.loaded.Of(freed.Machine)
	return one, synth.Pose(freed, names), nil
}

// A decider makes the attempts of a synthesis, and keeps the results of the last.
type decider struct {
	one  *Project
	pool *smt.Pool
	// failed says why there is no pool, if there is none.
	failed error
	ids    []string
	opts   Options

	results []*Result
	broken  *Result
}

// attempt decides the claims of a variant of the machine, and stops at the first that a run refutes.
func (d *decider) attempt(ctx context.Context, trial synth.Trial) (attempt synth.Attempt, err error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	d.one.loaded, d.broken = d.one.loaded.Of(trial.Machine), nil
	// A timelock is shown where it makes a claim vacuous, and such a claim holds.
	counts := func(r *Result) bool { return r.ID != string(asm.NoTimelock) }
	opts := d.opts
	opts.cursory, opts.recalled = trial.Brief, map[*asm.Machine][]asm.Term{trial.Machine: trial.Guesses}
	opts.NoHints = false // the problem has dropped those of the files, and may have its own
	opts.OnResult = func(r *Result) {
		if d.broken == nil && counts(r) && r.Verdict == Refuted && r.outcome != nil && r.outcome.Trace != nil {
			d.broken = r
			stop()
		}
	}
	chosen := claims.Selection{}
	for _, n := range d.one.loaded.Claims {
		chosen[n] = slices.Contains(d.ids, n.ID)
	}
	d.results, err = d.one.decide(ctx, d.pool, d.failed, chosen, opts)
	attempt.Holds = !slices.ContainsFunc(d.results, func(r *Result) bool { return counts(r) && r.Verdict != Proved && r.Verdict != Vacuous })
	if d.broken != nil {
		attempt.Claim, attempt.Run = d.one.loaded.Claims.Find(d.broken.ID).Claim, d.broken.outcome.Trace
	}
	return attempt, err
}
