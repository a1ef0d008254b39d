package check

import (
	"errors"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asmeta/syntax"
	"github.com/blprove/blprove/internal/source"
)

// maxFiles bounds the files of one model.
const maxFiles = 1000

// A loader reads a file with all that it imports.
type loader struct {
	tree source.Tree
	errs source.Errors
	// files holds each file after those that it imports.
	files   []*syntax.File
	sources []*source.File
	// byIdentity has nil for a file that is still being read.
	byIdentity map[string]*syntax.File
	// listed holds the identities of the imported sources.
	listed map[string]bool
}

func (l *loader) load(text *source.File, identity string) *syntax.File {
	l.byIdentity[identity] = nil
	f, err := syntax.ParseFile(text)
	if err != nil {
		l.errs.Add(err.Pos, "%s", err.Msg)
	}
	for _, imp := range f.Imports {
		imp.File = l.imported(imp.Name)
	}
	l.byIdentity[identity] = f
	l.files = append(l.files, f)
	return f
}

// imported returns the module that an import names, or nil if that only declares what is built in.
// A library is read from its file like any other module. The built-in one stands in only for a missing file.
func (l *loader) imported(n syntax.Name) *syntax.File {
	written := strings.ReplaceAll(n.Text, `\`, "/")
	base := strings.ToLower(strings.TrimSuffix(path.Base(written), ".asm"))
	standIn := timeLibrary(base)
	text, tried := l.search(n, written+".asm", written)
	switch {
	case text == nil && standIn != nil:
		return l.once(n, standIn, timeIdentity(standIn))
	case text == nil && declaresBuiltins(base):
		return nil
	case text == nil:
		l.missing(n, tried)
		return nil
	}
	identity := l.tree.Identity(text.Name)
	key := identity
	if standIn != nil {
		key = timeIdentity(text)
	}
	if !declaresBuiltins(base) {
		l.list(text, identity)
		return l.once(n, text, key)
	}
	f := l.once(n, text, key)
	if f == nil {
		return nil
	}
	dropBuiltins(f)
	if isEmpty(f) {
		l.files = slices.DeleteFunc(l.files, func(other *syntax.File) bool { return other == f })
		return nil
	}
	l.list(text, identity)
	return f
}

// list counts a file among the sources of the model.
func (l *loader) list(text *source.File, identity string) {
	if !l.listed[identity] {
		l.listed[identity] = true
		l.sources = append(l.sources, text)
	}
}

// once loads a file unless that has been done.
func (l *loader) once(n syntax.Name, text *source.File, identity string) *syntax.File {
	f, seen := l.byIdentity[identity]
	switch {
	case f != nil:
		return f
	case seen:
		l.errs.Add(n.Pos, "%s imports itself", text.Name)
	case len(l.byIdentity) >= maxFiles:
		l.errs.Add(n.Pos, "the model has more than the limit of %d files", maxFiles)
	default:
		return l.load(text, identity)
	}
	return nil
}

// find is search for a file that must be there.
func (l *loader) find(n syntax.Name, spellings ...string) *source.File {
	text, tried := l.search(n, spellings...)
	if text == nil {
		l.missing(n, tried)
	}
	return text
}

func (l *loader) missing(n syntax.Name, tried []string) {
	if tried != nil {
		l.errs.Add(n.Pos, "cannot find %s; tried %s", n.Text, strings.Join(tried, ", "))
	}
}

// search tries each spelling of a path beside the file that names it, and then in the working directory.
// If there is no such file, it returns the places that it tried. One that cannot be read is an error.
func (l *loader) search(n syntax.Name, spellings ...string) (text *source.File, tried []string) {
	for _, from := range []string{n.Pos.Name(), "."} {
		for _, spelling := range spellings {
			place := l.tree.Join(from, spelling)
			if slices.Contains(tried, place) {
				continue
			}
			text, err := l.tree.Read(place)
			if err == nil {
				return text, nil
			}
			tried = append(tried, place)
			if !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrInvalid) && strings.HasSuffix(place, ".asm") {
				l.errs.Add(n.Pos, "cannot read %s: %v", place, err)
				return nil, nil
			}
		}
	}
	return nil, tried
}
