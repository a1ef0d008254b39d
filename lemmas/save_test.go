package lemmas_test

import (
	"errors"
	"io"
	"testing"

	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/lemmas"
)

func TestASaveThatStopsAnywhereLeavesAWholeResult(t *testing.T) {
	counter := func(step string) *lemmas.Report {
		text := "function n : Int = 0\nmodule M\n  n := n + " + step + "\nclaim low always n >= 0\n"
		return reportOn(t, lemmas.Config{Files: []string{spectest.File}, FS: spectest.FS(text)}, lemmas.Options{Claims: []string{"low"}})
	}
	before, after := counter("1"), counter("2")
	// Views are written in the order of their names, so these stop before and after result.json.
	for stop, want := range map[string]*lemmas.Report{"a": before, "z": after} {
		dir := t.TempDir()
		if err := before.Save(dir, nil); err != nil {
			t.Fatal(err)
		}
		if after.Save(dir, map[string]lemmas.View{stop: func(io.Writer, *lemmas.Report) error { return errors.New("killed") }}) == nil {
			t.Fatal("the save did not stop")
		}
		got, err := lemmas.Merge(dir)
		if err != nil || got.Sources[spectest.File] != want.Sources[spectest.File] {
			t.Fatalf("stopped at %s: %+v, %v", stop, got, err)
		}
		if want == before && len(got.Claims[0].Certificates) == 0 {
			t.Errorf("the earlier proof is gone: %v", got.Warnings)
		}
	}
}
