// Package cli is the command line: flags in, exit codes out.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"slices"
	"sync/atomic"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/blprove/blprove/internal/report"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/lemmas"
)

// An exitCode is the status of the process.
type exitCode int

const (
	exitProved    exitCode = 0
	exitRefuted   exitCode = 1
	exitBadInput  exitCode = 2
	exitUndecided exitCode = 3
	exitFailure   exitCode = 4
)

// An app is one invocation.
type app struct {
	stdout, stderr io.Writer
	flags
	code exitCode
	// superseded is set once the files of a run have changed. Its results are then of no interest.
	superseded atomic.Bool
}

// Main runs a command line and returns its exit code.
func Main(args []string, stdout, stderr io.Writer) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	a := &app{stdout: stdout, stderr: stderr}
	root := a.root()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	if cmd, err := root.ExecuteContextC(ctx); err != nil {
		// Only cobra's own errors get here: the commands report theirs.
		a.complain("blprove: %v\nRun '%s --help' for usage.", err, cmd.CommandPath())
		return int(exitBadInput)
	}
	return int(a.code)
}

// Commands returns the tree of commands, from which the manual pages are made.
func Commands() *cobra.Command { return (&app{}).root() }

func (a *app) root() *cobra.Command {
	var askVersion bool
	root := &cobra.Command{
		Use:   "blprove",
		Short: "Verify distributed, real-time Abstract State Machines",
		Long: `blprove proves claims about Abstract State Machines for any number of agents and symbolic time
bounds, or shows a run that breaks them. With no file it works on Huggins' solution to the
Broy-Lamport RPC-memory problem, which is built in.

Exit codes: 0 all proved, 1 a claim is refuted, 2 bad usage or input, 3 a claim is undecided or
there is none, 4 the solver or an internal check failed.

Answers are kept in the user's cache folder, or in $BLPROVE_CACHE; "off" keeps none. $NO_COLOR turns
colours off.`,
		Example: `  blprove prove                     # the repaired paper
  blprove prove lock.bl --out out   # your machine, with a report in out/index.html
  blprove theorem 3 --set 'Timeout=2*delta'`,
		SilenceErrors: true, SilenceUsage: true,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !askVersion {
				return cmd.Help()
			}
			a.showVersion(cmd.Context())
			return nil
		},
	}
	root.Flags().BoolVar(&askVersion, "version", false, "print the versions of blprove and of the solver")
	root.Flags().StringVar(&a.opts.Solver, "solver", "", "the solver whose version to print, as a `COMMAND` or name")
	root.AddCommand(a.prove(), a.numbered("lemma"), a.numbered("theorem"), a.bmc(), a.audit(), a.list(), a.check(), a.simulate())
	root.AddCommand(a.scenario(), a.rules(), a.recheck(), a.mutate(), a.export(), a.synth(), a.hints(), a.report(), a.replay())
	for _, cmd := range root.Commands() {
		complete(cmd)
	}
	return root
}

// command gives cmd a body that runs within --timeout, and turns its error into a message and an exit code.
func (a *app) command(cmd *cobra.Command, run func(ctx context.Context, args []string) (exitCode, error), groups ...flagGroup) *cobra.Command {
	for _, add := range groups {
		add(&a.flags, cmd.Flags())
	}
	cmd.Run = func(cmd *cobra.Command, args []string) {
		ctx := cmd.Context()
		if a.timeout > 0 {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeout(ctx, a.timeout)
			defer cancel()
		}
		a.opts.Cache = a.cacheFolder()
		if a.verbose >= logging {
			a.opts.Log = slog.New(slog.NewTextHandler(a.stderr, &slog.HandlerOptions{Level: slog.LevelDebug}))
		}
		a.code = a.conclude(run(ctx, args))
	}
	return cmd
}

// conclude prints the error of a command, if there is one, and returns the exit code.
func (a *app) conclude(code exitCode, err error) exitCode {
	var faults source.Errors
	switch {
	case err == nil:
		return code
	case errors.As(err, &faults) && faults.Error() == err.Error():
		(&report.Text{Out: a.stderr}).Faults(faults)
	default:
		a.complain("blprove: %v", err)
	}
	switch {
	case errors.Is(err, lemmas.ErrInput):
		return exitBadInput
	case code == exitRefuted:
		return code
	}
	return exitFailure
}

func (a *app) complain(format string, args ...any) {
	(&report.Text{Out: a.stderr}).Line(fmt.Sprintf(format, args...))
}

// usage marks an error as the user's.
func usage(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

type usageError struct{ error }

func (usageError) Is(target error) bool { return target == lemmas.ErrInput }

// verdictCode is the exit code for some results.
func verdictCode(results []*lemmas.Result) exitCode {
	switch {
	case slices.ContainsFunc(results, func(r *lemmas.Result) bool { return r.Verdict == lemmas.Refuted }):
		return exitRefuted
	case len(results) == 0 || slices.ContainsFunc(results, func(r *lemmas.Result) bool { return r.Verdict != lemmas.Proved }):
		return exitUndecided
	}
	return exitProved
}
