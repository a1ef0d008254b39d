package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// TestAsmetaDocs is TestDocs for the page whose files are models and scenarios. Each starts with "// NAME".
func TestAsmetaDocs(t *testing.T) {
	page, err := os.ReadFile("../../docs/asmeta.md")
	if err != nil {
		t.Fatal(err)
	}
	r, sessions := reader{t, t.TempDir(), t.TempDir()}, 0
	for _, block := range fence.FindAllStringSubmatch(string(page), -1) {
		switch first, _, _ := strings.Cut(block[2], "\n"); block[1] {
		case "asm", "avalla":
			if err := os.WriteFile(filepath.Join(r.dir, strings.TrimPrefix(first, "// ")), []byte(block[2]), 0o644); err != nil {
				t.Fatal(err)
			}
		case "console":
			r.console(block[2])
			sessions++
		}
	}
	if sessions == 0 {
		t.Error("the page has no examples")
	}
}
