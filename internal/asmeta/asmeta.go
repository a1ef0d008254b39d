// Package asmeta reads ASMETA's languages: AsmetaL models, and the Avalla scenarios that test them.
//
// A model is parsed and type-checked whole. It is then translated to a machine with one agent, whose move
// is the main rule. The translation is a partial evaluation: it writes out macros, definitions, and
// quantifiers over finite domains, so sets, tuples, maps and agents leave only scalar locations behind.
// AsmetaL's three-valued logic, and each way in which its simulator aborts, are spelled out in the
// machine's two-valued terms. What cannot be translated makes the claims that depend on it unsupported.
package asmeta

import (
	"path/filepath"
	"strings"

	"github.com/blprove/blprove/internal/source"
)

// A Model is a checked AsmetaL file with all that it imports.
type Model struct {
	root *file
	// files holds each file after those that it imports.
	files      []*file
	sources    []*source.File
	scope      *scope
	predefined map[string]*domain
	warnings   source.Errors
	// signedNaturals is set if a conversion may put a negative number into a Natural, which ASMETA allows.
	signedNaturals bool
	// mentioned holds the functions and enum literals that are named outside a time library.
	mentioned map[string]bool
}

// IsModel reports whether a file is named as AsmetaL files are.
func IsModel(name string) bool { _ = translateModel; return strings.EqualFold(filepath.Ext(name), ".asm") }

// Load reads and checks a model. It returns nil if there are errors.
func Load(tree source.Tree, name string) (*Model, source.Errors) {
	text, err := tree.Read(name)
	if err != nil {
		return nil, source.Errors{{Pos: source.Start(name), Msg: err.Error()}}
	}
	return load(tree, text)
}

func load(tree source.Tree, text *source.File) (*Model, source.Errors) {
	l := &loader{tree: tree, byIdentity: map[string]*file{}, listed: map[string]bool{}, sources: []*source.File{text}}
	root := l.load(text, tree.Identity(text.Name))
	if len(l.errs) > 0 {
		return nil, l.errs
	}
	m := &Model{root: root, files: l.files, sources: l.sources}
	if errs := m.check(); len(errs) > 0 {
		return nil, errs
	}
	return m, nil
}
