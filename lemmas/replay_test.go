package lemmas_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/lemmas"
)

// savedTraces returns the content of each trace that a run saves, by its file name.
func savedTraces(t *testing.T, c lemmas.Config, claims ...string) map[string][]byte {
	t.Helper()
	dir, r := t.TempDir(), reportOn(t, c, lemmas.Options{Claims: claims})
	if err := r.Save(dir, nil); err != nil {
		t.Fatal(err)
	}
	traces := map[string][]byte{}
	for name := range r.Traces {
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		traces[filepath.Base(name)] = data
	}
	return traces
}

func TestTracesOfThePaperAreRegressionTests(t *testing.T) {
	spectest.Slow(t)
	repaired, err := lemmas.Load(lemmas.Config{})
	if err != nil {
		t.Fatal(err)
	}
	for claim, c := range map[string]lemmas.Config{
		"theorem3.forms.nolatereply": {Set: map[string]string{"Timeout": "2*delta"}},
		"theorem3.returns":           {Defects: []string{"E6"}},
	} {
		trace := savedTraces(t, c, claim)[claim+".itf.json"]
		broken, err := lemmas.Load(c)
		if err != nil {
			t.Fatal(err)
		}
		for p, want := range map[*lemmas.Project]lemmas.Status{broken: lemmas.Failed, repaired: lemmas.Passed} {
			if got, err := p.Replay(t.Context(), trace); err != nil || got.Status != want {
				t.Errorf("%s: got %+v, %v; want %s", claim, got, err, want)
			}
		}
	}
}

func TestDamagedTracesAreBadInput(t *testing.T) {
	p, err := lemmas.Load(lemmas.Config{})
	if err != nil {
		t.Fatal(err)
	}
	trace := string(savedTraces(t, lemmas.Config{}, "lemma10.form4")["lemma10.form4-witness.itf.json"])
	if got, err := p.Replay(t.Context(), []byte(trace)); err != nil || got.Status != lemmas.Passed {
		t.Fatal(got, err)
	}
	for old, edit := range map[string]string{
		`"states"`: `"other"`, `"witness"`: `"x"`, `"lemma10.form4"`: `"gone"`, `"Caller": 1`: `"Caller": 99999`, `"Caller#1"`: `"Caller#7"`,
		`"#bigint": "1"`: `"#bigint": "0"`, `"agent": "Caller#1"`: `"agent": true`, `"time"`: `"when"`, `"vars"`: `"loop": 99, "vars"`, "{": "[",
	} {
		if got, err := p.Replay(t.Context(), []byte(strings.ReplaceAll(trace, old, edit))); !errors.Is(err, lemmas.ErrInput) {
			t.Errorf("with %s for %s: got %+v, %v", edit, old, got, err)
		}
	}
}
