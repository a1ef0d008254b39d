package translate_test

import (
	"strings"
	"testing"

	"github.com/blprove/blprove/internal/asmeta/check"
	"github.com/blprove/blprove/internal/asmeta/translate"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/internal/spectest"
)

// In each model the first claim depends on one difference from ASMETA, and the second on none.
func TestCaveats(t *testing.T) {
	const (
		common = "enum domain Mode = {ON | OFF} domain Few subsetof Integer controlled n: Integer controlled calm: Boolean "
		plain  = "invariant over calm: calm "
		always = "CTLSPEC ag(calm) "
	)
	for _, c := range []struct{ want, signature, properties, rule, start string }{
		{"wrap", "", "invariant over n: n >= 0 " + plain, "n := n * 2", ""},
		{"wrap", "monitored m: Integer controlled k: Integer", "invariant over n: n != 0 invariant over k: k >= 0", "par n := m + 1 k := k + 1 endpar", "function k = 0"},
		{"rounded", "controlled r: Real", "invariant over r: r != 1.0 " + plain, "r := r + 0.1", "function r = 0.0"},
		{"rounded", "", "invariant over n: 0.1 + 0.2 = 0.3 invariant over n: 0.5 + 0.25 = 0.75", "skip", ""},
		{"first read", "controlled a: Integer controlled b: Boolean", "invariant over a: a = 1 invariant over b: b", "n := 2", "function a = n function b = calm"},
		{"asked for again", "monitored m: Boolean controlled a: Boolean controlled b: Boolean", "invariant over a: a = b " + plain, "par seq a := m skip endseq b := m endpar", ""},
		{"shared", "shared s: Boolean", "invariant over s: s " + plain, "skip", ""},
		{"clocks", "monitored mCurrTimeSecs: Integer monitored mCurrTimeMins: Integer", "invariant over n: n = 1 " + plain, "if mCurrTimeMins > mCurrTimeSecs then n := 2 endif", ""},
		{"outside its domain", "monitored m: Few -> Boolean controlled a: Boolean", "invariant over a: a " + plain, "a := m(n)", ""},
		{"fixed order", "", "invariant over n: first(asSequence(Mode)) = ON " + plain, "skip", ""},
		{"argument outside", "controlled f: Few -> Boolean", plain + "CTLSPEC ag(ef(calm))", "par f(n) := true n := n + 1 endpar", ""},
		{"division by zero", "controlled r: Real", plain + "CTLSPEC ag(ef(calm))", "par r := 1 / n n := 0 endpar", ""},
		{"quantifier that can abort", "controlled f: Few -> Boolean", plain + "CTLSPEC ag(ef(calm))", "if (exists $i in Few with f($i)) then skip endif", ""},
		{"divides by zero", "", "invariant over n: 1 / n != 0.0 " + plain, "skip", ""},
		{"has a fault", "controlled k: Few", always + plain, "k := k + 1", "function k = 0"},
		{"Boolean with no value", "controlled b: Boolean", "CTLSPEC ag(not b) " + always, "skip", ""},
		{"undef is no number", "controlled k: Few", "CTLSPEC ag(not (k < 0)) " + always, "skip", ""},
		{"never undef", "monitored m: Mode monitored other: Mode controlled a: Mode controlled b: Boolean",
			"CTLSPEC ag(a = ON or a = OFF) CTLSPEC ef(b)", "par a := m b := other = ON endpar", "function a = ON function b = false"},
		{"bring it to an end", "", "INVAR n < 3 " + always + plain, "n := n + 1", ""},
		{"gives a real", "", "CTLSPEC ag(n / 2 > 0.0) " + always, "skip", ""},
	} {
		text := spectest.AsmetaLFile(common + c.signature + " definitions: domain Few = {0:2} " + c.properties +
			" main rule r_main = " + c.rule + " default init s0: function n = 1 function calm = true " + c.start)
		m, errs := check.Load(source.Tree{FS: spectest.Files("m.asm", text)}, "m.asm")
		if m == nil {
			t.Fatalf("%s: %v", text, errs)
		}
		tr := translate.Translate(m)
		_ = tr.Review() // its warnings are not the point
		if claims := tr.Machine.Claims; !strings.Contains(claims[0].Caveat, c.want) || claims[1].Caveat != "" {
			t.Errorf("for %q, the caveats are %q and %q", c.want, claims[0].Caveat, claims[1].Caveat)
		}
	}
}

func TestAModelWithoutFaultsNeedsNoCaveatAboutThem(t *testing.T) {
	text := spectest.AsmetaLFile(`domain Few subsetof Integer controlled k: Few definitions: domain Few = {0:2} CTLSPEC ag(k < 3)
		main rule r_main = if k < 2 then k := k + 1 endif default init s0: function k = 0`)
	m, _ := check.Load(source.Tree{FS: spectest.Files("m.asm", text)}, "m.asm")
	tr := translate.Translate(m)
	before := tr.Machine.Claims[0].Caveat
	_ = tr.Review() // its warnings are not the point
	if after := tr.Machine.Claims[0].Caveat; before == "" || after != "" {
		t.Errorf("the caveat is %q before the review, and %q after it", before, after)
	}
}
