package cli

import (
	"context"
	"io"

	"github.com/spf13/cobra"
)

func (a *app) export() *cobra.Command {
	var format string
	cmd := a.command(&cobra.Command{
		Use:     "export [FILE]",
		Short:   "Write one claim's problem for other solvers",
		Example: "  blprove export lock.bl --format horn --size 3 --claim mutex | z3 -in",
		Args:    cobra.MaximumNArgs(1),
	}, func(ctx context.Context, files []string) (exitCode, error) {
		if format != "horn" {
			return 0, usage("--format: the only format is horn, not %q", format)
		}
		p, err := a.load(files)
		if err != nil {
			return 0, err
		}
		script, err := p.Horn(ctx, a.opts)
		if err == nil {
			_, err = io.WriteString(a.stdout, script)
		}
		return exitProved, err
	}, claimFlag, loadFlags, sizeFlag, timeoutFlag)
	cmd.Flags().StringVar(&format, "format", "horn", "horn: constrained Horn clauses in SMT-LIB, which are sat if the claim holds")
	return cmd
}
