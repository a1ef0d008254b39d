package source_test

import (
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/blprove/blprove/internal/source"
)

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	const text = "-- café\nconst x = 1\n"
	for name, enc := range map[string]encoding.Encoding{
		"UTF-8": unicode.UTF8, "UTF-8 with a BOM": unicode.UTF8BOM, "Latin-1": charmap.ISO8859_1,
		"UTF-16LE": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"bare UTF-16LE": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "bare UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-32LE": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			data, err := enc.NewEncoder().String(strings.ReplaceAll(text, "\n", end))
			if got := source.Decode([]byte(data)); err != nil || got != text {
				t.Errorf("%s with %q gives %q, %v", name, end, got, err)
			}
		}
	}
}

func TestAFilePastTheLimitIsRefused(t *testing.T) {
	tree := source.Tree{FS: fstest.MapFS{"big": {Data: make([]byte, source.MaxFileSize+1)}}}
	if _, err := tree.Read("big"); err == nil || !strings.Contains(err.Error(), "limit of 8 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestSuggest(t *testing.T) {
	known := []string{"CallSender", "CallName", "x", "Timeout"}
	for name, want := range map[string]string{"CallSendr": "CallSender", "timeout": "Timeout", "Memory": "", "y": ""} {
		if got := strings.Trim(strings.TrimPrefix(source.Suggest(name, known), "; did you mean"), " ?"); got != want {
			t.Errorf("%s gives %q, not %q", name, got, want)
		}
	}
}
