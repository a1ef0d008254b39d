package bmc

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// An Engine works on one system. It keeps its unrollings for later calls, and is safe for concurrent use.
type Engine struct {
	pool   *smt.Pool
	sys    *transition.System
	ranges func() transition.Ranges

	mu    sync.Mutex
	paths map[pathKey]*transition.Path
}

type pathKey struct {
	initial bool
	// last is the step that is restricted to a case, or -1.
	last, which int
}

// New returns an engine for sys that uses the solvers of pool.
func New(pool *smt.Pool, sys *transition.System) *Engine {
	return &Engine{pool: pool, sys: sys, ranges: sync.OnceValue(sys.FindRanges), paths: map[pathKey]*transition.Path{}}
}

func (e *Engine) path(key pathKey) *transition.Path {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.paths[key] == nil {
		fixed := map[int]transition.Case{}
		if key.last >= 0 {
			fixed[key.last] = e.sys.Cases[key.which]
		}
		if key.initial {
			e.paths[key] = e.sys.FromInit(fixed)
		} else {
			e.paths[key] = e.sys.FromAny(e.ranges(), fixed)
		}
	}
	return e.paths[key]
}

// An Induction is the outcome of Engine.Induct.
type Induction struct {
	// Holds tells for each candidate whether it is proved.
	Holds       []bool
	Obligations []transition.Obligation
	// GaveUp is set if a candidate was lost to an unknown answer.
	GaveUp string
}

// Induct finds the largest set of candidates that is k-inductive, given lemmas that always hold
// (Flanagan and Leino's Houdini). A candidate about moves that need not complete must be the only kind.
//
// The obligations are: all hold on the first k states of a run and the steps between them; and after k
// such states, all hold of the next step and state. Only the last step may be idle: a shortest
// counterexample has no other idle step.
func (e *Engine) Induct(ctx context.Context, k int, lemmas, candidates []transition.Predicate, effort Effort) (*Induction, error) {
	out := &Induction{Holds: slices.Repeat([]bool{true}, len(candidates))}
	var base, step []query
	for n := range k {
		base = append(base, query{fmt.Sprintf("initiation %d", n), pathKey{true, -1, 0}, n})
	}
	for i, c := range e.sys.Cases {
		step = append(step, query{"consecution " + c.Name, pathKey{false, k - 1, i}, k})
	}
	for queries, kept := slices.Concat(base, step), 0; ; queries = step {
		proofs, stable, err := e.pass(ctx, queries, lemmas, candidates, effort, out)
		if err != nil {
			return nil, err
		}
		if !stable && effort.AllOrNone {
			return &Induction{Holds: make([]bool, len(candidates)), GaveUp: out.GaveUp}, nil
		}
		// A base case assumes only earlier base cases, so it stays valid when candidates are dropped.
		out.Obligations = out.Obligations[:kept]
		for i, q := range queries {
			for _, s := range proofs[i] {
				if out.Obligations = append(out.Obligations, transition.Obligation{Name: q.name, Sequent: s}); q.path.initial {
					kept++
				}
			}
		}
		if stable {
			return out, nil
		}
	}
}

// A query is about a path of n steps.
type query struct {
	name string
	path pathKey
	n    int
}

