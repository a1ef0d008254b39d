package smt_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/blprove/blprove/internal/cache"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/smt"
)

// converse has one dialogue with a new solver and the cache in dir, and returns the number of misses.
func converse(t *testing.T, solver, dir string, opts smt.Options, use func(*logic.Builder, *smt.Solver)) int64 {
	t.Helper()
	pool, store, b := spectest.Pool(t, solver), cache.Open(dir), logic.NewBuilder(t.Context())
	if _, ok := pool.Remember(store); !ok {
		t.Skip(solver + " is a script here, and so is never cached")
	}
	if err := pool.With(t.Context(), b, opts, func(s *smt.Solver) error { use(b, s); return nil }); err != nil {
		t.Fatal(err)
	}
	return store.Misses.Load()
}

func expect(t *testing.T, want smt.Result) func(smt.Result, error) {
	return func(got smt.Result, err error) {
		t.Helper()
		if got != want || err != nil {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	}
}

func TestADialogueGoesOnAfterTheCachedPart(t *testing.T) {
	dir := t.TempDir() // shared, since each solver must miss what the other has stored
	for _, solver := range []string{"z3", "cvc5"} {
		dialogue := func(further bool) func(*logic.Builder, *smt.Solver) {
			return func(b *logic.Builder, s *smt.Solver) {
				x, f := b.Const("x", logic.Int), b.Func("f", logic.Int, logic.Int)
				s.Assert(b.And(b.Le(b.Int(3), x), b.Eq(b.Apply(f, b.Int(0)), b.Add(x, b.Int(1)))))
				expect(t, smt.Unsat)(s.Check(b.Le(x, b.Int(0))))
				expect(t, smt.Sat)(s.Check())
				value, err := s.Value(x)
				if err != nil || !further {
					return
				}
				if next, err := s.Value(b.Apply(f, b.Int(0))); err != nil || next != b.Add(value, b.Int(1)) {
					t.Fatalf("the values %v and %v are not of one model: %v", value.Num, next, err)
				}
				// The recalled values must not outlive their model.
				expect(t, smt.Sat)(s.Check(b.Not(b.Eq(x, value))))
			}
		}
		for i, want := range []int64{3, 0, 2, 0} {
			if got := converse(t, solver, dir, smt.Options{}, dialogue(i >= 2)); got != want {
				t.Errorf("%s, dialogue %d: %d misses, want %d", solver, i, got, want)
			}
		}
	}
}

func TestRunningOutOfTimeIsNotCached(t *testing.T) {
	dir := t.TempDir()
	for range 2 {
		misses := converse(t, "z3", dir, smt.Options{Limit: 300 * time.Millisecond}, func(b *logic.Builder, s *smt.Solver) {
			cube := func(name string) *logic.Term {
				x := b.Const(name, logic.Int)
				return b.Mul(x, b.Mul(x, x))
			}
			s.Assert(b.Eq(b.Add(cube("x"), b.Add(cube("y"), cube("z"))), b.Int(42)))
			expect(t, smt.Unknown)(s.Check())
		})
		if entries, _ := filepath.Glob(filepath.Join(dir, "*", "*", "*")); misses > 1 || len(entries) > 0 {
			t.Fatalf("%d misses, and the entries %v", misses, entries)
		}
	}
}

func TestCommandsAndScriptsAreNeverCached(t *testing.T) {
	script := filepath.Join(t.TempDir(), "z3")
	if err := os.WriteFile(script, []byte("#!/bin/sh\nexec z3 \"$@\"\n"), 0o755); err != nil {
		t.Fatal(err)
	}
	for _, solver := range []string{"z3 -in", "env z3 -in", script} {
		if _, ok := spectest.Pool(t, solver).Remember(cache.Open(t.TempDir())); ok {
			t.Errorf("%s is cached", solver)
		}
	}
}
