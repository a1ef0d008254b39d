package resolve_test

import (
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"

	"github.com/blprove/blprove"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/resolve"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/internal/spectest"
)

func errorsOf(text string) source.Errors {
	_, errs := resolve.File(spectest.File, resolve.Options{Tree: source.Tree{FS: spectest.FS(text)}})
	return errs
}

func errorCases(tb testing.TB) []string {
	data, err := os.ReadFile("testdata/errors.txt")
	if err != nil {
		tb.Fatal(err)
	}
	return strings.Split(string(data), "\n---\n")
}

// TestErrors fails on an error that is missing, and on one too many.
func TestErrors(t *testing.T) {
	padding := ""
	for _, chunk := range errorCases(t) {
		text, want := padding, map[string]string{}
		for line := range strings.Lines(chunk + "\n") {
			parts := strings.Split(strings.TrimSuffix(line, "\n"), " ### ")
			for _, part := range parts[1:] {
				if column, pattern, _ := strings.Cut(part, " "); !strings.HasPrefix(line, "--") {
					want[fmt.Sprintf("%s:%d:%s", spectest.File, strings.Count(text, "\n")+1, column)] = pattern
				}
			}
			text += parts[0] + "\n"
		}
		for _, e := range errorsOf(text) {
			if pattern, ok := want[e.Pos.String()]; !ok || !regexp.MustCompile(pattern).MatchString(e.Msg) {
				t.Errorf("unexpected: %v", e)
			}
			delete(want, e.Pos.String())
		}
		for pos, pattern := range want {
			t.Errorf("missing: %s: %s", pos, pattern)
		}
		padding = strings.Repeat("\n", strings.Count(text, "\n")+1)
	}
}

func repeated(n int, format string) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, format+"\n", i, i+1)
	}
	return text.String()
}

func TestLimitsAreStated(t *testing.T) {
	for name, text := range map[string]string{
		"parentheses":       "const x = " + strings.Repeat("(", 100_000),
		"a long sum":        "const x = 1" + strings.Repeat("+1", 100_000),
		"nested rules":      "module M " + strings.Repeat("if true then ", 100_000),
		"doubling macros":   "macro M0 skip\n" + repeated(200, "macro M%[2]d M%[1]d M%[1]d"),
		"doubling terms":    "const c0 = 1\n" + repeated(200, "const c%[2]d = c%[1]d + c%[1]d") + "universe U[c200]",
		"doubling patches":  "const c = 1\nrepair R\n" + strings.Repeat("replace in c: 1 with 1 + 1\n", 200) + "endrepair",
		"a chain of macros": "macro M0 skip\n" + repeated(20_000, "macro M%[2]d M%[1]d"),
		"a forward chain":   repeated(20_000, "const c%d = c%d") + "const c20000 = 1",
		"many tokens":       strings.Repeat("a ", 1_000_001),
		"a long number":     "const x = " + strings.Repeat("9", 100_000),
	} {
		t.Run(name, func(t *testing.T) {
			if errs := errorsOf(text); len(errs) == 0 || !strings.Contains(errs.Error(), "limit of") {
				t.Errorf("got %.300v", errs)
			}
		})
	}
}

func TestEveryFileOfThePaperChecksOnItsOwn(t *testing.T) {
	for _, pattern := range []string{"*/*.bl", "*/*/*.bl"} {
		names, _ := fs.Glob(blprove.Files(), pattern)
		for _, name := range names {
			for _, asPrinted := range []bool{false, true} {
				if _, errs := resolve.File(name, resolve.Options{Tree: source.Tree{FS: blprove.Files()}, AsPrinted: asPrinted}); len(errs) > 0 {
					t.Errorf("%s: %v", name, errs)
				}
			}
		}
		if len(names) == 0 {
			t.Errorf("nothing matches %s", pattern)
		}
	}
}

func TestOverlays(t *testing.T) {
	files := fstest.MapFS{
		"lib/base.bl": {Data: []byte("const a : Int\nconst b = 1\nderived total = a + b + 10\nrepair Big replace in total: 10 with 100 endrepair")},
		"top.bl":      {Data: []byte(`import "lib\base.bl" import "lib/../lib/base.bl" redefine const a = 2`)},
	}
	for want, opts := range map[string]resolve.Options{
		"2 1 a + b + 100":    {},
		"2 1 a + b + 10":     {Defects: []string{"Big"}},
		"2 2 * a a + b + 10": {AsPrinted: true, Set: map[string]string{"b": "2*a"}},
	} {
		opts.Tree.FS = files
		m, errs := resolve.File("top.bl", opts)
		if len(errs) > 0 {
			t.Fatal(errs)
		}
		if got := asm.Format(m.Derived[0].Body) + " " + asm.Format(m.Derived[1].Body) + " " + asm.Format(m.Derived[2].Body); got != want {
			t.Errorf("got %s, not %s", got, want)
		}
	}
}

func TestFormattedInvariantsReadBack(t *testing.T) {
	spectest.Check(t, 200, func(t *rapid.T) {
		text := spectest.RandomMachine(true).Draw(t, "machine")
		formula := func(c *asm.Claim) string { return asm.Format(c.Property.(*asm.Safety).Clauses[0].Formula) }
		for _, c := range spectest.Machine(t, text).Claims[:2] {
			if again := formula(spectest.Machine(t, text+"claim again always "+formula(c)).Claims[3]); again != formula(c) {
				t.Fatalf("%s\nreads back as\n%s", formula(c), again)
			}
		}
	})
}

// FuzzFile covers the scanner, the parser and the resolver.
func FuzzFile(f *testing.F) {
	for _, chunk := range errorCases(f) {
		f.Add(regexp.MustCompile(" ### .*").ReplaceAllString(chunk, ""))
	}
	f.Add(spectest.RandomMachine(true).Example(1))
	f.Add("function x : Int = 0 module M[1] x := x + 1 fairness F: if often x > 0 then often changed\n" +
		`claim l when x = 0 leadsto x = 1 while x < 1 by x claim r refines "spec.bl" pool M = M map x = x visible x`)
	f.Fuzz(func(t *testing.T, text string) {
		for _, e := range errorsOf(text) {
			if e.Pos.Name() == "" || e.Pos.Line < 1 || e.Pos.Col < 1 || e.Msg == "" {
				t.Errorf("an error lacks its place or its cause: %v", e)
			}
		}
	})
}
