package cli

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/blprove/blprove/internal/report"
	"github.com/blprove/blprove/lemmas"
)

func (a *app) prove() *cobra.Command {
	return a.command(&cobra.Command{
		Use:   "prove [FILE...]",
		Short: "Decide every claim in the files, or in the repaired paper",
		Example: `  blprove prove
  blprove prove lock.bl --claim mutex
  blprove prove --as-printed --json`,
	}, a.decide, claimFlag, loadFlags, searchFlags, resultFlags)
}

func (a *app) bmc() *cobra.Command {
	return a.command(&cobra.Command{
		Use:     "bmc [FILE...]",
		Short:   "Search for counterexamples up to a depth; never proves an invariant",
		Example: `  blprove bmc lock.bl --size 2 --depth 10`,
	}, func(ctx context.Context, files []string) (exitCode, error) {
		a.opts.SearchOnly = true
		return a.decide(ctx, files)
	}, claimFlag, loadFlags, searchFlags, resultFlags)
}

// numbered is the command for the paper's lemmas or theorems.
func (a *app) numbered(kind string) *cobra.Command {
	return a.command(&cobra.Command{
		Use:     kind + " N...",
		Short:   "Decide a " + kind + " of the paper, with whatever it rests on",
		Example: "  blprove " + kind + " 1 2\n  blprove " + kind + " 3 --set 'Timeout=2*delta'",
		Args:    cobra.MinimumNArgs(1),
	}, func(ctx context.Context, numbers []string) (exitCode, error) {
		var ids []string
		for _, s := range numbers {
			n, err := strconv.Atoi(s)
			if err != nil {
				return 0, usage("%q is not the number of a %s", s, kind)
			}
			ids = append(ids, kind+strconv.Itoa(n))
		}
		for _, id := range a.opts.Claims {
			if whole, _, _ := strings.Cut(id, "."); !slices.Contains(ids, whole) {
				return 0, usage("--claim: %s is not a part of %s", id, strings.Join(ids, " or "))
			}
		}
		if len(a.opts.Claims) == 0 {
			a.opts.Claims, a.opts.WithSupport = ids, true
		}
		return a.decide(ctx, nil)
	}, claimFlag, loadFlags, searchFlags, resultFlags)
}

func (a *app) load(files []string) (*lemmas.Project, error) {
	a.config.Files = files
	p, err := lemmas.Load(a.config)
	if err != nil {
		return nil, err
	}
	for _, w := range p.Warnings() {
		a.complain("%s", w)
	}
	return p, nil
}

func (a *app) decide(ctx context.Context, files []string) (exitCode, error) {
	p, err := a.load(files)
	if err != nil {
		return 0, err
	}
	claims, err := p.Claims(a.opts.Claims...)
	if err != nil {
		return 0, err
	}
	width, own := 0, len(a.opts.Claims) > 0
	for _, c := range claims {
		width, own = max(width, len(c.ID)), own || !strings.HasPrefix(c.ID, "builtin.")
	}
	results, err := a.stream(width, func() (*lemmas.Report, error) { return p.Prove(ctx, a.opts) })
	code := verdictCode(results)
	if code == exitProved && !own {
		a.complain("blprove: the files make no claim; only the built-in checks were run")
		code = exitUndecided
	}
	return code, err
}

// stream runs work, and prints its results: each as it finishes, or all as JSON.
func (a *app) stream(idWidth int, work func() (*lemmas.Report, error)) ([]*lemmas.Result, error) {
	text := &report.Text{Out: a.stdout, IDWidth: idWidth, Witnesses: a.verbose}
	if !a.json {
		a.opts.OnResult = text.Result
	}
	if err := a.prepareOut(); err != nil {
		return nil, err
	}
	r, err := work()
	if r == nil {
		return nil, err
	}
	err = cmp.Or(err, a.save(r))
	if a.json {
		err = cmp.Or(err, writeJSON(a.stdout, r))
	} else if r.Solver != "" || err == nil {
		text.Summary(r)
	}
	return r.Claims, err
}

func (a *app) audit() *cobra.Command {
	return a.command(&cobra.Command{
		Use:   "audit [FILE...]",
		Short: "Reproduce each defect of the paper as printed, or of the files",
		Long: `Audit switches off one repair at a time, and decides the claim that its defect breaks.
It exits 0 when each is refuted or vacuous, and 1 when one is proved all the same.`,
		Example: "  blprove audit\n  blprove audit --claim E5",
	}, func(ctx context.Context, files []string) (exitCode, error) {
		a.config.Files = files
		results, err := a.stream(len("E15"), func() (*lemmas.Report, error) { return lemmas.Audit(ctx, a.config, a.opts) })
		switch {
		case slices.ContainsFunc(results, func(r *lemmas.Result) bool { return r.Verdict == lemmas.Proved }):
			return exitRefuted, err
		case len(results) == 0 || slices.ContainsFunc(results, func(r *lemmas.Result) bool { return !r.Defect.Reproduced }):
			return exitUndecided, err
		}
		return exitProved, err
	}, claimFlag, searchFlags, resultFlags)
}
