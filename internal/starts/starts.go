// Package starts finds initial states where random draws do not: orders, quorum systems, rings. It also tells at
// which sizes there are any.
//
// The assumptions of a machine fall into groups that share no function. Each group is solved on its own, without the
// rules, once for each size of the few universes that it mentions. A start is one solution of each group.
package starts

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/lazy"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/smt"
)

// A Finder keeps the solutions for one machine. It is safe for concurrent use.
type Finder struct {
	m       *asm.Machine
	groups  []*group
	batches *lazy.Map[batchKey, *batch]
}

// NewFinder returns a finder that can be used until ctx ends.
func NewFinder(ctx context.Context, pool *smt.Pool, m *asm.Machine) *Finder {
	solve := func(ctx context.Context, key batchKey) (*batch, error) { return key.solve(ctx, pool) }
	return &Finder{m: m, groups: groupsOf(m), batches: lazy.New(ctx, solve)}
}

// A Source serves one user of a finder. Its answers, and the work that it counts, do not depend on other users.
type Source struct {
	finder *Finder
	// Spent is the work of all that it has used, whoever asked for it first.
	Spent smt.Work
	used  map[batchKey]*batch
	// served counts the starts that were taken of each group at some sizes.
	served map[batchKey]int
	varied bool
}

// NewSource returns a source, which is not safe for concurrent use.
func (f *Finder) NewSource() *Source {
	return &Source{finder: f, used: map[batchKey]*batch{}, served: map[batchKey]int{}}
}

func (s *Source) batch(ctx context.Context, key batchKey) (*batch, error) {
	if b := s.used[key]; b != nil {
		return b, nil
	}
	b, err := s.finder.batches.Get(ctx, key)
	if err != nil {
		return nil, err
	}
	s.used[key] = b
	s.Spent += b.work
	return b, nil
}

// An Obstacle is some assumptions that cannot be met together at some sizes.
type Obstacle struct {
	Assumptions []string
	// Universes are the open ones whose sizes matter for them.
	Universes []*asm.Universe
}

func (o *Obstacle) String() string { return strings.Join(o.Assumptions, ", ") }

// Obstacle returns what rules out every initial state at some sizes, or nil if nothing is known to.
func (s *Source) Obstacle(ctx context.Context, sizes asm.Sizes) (*Obstacle, error) {
	for _, g := range s.finder.groups {
		b, err := s.batch(ctx, g.key(sizes, trial))
		if err != nil {
			return nil, err
		}
		if b.impossible {
			return g.obstacle(), nil
		}
	}
	return nil, nil
}

// Knows reports whether the source has been asked about all that matters of some sizes, so that they cost little more.
func (s *Source) Knows(sizes asm.Sizes) bool {
	return !slices.ContainsFunc(s.finder.groups, func(g *group) bool { return s.used[g.key(sizes, trial)] == nil })
}

// Vary makes each start a pick among all solutions, which is dear unless there are few starts.
func (s *Source) Vary() { s.varied = true }

// Start implements sim.Starts. The more often some sizes are asked for, the more solutions it picks among.
func (s *Source) Start(ctx context.Context, sizes asm.Sizes, r *rand.Rand) ([]asm.Assignment, error) {
	const usesOfEach, mostBatches = 16, 32
	var start []asm.Assignment
	for _, g := range s.finder.groups {
		key := g.key(sizes, trial)
		batches := min(1+s.served[key]/(usesOfEach*batchSize), mostBatches)
		if s.varied {
			batches = mostBatches
		}
		b, err := s.batch(ctx, g.key(sizes, trial+1+r.IntN(batches)))
		if err != nil {
			return nil, err
		}
		if b.impossible {
			return nil, fmt.Errorf("%w: none meets %s", sim.ErrNoStart, g.obstacle())
		}
		if b.solutions == nil {
			return nil, fmt.Errorf("%w: %s", sim.ErrNoStart, b.gaveUp)
		}
		s.served[key]++
		start = append(start, b.solutions[r.IntN(len(b.solutions))]...)
	}
	return start, nil
}
