package kernel_test

import (
	"errors"
	"math/big"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/project"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/internal/validity"
	"github.com/blprove/blprove/smt"
)

// A desk is a theory to make proposals about. Its machine has the claim c.
type desk struct {
	*kernel.Theory
	t      spectest.Failer
	test   *testing.T
	solver validity.Solver
	m      *asm.Machine
	c      *asm.Claim
}

// newDesk loads a text in either language. A refinement can name counter.bl.
func newDesk(t *testing.T, pool *smt.Pool, text string) *desk {
	t.Helper()
	name := "m.bl"
	if strings.HasPrefix(text, "asm ") {
		name = "m.asm"
	}
	files := fstest.MapFS{name: {Data: []byte(text)}, "counter.bl": {Data: []byte("function n : Int = 0 module M n := n + 1")}}
	p, err := project.Load(project.Config{FS: files, Files: []string{name}})
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	m := p.Machines[0]
	solver := validity.Solver{Pool: pool, Rounds: 2, Native: true, Work: 5_000_000}
	return &desk{Theory: kernel.NewTheory(t.Context(), m, nil), t: t, test: t, solver: solver, m: m, c: m.Claims[0]}
}

// at returns the desk for the same machine with every size fixed.
func (d *desk) at(size int) *desk {
	fixed := *d
	fixed.Theory = kernel.NewTheory(d.test.Context(), d.m, d.m.Fill(nil, size))
	return &fixed
}

// try returns the theorem of a proposal, or nil if it is refused.
func (d *desk) try(p kernel.Proposal, lemmas ...*kernel.Theorem) *kernel.Theorem {
	d.t.Helper()
	th, err := d.Check(d.test.Context(), d.solver, "test", p, lemmas...)
	if _, refused := errors.AsType[*kernel.Refusal](err); err != nil && !refused {
		d.t.Fatalf("%v", err)
	}
	return th
}

// lemma is for a proposal that is right.
func (d *desk) lemma(p kernel.Proposal) *kernel.Theorem {
	d.t.Helper()
	th := d.try(p)
	if th == nil {
		d.t.Fatalf("a right proposal is refused: %+v", p)
	}
	return th
}

func (d *desk) clauses() []kernel.Fact {
	return kernel.Clauses(d.m, d.c, "", d.c.Property.(*asm.Safety))
}

func induction(k int, facts ...kernel.Fact) *kernel.Induction {
	return &kernel.Induction{K: k, Facts: facts}
}

func (d *desk) faultless() *kernel.Theorem { return d.lemma(induction(1, kernel.Faults(d.m)...)) }

func (d *desk) conclusion(v kernel.Verdict) *kernel.Conclusion {
	return &kernel.Conclusion{Claim: d.c, Verdict: v}
}

// leadsTo proposes derivations under the claim's own guides.
func (d *desk) leadsTo(cases ...*kernel.Derivation) *kernel.LeadsTo {
	l := d.c.Property.(*asm.LeadsTo)
	return &kernel.LeadsTo{Fact: kernel.Response(d.c, l), While: l.While, By: l.By, Cases: cases}
}

func by(rule kernel.Rule, subject string, then ...*kernel.Derivation) *kernel.Derivation {
	return &kernel.Derivation{Rule: rule, Subject: subject, Then: then}
}

var contradiction = by(kernel.ByContradiction, "")

// waiting returns the run that only lets time pass.
func (d *desk) waiting(size int, until int64) *asm.Run {
	return &asm.Run{Sizes: d.m.Fill(nil, size), Begin: new(big.Rat), End: big.NewRat(until, 1)}
}

func (d *desk) function(name string) *asm.Function {
	return d.m.Functions[slices.IndexFunc(d.m.Functions, func(f *asm.Function) bool { return f.Name == name })]
}

func (d *desk) exhaustion(view int, facts ...kernel.Fact) *kernel.Exhaustion {
	return &kernel.Exhaustion{Facts: facts, Claim: d.c, View: view, Moves: 1}
}

// asmetaL returns a model with a counter x, a flag and a Boolean input.
func asmetaL(properties, rule string) string {
	return `asm m import StandardLibrary import CTLLibrary
		signature: controlled x: Integer controlled flag: Boolean monitored go: Boolean
		definitions: ` + properties + ` main rule r_main = ` + rule + `
		default init s0: function x = 0 function flag = false`
}
