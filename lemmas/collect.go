package lemmas

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/blprove/blprove/internal/claims"
	"github.com/blprove/blprove/internal/portfolio"
	"github.com/blprove/blprove/smt"
)

// A collector turns the outcomes of a portfolio into the results of claims, with their members.
type collector struct {
	// ctx ends with the caller's, or at a failure.
	ctx, caller context.Context
	stop        context.CancelCauseFunc
	opts        Options
	portfolio   *portfolio.Portfolio
	// results computes the result of each node once.
	results map[*claims.Node]func() *Result

	mu       sync.Mutex
	shown    claims.Selection
	finished map[*claims.Node]*Result
	failure  error
	closed   bool
}

// decide returns the results of the chosen claims. If there is no pool, failed says why.
func (p *Project) decide(ctx context.Context, pool *smt.Pool, failed error, chosen claims.Selection, opts Options) ([]*Result, error) {
	graph := p.loaded.Claims
	c := &collector{caller: ctx, opts: opts, results: map[*claims.Node]func() *Result{}, shown: maps.Clone(chosen), finished: map[*claims.Node]*Result{}}
	c.ctx, c.stop = context.WithCancelCause(ctx)
	defer c.stop(nil)
	c.portfolio = portfolio.New(c.ctx, pool, graph, graph.In(chosen), portfolio.Options{
		Sizes: opts.sizes, Depth: cmp.Or(opts.Depth, DefaultDepth), Patient: opts.Depth > 0, Brief: opts.brief, Cursory: opts.cursory,
		NoHints: opts.NoHints, NoInference: opts.NoInference, SearchOnly: opts.SearchOnly, Plain: opts.NoReductions,
		Jobs: solvers(opts.Jobs), Log: opts.Log, Advise: opts.advise, Recalled: opts.recalled,
	})
	for _, n := range graph {
		c.results[n] = sync.OnceValue(func() *Result { return c.whole(n) })
	}
	if failed == nil {
		c.await(graph.In(chosen))
	} else if ctx.Err() == nil {
		c.failure = failed
	}
	return c.close(graph)
}

// await waits for the nodes, but not for long once the run is stopped.
func (c *collector) await(nodes []*claims.Node) {
	const grace = time.Second
	done := make(chan struct{})
	go func() {
		defer close(done)
		c.all(nodes)
	}()
	select {
	case <-done:
	case <-c.ctx.Done():
		select {
		case <-done:
		case <-time.After(grace):
		}
	}
}

// close returns the results in source order. What is not finished is unknown.
func (c *collector) close(graph claims.Graph) ([]*Result, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.closed = true
	results := []*Result{}
	for _, n := range graph.In(c.shown) {
		result := c.finished[n]
		if result == nil {
			result = &Result{Claim: describe(n), Verdict: Unknown, Scope: AnySize, Reason: portfolio.Interruption(c.ctx)}
			if c.failure != nil {
				result.Reason = "the run failed"
			} else {
				c.announce(result)
			}
		}
		results = append(results, result)
	}
	return results, c.failure
}

func (c *collector) announce(result *Result) {
	if c.opts.OnResult != nil {
		c.opts.OnResult(result)
	}
}

// all computes results in parallel.
func (c *collector) all(nodes []*claims.Node) []*Result {
	results := make([]*Result, len(nodes))
	var group sync.WaitGroup
	for i, n := range nodes {
		group.Go(func() { results[i] = c.results[n]() })
	}
	group.Wait()
	return results
}

// whole returns the result of a node with its members.
func (c *collector) whole(n *claims.Node) *Result {
	var result *Result
	var group sync.WaitGroup
	if n.Machine != nil {
		group.Go(func() { result = c.own(n) })
	}
	members := c.all(n.Members())
	group.Wait()
	if len(members) > 0 {
		c.expose(n.Includes)
		if result != nil {
			members = slices.Insert(members, 0, result)
		}
		result = combine(describe(n), members)
	}
	c.finish(n, result)
	return result
}

// own returns the result of a node's own property.
func (c *collector) own(n *claims.Node) *Result {
	out, err := c.portfolio.Decide(n)
	switch {
	case err == nil:
	case errors.Is(err, c.caller.Err()):
		// Contexts end one by one, so shared work may stop before the claim that waits for it knows why.
		out = &portfolio.Outcome{Verdict: claims.Unknown, Reason: portfolio.Interruption(c.caller)}
	default:
		c.fail(err)
		out = &portfolio.Outcome{Verdict: claims.Unknown, Reason: err.Error()}
	}
	c.expose(out.Spoilers)
	return resultOf(n, c.opts.sizes(n.Machine), out)
}

func (c *collector) finish(n *claims.Node, result *Result) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed || c.failure != nil && result.Verdict == Unknown {
		return
	}
	c.finished[n] = result
	if c.shown[n] {
		c.announce(result)
	}
}

// expose shows claims that were not selected, if they are why a selected one is not proved.
func (c *collector) expose(nodes []*claims.Node) {
	results := c.all(nodes)
	c.mu.Lock()
	defer c.mu.Unlock()
	for i, n := range nodes {
		if c.shown[n] || c.closed || results[i].Verdict == Proved {
			continue
		}
		c.shown[n] = true
		if c.finished[n] != nil {
			c.announce(c.finished[n])
		}
	}
}

func (c *collector) fail(err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.failure == nil {
		c.failure = err
		c.stop(err)
	}
}
