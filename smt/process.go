package smt

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/google/shlex"
)

// ErrSolver is the cause of errors about a solver that is missing, dies or sends anything but an answer.
var ErrSolver = errors.New("solver failure")

type solverError struct{ msg string }

func (e solverError) Error() string        { return e.msg }
func (e solverError) Is(target error) bool { return target == ErrSolver }

func failure(format string, args ...any) error { return solverError{fmt.Sprintf(format, args...)} }

// commandLine splits a solver's name or command. No shell is involved.
func commandLine(solver string) (argv []string, known bool, err error) {
	argv = []string{solver}
	if _, err := exec.LookPath(solver); err != nil {
		if argv, err = shlex.Split(solver); err != nil || len(argv) == 0 {
			return nil, false, fmt.Errorf("%q is not a solver's name or a command line", solver)
		}
	}
	if len(argv) == 1 {
		switch strings.TrimSuffix(filepath.Base(argv[0]), ".exe") {
		case "z3":
			return append(argv, "-in", "-smt2"), true, nil
		case "cvc5":
			return append(argv, "--lang=smt2", "--incremental"), true, nil
		}
	}
	return argv, false, nil
}

// A process is a running solver.
type process struct {
	name   string
	cmd    *exec.Cmd
	stdin  io.WriteCloser
	stdout *os.File
	out    *bufio.Reader
	stderr tail
	// prepared is set once the solver has been sent the preamble of its next dialogue.
	prepared bool
	// tuned is set if its last dialogue changed the options.
	tuned bool

	stop sync.Once
	exit error
}

func start(argv []string) (*process, error) {
	if _, err := exec.LookPath(argv[0]); err != nil {
		wanted, formula := "z3", "z3"
		if argv[0] == "cvc5" {
			wanted, formula = "cvc5", "cvc5/cvc5/cvc5"
		}
		return nil, failure("the solver %s was not found. To get %s, run `sudo apt-get install %[2]s` on Debian or Ubuntu, "+
			"or `brew install %s` on macOS; or name another solver with --solver", argv[0], wanted, formula)
	}
	p := &process{name: filepath.Base(argv[0]), cmd: exec.Command(argv[0], argv[1:]...)}
	stdout, child, err := os.Pipe()
	if err != nil {
		return nil, failure("cannot start %s: %v", p.name, err)
	}
	defer func() { _ = child.Close() }()
	p.stdout, p.out = stdout, bufio.NewReaderSize(stdout, 1<<16)
	p.cmd.Stdout, p.cmd.Stderr, p.cmd.WaitDelay = child, &p.stderr, 200*time.Millisecond
	// Each reset frees large tables. If glibc gave them back, faulting them in again would cost more than most queries.
	p.cmd.Env = append([]string{"MALLOC_MMAP_THRESHOLD_=33554432", "MALLOC_TRIM_THRESHOLD_=67108864"}, os.Environ()...)
	isolate(p.cmd)
	if p.stdin, err = p.cmd.StdinPipe(); err == nil {
		err = p.cmd.Start()
	}
	if err != nil {
		_ = stdout.Close()
		return nil, failure("cannot start %s: %v", p.name, err)
	}
	return p, nil
}

// kill ends the solver and all that it started. It is safe while an exchange is stuck.
func (p *process) kill() {
	p.stop.Do(func() {
		killTree(p.cmd.Process)
		_ = p.stdin.Close()
		_ = p.stdout.Close()
		p.exit = p.cmd.Wait()
	})
}

// exchange sends commands and reads replies until one is the last. After an error the process is dead.
func (p *process) exchange(ctx context.Context, commands string, last func(sexpr) bool) (replies []sexpr, err error) {
	defer context.AfterFunc(ctx, p.kill)()
	sent := make(chan struct{})
	// A solver may write before it has read everything, so both go on at once.
	go func() {
		defer close(sent)
		_, _ = io.WriteString(p.stdin, commands) // a failure shows as a missing reply
	}()
	replies, err = p.receive(last)
	if err != nil {
		p.kill()
	}
	<-sent
	switch {
	case ctx.Err() != nil:
		p.kill()
		return nil, ctx.Err()
	case errors.Is(err, io.EOF):
		return nil, failure("the solver %s died (%v)%s", p.name, cmp.Or(p.exit, errors.New("exit status 0")), p.stderr.text())
	case err != nil:
		return nil, failure("the solver %s failed: %v", p.name, err)
	}
	return replies, nil
}

func (p *process) receive(last func(sexpr) bool) (replies []sexpr, err error) {
	for len(replies) == 0 || !last(replies[len(replies)-1]) {
		reply, err := readReply(p.out)
		switch {
		case err != nil:
			return nil, err
		case reply.isList && reply.head() == "error":
			// z3 goes on after an error and answers for the rest, so no later answer counts.
			return nil, fmt.Errorf("it reports %s", sexpr{list: reply.list[1:], isList: true}.brief())
		}
		replies = append(replies, reply)
	}
	if rest, _ := p.out.Peek(p.out.Buffered()); len(bytes.TrimSpace(rest)) > 0 {
		return nil, fmt.Errorf("it sent %s and then %.200q", replies[len(replies)-1].brief(), bytes.TrimSpace(rest))
	}
	return replies, nil
}

// A tail keeps the end of what a solver writes to its standard error.
type tail struct{ data []byte }

func (t *tail) Write(data []byte) (int, error) {
	const keep = 400
	t.data = append(t.data, data...)
	t.data = t.data[max(0, len(t.data)-keep):]
	return len(data), nil
}

func (t *tail) text() string {
	if text := bytes.TrimSpace(t.data); len(text) > 0 {
		return fmt.Sprintf(": %q", text)
	}
	return ""
}
