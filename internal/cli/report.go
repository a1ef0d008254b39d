package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/blprove/blprove/internal/jsonfile"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/lemmas"
)

func (a *app) report() *cobra.Command {
	return a.command(&cobra.Command{
		Use:   "report RESULT.json...",
		Short: "Merge saved results, and render them; needs no solver",
		Long: `Report joins the results of shards, or shows one result again. Each argument is a result.json or a
folder that --out wrote. A missing shard, or results about different texts, are errors. The exit
code is that of the whole run.`,
		Example: "  blprove report shard-*/result.json --out out",
		Args:    cobra.MinimumNArgs(1),
	}, func(_ context.Context, files []string) (exitCode, error) {
		r, err := lemmas.Merge(files...)
		if err != nil {
			return 0, err
		}
		for _, w := range r.Warnings {
			a.complain("%s", w)
		}
		return a.judge(func() (*lemmas.Report, error) {
			var ids []string
			for _, c := range r.Claims {
				ids = append(ids, c.ID)
			}
			a.opts.OnPlan(ids)
			for _, c := range r.Claims {
				a.opts.OnResult(c)
			}
			if r.Error != "" {
				return r, fmt.Errorf("a run had failed: %s", r.Error)
			}
			return r, nil
		})
	}, resultFlags)
}

// reportCode is the exit code of a run, whether it is made now or merged from saved ones.
func (a *app) reportCode(r *lemmas.Report) exitCode {
	code, some := verdictCode(r.Claims), func(test func(*lemmas.Result) bool) bool { return slices.ContainsFunc(r.Claims, test) }
	own := func(id string) bool { return !strings.HasPrefix(id, "builtin.") }
	asked := slices.ContainsFunc(r.Options, func(flag string) bool { return strings.HasPrefix(flag, "--claim ") })
	switch {
	case some(func(c *lemmas.Result) bool { return c.Defect != nil }):
		if some(func(c *lemmas.Result) bool { return c.Verdict == lemmas.Proved }) {
			return exitRefuted
		} else if some(func(c *lemmas.Result) bool { return c.Defect == nil || !c.Defect.Reproduced }) {
			return exitUndecided
		}
		return exitProved
	case r.Shard != nil && (code == exitProved || len(r.Claims) == 0):
		// A share may be empty, or hold only built-in checks, though the files make claims.
		if asked || slices.ContainsFunc(r.Shard.Plan, func(c lemmas.Allotment) bool { return own(c.ID) }) {
			return exitProved
		}
	case code != exitProved || asked || some(func(c *lemmas.Result) bool { return own(c.ID) }):
		return code
	}
	a.complain("blprove: the files make no claim; only the built-in checks were run")
	return exitUndecided
}

func (a *app) replay() *cobra.Command {
	cmd := a.command(&cobra.Command{
		Use:   "replay TRACE.itf.json [FILE...]",
		Short: "Run a saved trace on the files as they are now; needs no solver",
		Long: `Replay makes the moves of a trace that --out wrote, with the same inputs and choices. It exits 1 if a
counterexample still breaks its claim, or if a witness no longer gets there; 3 if the interpreter
cannot tell; and else 0. It says nothing of other runs.`,
		Example: "  blprove replay out/traces/mutex.itf.json lock.bl",
		Args:    cobra.MinimumNArgs(1),
	}, func(ctx context.Context, args []string) (exitCode, error) {
		trace, err := source.Tree{}.Read(args[0])
		if err != nil {
			return 0, usage("%s: %w", args[0], err)
		}
		p, err := a.load(args[1:])
		if err != nil {
			return 0, err
		}
		r, err := p.Replay(ctx, []byte(trace.Text))
		if err != nil {
			return 0, fmt.Errorf("%s: %w", args[0], err)
		}
		if a.json {
			err = jsonfile.Write(a.stdout, struct {
				Format int `json:"format"`
				*lemmas.Replay
			}{lemmas.Format, r})
		} else {
			a.text().Replay(r)
		}
		return map[lemmas.Status]exitCode{lemmas.Passed: exitProved, lemmas.Failed: exitRefuted, lemmas.Inconclusive: exitUndecided}[r.Status], err
	}, loadFlags, jsonFlag)
	a.verbose.declare(cmd.Flags(), "also print a run that passes")
	return cmd
}
