package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/blprove/blprove/internal/jsonfile"
	"github.com/blprove/blprove/internal/report"
)

func (a *app) synth() *cobra.Command {
	var params []string
	cmd := a.command(&cobra.Command{
		Use:   "synth [FILE]",
		Short: "Find the values of the parameters for which safety claims hold",
		Long: `Synth frees the constants that are defined from others, or those that --param names, and sets aside the
named assumptions on constants. It proves the claims inside the condition that it finds, and covers the
outside with counterexamples. It exits 0 if it has both directions, and 3 if it has only one.`,
		Example: "  blprove synth --claim theorem3.forms --param Timeout\n  blprove synth specs/examples/fischer.bl",
		Args:    cobra.MaximumNArgs(1),
	}, func(ctx context.Context, files []string) (exitCode, error) {
		p, err := a.load(files)
		if err != nil {
			return 0, err
		}
		s, err := p.Synthesize(ctx, params, a.opts)
		switch {
		case s == nil:
			return 0, err
		case a.json:
			err = cmp.Or(err, jsonfile.Write(a.stdout, s))
		case err == nil:
			(&report.Text{Out: a.stdout, Witnesses: a.verbose >= detailed}).Synthesis(s)
		}
		if !s.Sufficient || !s.Necessary {
			return exitUndecided, err
		}
		return exitProved, err
	}, claimFlag, loadFlags, searchFlags, jsonFlag)
	cmd.Flags().StringSliceVar(&params, "param", nil, "the constant `NAME` to solve for, in place of its definition; repeatable")
	a.verbose.declare(cmd.Flags(), "also print a counterexample for each region")
	return cmd
}
