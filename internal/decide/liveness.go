package decide

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/blprove/blprove/bmc"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/transition"
)

// divergence names the assumption that every timed run makes.
const divergence = "time diverges"

// never is the goal of a lasso that is only sought to show that there is one.
var never = asm.Condition{Formula: asm.Constant(asm.False)}

func (t *task) leadsTo(l *asm.LeadsTo) (*Outcome, error) {
	if t.m.Simultaneous {
		return &Outcome{Verdict: Unsupported, Reason: t.claim.Pos.String() + ": leadsto with simultaneous moves"}, nil
	}
	var stuck string
	if !t.opts.SearchOnly {
		out, why, err := t.respond(l, 0)
		if err != nil {
			return nil, err
		}
		if stuck = why; out != nil {
			return t.substantiateResponse(out, l)
		}
	}
	t.stalled()
	run, frontiers, err := t.starve(l)
	if err != nil {
		return nil, err
	}
	var dropped []string
	if !t.opts.SearchOnly {
		dropped = t.dropped(&answer{level: 1})
	}
	if run != nil {
		values, err := run.Starves(l)
		return &Outcome{Verdict: Refuted, Method: "lasso", Trace: run, Subject: subject(l.Vars, values), Dropped: dropped}, err
	}
	if !t.opts.SearchOnly {
		if out, _, err := t.respond(l, 1); err != nil || out != nil {
			if err != nil {
				return nil, err
			}
			return t.substantiateResponse(out, l)
		}
	}
	out := t.undecided(frontiers, "fair lasso", stuck)
	out.Dropped = dropped
	return out, nil
}

func subject(vars []*asm.Variable, values []asm.Value) string {
	parts := make([]string, len(values))
	for i, v := range values {
		parts[i] = vars[i].Name + " = " + v.String()
	}
	return strings.Join(parts, ", ")
}

// respond tries the proof rules with the invariants of a level. If they fail it says where.
func (t *task) respond(l *asm.LeadsTo, n int) (out *Outcome, stuck string, err error) {
	known, err := t.know(n)
	if err != nil {
		return nil, "", err
	}
	in, err := t.general(t.ctx)
	if err != nil {
		return nil, "", err
	}
	var claims []*asm.Claim
	for _, g := range t.given {
		claims = append(claims, g.Claim)
	}
	pr, lemmas := &proof{known: known}, t.lemmas(in, known)
	used := map[string]bool{}
	for _, r := range in.Responses(l, claims) {
		d, err := in.Respond(t.ctx, lemmas, r, in.Now(), levelAt(0).effort)
		if err != nil {
			return nil, "", err
		}
		if !d.Proved {
			return nil, "no rule excludes a run without the goal" + strings.Join(append([]string{""}, d.Stuck...), ", in which "), nil
		}
		pr.obligations, used[divergence] = append(pr.obligations, d.Obligations...), used[divergence] || d.Diverges
		for _, name := range d.Used {
			used[name] = true
		}
	}
	for _, g := range t.given {
		for _, name := range g.Outcome.Assumptions {
			used[name] = used[name] || used[g.Claim.ID]
		}
	}
	out = t.outcome(Proved, pr)
	out.Method = "fairness rules"
	for _, f := range t.m.Fairness {
		if used[f.Name] && !slices.Contains(out.Assumptions, f.Name) {
			out.Assumptions = append(out.Assumptions, f.Name)
		}
	}
	if used[divergence] {
		out.Assumptions = append(out.Assumptions, divergence)
	}
	return out, "", nil
}

// substantiateResponse adds a run to the start, and makes sure that some fair run goes on from one.
func (t *task) substantiateResponse(out *Outcome, l *asm.LeadsTo) (*Outcome, error) {
	start := asm.Condition{Formula: asm.Quantify(false, l.Vars, l.Start.Formula), OnMove: l.Start.OnMove}
	out, err := t.substantiate(out, []asm.Condition{start}, nil)
	if err != nil || out.Verdict != Proved {
		return out, err
	}
	// A fair run through the start is a counterexample to "the start leads to false".
	absurd := *l
	absurd.Goal, absurd.While = never, nil
	bare, smallest := t.unobserved(l), &frontier{sizes: t.smallSizes()[0]}
	run, err := t.lasso(smallest, bare, &absurd, 4*firstSlice)
	if run != nil || err != nil {
		return out, err
	}
	if none, _, err := t.respond(&absurd, 0); none != nil || err != nil {
		if err == nil {
			none.Verdict, none.Reason = Vacuous, "no run that meets its start is fair and lets time diverge"
		}
		return none, err
	}
	if run, _, err = t.starve(&absurd); run != nil || err != nil {
		return out, err
	}
	return unwitnessed(out, "its start and is fair"), nil
}

