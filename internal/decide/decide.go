// Package decide runs the engines on the claims of one machine.
//
// Proofs are sought for all sizes at once, and counterexamples at small fixed sizes. The interpreter
// replays every run before it counts as evidence.
package decide

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/blprove/blprove/bmc"
	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// A Verdict is the outcome of one claim.
type Verdict string

// The verdicts.
const (
	Proved      Verdict = "proved"
	Refuted     Verdict = "refuted"
	Vacuous     Verdict = "vacuous"
	Bounded     Verdict = "bounded"
	Unknown     Verdict = "unknown"
	Unsupported Verdict = "unsupported"
)

// ErrInternal is the cause of errors about two parts of blprove that disagree.
var ErrInternal = errors.New("internal check failed")

// Options steer the engines.
type Options struct {
	// Sizes fixes some universes; the others are of any size.
	Sizes asm.Sizes
	// Depth bounds a search, in moves. Unless Patient is set, a search may also stop when it gets slow.
	Depth   int
	Patient bool
	// NoHints ignores the machine's hints, and SearchOnly leaves out every proof.
	NoHints, SearchOnly bool
	// NoInference looks for no helper invariants.
	NoInference bool
	// Plain switches the reductions off.
	Plain bool
	// Seats is shared by the provers of one pool.
	Seats *Seats
}

// An Outcome is a verdict with its evidence.
type Outcome struct {
	Verdict Verdict
	Method  string
	Reason  string
	// For Bounded, there is no counterexample of Depth moves at the sizes tried, of which Searched are the largest.
	Depth    int
	Searched asm.Sizes

	// Trace refutes the claim, and Witness reaches its premise. Lead shows why a proof failed.
	Trace, Witness, Lead *sim.Execution
	// Subject says for which values a lasso breaks the claim.
	Subject string

	Obligations []transition.Obligation
	// Assumptions and Helpers name what the verdict rests on. Dropped names hints that could not be proved.
	Assumptions, Helpers, Dropped []string
	// Inferred holds the helper invariants that were found for the proof, as formulas.
	Inferred []string
	// Inductive is set if the verdict speaks of all runs, and so holds only if no move has a fault.
	Inductive bool
}

// A Prover decides the claims of one machine, and shares work between them. It is safe for concurrent use.
type Prover struct {
	ctx  context.Context
	pool *smt.Pool
	m    *asm.Machine
	opts Options

	instances memo[instanceKey, *instance]
	levels    memo[int, *knowledge]
	sanity    memo[bool, *answer]
	bare      memo[struct{}, *asm.Machine]
	views     memo[struct{}, map[*asm.Claim][]*view]
	checks    memo[*asm.Claim, *Outcome]
	corpus    corpus
	inference inference
}

// New returns a prover that works until ctx ends.
func New(ctx context.Context, pool *smt.Pool, m *asm.Machine, opts Options) *Prover {
	return &Prover{ctx: ctx, pool: pool, m: m, opts: opts}
}

// Decide decides the property of a claim. Given are claims of the same machine that are proved. It calls
// stalled, perhaps more than once, if the first attempt at a proof fails and a long search may follow.
// It returns an error only if the solver or an internal check fails.
func (p *Prover) Decide(ctx context.Context, c *asm.Claim, given []*Given, stalled func()) (*Outcome, error) {
	out, err := (&task{Prover: p, ctx: ctx, claim: c, given: given, stalled: stalled}).decide()
	switch {
	case err == nil:
	case errors.Is(err, logic.ErrTooLarge):
		out, err = &Outcome{Verdict: Unsupported, Reason: fmt.Sprintf("%s: %v", c.Pos, err)}, nil
	case ctx.Err() != nil:
		out, err = &Outcome{Verdict: Unknown, Reason: Interruption(ctx)}, nil
	default:
		return &Outcome{Verdict: Unknown, Reason: err.Error()}, err
	}
	if out.Inductive {
		out.Assumptions = append(p.standing(), out.Assumptions...)
	}
	// Here the assumptions are written among the properties, and their author may think that they are checked.
	if p.m.FaultsEndRuns && out.Verdict == Proved && out.Reason == "" && len(out.Assumptions) > 0 {
		out.Reason = "it holds of the runs that meet: " + strings.Join(out.Assumptions, "; ")
	}
	return out, nil
}

