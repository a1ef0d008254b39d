package encode_test

import (
	"testing"
	"testing/fstest"

	"github.com/blprove/blprove/lemmas"
)

func TestRefinementVerdicts(t *testing.T) {
	const (
		n       = "function n : Int = 0 "
		user    = "refines \"s.bl\" environment U visible n"
		alone   = "refines \"s.bl\" visible n"
		store   = "module U[1] n := k"
		counter = n + "module M[1] n := n + 1"
	)
	for _, c := range []struct {
		name, spec, impl, claim string
		want                    lemmas.Verdict
	}{
		{"a map above its range", n + "external d : 1..2 module M[1] n := n + d", n + "module M[1] n := n + 3", alone + " map d = 3", lemmas.Refuted},
		{"a map that is no number", n + "external d : 1..2 module M[1] n := d", "function n : Int = 0 module M[1] n := if n = 0 then 1 else 0 endif", alone + " map d = if n = 0 then 1 endif", lemmas.Refuted},
		{"a map outside a union", n + "external d : 1..2 | undef module M[1] if d != undef then n := d endif", n + "module M[1] n := 7", alone + " map d = 7", lemmas.Refuted},
		{"a map that is no list", n + "external l : List module M[1] if not (l in List) then n := 1 endif", n + "module M[1] n := 1", alone + " map l = Nth(list(n), 1)", lemmas.Unknown},
		{"a map inside its range", n + "external d : 1..2 module M[1] n := n + d", n + "external e : 1..2 module M[1] n := n + e", alone + " map d = e", lemmas.Proved},

		{"a wider input", n + "external k : Int " + store, n + "external k : 0..2 " + store, user, lemmas.Proved},
		{"a wider input is coupled", n + "external k : 0..9 " + store, n + "external k : 0..2 module U[1] n := k + 1", user, lemmas.Refuted},
		{"a map does not uncouple", n + "external k : 0..9 " + store, n + "external k : 0..2 module U[1] n := k + 1", user + " map k = k + 1", lemmas.Refuted},
		{"a narrower input", n + "external k : 0..1 " + store, n + "external k : 0..2 module U[1] n := if k = 2 then 0 else k endif", user, lemmas.Refuted},
		{"a narrower input that is assumed", n + "external k : 0..1 " + store, n + "external k : 0..2 assume Small: k < 2 " + store, user, lemmas.Proved},
		{"a narrower input that is not read", n + "external k : 0..1 external go : Bool module U[1] if go then n := k endif",
			n + "external k : 0..2 external go : Bool assume Small: go implies k < 2 module U[1] if go then n := k endif", user, lemmas.Proved},
		{"a narrower input in a guard", n + "external k : 0..1 module U[1] choose v in 0..2 satisfying v = k n := v endchoose",
			n + "external k : 0..2 module U[1] n := if k = 2 then 0 else k endif", user, lemmas.Refuted},
		{"a narrower input in an assumption", n + "external k : 0..1 assume Zero: k = 0 module U[1] n := 1",
			n + "external k : 2..3 module U[1] if k > 1 then n := 1 endif", user, lemmas.Refuted},
		{"another enum", n + "enum E = a | b external k : E module U[1] n := if k = b then 1 else 2 endif",
			n + "enum E = a | b | c external k : E module U[1] n := if k = b then 1 else 2 endif", user, lemmas.Refuted},
		{"a wider domain", n + "external k(0..5) : 0..1 module U[1] n := k(1)", n + "external k(0..1) : 0..1 module U[1] n := k(1)", user, lemmas.Proved},
		{"a wider domain is coupled", n + "external k(0..5) : 0..1 module U[1] n := k(1)", n + "external k(0..1) : 0..1 module U[1] n := k(0)", user, lemmas.Refuted},
		{"a read outside the domain", n + "external k(0..5) : 0..1 module U[1] n := k(4)", n + "external k(0..1) : 0..1 module U[1] n := 0", user, lemmas.Refuted},
		{"another arity", n + "external k(U) : 0..1 module U[1] n := k(Me)", n + "external k : 0..1 module U[1] n := 0", user, lemmas.Refuted},
		{"a wider input of any agents", "function n(U) : Int = 0 external k(U) : Int module U forall u in U n(u) := k(u) endforall",
			"function n(U) : Int = 0 external k(U) : 0..1 module U forall u in U n(u) := k(u) endforall", `refines "s.bl" environment U visible for u in U: n(u)`, lemmas.Proved},
		{"an input that only the specification has", n + "external k : 0..1 " + store, n + "module U[1] n := 1", user, lemmas.Proved},
		{"the environment cannot stutter", n + "module U[1] n := n + 1", n + "module U[1] skip module M[1] n := n", user, lemmas.Refuted},

		{"state outside its type", "function n : 0..1 = 0 module M[1] n := n + 1", counter, alone, lemmas.Refuted},
		{"a start outside its type", "function n : 1..2 module M[1] skip", n + "module M[1] n := n", alone, lemmas.Unknown},
		{"state outside its domain", "function f(0..2) : Int = 0 module M[1] skip", "function f(0..1) : Int = 0 module M[1] f(0) := 0",
			`refines "s.bl" visible for i in 0..2: f(i)`, lemmas.Refuted},
		{"an initial condition", counter + " initially Late: n > 0", counter, alone, lemmas.Refuted},
		{"an assumption on states", counter + " assume Low: n < 2", counter, alone, lemmas.Refuted},
		{"an assumption on moves", counter + " assume Low: n' < 2", counter, alone, lemmas.Refuted},
		{"a where", counter + " const K : Int where K > 0", counter + " const K : Int", alone, lemmas.Refuted},
		{"constants that are defined apart", n + "const K = 1 module M[1] n := K", n + "const K = 2 module M[1] n := K", alone, lemmas.Refuted},
		{"a faulty call", n + "macro PUT(v in 0..1) n := v module M[1] PUT(n + 1)", counter, alone, lemmas.Refuted},
		{"an observer of the specification", counter + " observer O ghost g : 0..0 = 0 on writes n g := g + 1", counter, alone, lemmas.Proved},
		{"a mover that is no agent", counter, counter, alone + " map Me = undef", lemmas.Unknown},
	} {
		t.Run(c.name, func(t *testing.T) {
			// Under this id, a name of the specification could be taken for a part of a location.
			files := fstest.MapFS{"s.bl": {Data: []byte(c.spec)}, "i.bl": {Data: []byte(c.impl + " claim as.Real " + c.claim)}}
			p, err := lemmas.Load(lemmas.Config{FS: files, Files: []string{"i.bl"}})
			if err != nil {
				t.Fatal(err)
			}
			report, err := p.Prove(t.Context(), lemmas.Options{Claims: []string{"as.Real"}, NoInference: true, Depth: 4})
			if err != nil {
				t.Fatal(err)
			}
			if r := report.Claims[0]; r.Verdict != c.want {
				t.Errorf("got %s, want %s: %s", r.Verdict, c.want, r.Reason)
			}
		})
	}
}
