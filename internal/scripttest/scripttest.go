// Package scripttest holds the commands that the testscript suites share.
package scripttest

import (
	"errors"
	"os/exec"
	"strconv"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
)

// Exits is "exits CODE ARG...". It runs blprove, and requires that exit code and no panic.
func Exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	err := ts.Exec("blprove", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("the exit code is %d, not %s", code, args[0])
	}
	if strings.Contains(ts.ReadFile("stderr"), "goroutine ") {
		ts.Fatalf("blprove panicked")
	}
}
