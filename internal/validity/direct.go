package validity

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/smt"
)

const (
	// mostCases bounds the cases of one goal.
	mostCases = 24
	// batch is how many cases are tried at once. It is fixed, so that the work before a failure is the same on any machine.
	batch = 4
	// firstDirect is the work for the first query about a case. Nearly all that get an answer need far less.
	firstDirect smt.Work = 4_000_000
)

// relational reports whether a sequent has quantifiers and no arithmetic.
func relational(s logic.Sequent) bool {
	plain, seen := s.Quantified(), map[*logic.Term]bool{}
	for _, f := range slices.Concat(s.Facts, s.Goals) {
		logic.Visit(seen, func(t *logic.Term) { plain = plain && t.Sort != logic.Int && t.Sort != logic.Real }, f.Term)
	}
	return plain
}

// A piece is one case of one goal.
type piece struct {
	goal int
	// whole has all facts, and narrow those that the goal is likely to need.
	whole, narrow func() logic.Sequent

	// Once it is settled, a piece has evidence or is refuted.
	evidence []logic.Sequent
	refuted  bool
	gaveUp   string
}

func (p *piece) settled() bool { return p.refuted || p.evidence != nil }

// A method tries to settle a piece.
type method func(ctx context.Context, b *logic.Builder, p *piece) error

// direct gives the solver each case of each goal with its quantifiers.
func (v Solver) direct(ctx context.Context, b *logic.Builder, o kernel.Obligation) (kernel.Answer, error) {
	pieces := piecesOf(b, o)
	for _, m := range v.methods() {
		if err := v.apply(ctx, b, m, pieces); err != nil {
			return kernel.Answer{}, err
		}
	}
	return summary(len(o.Goals), pieces, v.AllOrNone), nil
}

func piecesOf(b *logic.Builder, o kernel.Obligation) []*piece {
	var pieces []*piece
	for i, goal := range o.Goals {
		if goal.Term == b.True {
			continue
		}
		likely := likelyFacts(o, i)
		for _, c := range b.Split(o.Facts, goal.Term, mostCases) {
			p := &piece{goal: i, whole: func() logic.Sequent { return b.Under(c, o.Facts, goal.Label) }}
			if len(likely) < len(o.Facts) {
				p.narrow = func() logic.Sequent { return b.Under(c, likely, goal.Label) }
			}
			pieces = append(pieces, p)
		}
	}
	return pieces
}

// likelyFacts returns those facts of an obligation that a goal is likely to need.
func likelyFacts(o kernel.Obligation, goal int) []logic.Fact {
	if o.Narrow == nil {
		return o.Facts
	}
	narrow := o.Narrow(goal).Facts
	return slices.DeleteFunc(slices.Clone(o.Facts), func(f logic.Fact) bool { return !slices.Contains(narrow, f) })
}

// methods lists what is tried, cheapest first.
func (v Solver) methods() []method {
	most := min(cmp.Or(v.NativeWork, v.Work, mostNative), mostNative)
	all := []method{v.quantified(1, min(firstDirect, most)), v.quantified(2, min(firstDirect, most)), v.instantiated}
	for strategy, work := smt.Strategy(3), firstDirect; work < most; strategy++ {
		work = min(4*work, most)
		all = append(all, v.quantified(strategy, work))
	}
	if v.Work == 0 {
		all = append(all, v.quantified(1, 4*most), v.quantified(2, 0))
	}
	return all
}

// apply tries a method on the pieces that still matter.
func (v Solver) apply(ctx context.Context, b *logic.Builder, m method, pieces []*piece) error {
	for some := range slices.Chunk(slices.DeleteFunc(slices.Clone(pieces), (*piece).settled), batch) {
		some = slices.DeleteFunc(some, func(p *piece) bool {
			return slices.ContainsFunc(pieces, func(q *piece) bool { return q.refuted && (v.AllOrNone || q.goal == p.goal) })
		})
		group, ctx := errgroup.WithContext(ctx)
		for _, p := range some {
			group.Go(func() (err error) {
				defer logic.Recover(&err)
				return m(ctx, b, p)
			})
		}
		if err := group.Wait(); err != nil {
			return err
		}
	}
	return nil
}

// quantified is the method that leaves the quantifiers to the solver.
func (v Solver) quantified(strategy smt.Strategy, work smt.Work) method {
	opts := smt.Options{Work: work, Limit: v.Limit, Strategy: strategy}
	return func(ctx context.Context, b *logic.Builder, p *piece) error {
		if p.narrow != nil {
			result, err := v.check(ctx, b, p, p.narrow(), opts)
			if result == smt.Unsat || err != nil {
				return err
			}
		}
		result, err := v.check(ctx, b, p, p.whole(), opts)
		p.refuted = result == smt.Sat
		return err
	}
}

// check asks one query about a piece, and records its evidence or why there is no answer.
func (v Solver) check(ctx context.Context, b *logic.Builder, p *piece, s logic.Sequent, opts smt.Options) (result smt.Result, err error) {
	err = v.Pool.With(ctx, b, opts, func(solver *smt.Solver) error {
		for _, f := range s.Facts {
			solver.Assert(f.Term)
		}
		solver.Assert(b.Not(s.Goals[0].Term))
		result, err = solver.Check()
		p.gaveUp = solver.Reason()
		return err
	})
	if result == smt.Unsat && err == nil {
		p.evidence = []logic.Sequent{s}
	}
	if opts.Work == mostNative && p.gaveUp == smt.OutOfWork {
		p.gaveUp = smt.AnsweredUnknown
	}
	return result, err
}

// instantiated is the method that gives the solver instances.
func (v Solver) instantiated(ctx context.Context, b *logic.Builder, p *piece) error {
	sequent := p.whole
	if p.narrow != nil {
		sequent = p.narrow
	}
	v.Native, v.Work = false, cmp.Or(v.Work, mostNative)
	r, err := v.Track(ctx, b, sequent(), 0)
	if err == nil && r.Valid[0] {
		p.evidence = r.Evidence
	}
	return err
}

// summary calls a goal valid if all its pieces are.
func summary(goals int, pieces []*piece, allOrNone bool) kernel.Answer {
	a := kernel.Answer{Valid: slices.Repeat([]bool{true}, goals)}
	refuted := make([]bool, goals)
	for _, p := range pieces {
		a.Valid[p.goal] = a.Valid[p.goal] && p.evidence != nil
		refuted[p.goal] = refuted[p.goal] || p.refuted
	}
	for _, p := range pieces {
		switch {
		case a.Valid[p.goal]:
			a.Evidence = append(a.Evidence, p.evidence...)
		case !p.settled() && !refuted[p.goal] && !(allOrNone && slices.Contains(refuted, true)):
			a.GaveUp = cmp.Or(a.GaveUp, p.gaveUp)
		}
	}
	return a
}