// unobserved drops the observers unless l reads them: their counters would only obscure a loop.
func (t *task) unobserved(l *asm.LeadsTo) *asm.Machine {
	if (asm.NeedsOf(l.Start.Formula)|asm.NeedsOf(l.Goal.Formula))&asm.NeedsGhost != 0 {
		return t.m
	}
	bare, _ := t.bare.get(struct{}{}, func() (*asm.Machine, error) { return t.m.Unobserved(), nil })
	return bare
}

// starve looks for a fair lasso that breaks l: with the solver at the least size, then in parts of the
// state graphs at other sizes, and then with the solver there too.
func (t *task) starve(l *asm.LeadsTo) (*sim.Execution, []*frontier, error) {
	frontiers, bare := t.frontiers(), t.unobserved(l)
	for slice := range t.rounds {
		for i, f := range frontiers {
			run, err := t.lasso(f, bare, l, slice)
			if run == nil && err == nil && i == 0 && slice == firstSlice && !t.opts.SearchOnly {
				run, err = t.cycle(bare, l)
			}
			if run != nil || err != nil {
				return run, frontiers, err
			}
		}
		if t.exhausted(frontiers) {
			break
		}
	}
	return nil, frontiers, t.ctx.Err()
}

// cycle has the interpreter look for a lasso. It tries small graphs at all sizes before larger ones.
func (t *task) cycle(m *asm.Machine, l *asm.LeadsTo) (*sim.Execution, error) {
	defer meter.Start(t.ctx)()
	for seed, maxStates := range []int{400, 400, 400, 1500} {
		for i, sizes := range t.unevenSizes() {
			x, err := sim.NewExplorer(m, sizes, uint64(seed<<8+i)).Starve(t.ctx, l, maxStates)
			if x != nil {
				return sim.Tidy(t.ctx, x, starving(l)), nil
			} else if err != nil {
				return nil, t.ctx.Err() // the solver needs no enumeration
			}
		}
	}
	return nil, nil
}

func starving(l *asm.LeadsTo) func(*sim.Execution) error {
	return func(x *sim.Execution) error {
		_, err := x.Starves(l)
		return err
	}
}

// unevenSizes lists sizes by their number of agents. Starvation often needs more agents in one pool
// than in another, so each pool has one or two.
func (t *task) unevenSizes() []asm.Sizes {
	const maxPools = 5
	small := t.smallSizes()
	all, pools := small[:1:1], 0
	for _, u := range t.m.Open() {
		if u.Component == nil || t.opts.Sizes[u] > 0 || pools == maxPools {
			continue
		}
		pools++
		for _, sizes := range all {
			larger := maps.Clone(sizes)
			larger[u] = 2
			all = append(all, larger)
		}
	}
	agents := func(sizes asm.Sizes) int {
		values, _ := t.m.Agents().Values(sizes)
		return len(values)
	}
	slices.SortStableFunc(all, func(a, b asm.Sizes) int { return agents(a) - agents(b) })
	if len(small) > 1 && !maps.Equal(small[1], all[len(all)-1]) {
		all = append(all, small[1])
	}
	return all
}

func (t *task) lasso(f *frontier, m *asm.Machine, l *asm.LeadsTo, limit time.Duration) (*sim.Execution, error) {
	return t.advance(f, m, t.opts.Depth, limit, func(in *instance, bounds bmc.Bounds, found **sim.Execution) (bmc.Progress, error) {
		bare := &asm.LeadsTo{Vars: l.Vars, Start: l.Start, Goal: l.Goal}
		return in.Lasso(t.ctx, in.Responses(bare, nil), in.Fairness(), in.Recurrence(), bounds, func(trace transition.Trace) (ok bool, err error) {
			*found, err = in.replay(trace, starving(l), l.Goal != never)
			if errors.Is(err, sim.ErrNoLoop) {
				return false, nil
			}
			return err == nil, err
		})
	})
}
