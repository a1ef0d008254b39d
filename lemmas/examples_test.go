package lemmas_test

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/lemmas"
)

var examples = []struct {
	name, claim string
	// old and bug are an edit that breaks the claim.
	old, bug, broken string
}{
	{"fischer", "mutex", "WriteBound < WaitBound", "WriteBound <= WaitBound", "refuted 6"},
	{"railroad", "safe", "React + Lower < Approach", "React < Approach and Lower < Approach", "refuted 3"},
	{"ticket", "mutex", "    next := next + 1\n", "", "refuted 4"},
	{"bakery", "mutex", "phase(q) != picking and ", "", "refuted 10"},
	{"two-phase-commit", "agreement", "forall p in Participant: counted(p)", "exists p in Participant: counted(p)", "refuted 5"},
	{"german", "coherent", "      sharer(client) := true\n", "", "refuted 8"},
}

func example(t *testing.T, name string, edits ...edit) lemmas.Config {
	file := "specs/examples/" + name + ".bl"
	for i := range edits {
		edits[i].file = file
	}
	return lemmas.Config{FS: paperWith(t, edits...), Files: []string{file}}
}

func TestExamplesAreProvedAndTheirBugsFound(t *testing.T) {
	spectest.Slow(t)
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			for id, r := range decideClaims(t, example(t, e.name), lemmas.Options{}) {
				if r.Verdict != lemmas.Proved || r.Scope != lemmas.AnySize || len(r.Dropped) > 0 {
					t.Errorf("%s is %s at scope %s, without the hints %v", id, r.Verdict, r.Scope, r.Dropped)
				}
			}
			buggy := example(t, e.name, edit{old: e.old, new: e.bug})
			expect(t, decideClaims(t, buggy, lemmas.Options{Claims: []string{e.claim}, Depth: 10}), map[string]string{e.claim: "refuted"})
			expect(t, decideClaims(t, buggy, lemmas.Options{Claims: []string{e.claim}, Depth: 10, SearchOnly: true}), map[string]string{e.claim: e.broken})
		})
	}
}

func TestTheExportedProblemHasTheClaimsAnswer(t *testing.T) {
	spectest.Slow(t)
	swapper := func(claim string) lemmas.Config {
		const machine = `function message : Any = list(0, 1)
			function odd : Bool = false
			module M
				message := list(Second(message), First(message))
				if Length(message) != 2 then odd := true endif
			claim c always `
		return lemmas.Config{Files: []string{spectest.File}, FS: spectest.FS(machine + claim)}
	}
	for name, c := range map[string]struct {
		config lemmas.Config
		answer string
	}{
		"times":            {example(t, "fischer"), "sat"},
		"times with a bug": {example(t, "fischer", edit{old: examples[0].old, new: examples[0].bug}), "unsat"},
		"lists":            {swapper("not odd"), "sat"},
		"lists with a bug": {swapper("First(message) = 0"), "unsat"},
	} {
		p, err := lemmas.Load(c.config)
		if err != nil {
			t.Fatal(err)
		}
		script, err := p.Horn(t.Context(), lemmas.Options{Size: 2})
		z3 := exec.CommandContext(t.Context(), "z3", "-in")
		z3.Stdin = strings.NewReader(script)
		if out, _ := z3.CombinedOutput(); err != nil || string(out) != c.answer+"\n" {
			t.Errorf("%s: z3 answers %q, not %s; %v", name, out, c.answer, err)
		}
	}
}

func synthesize(t *testing.T, c lemmas.Config, claims ...string) *lemmas.Synthesis {
	t.Helper()
	p, err := lemmas.Load(c)
	if err != nil {
		t.Fatal(err)
	}
	s, err := p.Synthesize(t.Context(), nil, lemmas.Options{Claims: claims})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSynthesis(t *testing.T) {
	spectest.Slow(t)
	for want, s := range map[string]*lemmas.Synthesis{
		"Timeout >= 2 * delta + epsilon": synthesize(t, lemmas.Config{}, "theorem3.forms"),
		"WriteBound < WaitBound":         synthesize(t, example(t, "fischer")),
		"Approach > React + Lower":       synthesize(t, example(t, "railroad")),
	} {
		if s.Condition != want || !s.Sufficient || !s.Necessary || len(s.Regions) == 0 {
			t.Errorf("got %s, sufficient %v, necessary %v; want %s", s.Condition, s.Sufficient, s.Necessary, want)
		}
	}
}

func TestASynthesisedConditionHoldsInsideAndNotOnOrBeyondItsBoundary(t *testing.T) {
	spectest.Slow(t)
	for wait, want := range map[string]string{"3.001": "proved", "3": "refuted", "2.999": "refuted"} {
		c := example(t, "fischer")
		c.Without, c.Set = []string{"Faster"}, map[string]string{"WriteBound": "3", "WaitBound": wait}
		expect(t, decideClaims(t, c, lemmas.Options{Claims: []string{"mutex"}}), map[string]string{"mutex": want})
	}
}

func TestASynthesisWithOneDirectionSaysSo(t *testing.T) {
	// The region of this counterexample is not linear.
	s := synthesize(t, lemmas.Config{Files: []string{spectest.File}, FS: spectest.FS("const a : Real function x : Real claim c always x * x != a + 4")})
	if s.Sufficient || !s.Necessary || s.Condition != "true" {
		t.Errorf("got %s, sufficient %v, necessary %v", s.Condition, s.Sufficient, s.Necessary)
	}
}

func TestUnneededHintsAreNamed(t *testing.T) {
	p, err := lemmas.Load(example(t, "ticket", edit{new: "hint natural: next >= 0"}))
	if err != nil {
		t.Fatal(err)
	}
	review, err := p.ReviewHints(t.Context(), lemmas.Options{})
	if err != nil || len(review.Unneeded) != 1 || review.Unneeded[0].Name != "natural" {
		t.Errorf("got %+v, %v", review.Unneeded, err)
	}
}
