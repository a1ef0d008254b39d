package synth_test

import (
	"errors"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/lemmas"
)

func synthesize(t *testing.T, text, params string) (*lemmas.Synthesis, error) {
	t.Helper()
	p, err := lemmas.Load(lemmas.Config{Files: []string{spectest.File}, FS: spectest.FS(text)})
	if err != nil {
		t.Fatal(err)
	}
	return p.Synthesize(t.Context(), strings.Fields(params), lemmas.Options{})
}

const bell = `function rang : Real | undef = undef
module Bell[1] if rang = undef and CT >= Wait then rang := CT endif
claim late never rang <= 2 `

func TestExactConditions(t *testing.T) {
	for _, c := range []struct{ name, text, params, want string }{
		{"an integer that only meets times", "const Wait = 3 " + bell, "Wait", "Wait > 2"},
		{"a declared integer", "const Wait : Int = 3 " + strings.Replace(bell, "<= 2", "<= 2.5", 1), "Wait", "Wait >= 3"},
		{"a declared range", "const Wait : 3..9 = 3 " + bell, "Wait", "true"},
		{"a where", "const Wait = 6 where Wait > 5 " + bell, "Wait", "true"},
		{"a constant that is defined from a free one", "const Unit : Real const Wait = 2 * Unit " + bell, "", "Wait > 2"},
		{"through another constant", "const Unit = 3 const Wait = 2 * Unit " + bell, "Unit", "Unit > 1"},
		{"no value", "const Wait : Real where Wait < 1 " + bell, "", "false"},
		{"an integer that is stored by a macro", `const K = 1 function n : Int = 0 function at : Real = 0
			macro PUT(v) n := v at := CT + v
			module M[1] PUT(K) claim c always 2 * n < 5`, "K", "K <= 2"},
		{"a real in an untimed machine", `const K = 1 function x : Real = 0 module M[1] x := K claim c always 2 * x < 5`, "K", "K < 5/2"},
		{"an initial value stays in its type", `const K = 1 function n : Nat = K claim c always n <= 4`, "K", "K >= 0 and K <= 4"},
		{"a constant stays in its type", `const K = 1 const L : 0..3 = K claim c always L <= 9`, "K", "K >= 0 and K <= 3"},
		{"a fault", `const K = 1 function n : 0..3 = 0 module M[1] if K >= 0 then n := K endif claim c always n >= 0`, "K", "K <= 3"},
		{"an assumption on parameters alone is set aside", "const Wait : Real assume Long: Wait > 7 " + bell, "", "Wait > 2"},
		{"an assumption on other constants is kept", `const Skew : Real const offset(M) : Real
			assume Near: forall m in M: offset(m) <= Skew
			module M skip claim c always forall m in M: offset(m) <= 1`, "", "Skew <= 1"},
		{"an assumption that fails for some values", `const K : Real function x : Real
			assume Between: 0 <= x and x <= K claim c always x < 0`, "", "K < 0"},
		{"a parameter as an argument", `const K : 0..99 const f(Int) : Bool assume Start: f(0) claim c always f(K)`, "", "K <= 0"},
		{"whole factors", `const A, B : Real claim c always A / 9 <= B / 11`, "", "11 * A <= 9 * B"},
		{"no minus sign", `const A, B, C : Real claim c always A < C - B - 3`, "", "A + B + 3 < C"},
		{"neighbours that merge", `const K : Real claim c never 0 <= K and K < 1 or 2 < K and K <= 8 or 1 <= K and K <= 2`, "", "K < 0 or K > 8"},
		{"one value", `const K : Real claim c always K = 3`, "", "K = 3"},
		{"all values but one", `const K : Real claim c never K = 3`, "", "K != 3"},
		{"a rate", `const Rate : Real where Rate > 0 function x : Real = 0 external span : Real
			module M[1] if span * Rate <= 6 then x := span endif claim c always x <= 4`, "", "Rate >= 3/2"},
		{"a product", `const A, B : Real where A > 0 claim c always B <= 6 / A`, "", "A * B <= 6"},
	} {
		t.Run(c.name, func(t *testing.T) {
			s, err := synthesize(t, c.text, c.params)
			if err != nil {
				t.Fatal(err)
			}
			if s.Condition != c.want || !s.Sufficient || !s.Necessary {
				t.Errorf("got %s, sufficient %v, necessary %v; want %s", s.Condition, s.Sufficient, s.Necessary, c.want)
			}
		})
	}
}

