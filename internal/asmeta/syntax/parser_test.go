package syntax

import (
	"strings"
	"testing"

	"github.com/blprove/blprove/internal/source"
)

func tree(t *Term) string {
	if len(t.Args) == 0 {
		return t.Text
	}
	parts := []string{t.Text}
	for _, a := range t.Args {
		parts = append(parts, tree(a))
	}
	return "(" + strings.Join(parts, " ") + ")"
}

func TestTerms(t *testing.T) {
	for text, want := range map[string]string{
		"p implies q implies r": "(implies (implies p q) r)",
		"p or q and r":          "(or p (and q r))",
		"not a = b":             "(eq (not a) b)",
		"a + b * c < d":         "(lt (plus a (mult b c)) d)",
		"-2.0 ^ 2.0":            "(pwr (minus 2.0) 2.0)",
		"self.f(x)":             "(f self x)",
		"if p then 1n endif":    "(if p 1n undef)",
		"(exist $x in D)":       "(exists true)",
		"a +":                   "expected a term, found the end of the file",
	} {
		f, err := ParseFile(&source.File{Name: "m.asm", Text: "asm m signature: definitions: CTLSPEC " + text})
		var got string
		if err != nil {
			got = err.Msg
		} else {
			got = tree(f.Properties[0].Terms[0])
		}
		if got != want {
			t.Errorf("%s gives %s, not %s", text, got, want)
		}
	}
}
