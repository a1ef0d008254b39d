// Package source reads input files as people save them, and places errors in them.
package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxFileSize is the size of the largest file that is read, in bytes.
const MaxFileSize = 8 << 20

// A File is decoded text with "\n" line ends.
type File struct {
	Name string
	Text string
}

// A Tree is where files are read from. The zero Tree is the operating system's.
type Tree struct{ FS fs.FS }

// Join returns the name of the file that from imports as rel.
func (t Tree) Join(from, rel string) string {
	rel = strings.ReplaceAll(rel, `\`, "/")
	if t.FS != nil {
		return path.Join(path.Dir(from), rel)
	}
	if filepath.IsAbs(rel) {
		return filepath.Clean(rel)
	}
	return filepath.Join(filepath.Dir(from), rel)
}

// Identity is the same for all names of one file.
func (t Tree) Identity(name string) string {
	if t.FS != nil {
		return path.Clean(name)
	}
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	if abs, err := filepath.Abs(name); err == nil {
		return abs
	}
	return name
}

// Read reads and decodes a file. Its errors do not repeat the name.
func (t Tree) Read(name string) (*File, error) {
	data, err := t.bytes(name)
	if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
		return nil, pathErr.Err
	} else if err != nil {
		return nil, err
	}
	if len(data) > MaxFileSize {
		return nil, fmt.Errorf("the file is larger than the limit of %d MiB", MaxFileSize>>20)
	}
	return &File{Name: name, Text: Decode(data)}, nil
}

func (t Tree) bytes(name string) ([]byte, error) {
	var f fs.File
	var err error
	if t.FS != nil {
		f, err = t.FS.Open(name)
	} else {
		f, err = os.Open(name)
	}
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	return io.ReadAll(io.LimitReader(f, MaxFileSize+1))
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u0085", "\n", "\u2028", "\n", "\u2029", "\n")

// Decode turns UTF-8, UTF-16 or UTF-32 into text. Bytes that are not UTF-8 are read as Windows-1252.
func Decode(data []byte) string {
	if enc := wideEncoding(data); enc != nil {
		if narrow, err := enc.NewDecoder().Bytes(data); err == nil {
			data = narrow
		}
	}
	var text strings.Builder
	text.Grow(len(data))
	for len(data) > 0 {
		r, n := utf8.DecodeRune(data)
		if r == utf8.RuneError && n == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		text.WriteRune(r)
		data = data[n:]
	}
	// Old editors end a file with Ctrl-Z.
	return lineEnds.Replace(strings.TrimRight(strings.TrimLeft(text.String(), "\ufeff"), "\x1a\x00"))
}

func wideEncoding(data []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe, 0, 0}):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte{0, 0, 0xfe, 0xff}):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), len(data) > 1 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), len(data) > 1 && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