// Interruption says why ctx ended.
func Interruption(ctx context.Context) string {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return "time ran out"
	}
	return "interrupted"
}

// A Given is a claim that is proved.
type Given struct {
	Claim   *asm.Claim
	Outcome *Outcome
}

func (t *task) decide() (*Outcome, error) {
	switch u, unsupported := t.claim.Property.(*asm.Unsupported); {
	case unsupported:
		return &Outcome{Verdict: Unsupported, Reason: u.Reason}, nil
	case !t.m.FaultsEndRuns || t.opts.SearchOnly:
		return t.solve()
	}
	switch t.claim.Property.(type) {
	case asm.Builtin:
		return t.check(t.claim)
	case *asm.Safety, *asm.Temporal:
		return t.contest()
	}
	return t.solve()
}

// solve decides the claim with the solver.
func (t *task) solve() (out *Outcome, err error) {
	defer logic.Recover(&err)
	switch prop := t.claim.Property.(type) {
	case *asm.Safety:
		if t.m.FaultsEndRuns {
			return t.observed(prop)
		}
		return t.safety(prop)
	case *asm.Temporal:
		return t.temporal(prop)
	case *asm.Reachability:
		return t.reachability(prop)
	case *asm.LeadsTo:
		return t.leadsTo(prop)
	case *asm.Refinement:
		return t.refinement(prop)
	case asm.Builtin:
		if prop == asm.NoTimelock {
			return t.timelock()
		}
		return t.faultless(prop)
	}
	return nil, fmt.Errorf("%w: %s has no property", ErrInternal, t.claim.ID)
}

// standing names the assumptions and deadlines that shape every run.
func (p *Prover) standing() []string {
	var names []string
	for _, a := range p.m.Assumptions {
		names = append(names, a.Name)
	}
	for _, d := range p.m.Deadlines {
		names = append(names, d.Name)
	}
	return slices.Compact(names)
}

// A task is the work on one claim.
type task struct {
	*Prover
	ctx     context.Context
	claim   *asm.Claim
	given   []*Given
	stalled func()
}

// An instance is an encoding with its engine.
type instance struct {
	*encode.Encoding
	*bmc.Engine
	ctx   context.Context
	m     *asm.Machine
	sizes asm.Sizes
	// simulations holds the encodings of refinements, each of which can be made only once.
	simulations memo[*asm.Refinement, []transition.Predicate]
}

type instanceKey struct {
	m     *asm.Machine
	sizes string
}

func (p *Prover) instance(ctx context.Context, m *asm.Machine, sizes asm.Sizes) (*instance, error) {
	return p.instances.get(instanceKey{m, m.Describe(sizes)}, func() (*instance, error) {
		defer meter.Start(ctx)()
		e, err := encode.New(p.ctx, m, sizes)
		if err != nil {
			return nil, err
		}
		return &instance{Encoding: e, Engine: bmc.New(p.pool, e.System()), ctx: p.ctx, m: m, sizes: sizes}, nil
	})
}

// general is the instance that proofs are about.
func (p *Prover) general(ctx context.Context) (*instance, error) {
	return p.instance(ctx, p.m, p.opts.Sizes)
}

// smallSizes lists the sizes at which runs are sought.
func (p *Prover) smallSizes() []asm.Sizes {
	const largest = 3
	var all []asm.Sizes
	for n := 1; n <= largest; n++ {
		all = append(all, p.m.Fill(p.opts.Sizes, n))
	}
	return slices.CompactFunc(all, func(a, b asm.Sizes) bool { return p.m.Describe(a) == p.m.Describe(b) })
}

// A memo computes each value once. Its zero value is ready, and it is safe for concurrent use.
type memo[K comparable, V any] struct {
	mu      sync.Mutex
	entries map[K]func() (V, error)
}

func (m *memo[K, V]) get(key K, compute func() (V, error)) (V, error) {
	m.mu.Lock()
	if m.entries == nil {
		m.entries = map[K]func() (V, error){}
	}
	if m.entries[key] == nil {
		m.entries[key] = sync.OnceValues(func() (v V, err error) {
			defer logic.Recover(&err)
			return compute()
		})
	}
	entry := m.entries[key]
	m.mu.Unlock()
	return entry()
}
