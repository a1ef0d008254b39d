package lemmas_test

import (
	"context"
	"testing"
	"time"

	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/lemmas"
)

func TestARunThatItsCallerStopsAtAnyMomentHasNoError(t *testing.T) {
	const text = `function n : Int = 0
		module M n := n + 2
		claim odd always n != 100001
		claim small always n < 4
		claim natural always n >= 0`
	p, err := lemmas.Load(lemmas.Config{Files: []string{spectest.File}, FS: spectest.FS(text)})
	if err != nil {
		t.Fatal(err)
	}
	for wait := time.Duration(0); wait < 150*time.Millisecond; wait += 10 * time.Millisecond {
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(wait, cancel)
		report, err := p.Prove(ctx, lemmas.Options{})
		cancel()
		if err != nil || len(report.Claims) < 3 {
			t.Errorf("stopped after %v: %+v, %v", wait, report, err)
		}
	}
}
