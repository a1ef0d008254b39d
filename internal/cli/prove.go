package cli

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/blprove/blprove/lemmas"
)

func (a *app) prove() *cobra.Command {
	var watch bool
	cmd := a.command(&cobra.Command{
		Use:   "prove [FILE...]",
		Short: "Decide every claim in the files, or in the repaired paper",
		Example: `  blprove prove
  blprove prove lock.bl --claim mutex
  blprove prove lock.bl --watch --out out
  blprove prove --as-printed --json
  blprove prove --shard 1/4 --out shard-1`,
	}, func(ctx context.Context, files []string) (exitCode, error) {
		if watch {
			return a.watch(ctx, files)
		}
		return a.decide(ctx, files)
	}, claimFlag, loadFlags, searchFlags, shardFlag, resultFlags)
	cmd.Flags().BoolVar(&watch, "watch", false, "run again whenever one of the files, or an import, is saved")
	return cmd
}

func (a *app) bmc() *cobra.Command {
	return a.command(&cobra.Command{
		Use:     "bmc [FILE...]",
		Short:   "Search for counterexamples up to a depth; never proves an invariant",
		Example: `  blprove bmc lock.bl --size 2 --depth 10`,
	}, func(ctx context.Context, files []string) (exitCode, error) {
		a.opts.SearchOnly = true
		return a.decide(ctx, files)
	}, claimFlag, loadFlags, searchFlags, shardFlag, resultFlags)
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
	}, claimFlag, loadFlags, searchFlags, shardFlag, resultFlags)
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
	a.opts.VerdictsOnly = a.out == ""
	return a.judge(func() (*lemmas.Report, error) { return p.Prove(ctx, a.opts) })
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
		return a.judge(func() (*lemmas.Report, error) { return lemmas.Audit(ctx, a.config, a.opts) })
	}, claimFlag, searchFlags, shardFlag, resultFlags)
}
