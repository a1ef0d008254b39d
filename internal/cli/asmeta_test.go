package cli_test

import (
	"os"
	"strings"
	"testing"

	"github.com/blprove/blprove/internal/cli"
)

func TestAsmetaExitCodes(t *testing.T) {
	t.Chdir(t.TempDir())
	const model = `asm m signature: monitored by: Integer controlled n: Integer definitions:
		invariant over n: n != 5
		CTLSPEC ag(by = 0 and n = 0 implies ax(n = 0))
		main rule r_main = n := n + by default init s0: function n = 0`
	for name, text := range map[string]string{
		"m.asm": model, "pass.avalla": "scenario s load m.asm set by := 2; step check n = 2;", "fail.avalla": "scenario s load m.asm check n = 1;",
		"open.avalla": "scenario s load m.asm check sqrt(4.0) = 2.0;", "lost.avalla": "scenario s load gone.asm",
	} {
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		line   string
		code   int
		output string
	}{
		{"prove --no-cache m.asm --claim ctl1", 0, "1 proved"},
		{"prove --no-cache m.asm", 1, "by = 5"},
		{"check gone.asm", 2, "gone.asm:1:1: "},
		{"rules m.asm", 0, "every rule can fire"},
		{"rules m.bl", 2, "not an AsmetaL model"},
		{"scenario pass.avalla", 0, "1 step, 1 check"},
		{"scenario --json pass.avalla open.avalla", 3, `"verdict": "unsupported"`},
		{"scenario open.avalla fail.avalla", 1, "the left side is 0"},
		{"scenario lost.avalla", 2, "lost.avalla:1:17: cannot find gone.asm"},
		{"scenario m.asm", 2, "--save"},
		{"scenario --save out m.asm", 1, "saved out/inv1.avalla"},
		{"scenario out/inv1.avalla", 1, "the invariant n != 5 is violated"},
	} {
		var out strings.Builder
		if code := cli.Main(strings.Fields(c.line), &out, &out); code != c.code || !strings.Contains(out.String(), c.output) {
			t.Errorf("%s: exit code %d, not %d with %q:\n%s", c.line, code, c.code, c.output, &out)
		}
	}
}
