package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/blprove/blprove"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/certificate"
	"github.com/blprove/blprove/internal/jsonfile"
	"github.com/blprove/blprove/internal/report"
	"github.com/blprove/blprove/smt"
)

func (a *app) recheck() *cobra.Command {
	return a.command(&cobra.Command{
		Use:   "recheck DIR",
		Short: "Check the proofs under DIR again, by default with the other solver",
		Long: `Recheck loads the sources, derives the obligations of each proof that prove --out wrote afresh, and has a
solver answer them. It exits 1 if a proof does not show its claim, if a certificate is missing, altered or
not unsat, or if a source has changed since; and 3 if the solver gives no answer.`,
		Example: "  blprove prove --out out && blprove recheck out",
		Args:    cobra.ExactArgs(1),
	}, func(ctx context.Context, args []string) (exitCode, error) {
		manifest, dir, err := certificate.Open(args[0])
		if err != nil {
			return 0, usage("%w", err)
		}
		other := "cvc5"
		if strings.HasPrefix(manifest.Solver, other) {
			other = "z3"
		}
		pool, err := smt.NewPool(ctx, cmp.Or(a.opts.Solver, other), cmp.Or(a.opts.Jobs, runtime.GOMAXPROCS(0)))
		switch {
		case err != nil && ctx.Err() != nil:
			a.complain("blprove: the solver did not start in time")
			return exitUndecided, nil
		case err != nil && !errors.Is(err, smt.ErrSolver):
			return 0, usage("--solver: %w", err)
		case err != nil:
			return 0, err
		}
		defer pool.Close()
		r, err := certificate.Check(ctx, manifest, dir, blprove.Files(), pool)
		return recheckCode(r), cmp.Or(err, a.showRecheck(r))
	}, solverFlags, jsonFlag)
}

func recheckCode(r *certificate.Recheck) exitCode {
	code := exitProved
	// That a machine has no fault often needs no certificate, and alone is nothing to confirm.
	if len(r.Files) == 0 && !slices.ContainsFunc(r.Claims, func(f certificate.Finding) bool { return !asm.Within(f.Name, "builtin") }) {
		code = exitUndecided
	}
	for _, f := range slices.Concat(r.Sources, r.Files, r.Claims) {
		if f.Status == certificate.Unknown {
			code = exitUndecided
		} else if f.Status != certificate.Confirmed {
			return exitRefuted
		}
	}
	return code
}

func (a *app) showRecheck(r *certificate.Recheck) error {
	if a.json {
		return jsonfile.Write(a.stdout, r)
	}
	var text strings.Builder
	confirmed := 0
	for _, f := range r.Claims {
		fmt.Fprintf(&text, "%-10s %q\n", f.Status, f.Name)
		if f.Reason != "" {
			fmt.Fprintf(&text, "    %q\n", f.Reason)
		}
	}
	for i, f := range slices.Concat(r.Files, r.Sources) {
		if f.Status != certificate.Confirmed {
			fmt.Fprintf(&text, "%-10s file %q\n", f.Status, f.Name)
		} else if i < len(r.Files) {
			confirmed++
		}
	}
	text.WriteString("\n")
	if r.Derived {
		derived := slices.DeleteFunc(slices.Clone(r.Claims), func(f certificate.Finding) bool { return f.Status != certificate.Confirmed })
		fmt.Fprintf(&text, "%d of %s derived afresh from the sources\n", len(derived), report.Count(len(r.Claims), "verdict"))
	} else {
		text.WriteString("This is the weaker check of manifest format 1: its formulas are answered, but not derived from the sources.\n")
	}
	_, err := fmt.Fprintf(a.stdout, "%s%d of %s confirmed by %s\n", &text, confirmed, report.Count(len(r.Files), "certificate"), r.Solver)
	return err
}
