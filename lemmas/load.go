// Package lemmas is the library's front door: it loads specifications, orders their claims, runs the
// engines in parallel, and returns verdicts with their evidence.
package lemmas

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/blprove/blprove"
	"github.com/blprove/blprove/internal/project"
	"github.com/blprove/blprove/internal/source"
)

// ErrInput is the cause of errors about bad files and bad options. Any other error is a failure of
// the solver or of an internal check.
var ErrInput = errors.New("bad input")

type inputError struct{ error }

func (e inputError) Is(target error) bool { return target == ErrInput }
func (e inputError) Unwrap() error        { return e.error }

func badInput(format string, args ...any) error { return inputError{fmt.Errorf(format, args...)} }

// A Config says what to load, and how to vary it.
type Config struct {
	// Files each hold one machine, with all that they import; those named *.asm are in AsmetaL.
	// With none, the embedded paper is loaded.
	Files []string
	// FS is where the files are; nil is the operating system.
	FS fs.FS

	// AsPrinted switches every repair off, and Defects the named ones.
	AsPrinted bool
	Defects   []string
	// Set replaces the definitions of constants by terms.
	Set map[string]string
	// Without drops the named assumptions, deadlines and fairness.
	Without []string
	// Simultaneous lets any set of agents move in one step.
	Simultaneous bool
}

// A Project is some machines with their claims.
type Project struct{ loaded *project.Project }

// withPaper fills in the embedded files that match the patterns, if c names none.
func (c Config) withPaper(patterns ...string) Config {
	if len(c.Files) > 0 {
		return c
	}
	if c.FS == nil {
		c.FS = blprove.Files()
	}
	for _, pattern := range patterns {
		matches, _ := fs.Glob(c.FS, pattern) // the pattern is well-formed
		c.Files = append(c.Files, matches...)
	}
	return c
}

// Load reads and checks the files. Its error lists every fault, each as "file:line:column: message".
func Load(c Config) (*Project, error) {
	loaded, err := project.Load(project.Config(c.withPaper("proofs/*.bl")))
	if err != nil {
		return nil, inputError{err}
	}
	return &Project{loaded}, nil
}

// only loads the machine at an index again, on its own, with more repairs switched off.
func (p *Project) only(index int, defects ...string) (*Project, error) {
	one, err := p.loaded.Only(index, defects...)
	if err != nil {
		return nil, inputError{err}
	}
	return &Project{one}, nil
}

func known(flag, what string, names, have []string) error {
	if err := project.Known(flag, what, names, have); err != nil {
		return inputError{err}
	}
	return nil
}

// Warnings lists what is suspicious in the files, each as "file:line:column: message".
func (p *Project) Warnings() []string {
	var all source.Errors
	for _, m := range p.loaded.Machines {
		all.Merge(m.Warnings)
	}
	for _, t := range p.loaded.Translations {
		all.Merge(t.Review())
	}
	var lines []string
	for _, w := range all {
		lines = append(lines, w.Pos.String()+": warning: "+w.Msg)
	}
	return lines
}
