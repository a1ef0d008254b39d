package split_test

import (
	"slices"
	"testing"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/internal/split"
)

const vocabulary = "function a, b, c : Bool = false function f(M), g(M) : Bool = false macro A a := true macro B b := true\n"

func TestActions(t *testing.T) {
	for text, want := range map[string][]string{
		"module M a := true":                                           {"M"},
		"module M if c then A elseif a then B endif":                   {"A", "B"},
		"module M if c then A\nelse A endif":                           {"A at line 2", "A at line 3"},
		"module M choose x in Bool if x then A else B endif endchoose": {"A", "B"},
		"module M A B": {"M"},
		"macro Main if c then A else c := true endif module M Main": {"A", "M"},
	} {
		var got []string
		for _, action := range split.Actions(spectest.Machine(t, vocabulary+text)) {
			got = append(got, action.Name)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s has the actions %q", text, got)
		}
	}
}

func TestConjuncts(t *testing.T) {
	for text, want := range map[string][]string{
		"a or b":                            {"a or b"},
		"a and (b and c)":                   {"a", "b", "c"},
		"a and b implies c":                 {"a and b implies c"},
		"a implies b and c":                 {"a implies b", "a implies c"},
		"forall x, y in M: f(x) and g(y)":   {"forall x in M: f(x)", "forall y in M: g(y)"},
		"exists x in M: f(x) and g(x)":      {"exists x in M: f(x) and g(x)"},
		"not (exists x in M: f(x) or a)":    {"not (exists x in M: f(x))", "not a"},
		"not (forall x in M: f(x) or g(x))": {"not (forall x in M: f(x) or g(x))"},
		"both":                              {"a", "b"},
	} {
		m := spectest.Machine(t, vocabulary+"derived both = a and b module M A hint h: "+text)
		var got []string
		for _, conjunct := range split.Conjuncts(m.Hints[0].Formula) {
			got = append(got, asm.Format(conjunct))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s has the conjuncts %q", text, got)
		}
	}
}
