package main

import (
	"errors"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"blprove": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("BLPROVE_CACHE", "off")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "gone": gone},
	})
}

// exits runs a command, and requires its exit code and no panic.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	if err, exit := ts.Exec(args[1], args[2:]...), new(exec.ExitError); errors.As(err, &exit) {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] || strings.Contains(ts.ReadFile("stderr"), "goroutine ") {
		ts.Fatalf("the exit code is %d, not %s", code, args[0])
	}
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
