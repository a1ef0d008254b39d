package lemmas_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/blprove/blprove"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/lemmas"
)

func reportOn(t testing.TB, c lemmas.Config, opts lemmas.Options) *lemmas.Report {
	t.Helper()
	p, err := lemmas.Load(c)
	if err != nil {
		t.Fatal(err)
	}
	r, err := p.Prove(t.Context(), opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestAnEditToFigure8LeavesProblems1To3Alone(t *testing.T) {
	spectest.Slow(t)
	dir, cache := t.TempDir(), t.TempDir()
	text, err := fs.ReadFile(blprove.Files(), "specs/figures/fig8.bl")
	if err != nil || os.CopyFS(dir, blprove.Files()) != nil {
		t.Fatal("cannot copy the paper", err)
	}
	c := lemmas.Config{FS: os.DirFS(dir)}
	early := lemmas.Options{Cache: cache, Claims: []string{"lemma1", "problem2.requirements", "lemma5"}}
	late := lemmas.Options{Cache: cache, Claims: []string{"theorem3.forms.form1"}}
	if reportOn(t, c, early).Cache.Misses == 0 || reportOn(t, c, late).Cache.Misses == 0 {
		t.Fatal("an empty cache had every answer")
	}
	edited := strings.Replace(string(text), "ReturnTime(Me) <= CallOutTime", "ReturnTime(Me) < CallOutTime", 1)
	if err := os.WriteFile(filepath.Join(dir, "specs/figures/fig8.bl"), []byte(edited), 0o644); err != nil {
		t.Fatal(err)
	}
	if use := reportOn(t, c, early).Cache; use.Misses > 0 {
		t.Errorf("problems 1 to 3 were proved again: %+v", use)
	}
	if use := reportOn(t, c, late).Cache; use.Misses == 0 {
		t.Errorf("problem 5 was not proved again: %+v", use)
	}
}

func TestAWholeReportIsReusedOnlyIfNothingChanged(t *testing.T) {
	cache := t.TempDir()
	run := func(step string, c lemmas.Config, opts lemmas.Options) *lemmas.Report {
		c.Files, c.FS = []string{"claim.bl"}, fstest.MapFS{
			"claim.bl":   {Data: []byte("import \"machine.bl\"\nclaim low always n <= 2\n")},
			"machine.bl": {Data: []byte("const Top = 2\nfunction n : Int = 0\nmodule M\n  if n < Top then n := n + " + step + " endif\n")},
		}
		opts.Cache, opts.VerdictsOnly = cache, true
		return reportOn(t, c, opts)
	}
	for i, c := range []struct {
		step    string
		config  lemmas.Config
		opts    lemmas.Options
		whole   bool
		verdict lemmas.Verdict
	}{
		{step: "1", verdict: lemmas.Proved},
		{step: "1", verdict: lemmas.Proved, whole: true},
		{step: "3", verdict: lemmas.Refuted},
		{step: "1", config: lemmas.Config{Set: map[string]string{"Top": "3"}}, verdict: lemmas.Refuted},
		{step: "1", opts: lemmas.Options{Solver: "cvc5"}, verdict: lemmas.Proved},
		{step: "1", opts: lemmas.Options{SearchOnly: true, Depth: 3}, verdict: lemmas.Bounded},
		{step: "1", opts: lemmas.Options{SearchOnly: true, Depth: 3}, verdict: lemmas.Bounded},
	} {
		r := run(c.step, c.config, c.opts)
		if r.Cache.Whole != c.whole || r.Claims[0].Verdict != c.verdict {
			t.Errorf("run %d: %s with %+v", i, r.Claims[0].Verdict, r.Cache)
		}
		if err := r.Save(t.TempDir(), nil); (err != nil) != c.whole {
			t.Errorf("run %d: saving gives %v", i, err)
		}
	}
}

// BenchmarkCache proves the paper with an empty cache, again with nothing changed, and once more
// with only the solver's answers reused, as after an edit or with --out.
func BenchmarkCache(b *testing.B) {
	var cold, warm, queries time.Duration
	for b.Loop() {
		cache := b.TempDir()
		for _, spent := range []*time.Duration{&cold, &warm, &queries} {
			began := time.Now()
			reportOn(b, lemmas.Config{}, lemmas.Options{Cache: cache, VerdictsOnly: spent != &queries})
			*spent += time.Since(began)
		}
	}
	b.ReportMetric(cold.Seconds()/float64(b.N), "cold-s")
	b.ReportMetric(warm.Seconds()/float64(b.N), "warm-s")
	b.ReportMetric(queries.Seconds()/float64(b.N), "queries-s")
	b.ReportMetric(warm.Seconds()/cold.Seconds(), "warm/cold")
}
