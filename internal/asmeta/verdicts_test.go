package asmeta_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/blprove/blprove/internal/asmeta"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/lemmas"
)

var expectation = regexp.MustCompile(`(?m)^// expect: (\S+) ([^/\n]*?)(?: / (.*))?$`)

// cases returns the models in testdata. They are separated by a line of dashes, and named by their first line.
func cases(t testing.TB) map[string]string {
	names, _ := filepath.Glob("testdata/*.txt")
	all := map[string]string{}
	for _, name := range names {
		data, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		for text := range strings.SplitSeq(string(data), "\n---\n") {
			title, _, _ := strings.Cut(strings.TrimPrefix(text, "// "), "\n")
			all[title] = spectest.AsmetaLFile(text)
		}
	}
	if len(all) == 0 {
		t.Fatal("there are no cases")
	}
	return all
}

func brief(r *lemmas.Result) string {
	switch {
	case r == nil:
		return "absent"
	case r.Trace == nil:
		return string(r.Verdict)
	case r.Trace.Loop != nil:
		return "lasso"
	}
	return fmt.Sprintf("%s %d", r.Verdict, r.Trace.Moves)
}

// Each "expect:" gives a claim, its verdict with the moves of its trace, and perhaps a pattern for its JSON.
func TestVerdicts(t *testing.T) {
	for title, text := range cases(t) {
		for _, solver := range []string{"z3", "cvc5"} {
			if testing.Short() && (solver != "z3" || len(title)%4 != 0) {
				continue // a fixed quarter of the cases is enough for a quick look
			}
			t.Run(title+"/"+solver, func(t *testing.T) {
				t.Parallel()
				decide(t, text, solver)
			})
		}
	}
}

func decide(t *testing.T, text, solver string) {
	p, err := lemmas.Load(lemmas.Config{FS: spectest.Files("m.asm", text), Files: []string{"m.asm"}})
	if err != nil {
		t.Fatal(err)
	}
	report, err := p.Prove(t.Context(), lemmas.Options{Solver: solver, NoInference: true})
	if err != nil {
		t.Fatal(err)
	}
	results := map[string]*lemmas.Result{}
	for _, r := range report.Claims {
		if results[r.ID] = r; r.Trace != nil {
			reproduce(t, p, r, text)
		}
	}
	wanted := expectation.FindAllStringSubmatch(text, -1)
	if len(wanted) == 0 {
		t.Fatal("the case expects nothing")
	}
	for _, w := range wanted {
		data, _ := json.Marshal(results[w[1]])
		if got := brief(results[w[1]]); got != w[2] && !strings.HasPrefix(got, w[2]+" ") {
			t.Errorf("%s is %s, not %s: %s", w[1], got, w[2], data)
		} else if !regexp.MustCompile(w[3]).MatchString(string(data) + strings.Join(report.Warnings, "\n")) {
			t.Errorf("%s does not match %s: %s", w[1], w[3], data)
		}
	}
}

// reproduce saves a counterexample and plays it. No check may fail, and a broken invariant or a fault must show.
func reproduce(t *testing.T, p *lemmas.Project, r *lemmas.Result, text string) {
	scenario, err := p.Scenario(r, "m.asm")
	if err != nil {
		if !strings.Contains(err.Error(), "a scenario cannot") {
			t.Errorf("%s: %v", r.ID, err)
		}
		return
	}
	err = play(t, spectest.Files("m.asm", text, "s.avalla", scenario))
	shows := r.Kind == "builtin" || strings.HasPrefix(r.ID, "inv") && !strings.HasPrefix(r.Statement, "ag(")
	if err != nil && strings.Contains(err.Error(), "the check") || shows && err == nil {
		t.Errorf("%s: the scenario ends with %v:\n%s", r.ID, err, scenario)
	}
}

type failer interface {
	Fatalf(format string, args ...any)
	Context() context.Context
}

func play(t failer, fsys fstest.MapFS) error {
	s, errs := asmeta.LoadScenario(source.Tree{FS: fsys}, "s.avalla")
	if s == nil {
		t.Fatalf("%v\n%s", errs, fsys["s.avalla"].Data)
	}
	_, err := s.Play(t.Context(), 1)
	return err
}

func TestDeadRules(t *testing.T) {
	const text = `
monitored m: Integer
controlled n: Integer
definitions:
rule r_unused = n := 7
main rule r_main = par
  if 1 > 2 then n := 8 endif
  if n < 0 then n := 9 endif
  if n >= 0 and %s then n := 1 endif
endpar
default init s0: function n = 0`
	lines := func(warnings []string) (found []string) {
		for _, w := range warnings {
			found = append(found, strings.Split(w, ":")[1])
		}
		return found
	}
	for guard, early := range map[string][]string{"true": {"5", "7", "8"}, "m > 0": {"5", "7"}} {
		p, err := lemmas.Load(lemmas.Config{FS: spectest.Files("m.asm", spectest.AsmetaLFile(fmt.Sprintf(text, guard))), Files: []string{"m.asm"}})
		if err != nil {
			t.Fatal(err)
		}
		if got := lines(p.Warnings()); !slices.Equal(got, early) {
			t.Errorf("with %s and no solver: %q", guard, p.Warnings())
		}
		dead, undecided, err := p.DeadRules(t.Context(), lemmas.Options{})
		if !slices.Equal(lines(dead), []string{"8"}) || undecided != nil || err != nil {
			t.Errorf("with %s: %q, %q, %v", guard, dead, undecided, err)
		}
	}
}
