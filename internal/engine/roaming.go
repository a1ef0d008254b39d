package engine

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/starts"
	"github.com/blprove/blprove/smt"
)

// termsPerWork is how many terms the interpreter evaluates while a solver does one unit of work.
const termsPerWork = 3

// A roaming makes random runs, each at sizes of its own. A run that needs some elements can mostly do with more, so
// however many universes there are, a fair share of the draws is large enough.
type roaming struct {
	w      *Workspace
	quarry quarry
	seeker *sim.Seeker
	source *starts.Source
	// least is the smallest sizes with an initial state, and usual the extent up to which sizes are not made rarer.
	least asm.Sizes
	usual float64
	// draws counts the steps, and failures those in a row in which no run began.
	draws, runs, failures int
	terms                 int64
}

func (w *Workspace) newRoaming(facts []kernel.Fact) *roaming {
	r := &roaming{w: w, quarry: quarryOf(facts), source: w.starts.NewSource()}
	if r.quarry.goals == nil {
		return nil
	}
	return r
}

const mostFalseStarts = 200

func (r *roaming) left() bool { return r != nil && r.failures < mostFalseStarts }

func (r *roaming) work() smt.Work {
	if r == nil {
		return 0
	}
	return smt.Work(r.terms/termsPerWork) + r.source.Spent
}

func (r *roaming) prepare(ctx context.Context) (err error) {
	m, fixed := r.w.m, r.w.opts.Sizes
	r.least, err = r.source.Nearest(ctx, m.Fill(fixed, 1), fixed, 8*glimpse)
	if errors.Is(err, sim.ErrNoStart) {
		r.failures = mostFalseStarts
		return nil
	}
	if err != nil {
		return err
	}
	r.seeker = sim.NewSeeker(m, r.quarry.goals, r.source.Start)
	r.usual = 2 * max(extent(m, r.least), extent(m, m.Fill(fixed, 2)))
	return nil
}

// step makes one run, mostly with two or more elements in the plural universes. If it is interrupted, the next step
// does the same again.
func (r *roaming) step(ctx context.Context, plural map[*asm.Universe]bool) (*Finding, error) {
	const setUp, leastTerms = 2000, 500_000
	if r.seeker == nil {
		return nil, r.prepare(ctx)
	}
	chance := rand.New(rand.NewPCG(uint64(r.draws), 0))
	sizes := r.drawSizes(chance, plural)
	obstacle, err := r.source.Obstacle(ctx, sizes)
	if err != nil {
		return nil, err
	}
	var run *asm.Run
	var terms int64
	if obstacle == nil {
		stop := meter.Start(ctx)
		run, terms, err = r.seeker.Seek(ctx, sizes, chance, r.drawLength(chance), max(leastTerms, r.terms/16))
		stop()
	}
	if ctx.Err() != nil || errors.Is(err, smt.ErrSolver) {
		return nil, errors.Join(ctx.Err(), err)
	}
	r.draws++
	r.terms += terms + setUp
	if obstacle != nil || err != nil {
		r.failures++
		return nil, nil
	}
	r.runs, r.failures = r.runs+1, 0
	if run == nil {
		return nil, nil
	}
	return r.confirm(ctx, run)
}

func (r *roaming) confirm(ctx context.Context, run *asm.Run) (*Finding, error) {
	x, err := sim.Replay(r.w.m, run, nil)
	if err != nil {
		r.failures = mostFalseStarts // the seeker skips operands that the interpreter cannot decide
		return nil, nil              //nolint:nilerr // the solver may still find a run
	}
	x, err = r.w.shrunk(ctx, x, r.quarry.atEnd)
	if x == nil {
		return nil, err
	}
	return r.quarry.report(ctx, r.w, x, "simulation")
}

// drawSizes adds a few elements to the least sizes, and now and then many. Large instances are rarer by as much as
// they cost more, and new ones wait while their initial states have cost more than a fifth of all work.
func (r *roaming) drawSizes(chance *rand.Rand, plural map[*asm.Universe]bool) asm.Sizes {
	const tries = 100
	for range tries {
		span := 2 + chance.IntN(3)
		for span < 64 && chance.IntN(4) == 0 {
			span += span / 2
		}
		sizes := maps.Clone(r.least)
		for _, u := range r.w.free() {
			if plural[u] && chance.IntN(unlikely) > 0 {
				sizes[u] = max(sizes[u], 2)
			}
			// Most bugs need few elements in most universes, and each further agent makes a run longer.
			if chance.IntN(4) > 0 && (u.Component == nil || chance.IntN(3) > 0) {
				sizes[u] += chance.IntN(span)
			}
		}
		if 5*r.source.Spent > r.work()+2*glimpse && !r.source.Knows(sizes) {
			continue
		}
		if chance.Float64()*extent(r.w.m, sizes) <= r.usual {
			return sizes
		}
	}
	return r.least
}

// drawLength gives each doubling of the length about the same share of the work, and a lesser one at each.
func (r *roaming) drawLength(chance *rand.Rand) int {
	const short, longest = 50, 3200
	steps := short
	for steps < longest && chance.IntN(3) == 0 {
		steps *= 2
	}
	return steps
}
