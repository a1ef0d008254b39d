// Package portfolio decides claims: it says which engines work on each, when, and with what budget. It is the
// only scheduler, and it is not trusted: every verdict that it hands on is a theorem of the kernel.
//
// The same input gets the same outcomes, whatever the load and the number of solvers, for three reasons.
//   - Budgets count work (budgets.go). Only the deadline of the context reads the clock.
//   - Engines run side by side, but their findings are ranked by round and lane, and the first in that order wins,
//     not the first to arrive (race.go).
//   - What one claim takes from another, a lemma or the memory of inference, it takes at a fixed rank (sharing.go).
//
// So the order in which steps get a processor is free to serve speed alone (queue.go). Work on a claim stops as
// soon as no verdict needs it (package lazy).
package portfolio

import (
	"context"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/claims"
	"github.com/blprove/blprove/internal/engine"
	"github.com/blprove/blprove/internal/lazy"
	"github.com/blprove/blprove/smt"
)

// Options steer a portfolio.
type Options struct {
	// Sizes returns the sizes that are fixed in a machine.
	Sizes func(*asm.Machine) asm.Sizes
	// Depth bounds a search, in moves. Unless Patient is set, a search may also stop when it gets slow.
	Depth   int
	Patient bool
	// NoHints ignores the hints, NoInference looks for no helper invariants, and SearchOnly leaves out every proof.
	NoHints, NoInference, SearchOnly bool
	// Brief gives each claim only its first rounds, whatever time is left.
	Brief bool
	// Cursory gives it fewer still, for a caller with another way to go on.
	Cursory bool
	// Plain switches the reductions off.
	Plain bool
	// Advise says of each wanted safety claim that stays open why it does.
	Advise bool
	// Recalled holds, for some machines, formulas that earlier runs have found. They need not be true.
	Recalled map[*asm.Machine][]asm.Term
	// Jobs is the number of long steps that run at once.
	Jobs int
	// Log gets a line for each step of an engine. It may be nil.
	Log *slog.Logger
}

// A Portfolio decides the claims of a graph, and shares work between them. It is safe for concurrent use.
type Portfolio struct {
	ctx    context.Context
	opts   Options
	rounds rounds
	queue  *queue

	workspaces map[*asm.Machine]*engine.Workspace
	states     map[*claims.Node]*state

	settlements *lazy.Map[*claims.Node, *settlement]
	outcomes    *lazy.Map[*claims.Node, *Outcome]
	sanity      *lazy.Map[machineFact, *engine.Finding]
	// startChecks starts the required checks, with the first claim.
	startChecks func()
	// cutoff ends when the engines have to make way for advice. Advisees counts the open claims that would get some.
	cutoff   context.Context
	advisees atomic.Int64
}

// New returns a portfolio that works until ctx ends. If that has a deadline, budgets grow until then. Wanted
// lists the claims that will be asked for; others are worked on only as far as those need them.
func New(ctx context.Context, pool *smt.Pool, graph claims.Graph, wanted []*claims.Node, opts Options) *Portfolio {
	if opts.Log == nil {
		opts.Log = slog.New(slog.DiscardHandler)
	}
	_, endless := ctx.Deadline()
	wanted = claims.Leaves(wanted...)
	var checks []*claims.Node
	if !opts.SearchOnly && !opts.NoInference {
		checks = requiredChecks(wanted)
	}
	p := &Portfolio{
		ctx: ctx, opts: opts, rounds: roundsFor(opts.Patient, endless), queue: newQueue(opts.Jobs),
		workspaces: map[*asm.Machine]*engine.Workspace{}, states: statesOf(graph, slices.Concat(wanted, checks)),
	}
	if opts.Brief {
		p.rounds = briefRounds
	}
	if opts.Cursory {
		p.rounds = cursoryRounds
	}
	for _, n := range graph {
		if n.Machine != nil && p.workspaces[n.Machine] == nil {
			p.workspaces[n.Machine] = engine.NewWorkspace(ctx, pool, n.Machine, engine.Options{
				Sizes: opts.Sizes(n.Machine), Depth: opts.Depth, NoHints: opts.NoHints, Plain: opts.Plain, Budget: budget,
				Recalled: opts.Recalled[n.Machine],
			})
		}
	}
	p.scheduleCutoff()
	p.settlements, p.outcomes, p.sanity = lazy.New(ctx, p.settle), lazy.New(ctx, p.decide), lazy.New(ctx, p.sane)
	p.startChecks = sync.OnceFunc(func() {
		for _, check := range checks {
			p.settlements.Need(ctx, check) // never released: the claims after it wait for what its inference learns
		}
	})
	return p
}

// requiredChecks lists the checks for faults that a proof of some claim will need. They share inference with the claims.
func requiredChecks(wanted []*claims.Node) []*claims.Node {
	var checks []*claims.Node
	for _, n := range wanted {
		if !n.Machine.FaultsEndRuns && goalsOf(n) != nil {
			checks = append(checks, n.Faults...)
		}
	}
	return checks
}

// Decide returns the outcome of the property of a node, without its members. If the portfolio's context ends
// first, that is the best that is known. There is an error only if the solver or an internal check fails.
func (p *Portfolio) Decide(n *claims.Node) (*Outcome, error) {
	p.startChecks()
	return p.outcomes.Get(context.WithoutCancel(p.ctx), n)
}
