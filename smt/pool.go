// Package smt speaks SMT-LIB 2 to solvers that run as child processes. It knows nothing of machines.
//
// Anything but a clean answer is an error: a solver's answer after one of its errors is discarded.
package smt

import (
	"context"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/blprove/blprove/internal/cache"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/meter"
)

// A Pool runs a bounded number of solver processes, and reuses them. It is safe for concurrent use.
type Pool struct {
	argv    []string
	version string
	family  family
	slots   *semaphore.Weighted
	// known is set if the solver was given by name, and not as a command line.
	known bool
	store *cache.Store
	key   cache.Key

	mu     sync.Mutex
	idle   []*process
	live   map[*process]bool
	closed bool
}

// NewPool starts a solver: "z3", "cvc5", or a command line that speaks SMT-LIB on its standard streams.
// At most jobs of them work at once. The caller must Close the pool.
func NewPool(ctx context.Context, solver string, jobs int) (*Pool, error) {
	argv, known, err := commandLine(solver)
	if err != nil {
		return nil, err
	}
	p := &Pool{argv: argv, known: known, slots: semaphore.NewWeighted(int64(max(jobs, 1))), live: map[*process]bool{}}
	if err := p.greet(ctx); err != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}

// greet learns the solver's version, and makes sure that it does not call an empty problem unsat.
func (p *Pool) greet(ctx context.Context) error {
	proc, err := p.take()
	if err != nil {
		return err
	}
	infos := 0
	replies, err := proc.exchange(ctx, "(set-logic ALL)\n(get-info :name)\n(get-info :version)\n(check-sat)\n", func(e sexpr) bool {
		infos++
		return infos > 2 || e.atom != "unsupported" && !strings.HasPrefix(e.head(), ":")
	})
	if err != nil {
		return err
	}
	if answer := replies[len(replies)-1]; answer.atom != "sat" && answer.atom != "unknown" {
		return failure("the solver %s answers %s to an empty problem", proc.name, answer.brief())
	}
	info := map[string]string{":name": proc.name}
	for _, e := range replies {
		if len(e.list) == 2 {
			info[e.head()] = e.list[1].atom
		}
	}
	p.version = strings.TrimSpace(strings.ToLower(info[":name"]) + " " + info[":version"])
	p.family = familyOf(p.version)
	p.clear(proc)
	p.give(proc, true)
	return nil
}

// Version is the solver's name and version, as in "z3 4.8.12".
func (p *Pool) Version() string { return p.version }

// take prefers the process that has had longest to clear itself.
func (p *Pool) take() (*process, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		return nil, context.Canceled
	}
	if len(p.idle) > 0 {
		proc := p.idle[0]
		p.idle = slices.Delete(p.idle, 0, 1)
		return proc, nil
	}
	proc, err := start(p.argv)
	if err == nil {
		p.live[proc] = true
	}
	return proc, err
}

func (p *Pool) give(proc *process, healthy bool) {
	if !healthy {
		proc.kill()
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if healthy {
		p.idle = append(p.idle, proc)
	} else {
		delete(p.live, proc)
	}
}

// Close ends every solver, also those that are at work.
func (p *Pool) Close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed = true
	for proc := range p.live {
		proc.kill()
	}
}

// Options shape one dialogue.
type Options struct {
	// Limit, if positive, stops the solver that long after it became free. Its answer is then Unknown.
	Limit time.Duration
	// Work, if positive, bounds each check. Once one has used it up, it and all later ones are Unknown. A
	// solver other than Z3 and cvc5 gets a time limit in its place.
	Work Work
	// Strategy is for the quantifiers.
	Strategy Strategy
	// Fresh has no effect: every dialogue gets a solver that has forgotten the earlier ones.
	Fresh bool
}

// With waits for a free solver, and calls use with it, empty of assertions.
func (p *Pool) With(ctx context.Context, b *logic.Builder, opts Options, use func(*Solver) error) (err error) {
	if err := p.slots.Acquire(ctx, 1); err != nil {
		return err
	}
	defer p.slots.Release(1)
	defer meter.Start(ctx)()
	s := &Solver{pool: p, b: b, printer: newPrinter(), opts: opts, ctx: ctx, limited: ctx, transcript: transcript{key: p.key}}
	if options := p.family.options(opts.Strategy); options != "" {
		s.transcript.key = p.key.With(options)
	}
	s.counted = opts.Work > 0 && p.family != otherFamily
	if opts.Limit == 0 && !s.counted {
		opts.Limit = opts.Work.duration()
	}
	if opts.Limit > 0 {
		var cancel context.CancelFunc
		s.limited, cancel = context.WithTimeout(ctx, opts.Limit)
		defer cancel()
	}
	defer s.release()
	defer logic.Recover(&err)
	if err := use(s); err != nil {
		return err
	}
	return s.charge()
}
