//go:build !unix

package smt

import (
	"os"
	"os/exec"
)

func isolate(*exec.Cmd) {}

func killTree(p *os.Process) { _ = p.Kill() }
