package decide

import (
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/blprove/blprove/bmc"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/transition"
)

// A level is a strength of induction. Each is tried only on what the ones before it left open.
type level struct {
	k      int
	effort bmc.Effort
	// vetted is set for candidates that are known to be inductive at small sizes.
	vetted bool
}

// maxK is the deepest induction.
const maxK = 12

func levelAt(n int) level {
	switch n {
	case 0:
		return level{k: 1, effort: bmc.Effort{Rounds: 2, Limit: time.Minute}}
	case 1:
		return level{k: 1, effort: bmc.Effort{Rounds: 2, Native: true, Limit: 3 * time.Second}}
	}
	return level{k: n, effort: bmc.Effort{Rounds: 2, Limit: 5 * time.Second}}
}

// An invariant is a hint, or a clause of a claim that is about states.
type invariant struct {
	name    string
	formula asm.Term
	hint    bool
	// encoded stands in for the formula if the machine has only one instance.
	encoded *logic.Term
	// support names the inferred invariants that an inferred one rests on.
	support []string
}

// knowledge is the invariants of the machine that are proved up to some level. All claims share it.
type knowledge struct {
	proved, open []invariant
	// k is the deepest induction that proved one of them.
	k           int
	obligations []transition.Obligation
	gaveUp      string
	cost        time.Duration
}

// clauseName tells the clauses of a claim apart.
func clauseName(c *asm.Claim, safety *asm.Safety, i int) string {
	if len(safety.Clauses) == 1 {
		return "claim " + c.ID
	}
	return "claim " + c.ID + ", clause " + strconv.Itoa(i+1)
}

// candidates lists what may strengthen an induction. The claimed invariants are among them, since
// hints are often inductive only together with the claim that they serve.
func (p *Prover) candidates() []invariant {
	var all []invariant
	for i := 0; i < len(p.m.Hints) && !p.opts.NoHints; i++ {
		all = append(all, invariant{name: hintPrefix + p.m.Hints[i].Name, formula: p.m.Hints[i].Formula, hint: true})
	}
	for _, c := range p.m.Claims {
		if safety, ok := c.Property.(*asm.Safety); ok {
			for i, clause := range safety.Clauses {
				if !clause.OnMove {
					all = append(all, invariant{name: clauseName(c, safety, i), formula: clause.Formula})
				}
			}
		}
	}
	return all
}

func (in *instance) invariants(invariants []invariant) []transition.Predicate {
	predicates := make([]transition.Predicate, len(invariants))
	for i, inv := range invariants {
		if predicates[i] = (transition.Predicate{Name: inv.name, Term: inv.encoded}); inv.encoded == nil {
			predicates[i] = in.Condition(inv.name, asm.Condition{Formula: inv.formula})
		}
		predicates[i].Support = inv.support
	}
	return predicates
}

// know returns the knowledge at level n.
func (p *Prover) know(n int) (*knowledge, error) {
	return p.levels.get(n, func() (*knowledge, error) {
		before := &knowledge{open: p.candidates(), k: 1}
		if n > 0 {
			var err error
			if before, err = p.know(n - 1); err != nil {
				return nil, err
			}
		}
		ctx, spent := meter.With(p.ctx)
		after, err := p.strengthen(ctx, before, before.open, levelAt(n))
		if err != nil {
			return nil, err
		}
		after.cost += spent.Total()
		return after, nil
	})
}

// strengthen returns before with those of the candidates that are inductive at a level.
func (p *Prover) strengthen(ctx context.Context, before *knowledge, candidates []invariant, l level) (*knowledge, error) {
	after := *before
	if len(candidates) == 0 {
		return &after, nil
	}
	result, err := p.houdini(ctx, l, func(in *instance) (lemmas, open []transition.Predicate) {
		return in.invariants(before.proved), in.invariants(candidates)
	})
	if err != nil {
		return nil, err
	}
	after.proved, after.open, after.gaveUp = slices.Clip(before.proved), nil, result.GaveUp
	for i, c := range candidates {
		if result.Holds[i] {
			after.proved, after.k = append(after.proved, c), max(after.k, l.k)
		} else {
			after.open = append(after.open, c)
		}
	}
	if len(after.proved) > len(before.proved) {
		after.obligations = slices.Concat(before.obligations, named("invariants", result.Obligations))
	}
	return &after, nil
}

