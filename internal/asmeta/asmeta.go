// Package asmeta reads ASMETA's languages: AsmetaL models, and the Avalla scenarios that test them.
// It is the front of one package for each pass. Each imports only those above it:
//
//	syntax     the tree of a model or a scenario, and their parser
//	check      imports, names and types
//	eval       what terms and rules mean, for the next two alike
//	translate  a model as a machine with claims
//	interpret  a model run on constants
//	avalla     a scenario played on the interpreter
//
// A verdict trusts the first four.
package asmeta

import (
	"path/filepath"
	"strings"

	"github.com/blprove/blprove/internal/asmeta/avalla"
	"github.com/blprove/blprove/internal/asmeta/check"
	"github.com/blprove/blprove/internal/asmeta/eval"
	"github.com/blprove/blprove/internal/asmeta/translate"
	"github.com/blprove/blprove/internal/source"
)

// IsModel reports whether a file is named as AsmetaL files are.
func IsModel(name string) bool { return strings.EqualFold(filepath.Ext(name), ".asm") }

// A Model is a checked AsmetaL file with all that it imports.
type Model struct{ checked *check.Model }

// Load reads and checks a model. It returns nil if there are errors.
func Load(tree source.Tree, name string) (*Model, source.Errors) {
	checked, errs := check.Load(tree, name)
	if checked == nil {
		return nil, errs
	}
	return &Model{checked}, nil
}

// Translate returns the machine of m, with a claim for each property.
func (m *Model) Translate() *Translation { return translate.Translate(m.checked) }

// LoadScenario reads and checks a scenario and its model. It returns nil if there are errors.
func LoadScenario(tree source.Tree, name string) (*Scenario, source.Errors) {
	return avalla.Load(tree, name)
}

type (
	// A Translation is a model as a machine.
	Translation = translate.Translation
	// A Scenario is a checked Avalla file.
	Scenario = avalla.Scenario
	// An Unsupported is a construct that can be neither translated nor run.
	Unsupported = eval.Unsupported
)

// NeverFires is the warning about a dead rule.
const NeverFires = translate.NeverFires

// ErrFailed is the cause of errors about a scenario that fails. Any other error leaves it undecided.
var ErrFailed = avalla.ErrFailed
