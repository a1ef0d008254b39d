package lemmas_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/lemmas"
)

var expectation = regexp.MustCompile(`(?m)^-- expect: (\S+) ([^/\n]*?)(?: / (.*))?$`)

// TestVerdicts runs the cases in testdata: with z3, with z3 and no reductions, and with cvc5.
// Cases are separated by a line of dashes, and named by their first line. Each "expect:" gives a claim, its
// verdict with the moves of its trace, and perhaps a pattern for its JSON.
func TestVerdicts(t *testing.T) {
	files, _ := filepath.Glob("testdata/*.txt")
	if len(files) == 0 {
		t.Fatal("there are no cases")
	}
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for text := range strings.SplitSeq(string(data), "\n---\n") {
			name, _, _ := strings.Cut(strings.TrimPrefix(text, "-- "), "\n")
			for variant, opts := range map[string]lemmas.Options{"z3": {}, "plain": {NoReductions: true}, "cvc5": {Solver: "cvc5"}} {
				if testing.Short() && (variant != "z3" || len(name)%2 == 0) {
					continue // a fixed half of the cases is enough for a quick look
				}
				t.Run(name+"/"+variant, func(t *testing.T) {
					opts.Depth, opts.NoInference = 6, true
					runCase(t, text, opts)
				})
			}
		}
	}
}

func TestARunThatCannotBeReplayedRefutesNothing(t *testing.T) {
	runCase(t, "const r : Real claim c always r * r != 2\n-- expect: c unknown / irrational", lemmas.Options{})
}

func runCase(t *testing.T, text string, opts lemmas.Options) {
	files := spectest.FS(text)
	files["counter.bl"] = &fstest.MapFile{Data: []byte("function n : Int = 0 module Counter n := n + 1")}
	wanted := expectation.FindAllStringSubmatch(text, -1)
	if len(wanted) == 0 {
		t.Fatal("the case expects nothing")
	}
	report := reportOn(t, lemmas.Config{FS: files, Files: []string{spectest.File}}, opts)
	results := resultsByID(report)
	for _, w := range wanted {
		expect(t, results, map[string]string{w[1]: w[2]})
		data, err := json.Marshal(results[w[1]])
		if evidence := string(data) + strings.Join(report.Warnings, "\n"); err != nil || !regexp.MustCompile(w[3]).MatchString(evidence) {
			t.Errorf("%s does not match %s: %s", w[1], w[3], evidence)
		}
	}
}
