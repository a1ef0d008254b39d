package lemmas

import (
	"cmp"
	"context"
	"slices"

	"github.com/blprove/blprove/internal/mutation"
	"github.com/blprove/blprove/smt"

	"github.com/blprove/blprove/internal/claims"
)

// A Fate is what became of a mutant.
type Fate string

// The fates.
const (
	// Killed means that a claim is refuted or has become vacuous.
	Killed Fate = "killed"
	// Survived means that every claim is still proved.
	Survived Fate = "survived"
	// Undecided means that a proof broke, but no counterexample was found. That is no kill.
	Undecided Fate = "undecided"
)

// A Mutant is the machines with one small edit of their rules.
type Mutant struct {
	Place
	Column int    `json:"column"`
	Edit   string `json:"edit"`
	Fate   Fate   `json:"fate"`
	// Claim is the one that kills the mutant, or that is left undecided. Machine is where.
	Claim   string `json:"claim,omitempty"`
	Machine string `json:"machine,omitempty"`
	// Moves is the length of the counterexample, if there is one.
	Moves *int `json:"moves,omitempty"`
}

// A Mutation is the outcome of Mutate.
type Mutation struct {
	// Report has the verdicts on the unchanged machines. Only claims that are proved there can kill.
	*Report
	// Mutants are in source order.
	Mutants []Mutant `json:"mutants"`
}

// Mutate edits the rules, one place at a time, and looks for a selected claim that notices each edit.
// It calls each, which may be nil, with each mutant as it is done. Keep, if not nil, selects the places.
func (p *Project) Mutate(ctx context.Context, opts Options, keep func(Place) bool, each func(Mutant)) (*Mutation, error) {
	opts.OnResult = nil
	chosen, err := p.selected(opts.Claims, true)
	if err = cmp.Or(err, p.checkOptions(opts)); err != nil {
		return nil, err
	}
	out := &Mutation{Mutants: []Mutant{}}
	out.Report, err = p.withSolver(ctx, opts, func(pool *smt.Pool, failed error) ([]*Result, error) {
		results, err := p.decide(ctx, pool, failed, chosen, opts)
		hunt := mutantHunt{p, pool, opts, results}
		sites, owners := p.sites()
		for i := 0; i < len(sites) && err == nil; i++ {
			if keep != nil && !keep(Place{sites[i].File, sites[i].Line}) {
				continue
			}
			var m Mutant
			m, err = hunt.try(ctx, sites[i], owners[sites[i]])
			if out.Mutants = append(out.Mutants, m); each != nil && err == nil {
				each(m)
			}
		}
		return results, err
	})
	if out.Report == nil {
		return nil, err
	}
	return out, err
}

// sites lists the edits in source order, with the indices of the machines that have each.
func (p *Project) sites() (sites []mutation.Site, owners map[mutation.Site][]int) {
	owners = map[mutation.Site][]int{}
	for i, m := range p.loaded.Machines {
		for _, s := range mutation.Sites(m) {
			if owners[s] = append(owners[s], i); len(owners[s]) == 1 {
				sites = append(sites, s)
			}
		}
	}
	slices.SortStableFunc(sites, func(a, b mutation.Site) int { return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line, a.Col-b.Col) })
	return sites, owners
}

type mutantHunt struct {
	*Project
	pool     *smt.Pool
	opts     Options
	baseline []*Result
}

// try gives every machine a few random runs first, which kill most mutants, and then the engines.
func (h mutantHunt) try(ctx context.Context, site mutation.Site, machines []int) (Mutant, error) {
	mutant := Mutant{Place: Place{site.File, site.Line}, Column: site.Col, Edit: site.Edit, Fate: Survived}
	for _, attack := range []func(context.Context, *Project, claims.Selection) ([]*Result, error){h.simulate, h.prove} {
		for _, i := range machines {
			one, err := h.only(i)
			if err != nil {
				return mutant, err
			}
			mutation.Apply(one.loaded.Machines[0], site)
			ids := h.provedIn(i)
			chosen := claims.Selection{}
			for _, n := range one.loaded.Claims {
				chosen[n] = ids[n.ID] != ""
			}
			results, err := attack(ctx, one, chosen)
			if err != nil {
				return mutant, err
			}
			if mutant.judge(results, ids, h.loaded.Machines[i].Name); mutant.Fate == Killed {
				return mutant, nil
			}
		}
	}
	return mutant, nil
}

// provedIn maps the ids that machine i has on its own to those in the project, for the proved claims.
func (h mutantHunt) provedIn(i int) map[string]string {
	ids := map[string]string{}
	for _, n := range h.loaded.Claims {
		if n.Machine == h.loaded.Machines[i] && slices.ContainsFunc(h.baseline, func(r *Result) bool { return r.ID == n.ID && r.Verdict == Proved }) {
			ids[n.Claim.ID] = n.ID
		}
	}
	return ids
}

func (m *Mutant) judge(results []*Result, ids map[string]string, machine string) {
	for _, r := range results {
		kills := r.Verdict == Refuted || r.Verdict == Vacuous
		if ids[r.ID] == "" || r.Cause != "" || r.Verdict == Proved || !kills && m.Fate == Undecided {
			continue
		}
		if m.Fate, m.Claim, m.Machine = Undecided, ids[r.ID], machine; kills {
			if m.Fate = Killed; r.Trace != nil {
				m.Moves = &r.Trace.Moves
			}
			return
		}
	}
}

func (h mutantHunt) simulate(ctx context.Context, one *Project, chosen claims.Selection) ([]*Result, error) {
	const runs, steps = 8, 30
	opts := h.opts
	opts.Claims = nil
	for _, n := range one.loaded.Claims {
		if chosen[n] {
			opts.Claims = append(opts.Claims, n.ID)
		}
	}
	// A size by name may be of a universe that this machine lacks.
	for seed := uint64(0); seed < runs && len(opts.Claims) > 0 && len(h.opts.Sizes) == 0; seed++ {
		all, err := one.Simulate(ctx, seed, steps, opts)
		if err != nil {
			return nil, err
		}
		if len(all) > 0 && len(all[0].Broken) > 0 {
			return all[0].results(), nil
		}
	}
	return nil, nil
}

func (s Simulation) results() []*Result {
	var results []*Result
	for _, id := range s.Broken {
		results = append(results, &Result{Claim: Claim{ID: id}, Verdict: Refuted, Trace: s.Trace})
	}
	return results
}

// prove stops at the first kill.
func (h mutantHunt) prove(ctx context.Context, one *Project, chosen claims.Selection) ([]*Result, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	opts := h.opts
	opts.brief = true
	opts.OnResult = func(r *Result) {
		if r.Verdict == Refuted || r.Verdict == Vacuous {
			stop()
		}
	}
	return one.decide(ctx, h.pool, nil, chosen, opts)
}
