package lemmas

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/decide"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/smt"
)

// A run decides claims, each once, as they are asked for.
type run struct {
	ctx     context.Context
	stop    context.CancelCauseFunc
	opts    Options
	provers map[*asm.Machine]*decide.Prover
	// own computes the result of a node's own property, and whole that of the node with its members.
	// start is own for a claim whose verdict may not be needed.
	start, own, whole map[*node]func() *Result
	early             map[*node]*promptness

	mu       sync.Mutex
	shown    map[*node]bool
	finished map[*node]*Result
	failure  error
	closed   bool
}

func (p *Project) decide(ctx context.Context, pool *smt.Pool, failed error, chosen map[*node]bool, opts Options) ([]*Result, error) {
	_, patient := ctx.Deadline()
	r := &run{
		opts: opts, provers: map[*asm.Machine]*decide.Prover{},
		start: map[*node]func() *Result{}, own: map[*node]func() *Result{}, whole: map[*node]func() *Result{},
		shown: maps.Clone(chosen), finished: map[*node]*Result{}, early: map[*node]*promptness{},
	}
	r.ctx, r.stop = context.WithCancelCause(ctx)
	defer r.stop(nil)
	seats := decide.NewSeats(solvers(opts.Jobs))
	for _, m := range p.machines {
		r.provers[m] = decide.New(r.ctx, pool, m, decide.Options{
			Sizes: opts.sizes(m), Depth: cmp.Or(opts.Depth, DefaultDepth), Patient: patient || opts.Depth > 0,
			NoHints: opts.NoHints, NoInference: opts.NoInference, SearchOnly: opts.SearchOnly, Plain: opts.NoReductions, Seats: seats,
		})
	}
	var roots []*node
	for _, n := range p.nodes {
		r.early[n] = newPromptness()
		r.start[n] = sync.OnceValue(func() *Result { return r.decideOwn(n) })
		r.own[n] = func() *Result {
			r.early[n].need()
			return r.start[n]()
		}
		if r.whole[n] = sync.OnceValue(func() *Result { return r.decideWhole(n) }); chosen[n] {
			roots = append(roots, n)
		}
	}
	if failed == nil {
		r.await(roots)
	} else if ctx.Err() == nil {
		r.failure = failed
	}
	return r.close(p.nodes)
}

// await waits for the nodes, but not for long once the run is stopped.
func (r *run) await(nodes []*node) {
	const grace = 500 * time.Millisecond
	done := make(chan struct{})
	go func() {
		defer close(done)
		r.all(nodes, r.whole)
	}()
	select {
	case <-done:
	case <-r.ctx.Done():
		select {
		case <-done:
		case <-time.After(grace):
		}
	}
}

// close returns the results in source order. What is not finished is unknown.
func (r *run) close(nodes []*node) ([]*Result, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.closed = true
	results := []*Result{}
	for _, n := range nodes {
		if !r.shown[n] {
			continue
		}
		result := r.finished[n]
		if result == nil {
			result = &Result{Claim: n.describe(), Verdict: Unknown, Scope: AnySize, Reason: decide.Interruption(r.ctx)}
			if r.failure != nil {
				result.Reason = "the run failed"
			} else if r.opts.OnResult != nil {
				r.opts.OnResult(result)
			}
		}
		results = append(results, result)
	}
	return results, r.failure
}

// all computes results in parallel.
func (r *run) all(nodes []*node, compute map[*node]func() *Result) []*Result {
	results := make([]*Result, len(nodes))
	var group sync.WaitGroup
	for i, n := range nodes {
		group.Go(func() { results[i] = compute[n]() })
	}
	group.Wait()
	return results
}

func (r *run) decideWhole(n *node) *Result {
	var own *Result
	var group sync.WaitGroup
	if n.machine != nil {
		group.Go(func() { own = r.own[n]() })
	}
	members := r.all(n.members(), r.whole)
	group.Wait()
	result := own
	if len(members) > 0 {
		r.expose(n.includes, members[len(n.parts):])
		if own != nil {
			members = slices.Insert(members, 0, own)
		}
		result = combine(n.describe(), members)
	}
	r.finish(n, result)
	return result
}

func (r *run) finish(n *node, result *Result) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.closed || r.failure != nil && result.Verdict == Unknown {
		return
	}
	if r.finished[n] = result; r.shown[n] && r.opts.OnResult != nil {
		r.opts.OnResult(result)
	}
}