// pass runs the queries in parallel, and drops the candidates that fail one.
func (e *Engine) pass(ctx context.Context, queries []query, lemmas, candidates []transition.Predicate, effort Effort, out *Induction) (proofs [][]logic.Sequent, stable bool, err error) {
	var live []transition.Predicate
	var index []int
	for i, c := range candidates {
		if out.Holds[i] {
			live, index = append(live, c), append(index, i)
		}
	}
	results := make([]*validity, len(queries))
	group, ctx := errgroup.WithContext(ctx)
	for i, q := range queries {
		group.Go(func() (err error) {
			defer logic.Recover(&err)
			results[i], err = e.ask(ctx, q, lemmas, live, effort)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, false, err
	}
	stable = true
	for _, v := range results {
		proofs = append(proofs, v.proofs)
		for i, holds := range v.holds {
			if !holds {
				out.Holds[index[i]], out.GaveUp, stable = false, cmp.Or(out.GaveUp, v.gaveUp), false
			}
		}
	}
	return proofs, stable, nil
}

// ask decides a query. A goal that needs more than one round of instances gets only its support, if it has
// one, since each round multiplies the instances of all facts.
func (e *Engine) ask(ctx context.Context, q query, lemmas, candidates []transition.Predicate, effort Effort) (*validity, error) {
	p := prover{pool: e.pool, b: e.sys.B, effort: effort}
	if q.path.initial || effort.Rounds < 2 || !slices.ContainsFunc(candidates, func(c transition.Predicate) bool { return c.Support != nil }) {
		return p.decide(ctx, e.sequent(q, lemmas, candidates, effort.Native))
	}
	first := prover{pool: e.pool, b: e.sys.B, effort: Effort{Rounds: 1, Limit: effort.Limit}}
	v, err := first.decide(ctx, e.sequent(q, lemmas, candidates, false))
	for i := 0; i < len(candidates) && err == nil; i++ {
		if v.holds[i] {
			continue
		}
		goal := candidates[i]
		support := func(all []transition.Predicate) []transition.Predicate {
			return slices.DeleteFunc(slices.Clone(all), func(c transition.Predicate) bool {
				return c.Support != nil && c.Name != goal.Name && !slices.Contains(goal.Support, c.Name)
			})
		}
		few := support(candidates)
		s := e.sequent(q, support(lemmas), few, false)
		s.Goals = s.Goals[slices.IndexFunc(few, func(c transition.Predicate) bool { return c.Name == goal.Name }):][:1]
		var one *validity
		if one, err = p.decide(ctx, s); err == nil {
			v.holds[i], v.proofs, v.gaveUp = one.holds[0], append(v.proofs, one.proofs...), cmp.Or(v.gaveUp, one.gaveUp)
		}
		if effort.AllOrNone && !v.holds[i] {
			break
		}
	}
	return v, err
}

func (e *Engine) sequent(q query, lemmas, candidates []transition.Predicate, thorough bool) logic.Sequent {
	p := e.path(q.path)
	partial := slices.ContainsFunc(candidates, func(c transition.Predicate) bool { return c.Place == transition.OnMove })
	var s logic.Sequent
	if s.Facts = p.Facts(0, e.sys.Always); q.path.initial {
		s.Facts = append(s.Facts, p.Facts(0, e.sys.Initially)...)
	}
	for k := range q.n {
		last := k == q.n-1
		s.Facts = slices.Concat(s.Facts, p.Facts(k, e.sys.Move, facts(lemmas, transition.OnState)))
		if !last || !partial {
			s.Facts = append(s.Facts, p.Facts(k, e.sys.Completion, facts(lemmas, transition.OnStep))...)
		}
		if !last {
			s.Facts = append(s.Facts, p.Facts(k, e.sys.Busy())...)
		}
		if !q.path.initial {
			s.Facts = append(s.Facts, p.Facts(k, facts(candidates, transition.OnState))...)
		}
		if !q.path.initial && !last {
			s.Facts = append(s.Facts, p.Facts(k, facts(candidates, transition.OnStep))...)
		}
	}
	// The lemmas hold in the last state too, but there they rarely help and double the instances.
	if thorough && !partial {
		s.Facts = append(s.Facts, p.Facts(q.n, facts(lemmas, transition.OnState))...)
	}
	known := map[*logic.Term]bool{}
	for _, f := range s.Facts {
		for _, part := range conjuncts(f.Term) {
			known[part] = true
		}
	}
	for _, c := range candidates {
		goal := e.sys.B.True
		switch {
		case c.Place == transition.OnState, c.Place == transition.OnStart && q.n == 0:
			goal = p.At(q.n, c.Term)
		case c.Place != transition.OnStart && q.n > 0:
			goal = p.At(q.n-1, c.Term)
		}
		goal = e.sys.B.And(slices.DeleteFunc(slices.Clone(conjuncts(goal)), func(t *logic.Term) bool { return known[t] })...)
		s.Goals = append(s.Goals, logic.Fact{Label: c.Name, Term: goal})
	}
	return s
}

func conjuncts(t *logic.Term) []*logic.Term {
	if t.Op == logic.OpAnd {
		return t.Args
	}
	return []*logic.Term{t}
}

// facts returns the predicates of one place.
func facts(predicates []transition.Predicate, place transition.Place) []logic.Fact {
	var out []logic.Fact
	for _, p := range predicates {
		if p.Place == place {
			out = append(out, logic.Fact{Label: p.Name, Term: p.Term})
		}
	}
	return out
}

// Implied returns the obligations that show that every goal holds in every state in which the lemmas
// do, or ok = false.
func (e *Engine) Implied(ctx context.Context, lemmas, goals []transition.Predicate, effort Effort) (obligations []transition.Obligation, ok bool, err error) {
	defer logic.Recover(&err)
	p := e.path(pathKey{false, -1, 0})
	s := logic.Sequent{Facts: p.Facts(0, e.sys.Always, facts(lemmas, transition.OnState)), Goals: p.Facts(0, facts(goals, transition.OnState))}
	v, err := prover{pool: e.pool, b: e.sys.B, effort: effort}.decide(ctx, s)
	if err != nil || slices.Contains(v.holds, false) {
		return nil, false, err
	}
	for _, proof := range v.proofs {
		obligations = append(obligations, transition.Obligation{Name: "consequence", Sequent: proof})
	}
	return obligations, true, nil
}
