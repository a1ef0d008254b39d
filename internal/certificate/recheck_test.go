package certificate_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/blprove/blprove/internal/certificate"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/lemmas"
)

// saved decides a file, and returns the folder of its certificates.
func saved(t *testing.T, name, text string, opts lemmas.Options) string {
	t.Helper()
	dir := t.TempDir()
	file := filepath.Join(dir, name)
	if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	p, err := lemmas.Load(lemmas.Config{Files: []string{file}})
	if err != nil {
		t.Fatal(err)
	}
	report, err := p.Prove(t.Context(), opts)
	if err == nil {
		err = report.SaveCertificates(dir)
	}
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

// recheck returns the finding on the claim c, after an edit of the manifest.
func recheck(t *testing.T, dir string, edit func(*certificate.Manifest)) certificate.Finding {
	t.Helper()
	m, folder, err := certificate.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	edit(m)
	r, err := certificate.Check(t.Context(), m, folder, nil, spectest.Pool(t, "cvc5"))
	i := slices.IndexFunc(r.Claims, func(f certificate.Finding) bool { return strings.HasSuffix(f.Name, "c") })
	if err != nil || i < 0 || !r.Derived {
		t.Fatalf("%+v, %v", r, err)
	}
	return r.Claims[i]
}

func proofsBy(m *certificate.Manifest, rule certificate.Rule) (proofs []*certificate.Proof) {
	for _, p := range m.Proofs {
		if p.Rule == rule {
			proofs = append(proofs, p)
		}
	}
	return proofs
}

const lock = `function owner : P | undef = undef function inside(P) : Bool = false
	module P if owner = undef then owner := Me inside(Me) := true elseif owner = Me then owner := undef inside(Me) := false endif
	claim c always forall p, q in P: inside(p) and inside(q) implies p = q `

func TestEachRuleIsStoredAndDerivedAfresh(t *testing.T) {
	for rule, c := range map[certificate.Rule]struct{ name, text string }{
		"induction": {"m.bl", lock},
		"leads-to": {"m.bl", `function a, b : Bool = false module A[1] a := true module B[1] if a then b := true endif
			fairness F for x in A: often Me = x fairness F for x in B: often Me = x claim c when true leadsto b by a`},
		"release": {"m.bl", "function b : Bool = false module M b := true deadline D when not b: CT <= 1 claim c includes builtin.timelock"},
		"trap":    {"m.bl", "function n : Int = 0 module M n := n + 1 deadline D: CT <= 1 claim c includes builtin.timelock"},
		"example": {"m.bl", "external v : Any function l : Any = undef module M l := v claim c reachable exists i in Int: l = list(i, Me) and i > 70"},
		"exhaustion": {"m.asm", `asm m import StandardLibrary import CTLLibrary signature: controlled on: Boolean monitored go: Boolean
			definitions: CTLSPEC ctlSpec_c: ag(ef(on)) main rule r_main = on := go default init s0: function on = false`},
	} {
		t.Run(string(rule), func(t *testing.T) {
			found := recheck(t, saved(t, c.name, c.text, lemmas.Options{}), func(m *certificate.Manifest) {
				if proofsBy(m, rule) == nil {
					t.Error("the rule is not used")
				}
			})
			if found.Status != certificate.Confirmed {
				t.Errorf("%+v", found)
			}
		})
	}
}

func TestAnEditedProofIsInvalid(t *testing.T) {
	dir := saved(t, "m.bl", lock+"claim other always owner = owner claim wrong always owner = undef", lemmas.Options{})
	eachInduction := func(edit func(*certificate.Proof)) func(*certificate.Manifest) {
		return func(m *certificate.Manifest) {
			for _, p := range proofsBy(m, "induction") {
				edit(p)
			}
		}
	}
	for name, edit := range map[string]func(*certificate.Manifest){
		"no depth":        eachInduction(func(p *certificate.Proof) { p.K = 0 }),
		"no invariant":    eachInduction(func(p *certificate.Proof) { p.Facts, p.Support = p.Facts[len(p.Facts)-1:], nil }),
		"a wild support":  eachInduction(func(p *certificate.Proof) { p.Support = [][]int{{99}} }),
		"an unknown rule": eachInduction(func(p *certificate.Proof) { p.Rule = "trust me" }),
		"another text": eachInduction(func(p *certificate.Proof) {
			if p.Facts[0].Formula != nil {
				p.Facts[0].Formula.Text = "true"
			}
		}),
		"one size": func(m *certificate.Manifest) {
			for _, p := range m.Proofs {
				p.Sizes = map[string]int{"P": 1}
			}
		},
		"a cycle": func(m *certificate.Manifest) {
			for id, p := range m.Proofs {
				p.Lemmas = append(p.Lemmas, id)
			}
		},
		"no lemmas": func(m *certificate.Manifest) {
			for _, p := range proofsBy(m, "conclusion") {
				p.Lemmas = nil
			}
		},
		"no proof":                   func(m *certificate.Manifest) { m.Claims[0].Proofs = nil },
		"the proof of another claim": func(m *certificate.Manifest) { m.Claims[0].Proofs = m.Claims[1].Proofs },
		"another verdict":            func(m *certificate.Manifest) { m.Claims[0].Verdict = "refuted" },
	} {
		if found := recheck(t, dir, edit); found.Status != certificate.Invalid || found.Reason == "" {
			t.Errorf("%s: %+v", name, found)
		}
	}
}

// Every formula of the old proof is still unsatisfiable. They are just no longer the right ones.
func TestAProofDoesNotFitOtherSourcesWithTheRightHash(t *testing.T) {
	dir := saved(t, "m.bl", lock, lemmas.Options{})
	broken := strings.Replace(lock, "owner := undef inside(Me) := false", "owner := undef", 1)
	if err := os.WriteFile(filepath.Join(dir, "m.bl"), []byte(broken), 0o666); err != nil {
		t.Fatal(err)
	}
	found := recheck(t, dir, func(m *certificate.Manifest) { m.Sources[0].SHA256 = certificate.Hash(broken) })
	if found.Status != certificate.Invalid {
		t.Errorf("%+v", found)
	}
}
