package asmeta_test

import (
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/internal/spectest"
)

// diagnostics returns the errors of m.asm, or else its warnings.
func diagnostics(fsys fstest.MapFS) string {
	m, errs := asmeta.Load(source.Tree{FS: fsys}, "m.asm")
	if m == nil {
		return "error " + errs.Error()
	}
	return "ok " + m.Translate().Machine.Warnings.Error()
}

func TestDiagnostics(t *testing.T) {
	const n = "controlled n: Integer definitions: "
	doubling := n + "rule r_0 = n := n + 1 "
	for i := range 40 {
		doubling += strings.NewReplacer("A", strings.Repeat("0", i+2), "B", strings.Repeat("0", i+1)).Replace("rule r_A = seq r_B[] r_B[] endseq ")
	}
	for text, want := range map[string]string{
		"local n: Integer definitions:":                                     `error m.asm:1:19: expected a declaration or "definitions", found "local"`,
		n + "main rule r_main = n = 1":                                      `error .* expected ":=", found "="`,
		n + "main rule r_main = par n := 1":                                 `error .* expected a rule, found the end of the file`,
		n + "/* main":                                                       `error .* never closed`,
		n + "main rule r_main = n := 1 § 2":                                 `error .* unexpected character '§'`,
		n + "main rule r_main = n := true":                                  `error .* expected a term of type Integer, found one of type Boolean`,
		n + "main rule r_main = n := nn":                                    `error .* there is no function nn; did you mean n\?`,
		n + "main rule r_main = n := $x":                                    `error .* \$x is not bound`,
		n + "main rule r_main = n(1) := 1":                                  `error .* n takes \(\), not \(Integer\)`,
		n + "main rule r_main = r_other[]":                                  `error .* there is no rule r_other`,
		n + "invariant over n: not n = 1":                                   `error .* not does not apply to \(Integer\)`,
		n + "invariant over z: true":                                        `error .* there is no function, domain or rule z`,
		n + "function n = 1":                                                `error .* n is controlled`,
		"controlled n: Integer " + n:                                        `error .* declared twice`,
		"monitored n: Integer definitions: rule r_a = n := 1":               `error .* n is monitored, and cannot be updated`,
		"domain A subsetof B domain B subsetof A definitions:":              `error .* is made of itself`,
		"controlled n: Integr definitions:":                                 `error .* did you mean Integer\?`,
		n + "invariant over n: " + strings.Repeat("(", 5000):                `error .* limit of 1000 levels`,
		n + "invariant over n: n" + strings.Repeat("+1", 5000):              `error .* limit of 1000 levels`,
		"import a\\b\n" + n:                                                 `error .* cannot find a\\b; tried a/b.asm, a/b$`,
		"import m\n" + n:                                                    `error .* m.asm imports itself`,
		"static s: Integer " + n + "function s = n":                         `ok .* the static function s depends on the state`,
		"derived d: Integer " + n + "function d = 1":                        `ok .* the derived function d does not depend on the state`,
		n + "main rule r_main = r_main[]":                                   `ok .* recursion`,
		n + "main rule r_main = forall $i in Integer do n := 1":             `ok .* going through all values of Int`,
		doubling + "main rule r_main = r_" + strings.Repeat("0", 41) + "[]": `ok .* limit of \d+ operations`,
		// The rest of the grammar, and old spellings.
		`import ../STDL/StandardLibrary
import "CTLlibrary.asm"
anydomain T dynamic abstract domain Job controlled c: Complex controlled q: Seq(Char) controlled w: Bag(Real)
controlled table: Map(Job, Rule(Integer)) out o: Prod(Integer, Natural) ` + n + `
rule r_a($i in Integer) = extend Job with $j do table := {$j -> <<r_a(Integer)>>}
turbo rule r_b in Integer = local t: Integer [t := 0] iterate whilerec t < 3 do result := t enditerate
rule r_c = par c := 2+i3 q := ['a'] w := <1.0, 2.0> table := {->} n <- r_b() o := (1, 2n) endpar
ctlspec ctlSpec_old: e(true, (exist unique $i in {1:9,2} with $i = n))`: `^ok $`,
	} {
		if got := diagnostics(spectest.Files("m.asm", spectest.AsmetaLFile(text))); !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("%.200s\ngives %.300s\nnot   %s", text, got, want)
		}
	}
	if got := diagnostics(spectest.Files("m.asm", "asm other signature: definitions:")); !strings.Contains(got, "ok m.asm:1:5: other is in the file m.asm") {
		t.Errorf("a name that differs from the file's gives %s", got)
	}
}

func TestModules(t *testing.T) {
	m, errs := asmeta.Load(source.Tree{FS: spectest.Files(
		"m.asm", `asm m import lib\counter import lib/base signature: definitions: CTLSPEC ag(n >= 0) main rule r_main = r_count[]`,
		"lib/counter.asm", `asm counter import base export * signature: definitions: rule r_count = n := n + 1
			CTLSPEC ag(n = 5) invariant inv_imported over n: n >= 0 main rule r_own = skip default init s0: function n = 5`,
		"lib/base.asm", `module base export * signature: controlled n: Integer definitions:`,
	)}, "m.asm")
	if m == nil {
		t.Fatal(errs)
	}
	machine := m.Translate().Machine
	var ids []string
	for _, c := range machine.Claims {
		ids = append(ids, c.ID)
	}
	if got := strings.Join(ids, " "); got != "ctl1 inv_imported builtin.consistent builtin.domains builtin.defined" {
		t.Errorf("the claims are %s", got)
	}
	if len(machine.Files) != 3 || asm.Format(machine.Functions[0].Init) != "undef" || !strings.Contains(machine.Warnings.Error(), "CTLSPEC is left out") {
		t.Errorf("%d files, n starts as %s, and the warnings are %v", len(machine.Files), asm.Format(machine.Functions[0].Init), machine.Warnings)
	}
}

// FuzzModel checks that any text gets positioned errors or a machine, and that a scenario on it ends.
func FuzzModel(f *testing.F) {
	for _, text := range cases(f) {
		f.Add(text, "step check true; step")
	}
	f.Add(spectest.AsmetaLFile("monitored call: Integer controlled at: Integer definitions: main rule r_main = choose $f in {0:9} with $f <= call do at := $f"),
		"set call := 2; pick $f := 2; begin b step until at = 2; end execblock b; exec at := 0;")
	f.Fuzz(func(t *testing.T, text, commands string) {
		tree := source.Tree{FS: spectest.Files("m.asm", text, "s.avalla", "scenario s load m.asm "+strings.ReplaceAll(commands, "until", "check"))}
		m, errs := asmeta.Load(tree, "m.asm")
		if m != nil && len(m.Translate().Machine.Claims) < 3 {
			t.Error("the machine lacks its built-in claims")
		}
		s, more := asmeta.LoadScenario(tree, "s.avalla")
		if s != nil {
			if _, err := s.Play(t.Context(), 1); err != nil && !positioned.MatchString(err.Error()) {
				t.Errorf("%q has no position", err)
			}
		}
		for _, e := range append(errs, more...) {
			if !positioned.MatchString(e.Error()) {
				t.Errorf("%q has no position", e)
			}
		}
	})
}

var positioned = regexp.MustCompile(`^[^:]+:[1-9]\d*:[1-9]\d*: `)
