package cli_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/blprove/blprove/internal/cli"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"blprove": func() { os.Exit(cli.Main(os.Args[1:], os.Stdout, os.Stderr)) }})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("BLPROVE_CACHE", filepath.Join(env.WorkDir, ".cache"))
			return nil
		},
	})
}
