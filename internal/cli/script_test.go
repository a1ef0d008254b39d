package cli_test

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/blprove/blprove/internal/cli"
	"github.com/blprove/blprove/internal/scripttest"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"blprove": func() { os.Exit(cli.Main(os.Args[1:], os.Stdout, os.Stderr)) }})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  "testdata/script",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": scripttest.Exits, "await": await, "timeless": timeless},
		Setup: func(env *testscript.Env) error {
			env.Setenv("BLPROVE_CACHE", filepath.Join(env.WorkDir, ".cache"))
			return os.CopyFS(env.WorkDir, os.DirFS("testdata/machines"))
		},
	})
}

// "await PATTERN FILE" waits until a command in the background has written something.
func await(ts *testscript.TestScript, _ bool, args []string) {
	for end := time.Now().Add(2 * time.Minute); time.Now().Before(end); time.Sleep(20 * time.Millisecond) {
		if data, _ := os.ReadFile(ts.MkAbs(args[1])); regexp.MustCompile(args[0]).Match(data) {
			return
		}
	}
	ts.Fatalf("%s never had %s", args[1], args[0])
}

// "timeless FILE..." takes out of saved results what differs from run to run.
func timeless(ts *testscript.TestScript, _ bool, files []string) {
	timing := regexp.MustCompile(`"seconds": [\d.]+`)
	for _, file := range files {
		ts.Check(os.WriteFile(ts.MkAbs(file), []byte(timing.ReplaceAllString(ts.ReadFile(file), `"seconds": 0`)), 0o644))
	}
}