func TestAConstantThatShapesTheMachineIsRefused(t *testing.T) {
	for _, use := range []string{
		"function n : 0..K = 0",
		"const L = K + 1 function f(1..L) : Bool",
		"universe U[K]",
		"module M[K] skip",
		"derived d = Nth(list(1, 2), K)",
		"derived d = exists i in 0..K: i = 4",
		"const J : 0..K = 1",
	} {
		_, err := synthesize(t, "const K = 2 claim c always K < 9\n"+use, "K")
		if !errors.Is(err, lemmas.ErrInput) || !regexp.MustCompile(`spec.bl:2:\d+: .*rests on K.*range`).MatchString(err.Error()) {
			t.Errorf("%s: got %v", use, err)
		}
	}
}

func TestWhatAConditionLeavesOutIsNamed(t *testing.T) {
	s, err := synthesize(t, "const K : Int claim c always K < 9 claim r reachable K = 20", "")
	if err != nil || !slices.Equal(s.Skipped, []string{"r"}) || !slices.Equal(s.Integers, []string{"K"}) {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestTwoParametersHaveAPlot(t *testing.T) {
	s, err := synthesize(t, "const A, B : Real where A >= 0 and B > 0 claim c always A + 2 * B < 10", "")
	if err != nil || s.Data == nil || s.Data.Plot == nil {
		t.Fatalf("got %+v, %v", s, err)
	}
	want := [][]lemmas.Inequality{{{Coefficients: map[string]string{"A": "1", "B": "2"}, Relation: "<", Bound: "10"}}}
	if !reflect.DeepEqual(s.Data.Clauses, want) || len(s.Data.Regions) != 1 || s.Data.Regions[0][0].Relation != ">=" {
		t.Errorf("got %+v", s.Data)
	}
	holding := func(shapes []lemmas.Shape) (points [][2]float64) {
		for _, shape := range shapes {
			if shape.Standing == "holds" {
				points = append(points, shape.Points...)
			}
		}
		slices.SortFunc(points, func(p, q [2]float64) int { return slices.Compare(p[:], q[:]) })
		return points
	}
	area, border := holding(s.Data.Plot.Areas), holding(s.Data.Plot.Borders)
	if !slices.Equal(area, [][2]float64{{0, 0}, {0, 5}, {10, 0}}) || !slices.Equal(border, [][2]float64{{0, 0}, {0, 5}}) {
		t.Errorf("the claims hold in %v and on %v", area, border)
	}
}

func TestAPlotIsOfTheParametersThatMatter(t *testing.T) {
	s, err := synthesize(t, "const A, B, C : Real where B > A claim c always B < C", "")
	if err != nil || s.Data.Plot == nil || s.Data.Plot.X.Parameter != "B" || s.Data.Plot.Y.Parameter != "C" {
		t.Errorf("got %+v, %v", s, err)
	}
	s, err = synthesize(t, "const A, B, C : Real claim c always A + B < C", "")
	if err != nil || s.Data.Plot != nil {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestACurvedBorderHasDataAndNoPlot(t *testing.T) {
	s, err := synthesize(t, "const A, B : Real claim c always A * B < 6", "")
	if err != nil || s.Data == nil || s.Data.Plot != nil || s.Data.Clauses[0][0].Coefficients["A * B"] != "1" {
		t.Errorf("got %+v, %v", s.Data, err)
	}
}

func TestIncludedClaimsCount(t *testing.T) {
	const text = "const K : Int claim low always K <= 3 claim high always K >= 1 claim whole includes high"
	p, err := lemmas.Load(lemmas.Config{Files: []string{spectest.File}, FS: spectest.FS(text)})
	if err != nil {
		t.Fatal(err)
	}
	s, err := p.Synthesize(t.Context(), nil, lemmas.Options{Claims: []string{"low", "whole"}})
	if err != nil || !strings.Contains(s.Condition, "K <= 3") || !strings.Contains(s.Condition, "K >= 1") {
		t.Errorf("got %+v, %v", s, err)
	}
}
