package cli_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/blprove/blprove"
	"github.com/blprove/blprove/internal/spectest"
)

var (
	fence    = regexp.MustCompile("(?ms)^ *```(\\w*)\n(.*?)^ *```$")
	fileLine = regexp.MustCompile(`^-- (\S+\.bl)\n`)
	// Timings and the versions of solvers differ from machine to machine.
	varying = regexp.MustCompile(`\b\d+\.\d+s\b|\b\d+\.\d+\.\d+\b`)
)

// TestDocs runs the examples of each page, in a folder with copies of specs and proofs.
//
// A "bl" block starts with "-- NAME.bl", is written to that file and must pass check. In a "console"
// block each "$ blprove" line is run, and the lines after it must be in its output, in order. There
// "..." stands for anything. An "asm" or "avalla" block starts with "// NAME", and is written to that file.
func TestDocs(t *testing.T) {
	spectest.Slow(t)
	pages, _ := filepath.Glob("../../docs/*.md")
	readme, _ := filepath.Glob("../../README.md")
	if len(pages) == 0 {
		t.Fatal("there are no docs")
	}
	cache := t.TempDir()
	for _, page := range append(readme, pages...) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			text, err := os.ReadFile(page)
			r := reader{t, t.TempDir(), cache}
			if err != nil || os.CopyFS(r.dir, blprove.Files()) != nil {
				t.Fatal("cannot set the folder up", err)
			}
			consoles := 0
			for _, block := range fence.FindAllStringSubmatch(string(text), -1) {
				switch block[1] {
				case "bl":
					r.file(block[2])
				case "asm", "avalla":
					first, _, _ := strings.Cut(block[2], "\n")
					r.write(strings.TrimPrefix(first, "// "), block[2])
				case "console":
					r.console(block[2])
					consoles++
				}
			}
			if consoles == 0 && filepath.Base(page) == "asmeta.md" {
				t.Error("the page has no examples")
			}
		})
	}
}

// A reader follows one page.
type reader struct {
	*testing.T
	dir, cache string
}

func (r reader) run(command string) (output string, code int) {
	cmd := exec.CommandContext(r.Context(), "sh", "-c", command)
	cmd.Dir, cmd.Env = r.dir, append(os.Environ(), "BLPROVE_CACHE="+r.cache)
	data, _ := cmd.CombinedOutput() // the exit code tells
	return string(data), cmd.ProcessState.ExitCode()
}

func (r reader) file(text string) {
	name := fileLine.FindStringSubmatch(text)
	if name == nil {
		r.Errorf("a bl block does not start with \"-- NAME.bl\":\n%s", text)
		return
	}
	r.write(name[1], text)
	if output, code := r.run("blprove check " + name[1]); code != 0 {
		r.Errorf("%s does not pass check:\n%s", name[1], output)
	}
}

func (r reader) write(name, text string) {
	path := filepath.Join(r.dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil || os.WriteFile(path, []byte(text), 0o644) != nil {
		r.Fatal("cannot write", path)
	}
}

func normal(text string) string {
	return strings.Join(strings.Fields(varying.ReplaceAllString(text, "")), " ")
}

func (r reader) console(text string) {
	for _, session := range strings.Split("\n"+text, "\n$ ")[1:] {
		command, shown, _ := strings.Cut(session, "\n")
		if !strings.HasPrefix(command, "blprove") {
			continue
		}
		output, code := r.run(command)
		if strings.TrimSpace(shown) == "" && code != 0 && code != 1 && code != 3 {
			r.Errorf("%s: exit code %d\n%s", command, code, output)
		}
		rest := normal(output)
		for piece := range strings.SplitSeq(strings.ReplaceAll(shown, "...", "\n"), "\n") {
			var found bool
			if _, rest, found = strings.Cut(rest, normal(piece)); !found {
				r.Errorf("%s: the output lacks %q, or has it earlier:\n%s", command, piece, output)
				break
			}
		}
	}
}
