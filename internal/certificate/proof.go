package certificate

import (
	"errors"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/transition"
)

// A Proof is a stored proposal: one use of a rule of the kernel. The fields after Rule are those of its proposal.
type Proof struct {
	Machine string         `json:"machine"`
	Sizes   map[string]int `json:"sizes,omitempty"`
	Title   string         `json:"title"`
	// Lemmas are the ids of the proofs that it may use.
	Lemmas []string `json:"lemmas,omitempty"`
	// Native is set if the solver had to be given the quantifiers of an obligation.
	Native bool `json:"native,omitempty"`
	Rule   Rule `json:"rule"`

	Facts []fact `json:"facts,omitempty"`
	K     int    `json:"k,omitempty"`
	// Support counts through the facts, and then those of the lemmas.
	Support     [][]int              `json:"support,omitempty"`
	LemmasAtEnd bool                 `json:"lemmas_at_end,omitempty"`
	While       *formula             `json:"while,omitempty"`
	By          []guide              `json:"by,omitempty"`
	Cases       []*kernel.Derivation `json:"cases,omitempty"`
	Moves       int                  `json:"moves,omitempty"`
	Run         *run                 `json:"run,omitempty"`
	Formulas    []*formula           `json:"formulas,omitempty"`
	Claim       string               `json:"claim,omitempty"`
	View        int                  `json:"view,omitempty"`
	Verdict     kernel.Verdict       `json:"verdict,omitempty"`
}

// A Rule names a kind of proposal.
type Rule string

const (
	induction   Rule = "induction"
	consequence Rule = "consequence"
	leadsTo     Rule = "leads-to"
	release     Rule = "release"
	trap        Rule = "trap"
	exhaustion  Rule = "exhaustion"
	zones       Rule = "zones"
	example     Rule = "example"
	conclusion  Rule = "conclusion"
)

// A fact is an invariant that was inferred, or else the name of a fact that the sources give.
type fact struct {
	Name    string    `json:"name,omitempty"`
	Nth     int       `json:"nth,omitempty"`
	Denied  bool      `json:"denied,omitempty"`
	Formula *formula  `json:"formula,omitempty"`
	Encoded []encoded `json:"encoded,omitempty"`
}

type guide struct {
	Formula *formula `json:"formula"`
	Type    *typ     `json:"type"`
}

var errMalformed = errors.New("the proof does not fit the sources")

// A codec stores and restores the proposals of one theory. It stops as a logic.Builder does.
type codec struct {
	theory  *kernel.Theory
	m       *asm.Machine
	facts   []kernel.Fact
	derived []*asm.Derived
}

func newCodec(theory *kernel.Theory) *codec {
	m := theory.Machine()
	c := &codec{theory: theory, m: m, facts: each(m.Hints, kernel.Hinted), derived: slices.Clone(m.Derived)}
	for _, claim := range m.Claims {
		facts := kernel.Emptiness(m, claim)
		for _, g := range kernel.Grounds(m, claim) {
			facts = append(facts, g.Facts...)
		}
		for _, f := range facts {
			f.Denied = false
			if !slices.Contains(c.facts, f) {
				c.facts = append(c.facts, f)
			}
		}
	}
	w := asm.Walker{OnTerm: func(p *asm.Term) {
		if use, ok := (*p).(*asm.Use); ok && !slices.Contains(c.derived, use.Derived) {
			c.derived = append(c.derived, use.Derived)
		}
	}}
	w.Machine(m)
	return c
}

func factName(f kernel.Fact) string { return f.Name }

func (c *codec) storeFact(f kernel.Fact) fact {
	switch {
	case f.Kind == kernel.Encoded:
		return fact{Name: f.Name, Encoded: storeEncoded(f.Term)}
	case f.Inferred:
		return fact{Formula: c.storeFormula(f.Condition.Formula, nil)}
	}
	denied := f.Denied
	f.Denied = false
	return fact{Name: f.Name, Nth: nth(c.facts, factName, f), Denied: denied}
}

func (c *codec) fact(f fact) kernel.Fact {
	switch {
	case len(f.Encoded) > 0:
		return kernel.Fact{Name: f.Name, Kind: kernel.Encoded, Term: c.encoded(f.Encoded), Inferred: true}
	case f.Formula != nil:
		return kernel.Invariant(c.formula(f.Formula, nil))
	}
	out := named(c.facts, factName, f.Name, f.Nth)
	out.Denied = f.Denied
	return out
}

