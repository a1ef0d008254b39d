package engine

import (
	"context"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/blprove/blprove/bmc"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/lazy"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/starts"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// Options steer the engines of one machine.
type Options struct {
	// Sizes fixes some universes; the others are of any size.
	Sizes asm.Sizes
	// Depth bounds a search, in moves.
	Depth int
	// NoHints ignores the machine's hints, and Plain switches the reductions off.
	NoHints, Plain bool
	// Recalled holds formulas that earlier runs have found. They need not be true.
	Recalled []asm.Term
	// Budget returns the budget of a round.
	Budget func(round int) Budget
}

// A Workspace is what the engines of one machine share. It is safe for concurrent use.
type Workspace struct {
	// Theory is what proofs are about.
	*kernel.Theory

	ctx  context.Context
	pool *smt.Pool
	m    *asm.Machine
	opts Options

	levels *lazy.Map[stage, *Knowledge]
	timed  *lazy.Map[int, *Knowledge]
	corpus corpus
	starts *starts.Finder

	recalled []kernel.Fact
	base     *lazy.Map[struct{}, *Knowledge]

	// zoneBytes is the memory of all zones.
	zoneBytes atomic.Int64

	mu        sync.Mutex
	instances map[instanceKey]*instance
}

// NewWorkspace returns a workspace that can be used until ctx ends.
func NewWorkspace(ctx context.Context, pool *smt.Pool, m *asm.Machine, opts Options) *Workspace {
	w := &Workspace{Theory: kernel.NewTheory(ctx, m, opts.Sizes), ctx: ctx, pool: pool, m: m, opts: opts, instances: map[instanceKey]*instance{}}
	w.levels = lazy.New(ctx, w.learn)
	w.recalled, w.base = w.guesses(opts.Recalled, w.candidates()), lazy.New(ctx, w.recall)
	w.timed = lazy.New(ctx, w.learnDeadlines)
	w.starts = starts.NewFinder(ctx, pool, m)
	w.corpus.turn = make(chan struct{}, 1)
	return w
}

// An instance is a machine at fixed sizes, with its searches.
type instance struct {
	*kernel.Theory
	engine func() *bmc.Engine
	// ranges are those that a proof for all sizes may use.
	ranges func() transition.Ranges
}

type instanceKey struct {
	m     *asm.Machine
	sizes string
}

// instance stops as the methods of a logic.Builder do.
func (w *Workspace) instance(ctx context.Context, m *asm.Machine, sizes asm.Sizes) *instance {
	in := w.lookUp(m, sizes)
	defer meter.Start(ctx)()
	in.Encoding()
	return in
}

func (w *Workspace) lookUp(m *asm.Machine, sizes asm.Sizes) *instance {
	w.mu.Lock()
	defer w.mu.Unlock()
	key := instanceKey{m, m.Describe(sizes)}
	if w.instances[key] != nil {
		return w.instances[key]
	}
	w.instances[key] = w.newInstance(w.ctx, m, sizes)
	return w.instances[key]
}

func (w *Workspace) newInstance(ctx context.Context, m *asm.Machine, sizes asm.Sizes) *instance {
	in := &instance{Theory: w.Theory}
	if m != w.m || m.Describe(sizes) != m.Describe(w.opts.Sizes) {
		in.Theory = kernel.NewTheory(ctx, m, sizes)
	}
	in.engine = sync.OnceValue(func() *bmc.Engine { return bmc.New(w.pool, in.Encoding().System()) })
	in.ranges = sync.OnceValue(func() transition.Ranges { return in.Encoding().RangesIn(w.Encoding()) })
	return in
}

// breaches returns the predicates that break some facts.
func (in *instance) breaches(facts []kernel.Fact) []transition.Predicate {
	predicates := in.Predicates(facts...)
	for i, p := range predicates {
		predicates[i] = in.Encoding().System().Not(p)
	}
	return predicates
}

// free lists the universes whose sizes a search may choose.
func (w *Workspace) free() []*asm.Universe {
	return slices.DeleteFunc(w.m.Open(), func(u *asm.Universe) bool { return w.opts.Sizes[u] > 0 })
}

// SmallSizes lists the equal sizes at which runs are sought first. There is only one if all are fixed.
func (w *Workspace) SmallSizes() []asm.Sizes {
	const largest = 3
	var all []asm.Sizes
	for n := 1; n <= largest; n++ {
		all = append(all, w.m.Fill(w.opts.Sizes, n))
	}
	return slices.CompactFunc(all, maps.Equal)
}
