package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/blprove/blprove/internal/scripttest"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"blprove": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("BLPROVE_CACHE", "off")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": scripttest.Exits, "gone": gone},
	})
}

// TestStoredFiles opens what commit 4b90395 wrote for "blprove prove desk.bl --out out". Never write those files anew.
func TestStoredFiles(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Files: []string{"testdata/release1.txtar"},
		Setup: func(env *testscript.Env) error {
			env.Setenv("BLPROVE_CACHE", "off")
			return os.CopyFS(env.WorkDir, os.DirFS("testdata/release1"))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": scripttest.Exits},
	})
}

// gone requires that the processes whose ids are in a file end. A killed process takes a moment to be reaped.
func gone(ts *testscript.TestScript, _ bool, args []string) {
	ids := strings.Fields(ts.ReadFile(args[0]))
	if len(ids) == 0 {
		ts.Fatalf("no process was started")
	}
	for _, id := range ids {
		for patience := 100; alive(id); patience-- {
			if time.Sleep(50 * time.Millisecond); patience == 0 {
				ts.Fatalf("process %s is left", id)
			}
		}
	}
}

func alive(id string) bool {
	if status, err := os.ReadFile("/proc/" + id + "/stat"); err == nil {
		return !strings.Contains(string(status), ") Z ")
	}
	return exec.Command("sh", "-c", `kill -0 "$0"`, id).Run() == nil
}
