package claims

import (
	"cmp"
	"slices"

	"github.com/blprove/blprove/internal/kernel"
)

// A Verdict is the outcome of one claim.
type Verdict string

// The verdicts. The first three need a theorem of the kernel.
const (
	Proved              = Verdict(kernel.Proved)
	Refuted             = Verdict(kernel.Refuted)
	Vacuous             = Verdict(kernel.Vacuous)
	Bounded     Verdict = "bounded"
	Unknown     Verdict = "unknown"
	Unsupported Verdict = "unsupported"
)

var severity = []Verdict{Proved, Vacuous, Bounded, Unsupported, Unknown, Refuted}

// Valid reports whether v is one of the verdicts.
func (v Verdict) Valid() bool { return slices.Contains(severity, v) }

// Compare orders verdicts from good to bad. A whole has the worst verdict of its members.
func Compare(a, b Verdict) int {
	return cmp.Compare(slices.Index(severity, a), slices.Index(severity, b))
}
