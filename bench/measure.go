//go:build unix

package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// A job is a shell script, with what its output must match if it ends by itself.
// What a group in that pattern matches is shown after the name.
type job struct {
	name, script, want string
	args               []string
}

// A measurement is of one job. If it was stopped, its time is a lower bound.
type measurement struct {
	job
	time    time.Duration
	bytes   int64
	stopped bool
}

// measure runs a job in a folder of its own, which is $WORK, until it ends or reaches the limit.
func measure(j job, limit time.Duration) (measurement, error) {
	work, err := os.MkdirTemp("", "blprove-bench")
	if err != nil {
		return measurement{}, err
	}
	defer func() { _ = os.RemoveAll(work) }()
	ctx, stop := context.WithTimeout(context.Background(), limit)
	defer stop()
	cmd := exec.CommandContext(ctx, "sh", append([]string{"-c", j.script, "sh"}, j.args...)...)
	var output strings.Builder
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), "WORK="+work, "BLPROVE_CACHE=off"), &output, &output
	cmd.SysProcAttr, cmd.WaitDelay = &syscall.SysProcAttr{Setpgid: true}, time.Second
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGTERM) }
	began := time.Now()
	if err := cmd.Start(); err != nil {
		return measurement{}, err
	}
	m, done := measurement{job: j}, make(chan struct{})
	go func() {
		_ = cmd.Wait() // the output says whether it worked
		m.time = time.Since(began)
		close(done)
	}()
	var peak int64
	for running := true; running; {
		select {
		case <-done:
			running = false
		case <-time.After(20 * time.Millisecond):
			peak = max(peak, resident(strconv.Itoa(cmd.Process.Pid)))
		}
	}
	m.bytes, m.stopped = peak, ctx.Err() != nil
	switch match := regexp.MustCompile(j.want).FindStringSubmatch(output.String()); {
	case m.stopped:
	case match == nil:
		return m, fmt.Errorf("%s did not give %q:\n%s", j.name, j.want, output.String())
	case len(match) > 1:
		m.name += ": " + match[1]
	}
	return m, nil
}

// resident adds up the memory of a process and all its descendants. It is 0 where there is no /proc.
func resident(pid string) (bytes int64) {
	if data, err := os.ReadFile("/proc/" + pid + "/statm"); err == nil {
		if fields := strings.Fields(string(data)); len(fields) > 1 {
			pages, _ := strconv.ParseInt(fields[1], 10, 64)
			bytes = pages * int64(os.Getpagesize())
		}
	}
	files, _ := filepath.Glob("/proc/" + pid + "/task/*/children")
	for _, file := range files {
		data, _ := os.ReadFile(file)
		for _, child := range strings.Fields(string(data)) {
			bytes += resident(child)
		}
	}
	return bytes
}

// row writes a measurement as a row of a Markdown table, with its time as a ratio to that of base.
func (m measurement) row(base measurement) string {
	bound := ""
	if m.stopped {
		bound = "> "
	}
	return fmt.Sprintf("| %s | %s%.2f s | %s%.3g | %d MB |", m.name, bound, m.time.Seconds(), bound, m.time.Seconds()/base.time.Seconds(), m.bytes>>20)
}
