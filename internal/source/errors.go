package source

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// A Pos is a place in a file. Lines and columns count from 1, columns in characters.
type Pos struct {
	File      *File
	Line, Col int
}

// Start is the position of a file as a whole, which need not exist.
func Start(name string) Pos { return Pos{File: &File{Name: name}, Line: 1, Col: 1} }

// Name is the name of the file, or "" for the zero Pos.
func (p Pos) Name() string {
	if p.File == nil {
		return ""
	}
	return p.File.Name
}

func (p Pos) String() string { return fmt.Sprintf("%s:%d:%d", p.Name(), p.Line, p.Col) }

// Text is the source line that holds p.
func (p Pos) Text() string {
	if p.File == nil {
		return ""
	}
	n := 0
	for line := range strings.Lines(p.File.Text) {
		if n++; n == p.Line {
			return strings.TrimSuffix(line, "\n")
		}
	}
	return ""
}

// An Error is a fault in the input.
type Error struct {
	Pos Pos
	Msg string
}

func (e Error) Error() string { return e.Pos.String() + ": " + e.Msg }

// Errors collects the faults of one run.
type Errors []Error

// MaxErrors is how many errors are kept; later ones mostly follow from these.
const MaxErrors = 50

// Add records an error, unless its position has one already.
func (l *Errors) Add(pos Pos, format string, args ...any) {
	if len(*l) >= MaxErrors {
		return
	}
	if !slices.ContainsFunc(*l, func(e Error) bool { return e.Pos.String() == pos.String() }) {
		*l = append(*l, Error{pos, fmt.Sprintf(format, args...)})
	}
}

// Merge adds all of other.
func (l *Errors) Merge(other Errors) {
	for _, e := range other {
		l.Add(e.Pos, "%s", e.Msg)
	}
}

// Err returns the errors in source order, or nil if there are none.
func (l Errors) Err() error {
	if len(l) == 0 {
		return nil
	}
	slices.SortStableFunc(l, func(a, b Error) int {
		return cmp.Or(cmp.Compare(a.Pos.Name(), b.Pos.Name()), cmp.Compare(a.Pos.Line, b.Pos.Line), cmp.Compare(a.Pos.Col, b.Pos.Col))
	})
	return l
}

func (l Errors) Error() string {
	lines := make([]string, len(l))
	for i, e := range l {
		lines[i] = e.Error()
	}
	return strings.Join(lines, "\n")
}

// Suggest returns "; did you mean X?" for the known name nearest to name, or "" if none is near.
func Suggest(name string, known []string) string {
	const longest = 100
	if len(name) > longest {
		return ""
	}
	best, distance := "", min(len(name)/3+2, len(name), 5)
	for _, k := range slices.Sorted(slices.Values(known)) {
		if k == name || len(k) > longest {
			continue
		}
		if d := levenshtein.ComputeDistance(strings.ToLower(name), strings.ToLower(k)); d < distance {
			best, distance = k, d
		}
	}
	if best == "" {
		return ""
	}
	return "; did you mean " + best + "?"
}
