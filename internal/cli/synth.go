package cli

import (
	"bytes"
	"cmp"
	"context"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/blprove/blprove/internal/atomicfile"
	"github.com/blprove/blprove/internal/jsonfile"
	"github.com/blprove/blprove/internal/report"
	"github.com/blprove/blprove/lemmas"
)

func (a *app) synth() *cobra.Command {
	var params []string
	cmd := a.command(&cobra.Command{
		Use:   "synth [FILE]",
		Short: "Find the values of the parameters for which safety claims hold",
		Long: `Synth frees the constants that are defined from others, or those that --param names, and sets aside the
named assumptions on constants. It proves the claims inside the condition that it finds, and covers the
outside with counterexamples. It exits 0 if it has both directions. A partial answer says so first, and exits 3.`,
		Example: "  blprove synth --claim theorem3.forms --param Timeout\n  blprove synth specs/examples/fischer.bl",
		Args:    cobra.MaximumNArgs(1),
	}, func(ctx context.Context, files []string) (exitCode, error) {
		p, err := a.load(files)
		if err != nil {
			return 0, err
		}
		err = a.prepareSynthesisOut()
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
		err = cmp.Or(err, a.saveSynthesis(s))
		if !s.Exact {
			return exitUndecided, err
		}
		return exitProved, err
	}, claimFlag, loadFlags, searchFlags, jsonFlag)
	cmd.Flags().StringSliceVar(&params, "param", nil, "the constant `NAME` to solve for, in place of its definition; repeatable")
	cmd.Flags().StringVar(&a.out, "out", "", "write the HTML report, with a plot if there are two parameters, and the JSON to `DIR`")
	a.verbose.declare(cmd.Flags(), "also print a counterexample for each region")
	return cmd
}

// prepareSynthesisOut fails before any solving if the result could not be saved.
func (a *app) prepareSynthesisOut() error {
	if a.out == "" {
		return nil
	}
	err := atomicfile.Writable(a.out)
	if err != nil {
		return usage("--out: %w", err)
	}
	return nil
}

// saveSynthesis writes no result.json: other commands would take its verdicts for those of the files as they are.
func (a *app) saveSynthesis(s *lemmas.Synthesis) error {
	if a.out == "" {
		return nil
	}
	var data, page bytes.Buffer
	err := cmp.Or(jsonfile.Write(&data, s), report.SynthesisHTML(&page, s))
	if err != nil {
		return err
	}
	return cmp.Or(
		atomicfile.Write(filepath.Join(a.out, "synthesis.json"), data.Bytes()),
		atomicfile.Write(filepath.Join(a.out, "index.html"), page.Bytes()),
	)
}
