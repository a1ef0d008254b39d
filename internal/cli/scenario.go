package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/blprove/blprove/internal/asmeta"
	"github.com/blprove/blprove/internal/atomicfile"
	"github.com/blprove/blprove/internal/jsonfile"
	"github.com/blprove/blprove/internal/portfolio"
	"github.com/blprove/blprove/internal/report"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/lemmas"
)

func (a *app) rules() *cobra.Command {
	return a.command(&cobra.Command{
		Use:   "rules MODEL.asm...",
		Short: "List the rules of AsmetaL models that can never fire",
		Long: `Every command warns of the dead rules that it finds without a solver. Rules asks the solver about each
update. It exits 1 if a rule is dead, and otherwise 3 if one is undecided.`,
		Example: "  blprove rules atm.asm --timeout 1m",
		Args:    cobra.MinimumNArgs(1),
	}, func(ctx context.Context, files []string) (exitCode, error) {
		if i := slices.IndexFunc(files, func(file string) bool { return !asmeta.IsModel(file) }); i >= 0 {
			return 0, usage("%s is not an AsmetaL model", files[i])
		}
		a.config.Files = files
		p, err := lemmas.Load(a.config)
		if err != nil {
			return 0, err
		}
		dead, undecided, err := p.DeadRules(ctx, a.opts)
		known := slices.DeleteFunc(p.Warnings(), func(w string) bool {
			return !strings.Contains(w, asmeta.NeverFires) || slices.Contains(dead, w)
		})
		lines := slices.Concat(known, dead, undecided)
		code := exitRefuted
		if len(lines) == 0 && err == nil {
			lines, code = []string{"ok: every rule can fire"}, exitProved
		} else if len(lines) == len(undecided) {
			code = exitUndecided
		}
		for _, line := range lines {
			_, failed := fmt.Fprintln(a.stdout, line)
			err = cmp.Or(err, failed)
		}
		return code, err
	}, searchFlags)
}

func (a *app) scenario() *cobra.Command {
	var seed uint64
	var folder string
	cmd := a.command(&cobra.Command{
		Use:   "scenario FILE.avalla...",
		Short: "Run ASMETA scenarios, or save counterexamples as scenarios",
		Long: `Scenario runs each Avalla file on the model that it loads; that needs no solver. It exits 0 if all pass,
1 if one fails, and 3 if one cannot be run to its end.

With --save it takes one AsmetaL model, decides its claims as prove does, and writes each counterexample
to DIR/CLAIM.avalla.`,
		Example: "  blprove scenario withdraw.avalla\n  blprove scenario --save failures atm.asm",
		Args:    cobra.MinimumNArgs(1),
	}, func(ctx context.Context, files []string) (exitCode, error) {
		if folder != "" {
			return a.saveScenarios(ctx, files, folder)
		}
		return a.play(ctx, files, seed)
	}, claimFlag, solverFlags, jsonFlag)
	cmd.Flags().Uint64Var(&seed, "seed", 1, "decides the choices that a scenario does not pick")
	cmd.Flags().StringVar(&folder, "save", "", "write the counterexamples of a model to `DIR`")
	return cmd
}

// A played is the JSON of one scenario.
type played struct {
	File string `json:"file"`
	// Verdict is "passed", "failed", "unsupported" or "unknown".
	Verdict string `json:"verdict"`
	Steps   int    `json:"steps"`
	Checks  int    `json:"checks"`
	Reason  string `json:"reason,omitempty"`
}

func (a *app) play(ctx context.Context, files []string, seed uint64) (exitCode, error) {
	if len(a.opts.Claims) > 0 || slices.ContainsFunc(files, asmeta.IsModel) {
		return 0, usage("a model and --claim go with --save DIR; without it, scenario takes .avalla files")
	}
	var faults source.Errors
	scenarios := make([]*asmeta.Scenario, len(files))
	for i, file := range files {
		var errs source.Errors
		scenarios[i], errs = asmeta.LoadScenario(source.Tree{}, file)
		faults.Merge(errs)
	}
	if err := faults.Err(); err != nil {
		a.complain("%v", err)
		return exitBadInput, nil
	}
	var all []played
	var failed, undecided exitCode
	for i, s := range scenarios {
		tally, err := s.Play(ctx, seed)
		p := played{File: files[i], Verdict: "passed", Steps: tally.Steps, Checks: tally.Checks}
		switch {
		case err == nil:
		case errors.Is(err, asmeta.ErrFailed):
			p.Verdict, p.Reason, failed = "failed", err.Error(), exitRefuted
		case errors.As(err, &asmeta.Unsupported{}):
			p.Verdict, p.Reason, undecided = "unsupported", err.Error(), exitUndecided
		case ctx.Err() != nil:
			p.Verdict, p.Reason, undecided = "unknown", portfolio.Interruption(ctx), exitUndecided
		default:
			p.Verdict, p.Reason, undecided = "unknown", err.Error(), exitUndecided
		}
		all = append(all, p)
		if !a.json {
			(&report.Text{Out: a.stdout}).Scenario(p.Verdict, p.File, p.Steps, p.Checks, p.Reason)
		}
	}
	if !a.json {
		return cmp.Or(failed, undecided), nil
	}
	return cmp.Or(failed, undecided), jsonfile.Write(a.stdout, struct {
		Format    int      `json:"format"`
		Scenarios []played `json:"scenarios"`
	}{lemmas.Format, all})
}

func (a *app) saveScenarios(ctx context.Context, files []string, folder string) (exitCode, error) {
	if len(files) > 1 || !asmeta.IsModel(files[0]) {
		return 0, usage("--save takes one AsmetaL model")
	}
	p, err := a.load(files)
	if err != nil {
		return 0, err
	}
	if err := atomicfile.Writable(folder); err != nil {
		return 0, usage("--save: %w", err)
	}
	model := source.Relative(folder, files[0])
	decided, err := a.stream(len("builtin.consistent"), func() (*lemmas.Report, error) { return p.Prove(ctx, a.opts) })
	if decided == nil {
		return exitUndecided, err
	}
	for _, r := range decided.Claims {
		if r.Verdict != lemmas.Refuted {
			continue
		}
		file := filepath.Join(folder, r.ID+".avalla")
		if text, why := p.Scenario(r, model); why != nil {
			a.complain("blprove: %s is not saved: %v", r.ID, why)
		} else if failed := atomicfile.Write(file, []byte(text)); failed != nil {
			err = cmp.Or(err, fmt.Errorf("--save: %w", failed))
		} else {
			a.complain("blprove: saved %s", file)
		}
	}
	return verdictCode(decided.Claims), err
}
