// Package spectest helps tests to load specifications, start solvers and draw random machines.
package spectest

import (
	"cmp"
	"flag"
	"os"
	"strconv"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/resolve"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/smt"
)

// A Failer is a *testing.T or a *rapid.T.
type Failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// File is the name under which a text is loaded.
const File = "spec.bl"

// FS returns a file system that holds text as File.
func FS(text string) fstest.MapFS { return fstest.MapFS{File: {Data: []byte(text)}} }

// Machine resolves a text that must have no errors.
func Machine(t Failer, text string) *asm.Machine {
	t.Helper()
	m, errs := resolve.File(File, resolve.Options{Tree: source.Tree{FS: FS(text)}})
	if len(errs) > 0 {
		t.Fatalf("%v\n%s", errs, text)
	}
	return m
}

// Pool starts a solver for the length of a test.
func Pool(t testing.TB, solver string) *smt.Pool {
	t.Helper()
	pool, err := smt.NewPool(t.Context(), solver, 2)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(pool.Close)
	return pool
}

// Slow skips a test with -short.
func Slow(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("too slow for -short")
	}
}

// Check runs a property on the same cases every time, of which rapid takes a fifth with -short.
// BLPROVE_CASES and BLPROVE_SEED ask for more, or others.
func Check(t *testing.T, cases int, property func(*rapid.T)) {
	t.Helper()
	for name, value := range map[string]string{
		"rapid.checks":     cmp.Or(os.Getenv("BLPROVE_CASES"), strconv.Itoa(cases)),
		"rapid.seed":       cmp.Or(os.Getenv("BLPROVE_SEED"), "1"),
		"rapid.nofailfile": "true",
	} {
		if err := flag.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}
