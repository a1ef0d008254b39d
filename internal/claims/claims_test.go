package claims_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/blprove/blprove/internal/claims"
	"github.com/blprove/blprove/internal/spectest"
)

func TestCyclesAcrossMachines(t *testing.T) {
	const machine = "function x : Int = 0 module M skip "
	for name, c := range map[string]struct{ first, second, cycle string }{
		"includes":                {"claim a includes b claim b always x = 0", "claim b includes a claim a always x = 0", "a rests on b rests on a"},
		"a use that includes":     {"claim a uses b always x = 0 claim b always x = 0", "claim b includes a claim a always x = 0", "a.one rests on a.one"},
		"uses in opposite orders": {"claim a uses b always x = 0 claim b always x = 0", "claim b uses a always x = 0 claim a always x = 0", ""},
	} {
		one, two := spectest.Machine(t, machine+c.first), spectest.Machine(t, machine+c.second)
		one.Name, two.Name = "one", "two"
		_, errs := claims.Build(one, two)
		if (len(errs) > 0) != (c.cycle != "") || len(errs) > 0 && !strings.Contains(errs.Error(), c.cycle) {
			t.Errorf("%s: %v", name, errs)
		}
	}
}

func TestPartsInheritUsesAndComeAfterTheirSupports(t *testing.T) {
	graph, _ := claims.Build(spectest.Machine(t, `function x : Int = 0 module M skip
		claim whole uses base claim whole.part always x = 0 claim base always x >= 0`))
	chosen, err := graph.Select([]string{"whole"}, false)
	got := claims.IDs(claims.SupportsFirst(claims.Leaves(graph.In(chosen)...)))
	if want := []string{"base", "whole.part"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}
