// Package blprove embeds the machines and claims of J. K. Huggins, "Broy-Lamport Specification Problem:
// A Gurevich Abstract State Machine Solution". Package lemmas decides them, and any other specification.
package blprove

import (
	"embed"
	"io/fs"
)

//go:embed specs proofs
var files embed.FS

// Files returns the folders specs and proofs.
func Files() fs.FS { return files }
