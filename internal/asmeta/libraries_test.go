package asmeta_test

import (
	"slices"
	"testing"

	"github.com/blprove/blprove/internal/asmeta"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/internal/spectest"
)

func TestALibraryIsTheFileThatIsThere(t *testing.T) {
	const stock = "module StandardLibrary export * signature: anydomain D basic domain Integer controlled result: Any " +
		"static max: Prod(Integer, Integer) -> Integer static max: Prod(Real, Real) -> Real "
	for _, c := range []struct {
		library, text, check string
		isSource             bool
	}{
		{"StandardLibrary", stock + "definitions:", "max(1, 2) = 2", false},
		{"StandardLibrary", stock + "definitions: function max($a in Integer, $b in Integer) = $a", "max(1, 2) = 1 and max(1.0, 2.0) = 2.0", true},
		{"StandardLibrary", stock + "static limit: Integer definitions: function limit = max(3, 4)", "limit = 4", true},
		{"CTLLibrary", "module CTLLibrary export * signature: static ef: Boolean -> Boolean definitions: function ef($p in Boolean) = not $p", "ef(false)", true},
		{"LTLLibrary", "module LTLLibrary export * signature: enum domain Phase = {EARLY} definitions:", "EARLY = EARLY", true},
		{"TimeLibrary", "module TimeLibrary export * signature: static expired: Integer -> Boolean definitions: function expired($n in Integer) = true", "expired(0)", true},
		{"TimeLibrarySimple", "module TimeLibrarySimple export * signature: static start: Integer definitions: function start = 7", "start = 7", true},
	} {
		name := "lib/" + c.library + ".asm"
		fsys := spectest.Files(name, c.text, "m.asm", "asm m import lib/"+c.library+" signature: definitions: main rule r_main = skip",
			"s.avalla", "scenario s load m.asm check "+c.check+";")
		if err := play(t, fsys); err != nil {
			t.Errorf("with %s: %v", c.text, err)
		}
		m, _ := asmeta.Load(source.Tree{FS: fsys}, "m.asm")
		listed := slices.ContainsFunc(m.Translate().Machine.Files, func(f *source.File) bool { return f.Name == name })
		if listed != c.isSource {
			t.Errorf("with %s, that the file is a source is %v", c.text, listed)
		}
	}
}
