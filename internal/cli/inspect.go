package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/blprove/blprove/internal/jsonfile"
	"github.com/blprove/blprove/internal/report"
	"github.com/blprove/blprove/lemmas"
)

// A listing is the JSON of list and check.
type listing struct {
	Format   int            `json:"format"`
	Claims   []lemmas.Claim `json:"claims"`
	Warnings []string       `json:"warnings,omitempty"`
}

// listed is the body of a command that prints something about the claims.
func (a *app) listed(show func([]lemmas.Claim) error) func(context.Context, []string) (exitCode, error) {
	return func(_ context.Context, files []string) (exitCode, error) {
		p, err := a.load(files)
		if err != nil {
			return 0, err
		}
		claims, err := p.Claims(a.opts.Claims...)
		switch {
		case err != nil:
			return 0, err
		case a.json:
			return exitProved, jsonfile.Write(a.stdout, listing{lemmas.Format, claims, p.Warnings()})
		}
		return exitProved, show(claims)
	}
}

func (a *app) list() *cobra.Command {
	return a.command(&cobra.Command{
		Use:     "list [FILE...]",
		Short:   "List the claims, each with its statement and what it rests on",
		Example: "  blprove list\n  blprove list --claim theorem3",
	}, a.listed(func(claims []lemmas.Claim) error {
		(&report.Text{Out: a.stdout}).Claims(claims)
		return nil
	}), claimFlag, loadFlags, jsonFlag)
}

func (a *app) check() *cobra.Command {
	return a.command(&cobra.Command{
		Use:     "check FILE...",
		Short:   "Read and type-check the files",
		Example: "  blprove check lock.bl",
		Args:    cobra.MinimumNArgs(1),
	}, a.listed(func(claims []lemmas.Claim) error {
		_, err := fmt.Fprintf(a.stdout, "ok: %s, with the built-in checks\n", report.Count(len(claims), "claim"))
		return err
	}), loadFlags, jsonFlag, timeoutFlag)
}

func (a *app) simulate() *cobra.Command {
	var seed uint64
	steps := 20
	cmd := a.command(&cobra.Command{
		Use:   "simulate [FILE]",
		Short: "Make a random run in the interpreter; needs no solver",
		Long: `Simulate makes a random run, with two elements in each open universe unless --size says otherwise.
If random draws find no initial state, a solver finds one, at the nearest sizes at which the assumptions can be met.
It exits 1 if the run breaks a claim, and 3 if it finds no initial state.`,
		Example: "  blprove simulate lock.bl --seed 7 --steps 50\n  blprove simulate --claim theorem3",
		Args:    cobra.MaximumNArgs(1),
	}, func(ctx context.Context, files []string) (exitCode, error) {
		p, err := a.load(files)
		if err != nil {
			return 0, err
		}
		runs, err := p.Simulate(ctx, seed, steps, a.opts)
		if err != nil {
			return 0, err
		}
		if a.json {
			err = jsonfile.Write(a.stdout, struct {
				Format int                 `json:"format"`
				Runs   []lemmas.Simulation `json:"runs"`
			}{lemmas.Format, runs})
		}
		for i := 0; i < len(runs) && !a.json; i++ {
			(&report.Text{Out: a.stdout}).Simulation(runs[i])
		}
		switch {
		case slices.ContainsFunc(runs, func(s lemmas.Simulation) bool { return len(s.Broken) > 0 }):
			return exitRefuted, err
		case ctx.Err() != nil || slices.ContainsFunc(runs, func(s lemmas.Simulation) bool { return s.Trace == nil || len(s.Unchecked) > 0 }):
			return exitUndecided, err
		}
		return exitProved, err
	}, claimFlag, loadFlags, sizeFlag, timeoutFlag, solverFlag, jsonFlag)
	cmd.Flags().Uint64Var(&seed, "seed", 1, "the same seed gives the same run")
	cmd.Flags().Var(positive(&steps), "steps", "the number of moves (default 20)")
	return cmd
}
