// Package lemmas is the library's front door: it loads specifications, orders their claims, runs the
// engines in parallel, and returns verdicts with their evidence.
package lemmas

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strconv"

	"github.com/blprove/blprove"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta"
	"github.com/blprove/blprove/internal/resolve"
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
type Project struct {
	config   Config
	machines []*asm.Machine
	nodes    []*node
	// translations has an entry for each machine that is written in AsmetaL.
	translations []*asmeta.Translation
}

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
	p := &Project{config: c.withPaper("proofs/*.bl")}
	var faults source.Errors
	seen := map[string]bool{}
	var files []string
	for _, file := range p.config.Files {
		id := p.tree().Identity(file)
		if seen[id] {
			continue
		}
		m, errs := p.machine(file)
		faults.Merge(errs)
		seen[id], files, p.machines = true, append(files, file), append(p.machines, m)
	}
	if err := faults.Err(); err != nil {
		return nil, inputError{err}
	}
	p.config.Files = files
	p.nameMachines()
	if err := p.checkNames(); err != nil {
		return nil, err
	}
	for _, m := range p.machines {
		p.vary(m)
	}
	p.nodes = buildGraph(p.machines)
	return p, nil
}

func (p *Project) tree() source.Tree { return source.Tree{FS: p.config.FS} }

func (p *Project) machine(file string) (*asm.Machine, source.Errors) {
	c := p.config
	if asmeta.IsModel(file) {
		return p.translate(file)
	}
	return resolve.File(file, resolve.Options{Tree: p.tree(), AsPrinted: c.AsPrinted, Defects: c.Defects, Set: c.Set})
}

func (p *Project) nameMachines() {
	taken := map[string]bool{}
	for _, m := range p.machines {
		for base, n := m.Name, 2; taken[m.Name]; n++ {
			m.Name = base + strconv.Itoa(n)
		}
		taken[m.Name] = true
	}
}

func (p *Project) vary(m *asm.Machine) {
	dropped := func(name string) bool { return slices.Contains(p.config.Without, name) }
	m.Simultaneous = m.Simultaneous || p.config.Simultaneous
	m.Assumptions = slices.DeleteFunc(m.Assumptions, func(a *asm.Assumption) bool { return dropped(a.Name) })
	m.Deadlines = slices.DeleteFunc(m.Deadlines, func(d *asm.Deadline) bool { return dropped(d.Name) })
	m.Fairness = slices.DeleteFunc(m.Fairness, func(f *asm.Fairness) bool { return dropped(f.Name) })
}

// checkNames refuses an option that would silently change nothing.
func (p *Project) checkNames() error {
	var repairs, constants, assumptions []string
	for _, m := range p.machines {
		constants = append(constants, m.Constants...)
		for _, r := range m.Repairs {
			repairs = append(repairs, r.Name)
		}
		for _, a := range m.Assumptions {
			assumptions = append(assumptions, a.Name)
		}
		for _, d := range m.Deadlines {
			assumptions = append(assumptions, d.Name)
		}
		for _, f := range m.Fairness {
			assumptions = append(assumptions, f.Name)
		}
	}
	return errors.Join(
		known("--defect", "repair", p.config.Defects, repairs),
		known("--set", "constant", slices.Sorted(maps.Keys(p.config.Set)), constants),
		known("--without", "assumption, deadline or fairness", p.config.Without, assumptions),
	)
}

func known(flag, what string, names, have []string) error {
	for _, name := range names {
		if !slices.Contains(have, name) {
			return badInput("%s: there is no %s %s%s", flag, what, name, source.Suggest(name, have))
		}
	}
	return nil
}

// Warnings lists what is suspicious in the files, each as "file:line:column: message".
func (p *Project) Warnings() []string {
	var all source.Errors
	for _, m := range p.machines {
		all.Merge(m.Warnings)
	}
	for _, t := range p.translations {
		all.Merge(t.Review())
	}
	var lines []string
	for _, w := range all {
		lines = append(lines, w.Pos.String()+": warning: "+w.Msg)
	}
	return lines
}