// houdini finds the candidates that are inductive for all sizes. It is slow to fail there, since that
// takes every instance of every quantifier, so it first drops those that fail at a small size.
func (p *Prover) houdini(ctx context.Context, l level, problem func(*instance) (lemmas, candidates []transition.Predicate)) (*bmc.Induction, error) {
	general, err := p.general(ctx)
	if err != nil {
		return nil, err
	}
	lemmas, candidates := problem(general)
	small := p.smallSizes()
	if len(small) == 1 || l.vetted {
		return general.Induct(ctx, l.k, lemmas, candidates, l.effort)
	}
	if l == levelAt(0) {
		result, err := general.Induct(ctx, l.k, lemmas, candidates, bmc.Effort{Rounds: 1, AllOrNone: true, Limit: l.effort.Limit})
		if err != nil || result.Holds[0] {
			return result, err
		}
	}
	holds := slices.Repeat([]bool{true}, len(candidates))
	among := func(in *instance) (*bmc.Induction, error) {
		lemmas, candidates := problem(in)
		i := -1
		result, err := in.Induct(ctx, l.k, lemmas, slices.DeleteFunc(candidates, func(transition.Predicate) bool { i++; return !holds[i] }), l.effort)
		if err != nil {
			return nil, err
		}
		for i := range holds {
			if holds[i] {
				holds[i], result.Holds = result.Holds[0], result.Holds[1:]
			}
		}
		result.Holds = holds
		return result, nil
	}
	for _, sizes := range small[:2] {
		in, err := p.instance(ctx, p.m, sizes)
		var result *bmc.Induction
		if err == nil {
			result, err = among(in)
		}
		if err != nil && !unconfirmed(err) || err == nil && !slices.Contains(holds, true) {
			return result, err
		}
	}
	return among(general)
}

func (k *knowledge) has(name string) bool {
	return slices.ContainsFunc(k.proved, func(inv invariant) bool { return inv.name == name })
}

// hints names the hints among some invariants.
func hints(invariants []invariant) []string {
	var names []string
	for _, inv := range invariants {
		if inv.hint {
			names = append(names, inv.name[len(hintPrefix):])
		}
	}
	return names
}

func named(prefix string, obligations []transition.Obligation) []transition.Obligation {
	out := slices.Clone(obligations)
	for i := range out {
		out[i].Name = prefix + " " + out[i].Name
	}
	return out
}

// A proof shows that no run meets any of some goals.
type proof struct {
	k           int
	known       *knowledge
	obligations []transition.Obligation
	// method says how its invariants were found, if they were, and inferred has them as formulas.
	method   string
	inferred []string
}

// lemmas returns what the task may assume: the proved invariants, and the safety claims that it is given.
func (t *task) lemmas(in *instance, known *knowledge) []transition.Predicate {
	lemmas := in.invariants(known.proved)
	for _, g := range t.given {
		if safety, ok := g.Claim.Property.(*asm.Safety); ok {
			for i, clause := range safety.Clauses {
				if name := clauseName(g.Claim, safety, i); !known.has(name) {
					lemmas = append(lemmas, in.Condition(name, clause.Condition))
				}
			}
		}
	}
	return lemmas
}

// induct tries to prove, at level n, that no goal is ever met. It returns nil and perhaps a reason if it cannot.
func (t *task) induct(goals []goal, n int) (pr *proof, gaveUp string, err error) {
	known, err := t.know(n)
	if err != nil {
		return nil, "", err
	}
	return t.inductWith(goals, known, levelAt(n))
}

func (t *task) inductWith(goals []goal, known *knowledge, l level) (pr *proof, gaveUp string, err error) {
	in, err := t.general(t.ctx)
	if err != nil {
		return nil, "", err
	}
	pr = &proof{k: known.k, known: known}
	goals = slices.DeleteFunc(slices.Clone(goals), func(g goal) bool { return known.has(g.name) })
	if len(goals) == 0 {
		return pr, "", nil
	}
	problem := func(in *instance) (lemmas, own []transition.Predicate) {
		for _, g := range goals {
			p := in.System().Not(g.encode(in))
			p.Support = g.support
			own = append(own, p)
		}
		return t.lemmas(in, known), own
	}
	if lemmas, own := problem(in); l.k == 1 && !slices.ContainsFunc(own, func(p transition.Predicate) bool { return p.Place != transition.OnState }) {
		obligations, ok, err := in.Implied(t.ctx, lemmas, own, l.effort)
		if pr.obligations = obligations; ok || err != nil {
			return pr, "", err
		}
	}
	if len(t.given) == 0 && slices.EqualFunc(goals, known.open, func(g goal, inv invariant) bool { return g.name == inv.name }) {
		return nil, known.gaveUp, nil // this very induction has failed
	}
	result, err := t.houdini(t.ctx, l, problem)
	if err != nil {
		return nil, "", err
	}
	if slices.Contains(result.Holds, false) {
		return nil, result.GaveUp, nil
	}
	pr.k, pr.obligations = max(pr.k, l.k), result.Obligations
	return pr, "", nil
}

// outcome starts the outcome of a claim that rests on pr.
func (t *task) outcome(verdict Verdict, pr *proof) *Outcome {
	meter.Add(t.ctx, pr.known.cost)
	return &Outcome{
		Verdict: verdict, Method: pr.method + strconv.Itoa(pr.k) + "-induction", Inductive: true, Inferred: pr.inferred,
		Obligations: slices.Concat(pr.known.obligations, named(t.claim.ID, pr.obligations)),
		Helpers:     hints(pr.known.proved), Dropped: hints(pr.known.open),
	}
}
