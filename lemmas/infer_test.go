package lemmas_test

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/lemmas"
)

func single(text string) lemmas.Config {
	return lemmas.Config{FS: spectest.FS(text), Files: []string{spectest.File}}
}

// inferred proves a claim without hints, and returns what was found.
func inferred(t *testing.T, text, claim string, opts lemmas.Options) []string {
	t.Helper()
	opts.Claims, opts.NoHints = []string{claim}, true
	r := decideClaims(t, single(text), opts)[claim]
	if r.Verdict != lemmas.Proved || r.Scope != lemmas.AnySize || len(r.Inferred) == 0 {
		t.Fatalf("it is %s at scope %s, by %v", r.Verdict, r.Scope, r.Inferred)
	}
	return r.Inferred
}

func read(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestInferredInvariantsCanBePasted(t *testing.T) {
	spectest.Slow(t)
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			text := regexp.MustCompile(`(?m)^hint .*\n(  .*\n)*`).ReplaceAllString(read(t, "../specs/examples/"+e.name+".bl"), "")
			for i, formula := range inferred(t, text, e.claim, lemmas.Options{}) {
				text += fmt.Sprintf("hint found%d: %s\n", i, formula)
			}
			// The fault checks may need clauses of their own.
			pasted := decideClaims(t, single(text), lemmas.Options{Claims: []string{e.claim}})[e.claim]
			if pasted.Method != "1-induction" || len(pasted.Dropped) > 0 {
				t.Errorf("with them as hints it is %s by %s, without %v", pasted.Verdict, pasted.Method, pasted.Dropped)
			}
		})
	}
}

func TestInferenceWorksWithOneSolver(t *testing.T) {
	spectest.Slow(t)
	inferred(t, read(t, "../bench/protocols/zeroconf.bl"), "unique", lemmas.Options{Jobs: 1})
}

func TestEachKindOfClauseIsFoundAndHidesNoBug(t *testing.T) {
	spectest.Slow(t)
	for kind, c := range map[string]struct{ file, claim, old, bug string }{
		"two agents":               {"lock-server", "mutex", "requestMsg(c) and free", "requestMsg(c)"},
		"equal counters":           {"at-most-once", "once", "Retry + 2 * Hop", "Hop"},
		"counted tests":            {"bounded-buffer", "bounded", "spaces > 0", "spaces >= 0"},
		"a range of indices":       {"bounded-buffer", "filled", "items > 0", "items >= 0"},
		"any index":                {"suzuki-kasami", "wanted", "= served(s) + 1", ">= served(s)"},
		"an index behind a read":   {"ttl-cache", "fresh", "+ TTL + Latency\nclaim", "+ TTL\nclaim"},
		"times in lists":           {"control-loop", "latency", "Second(m) + Poll + ", "Second(m) + "},
		"a derived relation":       {"chain-replication", "monotonic", "if isTail(Me) then", "if true then"},
		"what f(a, a) never holds": {"zeroconf", "unique", "Wait > 2 * Delay", "Wait > 0"},
		"times plus an input":      {"commit-wait", "ordered", "CT + skew - Eps > stamp(Me)", "true"},
		"what a choose finds":      {"dragon", "coherent", "if dirty(Me) then memory", "if false then memory"},
		"three agents, no pointer": {"ring-election", "unique", "id(c) > id(Me)", "true"},
	} {
		t.Run(kind, func(t *testing.T) {
			text := read(t, "../bench/protocols/"+c.file+".bl")
			inferred(t, text, c.claim, lemmas.Options{})
			runCase(t, strings.Replace(text, c.old, c.bug, 1)+"-- expect: "+c.claim+" refuted", lemmas.Options{Claims: []string{c.claim}, NoHints: true, Depth: 12})
		})
	}
}

func TestThePaperNeedsNoHints(t *testing.T) {
	spectest.Slow(t)
	p, err := lemmas.Load(lemmas.Config{})
	if err != nil {
		t.Fatal(err)
	}
	// With a deadline, inference has no budget of its own that a slow machine could spend.
	ctx, stop := context.WithTimeout(t.Context(), 20*time.Minute)
	defer stop()
	claims := []string{"theorem3.forms"}
	for n := 1; n <= 10; n++ {
		claims = append(claims, fmt.Sprint("lemma", n))
	}
	report, err := p.Prove(ctx, lemmas.Options{Claims: claims, NoHints: true, Depth: 6})
	if err != nil {
		t.Fatal(err)
	}
	results := resultsByID(report)
	for _, id := range claims {
		if r := results[id]; r.Verdict != lemmas.Proved || r.Scope != lemmas.AnySize || !strings.Contains(r.Method, "inference") || len(r.Hints) > 0 {
			t.Errorf("%s is %s at scope %s, with the hints %v: %s", id, r.Verdict, r.Scope, r.Hints, r.Reason)
		}
	}
}

func TestInferenceProvesNothingFalse(t *testing.T) {
	spectest.Slow(t)
	runCase(t, `function inside(P) : Bool = false
		module P inside(Me) := true
		claim four never exists a, b, c, d in P: a != b and a != c and a != d and b != c and b != d and c != d
			and inside(a) and inside(b) and inside(c) and inside(d)
-- expect: four refuted`, lemmas.Options{Depth: 4})
	runCase(t, `function x : Int = 0
		module M[1] x := x + 1
		claim far always x < 1000000
-- expect: far bounded`, lemmas.Options{})
	runCase(t, `function next : Int = 0
		function used(Int) : Bool = false
		module M[1] used(next) := true next := next + 1
		claim far never used(1000000)
-- expect: far bounded`, lemmas.Options{Depth: 4})
}

func TestInferenceTriesNoClauseWithMoreAgentsThanThereAre(t *testing.T) {
	spectest.Slow(t)
	runCase(t, `function x(P) : Int = 0
		module P x(Me) := x(Me) + 1
		claim far always forall p in P: x(p) < 1000000
-- expect: far bounded`, lemmas.Options{Size: 1})
}

func TestLinearEquationsAreInferred(t *testing.T) {
	runCase(t, `function x, y : Int = 0
		function back : Bool = false
		external turn : Bool
		module M[1]
			if back then x := x - 1 y := y - 2 else x := x + 1 y := y + 2 back := turn endif
		claim even always x = 0 implies y = 0
-- expect: even proved / "inferred"`, lemmas.Options{})
}
