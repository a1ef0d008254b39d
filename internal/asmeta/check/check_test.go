package check_test

import (
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/blprove/blprove/internal/asmeta/check"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/internal/spectest"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const text = "asm m\nsignature: // città\ncontrolled n: Integer\ndefinitions:\nmain rule r_main = n := true // no line end"
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for _, saved := range []string{
		text, "\ufeff" + text, string(wide), strings.ReplaceAll(text, "à", "\xe0"), strings.ReplaceAll(text, " ", "\u00a0"),
		strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "\n", "\r"),
	} {
		_, errs := check.Load(source.Tree{FS: spectest.Files("m.asm", saved)}, "m.asm")
		if got := errs.Error(); !strings.HasPrefix(got, "m.asm:5:25: expected a term of type Integer") {
			t.Errorf("%q gives %s", saved, got)
		}
	}
}
