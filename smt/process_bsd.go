//go:build unix && !linux

package smt

import "syscall"

func dieWithParent(*syscall.SysProcAttr) {}

func descendants(int) []int { return nil }
