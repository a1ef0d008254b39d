package check

import (
	"slices"

	"github.com/blprove/blprove/internal/asmeta/syntax"
	"github.com/blprove/blprove/internal/source"
)

// A Model is a checked AsmetaL file with all that it imports.
type Model struct {
	Root *syntax.File
	// Files holds each file after those that it imports.
	Files      []*syntax.File
	Sources    []*source.File
	scope      *scope
	predefined map[string]*syntax.Domain
	Warnings   source.Errors
	// SignedNaturals is set if a conversion may put a negative number into a Natural, which ASMETA allows.
	SignedNaturals bool
	// mentioned holds the functions and enum literals that are named outside a time library.
	mentioned map[string]bool
}

// Load reads and checks a model. It returns nil if there are errors.
func Load(tree source.Tree, name string) (*Model, source.Errors) {
	text, err := tree.Read(name)
	if err != nil {
		return nil, source.Errors{{Pos: source.Start(name), Msg: err.Error()}}
	}
	return load(tree, text)
}

func load(tree source.Tree, text *source.File) (*Model, source.Errors) {
	l := &loader{tree: tree, byIdentity: map[string]*syntax.File{}, listed: map[string]bool{}, sources: []*source.File{text}}
	root := l.load(text, tree.Identity(text.Name))
	if len(l.errs) > 0 {
		return nil, l.errs
	}
	m := &Model{Root: root, Files: l.files, Sources: l.sources}
	if errs := m.check(); len(errs) > 0 {
		return nil, errs
	}
	return m, nil
}

// UnitsInUse counts the clocks that the model names, or whose unit it names, outside a time library.
func (m *Model) UnitsInUse() (count int) {
	for _, c := range clocks {
		if m.mentioned[c.function] || m.mentioned[c.unit] {
			count++
		}
	}
	return count
}

// Properties lists those of the model, and then those of its imports that apply to it.
func (m *Model) Properties() []*syntax.Property {
	all := slices.Clone(m.Root.Properties)
	for _, f := range m.Files[:len(m.Files)-1] {
		for _, p := range f.Properties {
			if p.Logic() == syntax.Invariant || f.Main == nil {
				all = append(all, p)
			}
		}
	}
	return all
}

// NarrowestFirst orders the programs so that an agent gets that of its own domain, not of one around it.
func (m *Model) NarrowestFirst() []*syntax.Program {
	if m.Root.Start == nil {
		return nil
	}
	return slices.SortedStableFunc(slices.Values(m.Root.Start.Programs), func(a, b *syntax.Program) int {
		return syntax.ExtentOf(b.Agents, nil, 0) - syntax.ExtentOf(a.Agents, nil, 0)
	})
}
