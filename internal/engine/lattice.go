package engine

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/starts"
	"github.com/blprove/blprove/smt"
)

// A visitor searches at one frontier, up to a depth.
type visitor func(ctx context.Context, f *Frontier, depth int, work smt.Work) (*Finding, error)

// A lattice walks the vectors of sizes, cheapest first. A visit that reaches its depth earns the next a greater one,
// and one that runs out of work, more work. The rarer it is that a bug needs a vector, the less work it gets.
type lattice struct {
	w      *Workspace
	visit  visitor
	source *starts.Source
	// deep lets it go beyond the depth of the options.
	deep bool
	// sites is in the order of the visits to come.
	sites []*site
	// plural holds the universes of which a run seems to need two elements. It is nil until they are probed.
	plural  map[*asm.Universe]bool
	known   map[string]bool
	visited int
	spent   smt.Work
}

// A site is one vector of sizes.
type site struct {
	Frontier
	// depth and limit are for the next visit. Overhead estimates the cost of encoding one move.
	depth           int
	limit, overhead smt.Work
	spent           smt.Work
	// rarity grows with the product of the sizes.
	rarity float64
	// opened is set once the next larger vectors are among the sites.
	opened bool
}

// unlikely is by how much sizes are put off at which the goal seems plainly out of reach.
const unlikely = 16

func (s *site) priority() float64 {
	const usualDepth = 10
	priority := float64(s.spent+s.limit/2+s.cost()) * s.rarity * max(float64(s.depth)/usualDepth, 1)
	if s.spent > 0 && !s.asked {
		priority *= unlikely
	}
	return priority
}

// cost estimates the work of a visit that the solver does not count.
func (s *site) cost() smt.Work { return s.overhead * smt.Work(4+s.depth) }

func newLattice(w *Workspace, endless bool, visit visitor) *lattice {
	return &lattice{w: w, visit: visit, source: w.starts.NewSource(), deep: endless, known: map[string]bool{}}
}

func (l *lattice) left() bool { return l.plural == nil || len(l.sites) > 0 }

func (l *lattice) work() smt.Work { return l.spent + l.source.Spent }

func (l *lattice) add(sizes asm.Sizes) {
	const firstDepth, firstLimit, largestExtent = 3, 200_000, 3e7
	name := l.w.m.Describe(sizes)
	if l.known[name] {
		return
	}
	l.known[name] = true
	size := extent(l.w.m, sizes)
	if size > largestExtent {
		return
	}
	s := &site{Frontier: Frontier{Sizes: sizes, passing: true}, depth: min(firstDepth, l.w.opts.Depth), limit: firstLimit, overhead: smt.Work(size / 4), rarity: 1}
	for _, u := range l.w.free() {
		n := float64(sizes[u])
		s.rarity *= n * max(n/3, 1)
		if l.plural[u] && n == 1 {
			s.rarity *= unlikely
		}
	}
	if len(l.known) == 1 {
		s.Next = l.w.opts.Depth + 1 // the first frontier sees to the rest
	}
	l.schedule(s)
}

func (l *lattice) schedule(s *site) {
	i, _ := slices.BinarySearchFunc(l.sites, s.priority(), func(other *site, priority float64) int {
		return cmp.Or(cmp.Compare(other.priority(), priority), -1)
	})
	l.sites = slices.Insert(l.sites, i, s)
}

// step works on the first site. If it is interrupted, the next step does the same again.
func (l *lattice) step(ctx context.Context) (*Finding, error) {
	if l.plural == nil {
		return l.begin(ctx)
	}
	s := l.sites[0]
	if !s.opened {
		return nil, l.open(ctx, s)
	}
	before := s.Frontier
	counted, spent := meter.Count(ctx)
	found, err := l.visit(counted, &s.Frontier, s.depth, s.limit)
	if found != nil || err != nil && !Limited(err) {
		s.Frontier = before
		return found, err
	}
	l.visited++
	work := smt.Work(spent.Load()) + s.cost()
	s.spent += work
	l.spent += work
	s.limit = max(s.limit, 2*smt.Work(spent.Load()))
	l.sites = l.sites[1:]
	if err == nil && s.Closed == "" {
		l.resume(s)
	}
	return nil, nil
}

// begin finds the universes with one element of which the goal is plainly out of reach, though the others have two.
// Two values that disagree, say, need two values.
func (l *lattice) begin(ctx context.Context) (*Finding, error) {
	const depth, work = 6, 50_000
	m, free, plural := l.w.m, l.w.free(), map[*asm.Universe]bool{}
	counted, spent := meter.Count(ctx)
	for i := 0; i < len(free) && len(free) > 1; i++ {
		f := &Frontier{Sizes: m.Fill(l.w.opts.Sizes, 2), passing: true}
		f.Sizes[free[i]] = 1
		found, err := l.visit(counted, f, min(depth, l.w.opts.Depth), work)
		if found != nil || err != nil && !Limited(err) {
			return found, err
		}
		if !f.asked {
			plural[free[i]] = true
		}
	}
	if len(plural) == len(free) {
		clear(plural) // something else is to blame
	}
	l.plural = plural
	l.spent += smt.Work(spent.Load())
	least, likely := m.Fill(l.w.opts.Sizes, 1), m.Fill(l.w.opts.Sizes, 1)
	for u := range plural {
		likely[u] = 2
	}
	l.add(least)
	l.add(likely)
	return nil, nil
}

// open adds the next larger vectors. If a site has no initial state, it is dropped, and only those universes grow
// that are to blame.
func (l *lattice) open(ctx context.Context, s *site) error {
	const bookkeeping = 500
	obstacle, err := l.source.Obstacle(ctx, s.Sizes)
	if err != nil {
		return err
	}
	s.opened, l.sites = true, l.sites[1:]
	l.spent += bookkeeping
	if obstacle == nil {
		l.resume(s)
	}
	for _, u := range l.w.free() {
		if s.Sizes[u] < asm.MaxSize && (obstacle == nil || slices.Contains(obstacle.Universes, u)) {
			larger := maps.Clone(s.Sizes)
			larger[u]++
			l.add(larger)
		}
	}
	return nil
}

// resume schedules the next visit of a site, unless it has come as deep as it may.
func (l *lattice) resume(s *site) {
	const deepest = 2000
	bound := l.w.opts.Depth
	if l.deep {
		bound = max(bound, deepest)
	}
	if s.Next > bound {
		return
	}
	if s.Next > s.depth {
		s.depth = min(2*s.Next-1, bound)
	}
	l.schedule(s)
}
