//go:build unix

package smt

import (
	"os"
	"os/exec"
	"syscall"
)

// isolate gives the solver a process group, so that the children of a wrapper script end with it.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
}

func killTree(p *os.Process) {
	// A wrapper such as timeout(1) may have moved its child to another group.
	strays := descendants(p.Pid)
	_ = syscall.Kill(-p.Pid, syscall.SIGKILL)
	for _, pid := range append(strays, p.Pid) {
		_ = syscall.Kill(pid, syscall.SIGKILL)
	}
}