// store writes down the proposal of a theorem, without its lemmas.
func (c *codec) store(th *kernel.Theorem) *Proof {
	out := &Proof{Machine: c.m.Name, Sizes: storeSizes(c.theory.Sizes()), Title: th.Title()}
	out.Native = slices.ContainsFunc(th.Evidence(), transition.Obligation.Quantified)
	switch p := th.Proposal().(type) {
	case *kernel.Induction:
		out.Rule, out.Facts, out.K, out.LemmasAtEnd = induction, each(p.Facts, c.storeFact), p.K, p.LemmasAtEnd
		all := slices.Concat(p.Facts, kernel.FactsOf(th.Lemmas()...))
		for _, support := range p.Support {
			places := each(support, func(f kernel.Fact) int { return slices.Index(all, f) })
			out.Support = append(out.Support, slices.DeleteFunc(append([]int{}, places...), func(i int) bool { return i < 0 }))
		}
	case *kernel.Consequence:
		out.Rule, out.Facts = consequence, each(p.Facts, c.storeFact)
	case *kernel.LeadsTo:
		vars := p.Fact.LeadsTo.Vars
		out.Rule, out.Facts, out.While, out.Cases = leadsTo, []fact{c.storeFact(p.Fact)}, c.storeFormula(p.While, vars), p.Cases
		out.By = each(p.By, func(g asm.Guide) guide { return guide{c.storeFormula(g.Term, vars), storeType(g.Type)} })
	case *kernel.Release:
		out.Rule, out.Moves = release, p.Moves
	case *kernel.Trap:
		out.Rule, out.Run = trap, storeRun(p.Run)
		out.Formulas = each(p.Formulas, func(t asm.Term) *formula { return c.storeFormula(t, nil) })
	case *kernel.Exhaustion:
		out.Rule, out.Facts, out.Claim, out.View, out.Moves = exhaustion, each(p.Facts, c.storeFact), p.Claim.ID, p.View, p.Moves
	case *kernel.Zones:
		out.Rule, out.Facts = zones, each(p.Facts, c.storeFact)
	case *kernel.Example:
		out.Rule, out.Facts, out.Run = example, []fact{c.storeFact(p.Fact)}, storeRun(p.Run)
	case *kernel.Conclusion:
		out.Rule, out.Claim, out.Verdict = conclusion, p.Claim.ID, p.Verdict
	}
	return out
}

// The largest induction and look-ahead that a stored proof may ask for.
const maxK, maxMoves = 1000, 10

// proposal restores a proposal.
func (c *codec) proposal(p *Proof, lemmas []*kernel.Theorem) kernel.Proposal {
	facts := each(p.Facts, c.fact)
	claim := func() *asm.Claim { return named(c.m.Claims, func(c *asm.Claim) string { return c.ID }, p.Claim, 0) }
	switch {
	case p.Rule == induction && p.K <= maxK:
		all := slices.Concat(facts, kernel.FactsOf(lemmas...))
		support := each(p.Support, func(places []int) []kernel.Fact { return each(places, func(i int) kernel.Fact { return all[i] }) })
		return &kernel.Induction{K: p.K, Facts: facts, Support: support, LemmasAtEnd: p.LemmasAtEnd}
	case p.Rule == consequence:
		return &kernel.Consequence{Facts: facts}
	case p.Rule == leadsTo && len(facts) == 1 && facts[0].LeadsTo != nil:
		vars := facts[0].LeadsTo.Vars
		by := each(p.By, func(g guide) asm.Guide { return asm.Guide{Term: c.formula(g.Formula, vars), Type: c.typ(g.Type)} })
		return &kernel.LeadsTo{Fact: facts[0], While: c.formula(p.While, vars), By: by, Cases: p.Cases}
	case p.Rule == release && 0 <= p.Moves && p.Moves <= maxMoves:
		return &kernel.Release{Moves: p.Moves}
	case p.Rule == trap:
		return &kernel.Trap{Run: c.run(p.Run), Formulas: each(p.Formulas, func(f *formula) asm.Term { return c.formula(f, nil) })}
	case p.Rule == exhaustion:
		return &kernel.Exhaustion{Facts: facts, Claim: claim(), View: p.View, Moves: p.Moves}
	case p.Rule == zones:
		return &kernel.Zones{Facts: facts}
	case p.Rule == example && len(facts) == 1:
		return &kernel.Example{Fact: facts[0], Run: c.run(p.Run)}
	case p.Rule == conclusion:
		return &kernel.Conclusion{Claim: claim(), Verdict: p.Verdict}
	}
	malformed("there is no rule %q with these parts", p.Rule)
	return nil
}
