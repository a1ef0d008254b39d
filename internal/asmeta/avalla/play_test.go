package avalla_test

import (
	"errors"
	"fmt"
	"regexp"
	"testing"

	"github.com/blprove/blprove/internal/asmeta/avalla"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/internal/spectest"
)

const lift = `asm m import TimeLibrary signature:
dynamic abstract domain Trip
monitored call: Integer controlled at: Integer controlled log: Seq(Integer) controlled sum: Integer
definitions:
invariant over at: at < 9
main rule r_main = if isDef(call) then
  choose $f in {0:9} with abs($f - at) = 1 and abs($f - call) < abs(at - call) do
    par at := $f log := append(log, $f) extend Trip with $t do skip endpar
  ifnone seq sum := 0 while sum < at do sum := sum + 2 endseq
endif
default init s0: function at = 0 function log = []`

func TestScenarios(t *testing.T) {
	const other = "scenario other load m.asm begin up set call := 2; step step end check false;"
	for commands, want := range map[string]string{
		"": "^passes",
		"check isUndef(call); step check at = 0;":                                           "^passes",
		"check call = 3; set call := 3; step step check log = [1, 2];":                      "^passes",
		"set call := 3; step check at = 2;":                                                 `^fails s.avalla:1:\d+: the check at = 2 fails: the left side is 1$`,
		"set call := 3; step until at = 3; step check sum = 4 and size(Trip) = 3;":          "^passes",
		"step until at = 0; check mCurrTimeSecs = 1; step check mCurrTimeMillisecs = 2000;": "^passes",
		"set mCurrTimeSecs := 7; step step check mCurrTimeSecs = 7;":                        "^passes",
		"set call := 3; pick $f in r_main := 1; step check at = 1;":                         "^passes",
		"set call := 3; pick $f := 2; step":                                                 `^fails .* \$f := 2 is no candidate`,
		"set call := 9; step until false;":                                                  "^fails m.asm:5:1: the invariant at < 9 is violated",
		"invariant low: at < 1; set call := 1; step":                                        "^fails .* at < 1 is violated",
		"exec at := 5; check at = 5;":                                                       "^passes",
		"exec par at := 5 at := 6 endpar;":                                                  "^fails .* at gets both 5 .* and 6",
		"check call + 1 = 2;":                                                               "^fails .* an operand is undef",
		"set call := 5; begin go step end execblock go; check at = 2;":                      "^passes",
		"execblock other:up; check at = 2;":                                                 "^passes",
		"step until false;":                                                                 "^stops .* limit of 100000 steps",
		"check sqrt(4.0) = 2.0;":                                                            "^stops .* sqrt is not supported",
		"begin a execblock a; end":                                                          "^error .* the block a runs itself",
		"execblock none;":                                                                   "^error .* there is no block none",
		"pick $g := 1;":                                                                     `^error .* no choose has the variable \$g$`,
		"set call := true;":                                                                 "^error .* expected a term of type Integer",
		"jump":                                                                              "^error s.avalla:1:23: expected set, check",
	} {
		s, errs := avalla.Load(source.Tree{FS: spectest.Files("m.asm", lift, "other.avalla", other, "s.avalla", "scenario s load m.asm "+commands)}, "s.avalla")
		got := "error " + errs.Error()
		if s != nil {
			switch _, err := s.Play(t.Context(), 1); {
			case err == nil:
				got = "passes"
			case errors.Is(err, avalla.ErrFailed):
				got = fmt.Sprint("fails ", err)
			default:
				got = fmt.Sprint("stops ", err)
			}
		}
		if !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("%s\ngives %s\nnot   %s", commands, got, want)
		}
	}
}

func TestAnInitialValueIsComputedAtItsFirstRead(t *testing.T) {
	text := spectest.AsmetaLFile(`controlled n: Integer controlled early: Integer controlled late: Integer definitions:
		main rule r_main = n := n + 1 default init s0: function n = 0 function early = n function late = n`)
	const scenario = "scenario s load m.asm check early = 0; step check early = 0 and late = 1; step check late = 1;"
	s, errs := avalla.Load(source.Tree{FS: spectest.Files("m.asm", text, "s.avalla", scenario)}, "s.avalla")
	if s == nil {
		t.Fatal(errs)
	}
	if _, err := s.Play(t.Context(), 1); err != nil {
		t.Error(err)
	}
}
