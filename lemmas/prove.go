package lemmas

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"runtime"
	"slices"
	"time"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/smt"

	"github.com/blprove/blprove/internal/claims"
)

// DefaultDepth is the bound of a search, in moves, if the options give none.
const DefaultDepth = 20

// Options steer a run. The zero Options decide every claim for any size, with z3.
type Options struct {
	// Claims selects these claims and their parts. WithSupport also selects the claims that they rest on.
	Claims      []string
	WithSupport bool
	// Size fixes every open universe and pool, and Sizes the named ones.
	Size  int
	Sizes map[string]int
	// NoHints ignores the helper invariants. SearchOnly makes a bounded search, and no proof.
	NoHints, SearchOnly bool
	// NoInference looks for no helper invariants beyond those in the files.
	NoInference bool
	// NoReductions searches without symmetry breaking, and with idle moves. It changes no verdict.
	NoReductions bool
	// Depth bounds a search, in moves. If it is set, the engines get larger budgets; if the context has a
	// deadline, their budgets grow until then. Otherwise a search stops when it gets slow.
	Depth int
	// Jobs is the number of solvers that work at once; 0 is one for each processor.
	Jobs int
	// Solver is "z3", "cvc5", or a command line that speaks SMT-LIB on its standard streams.
	Solver string
	// Share selects one share of the claims; Merge joins the reports of all shares.
	Share Share
	// Cache is a folder in which answers are kept for later runs. If it is empty, none are kept or used.
	Cache string
	// VerdictsOnly lets Prove take a whole report from the cache. Such a report cannot be saved.
	VerdictsOnly bool
	// OnPlan is called first, with the ids of the claims to decide.
	OnPlan func(ids []string)
	// OnResult is called with each result as soon as it is known, one call at a time.
	OnResult func(*Result)
	// Log, if not nil, gets a record at the debug level for each step of an engine.
	Log *slog.Logger

	// brief gives each claim only its first rounds, and cursory only the very first.
	brief, cursory bool
	// advise asks for advice on the safety claims that stay open, and recalled holds what earlier runs have found.
	advise   bool
	recalled map[*asm.Machine][]asm.Term
}

// Prove decides the selected claims. When ctx ends, it returns what is decided, and the rest as Unknown.
// If the solver or an internal check fails, it returns such a report together with the error.
func (p *Project) Prove(ctx context.Context, opts Options) (*Report, error) {
	chosen, err := p.selected(opts.Claims, opts.WithSupport)
	if err = cmp.Or(err, p.checkOptions(opts)); err != nil {
		return nil, err
	}
	shard := p.divide(chosen, opts.Share)
	if opts.OnPlan != nil {
		opts.OnPlan(claims.IDs(p.loaded.Claims.In(chosen)))
	}
	return p.report(ctx, opts, shard, func(pool *smt.Pool, m *memory, failed error) ([]*Result, error) {
		return m.verdicts(ctx, p, opts, func() ([]*Result, error) {
			opts.advise, opts.recalled = true, m.recall(p, opts)
			results, err := p.decide(ctx, pool, failed, chosen, opts)
			m.note(p, opts, results)
			return results, err
		})
	})
}

// withSolver makes a report of the results of work. If no solver starts, work gets the reason in place of a pool.
func (p *Project) withSolver(ctx context.Context, opts Options, work func(*smt.Pool, error) ([]*Result, error)) (*Report, error) {
	return p.report(ctx, opts, nil, func(pool *smt.Pool, _ *memory, failed error) ([]*Result, error) { return work(pool, failed) })
}

func (p *Project) report(ctx context.Context, opts Options, shard *Shard, work func(*smt.Pool, *memory, error) ([]*Result, error)) (*Report, error) {
	began := time.Now()
	report := &Report{
		Format: Format, Warnings: p.Warnings(), Sources: p.Sources(), Variation: p.loaded.Config.Flags(), Options: opts.flags(), Shard: shard,
		onDisk: p.loaded.Config.FS == nil, texts: p.loaded.Texts(), load: &p.loaded.Config,
	}
	var m *memory
	pool, err := startSolver(ctx, opts.Solver, opts.Jobs)
	if errors.Is(err, ErrInput) {
		return nil, err
	} else if err == nil {
		defer pool.Close()
		report.Solver, m = pool.Version(), remember(pool, opts.Cache)
	}
	if report.Claims, err = work(pool, m, err); err != nil {
		report.Error = err.Error()
	}
	report.Seconds, report.Cache = seconds(time.Since(began)), m.use()
	return report, err
}

// flags writes the options that can change a verdict, as on a command line.
func (opts Options) flags() []string {
	var flags []string
	add := func(given bool, format string, args ...any) {
		if given {
			flags = append(flags, fmt.Sprintf(format, args...))
		}
	}
	add(opts.SearchOnly, "bmc")
	for _, id := range slices.Sorted(slices.Values(opts.Claims)) {
		add(true, "--claim %s", id)
	}
	add(opts.Size > 0, "--size %d", opts.Size)
	for _, name := range slices.Sorted(maps.Keys(opts.Sizes)) {
		add(true, "--size %s=%d", name, opts.Sizes[name])
	}
	add(opts.Depth > 0, "--depth %d", opts.Depth)
	add(opts.NoHints, "--no-hints")
	add(opts.NoInference, "--no-inference")
	return flags
}

func solvers(jobs int) int { return cmp.Or(jobs, runtime.GOMAXPROCS(0)) }

func startSolver(ctx context.Context, solver string, jobs int) (*smt.Pool, error) {
	pool, err := smt.NewPool(ctx, cmp.Or(solver, "z3"), solvers(jobs))
	if err != nil && !errors.Is(err, smt.ErrSolver) && ctx.Err() == nil {
		return nil, badInput("--solver: %w", err)
	}
	return pool, err
}

func (p *Project) checkOptions(opts Options) error {
	var open []string
	for _, m := range p.loaded.Machines {
		for _, u := range m.Open() {
			open = append(open, u.Name)
		}
	}
	for name, size := range opts.Sizes {
		if size < 1 || size > asm.MaxSize {
			return badInput("--size: the size of %s must be between 1 and the limit of %d", name, asm.MaxSize)
		}
	}
	switch {
	case opts.Size < 0 || opts.Size > asm.MaxSize:
		return badInput("--size: a size must be between 1 and the limit of %d", asm.MaxSize)
	case opts.Share != Share{} && (opts.Share.Index < 1 || opts.Share.Index > opts.Share.Count):
		return badInput("--shard: I must be between 1 and N")
	case opts.Depth < 0 || opts.Jobs < 0:
		return badInput("--depth and --jobs must be positive")
	}
	return known("--size", "open universe or pool", slices.Sorted(maps.Keys(opts.Sizes)), open)
}

func (opts Options) sizes(m *asm.Machine) asm.Sizes {
	sizes := asm.Sizes{}
	for _, u := range m.Open() {
		if size := cmp.Or(opts.Sizes[u.Name], opts.Size); size > 0 {
			sizes[u] = size
		}
	}
	return sizes
}
