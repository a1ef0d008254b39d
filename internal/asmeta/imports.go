package asmeta

import (
	"errors"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/source"
)

// maxFiles bounds the files of one model.
const maxFiles = 1000

// A loader reads a file with all that it imports.
type loader struct {
	tree source.Tree
	errs source.Errors
	// files holds each file after those that it imports.
	files   []*file
	sources []*source.File
	// byIdentity has nil for a file that is still being read.
	byIdentity map[string]*file
}

func (l *loader) load(text *source.File, identity string) *file {
	l.byIdentity[identity] = nil
	f := &file{}
	if err := catch[source.Error](func() { f = newParser(text).file() }); err != nil {
		l.errs.Add(err.Pos, "%s", err.Msg)
	}
	for _, imp := range f.imports {
		imp.file = l.imported(imp.name)
	}
	l.byIdentity[identity], l.files = f, append(l.files, f)
	return f
}

func (l *loader) imported(n name) *file {
	written := strings.ReplaceAll(n.text, `\`, "/")
	base := strings.ToLower(strings.TrimSuffix(path.Base(written), ".asm"))
	if base == "standardlibrary" || base == "ctllibrary" || base == "ltllibrary" {
		return nil
	}
	text, identity := timeLibrary(base), base
	if text == nil {
		if text = l.find(n, written+".asm", written); text == nil {
			return nil
		}
		identity = l.tree.Identity(text.Name)
	}
	switch f, seen := l.byIdentity[identity]; {
	case f != nil:
		return f
	case seen:
		l.errs.Add(n.pos, "%s imports itself", text.Name)
	case len(l.byIdentity) >= maxFiles:
		l.errs.Add(n.pos, "the model has more than the limit of %d files", maxFiles)
	default:
		if identity != base {
			l.sources = append(l.sources, text)
		}
		return l.load(text, identity)
	}
	return nil
}

// find tries each spelling of a path beside the file that names it, and then in the working directory.
func (l *loader) find(n name, spellings ...string) *source.File {
	var tried []string
	for _, from := range []string{n.pos.Name(), "."} {
		for _, spelling := range spellings {
			place := l.tree.Join(from, spelling)
			if slices.Contains(tried, place) {
				continue
			}
			text, err := l.tree.Read(place)
			if err == nil {
				return text
			}
			if tried = append(tried, place); !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrInvalid) && strings.HasSuffix(place, ".asm") {
				l.errs.Add(n.pos, "cannot read %s: %v", place, err)
				return nil
			}
		}
	}
	l.errs.Add(n.pos, "cannot find %s; tried %s", n.text, strings.Join(tried, ", "))
	return nil
}
