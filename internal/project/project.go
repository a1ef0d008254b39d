// Package project loads files as machines with their claims, and varies them as flags say.
package project

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strconv"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta"
	"github.com/blprove/blprove/internal/claims"
	"github.com/blprove/blprove/internal/resolve"
	"github.com/blprove/blprove/internal/source"
)

// A Config says what to load, and how to vary it. The one of package lemmas documents the fields.
type Config struct {
	Files        []string          `json:"files"`
	FS           fs.FS             `json:"-"`
	AsPrinted    bool              `json:"as_printed,omitempty"`
	Defects      []string          `json:"defects,omitempty"`
	Set          map[string]string `json:"set,omitempty"`
	Without      []string          `json:"without,omitempty"`
	Simultaneous bool              `json:"simultaneous,omitempty"`
}

// Tree returns where the files are.
func (c Config) Tree() source.Tree { return source.Tree{FS: c.FS} }

// Options returns how a .bl file is to be resolved.
func (c Config) Options() resolve.Options {
	return resolve.Options{Tree: c.Tree(), AsPrinted: c.AsPrinted, Defects: c.Defects, Set: c.Set}
}

// Vary makes the changes that come after resolving.
func (c Config) Vary(m *asm.Machine) {
	dropped := func(name string) bool { return slices.Contains(c.Without, name) }
	m.Simultaneous = m.Simultaneous || c.Simultaneous
	m.Assumptions = slices.DeleteFunc(m.Assumptions, func(a *asm.Assumption) bool { return dropped(a.Name) })
	m.Deadlines = slices.DeleteFunc(m.Deadlines, func(d *asm.Deadline) bool { return dropped(d.Name) })
	m.Fairness = slices.DeleteFunc(m.Fairness, func(f *asm.Fairness) bool { return dropped(f.Name) })
}

// Flags writes what makes the machines differ from their files, as on a command line.
func (c Config) Flags() []string {
	var flags []string
	if c.AsPrinted {
		flags = append(flags, "--as-printed")
	}
	if c.Simultaneous {
		flags = append(flags, "--simultaneous")
	}
	for _, name := range slices.Sorted(slices.Values(c.Defects)) {
		flags = append(flags, "--defect "+name)
	}
	for _, name := range slices.Sorted(slices.Values(c.Without)) {
		flags = append(flags, "--without "+name)
	}
	for _, name := range slices.Sorted(maps.Keys(c.Set)) {
		flags = append(flags, "--set "+name+"="+c.Set[name])
	}
	return flags
}

// A Project is some machines with their claims.
type Project struct {
	// Config has one file for each machine.
	Config   Config
	Machines []*asm.Machine
	Claims   claims.Graph
	// Translations has an entry for each machine that is written in AsmetaL.
	Translations []*asmeta.Translation
}

// Load reads and checks the files. Every error is one of the input.
func Load(c Config) (*Project, error) {
	p := &Project{Config: c}
	p.Config.Files = nil
	var faults source.Errors
	seen := map[string]bool{}
	for _, file := range c.Files {
		if id := c.Tree().Identity(file); !seen[id] {
			seen[id] = true
			faults.Merge(p.read(file))
		}
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	p.nameMachines()
	if err := p.checkNames(); err != nil {
		return nil, err
	}
	return p, p.link()
}

func (p *Project) read(file string) source.Errors {
	p.Config.Files = append(p.Config.Files, file)
	if !asmeta.IsModel(file) {
		m, errs := resolve.File(file, p.Config.Options())
		p.Machines = append(p.Machines, m)
		return errs
	}
	model, errs := asmeta.Load(p.Config.Tree(), file)
	if model == nil {
		return errs
	}
	t := model.Translate()
	p.Machines, p.Translations = append(p.Machines, t.Machine), append(p.Translations, t)
	return nil
}

func (p *Project) link() error {
	for _, m := range p.Machines {
		p.Config.Vary(m)
	}
	var cycles source.Errors
	p.Claims, cycles = claims.Build(p.Machines...)
	return cycles.Err()
}

// Only loads the machine at an index again, on its own, with more repairs switched off.
func (p *Project) Only(index int, defects ...string) (*Project, error) {
	one := &Project{Config: p.Config}
	one.Config.Files, one.Config.Defects = nil, slices.Concat(p.Config.Defects, defects)
	if err := one.read(p.Config.Files[index]).Err(); err != nil {
		return nil, err
	}
	named := func(r *asm.Repair) bool { return slices.Contains(defects, r.Name) }
	if len(defects) > 0 && !slices.ContainsFunc(one.Machines[0].Repairs, named) {
		return nil, errors.New("there is no such repair")
	}
	return one, one.link()
}

// Of returns the project of one machine that is made from those of p, and is varied already.
func (p *Project) Of(m *asm.Machine) *Project {
	graph, _ := claims.Build(m) // a front end has refused the cycles within one machine
	return &Project{Config: p.Config, Machines: []*asm.Machine{m}, Claims: graph}
}

// Texts maps the name of each file that was read to its text.
func (p *Project) Texts() map[string]string {
	texts := map[string]string{}
	for _, m := range p.Machines {
		for _, f := range m.Files {
			texts[f.Name] = f.Text
		}
	}
	return texts
}

func (p *Project) nameMachines() {
	taken := map[string]bool{}
	for _, m := range p.Machines {
		for base, n := m.Name, 2; taken[m.Name]; n++ {
			m.Name = base + strconv.Itoa(n)
		}
		taken[m.Name] = true
	}
}

// checkNames refuses an option that would silently change nothing.
func (p *Project) checkNames() error {
	var repairs, constants, assumptions []string
	for _, m := range p.Machines {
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
		Known("--defect", "repair", p.Config.Defects, repairs),
		Known("--set", "constant", slices.Sorted(maps.Keys(p.Config.Set)), constants),
		Known("--without", "assumption, deadline or fairness", p.Config.Without, assumptions),
	)
}

// Known fails unless each of the names that a flag gives is one of those that there are.
func Known(flag, what string, names, have []string) error {
	for _, name := range names {
		if !slices.Contains(have, name) {
			return fmt.Errorf("%s: there is no %s %s%s", flag, what, name, source.Suggest(name, have))
		}
	}
	return nil
}