// expose shows claims that were not selected, if they are why a selected one is not proved.
func (r *run) expose(nodes []*node, results []*Result) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for i, n := range nodes {
		if r.shown[n] || r.closed || results[i].Verdict == Proved {
			continue
		}
		if r.shown[n] = true; r.finished[n] != nil && r.opts.OnResult != nil {
			r.opts.OnResult(r.finished[n])
		}
	}
}

func (r *run) decideOwn(n *node) *Result {
	defer r.early[n].tell()
	var support []*node
	for i := 0; i < len(n.uses) && !r.opts.SearchOnly; i++ {
		support = append(support, n.uses[i].leaves(n.machine)...)
	}
	// A used claim that is in a long search must not hold up the search for this one's counterexample.
	for _, s := range support {
		go r.start[s]()
	}
	prompt := slices.DeleteFunc(slices.Clone(support), func(s *node) bool { return r.early[s].wait() })
	ctx, spent := meter.With(r.ctx)
	result, used := r.attempt(ctx, n, prompt)
	undecided := func() bool { return result.Verdict == Bounded || result.Verdict == Unknown }
	if undecided() {
		r.early[n].stall(ctx)
	}
	if undecided() && len(prompt) < len(support) && len(proved(r.all(support, r.own))) > used {
		result, _ = r.attempt(ctx, n, support)
	}
	for i := 0; i < len(support) && undecided() && r.ctx.Err() == nil; i++ {
		if s := r.own[support[i]](); s.Verdict != Proved {
			result.Reason += fmt.Sprintf("; it could not use %s, which is %s", s.ID, s.Verdict)
		}
	}
	if result.Seconds = seconds(spent.Total()); result.outcome.Inductive {
		r.requireFaultless(n, result)
	}
	return result
}

func proved(results []*Result) []*Result {
	return slices.DeleteFunc(results, func(r *Result) bool { return r.Verdict != Proved })
}

// attempt decides n's property with those of the supporting claims that are proved, and counts them.
func (r *run) attempt(ctx context.Context, n *node, support []*node) (result *Result, used int) {
	var given []*decide.Given
	var rests []proof
	for i, s := range r.all(support, r.own) {
		if s.Verdict == Proved {
			given, rests = append(given, &decide.Given{Claim: support[i].claim, Outcome: s.outcome}), append(rests, s.proofs...)
		}
	}
	out, err := r.provers[n.machine].Decide(ctx, n.claim, given, func() { r.early[n].stall(ctx) })
	if err != nil {
		r.fail(err)
	}
	if result = resultOf(n, r.opts.sizes(n.machine), out); out.Inductive {
		result.proofs = append(result.proofs, rests...)
	}
	return result, len(given)
}

// A promptness tells whether a claim is decided at once, or stalls in a long search. A claim that is
// only used by others does not start on that search until one of them needs its verdict.
type promptness struct {
	known, needed chan struct{}
	tell, need    func()
	stalled       atomic.Bool
}

func newPromptness() *promptness {
	p := &promptness{known: make(chan struct{}), needed: make(chan struct{})}
	p.tell, p.need = sync.OnceFunc(func() { close(p.known) }), sync.OnceFunc(func() { close(p.needed) })
	return p
}

func (p *promptness) stall(ctx context.Context) {
	p.stalled.Store(true)
	p.tell()
	select {
	case <-p.needed:
	case <-ctx.Done():
	}
}

func (p *promptness) wait() (stalled bool) {
	<-p.known
	return p.stalled.Load()
}

// requireFaultless withdraws a proof unless no move has a fault: a fault ends a run, and what would
// have followed was not looked at.
func (r *run) requireFaultless(n *node, result *Result) {
	checks := r.all(n.faults, r.whole)
	r.expose(n.faults, checks)
	for _, check := range checks {
		result.proofs = append(result.proofs, check.proofs...)
	}
	if i := slices.IndexFunc(checks, func(c *Result) bool { return c.Verdict != Proved && c.Verdict != Vacuous }); i >= 0 {
		result.Reason = fmt.Sprintf("it is %s only up to the first faulty move, and %s is %s", result.Verdict, checks[i].ID, checks[i].Verdict)
		result.Verdict, result.proofs = Unknown, nil
	}
}

func (r *run) fail(err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.failure == nil {
		r.failure = err
		r.stop(err)
	}
}
