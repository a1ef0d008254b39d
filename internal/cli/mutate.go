package cli

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/blprove/blprove/internal/jsonfile"
	"github.com/blprove/blprove/internal/report"
	"github.com/blprove/blprove/lemmas"
)

func (a *app) mutate() *cobra.Command {
	var places []string
	cmd := a.command(&cobra.Command{
		Use:   "mutate [FILE]",
		Short: "Mutate the rules, and say which claim notices each mutant",
		Long: `Mutate drops an update, flips a guard, shifts a comparison or swaps a constant, one at a time. A mutant
is killed if a claim is refuted or becomes vacuous; a proof that merely breaks leaves it undecided.
The exit code is that of prove on the unchanged files, or 3 if time runs out.`,
		Example: "  blprove mutate lock.bl\n  blprove mutate --at fig8.bl:12",
		Args:    cobra.MaximumNArgs(1),
	}, func(ctx context.Context, files []string) (exitCode, error) {
		p, err := a.load(files)
		if err != nil {
			return 0, err
		}
		keep := func(at lemmas.Place) bool {
			return len(places) == 0 || slices.ContainsFunc(places, func(place string) bool {
				return strings.HasSuffix(at.File, place) || strings.HasSuffix(at.File+":"+strconv.Itoa(at.Line), place)
			})
		}
		text := &report.Text{Out: a.stdout}
		each := text.Mutant
		if a.json {
			each = nil
		}
		m, err := p.Mutate(ctx, a.opts, keep, each)
		switch {
		case m == nil:
			return 0, err
		case a.json:
			err = cmp.Or(err, jsonfile.Write(a.stdout, m))
		case err == nil:
			text.Mutation(m)
		}
		code := verdictCode(m.Claims)
		if code == exitProved && (ctx.Err() != nil || len(m.Mutants) == 0) {
			code = exitUndecided
		}
		return code, err
	}, claimFlag, loadFlags, searchFlags, jsonFlag)
	cmd.Flags().StringSliceVar(&places, "at", nil, "mutate only in the `FILE[:LINE]` whose name ends so; repeatable")
	return cmd
}
