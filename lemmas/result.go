package lemmas

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/certificate"
	"github.com/blprove/blprove/internal/itf"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/portfolio"
	"github.com/blprove/blprove/internal/project"

	"github.com/blprove/blprove/internal/claims"
)

// Format is the version of the JSON form of a Report.
const Format = 1

// A Verdict is the outcome of one claim.
type Verdict string

// The verdicts.
const (
	// Proved holds in every run within the scope. For a reachability claim, a run was found and replayed.
	Proved Verdict = "proved"
	// Refuted has a counterexample that the interpreter replayed. A reachability claim is proved unreachable.
	Refuted Verdict = "refuted"
	// Vacuous is true only because its premise, its assumptions or the initial state cannot occur.
	Vacuous Verdict = "vacuous"
	// Bounded has no counterexample up to a depth, and no proof.
	Bounded Verdict = "bounded"
	// Unknown means that time ran out or that an engine gave up.
	Unknown Verdict = "unknown"
	// Unsupported is outside what blprove decides.
	Unsupported Verdict = "unsupported"
)

// A Scope says which sizes a verdict speaks of.
type Scope string

// The scopes.
const (
	// AnySize is every size of every open universe and pool.
	AnySize Scope = "any"
	// FixedSize is the sizes beside it; universes that they do not name are of any size.
	FixedSize Scope = "fixed"
)

// A Report is the results of one run.
type Report struct {
	Format  int     `json:"format"`
	Solver  string  `json:"solver"`
	Seconds float64 `json:"seconds"`
	// Claims are in source order.
	Claims   []*Result `json:"claims"`
	Warnings []string  `json:"warnings,omitempty"`
	// Error is the failure of the solver or of an internal check that ended the run, if one did.
	Error string `json:"error,omitempty"`
	// Sources maps each file that was read to the SHA-256 of its text.
	Sources map[string]string `json:"sources,omitempty"`
	// Variation holds the flags that made the machines differ from their files.
	Variation []string `json:"variation,omitempty"`
	// Options holds the other flags that can change a verdict.
	Options []string `json:"options,omitempty"`
	// Shard is set if the report has one share of the claims.
	Shard *Shard `json:"shard,omitempty"`
	// Cache is set if a cache was in use.
	Cache *CacheUse `json:"cache,omitempty"`
	// Traces maps the file of each trace to its SHA-256, once they are saved.
	Traces map[string]string `json:"traces,omitempty"`

	// onDisk is set if the sources are files of the operating system.
	onDisk bool
	// texts holds the sources, and evidence the certificates and traces, by their names.
	texts, evidence map[string]string
	// load says how the sources were loaded, and proofs holds the stored proofs of the claims. The
	// certificates of format 1 have neither.
	load   *project.Config
	proofs map[string]*certificate.Proof
}

// A Result is the verdict on one claim, with its evidence.
type Result struct {
	Claim
	Verdict Verdict        `json:"verdict"`
	Scope   Scope          `json:"scope"`
	Sizes   map[string]int `json:"sizes,omitempty"`
	Method  string         `json:"method"`
	// Seconds is the time worked for the claim, with the work that it shares with others.
	Seconds float64 `json:"seconds"`
	Reason  string  `json:"reason,omitempty"`
	// Depth is the number of moves up to which a Bounded claim has no counterexample.
	Depth *int `json:"depth,omitempty"`

	// Assumptions are those that the verdict holds under. Hints are the helper invariants that its
	// proof rests on, and Dropped those that could not be.
	Assumptions []string `json:"assumptions,omitempty"`
	Hints       []string `json:"hints,omitempty"`
	Dropped     []string `json:"dropped_hints,omitempty"`
	// Undecided are those of the dropped hints that may be inductive: the solver gave up on them, or on one beside them.
	Undecided []string `json:"undecided_hints,omitempty"`
	// Inferred holds the helper invariants that were found for the proof, as formulas of the language.
	Inferred []string `json:"inferred,omitempty"`

	// Trace is a counterexample, and Witness a run that reaches the claim's premise. Lead shows why a
	// proof failed: a counterexample to induction, or a run that a refinement's mapping does not fit.
	Trace   *Trace `json:"trace,omitempty"`
	Witness *Trace `json:"witness,omitempty"`
	Lead    *Trace `json:"lead,omitempty"`
	// Advice helps to find the proof of a safety claim that is Bounded or Unknown.
	Advice *Advice `json:"advice,omitempty"`
	// Certificates names the files of the proof, once they are saved.
	Certificates []string `json:"certificates,omitempty"`
	// Cause is the part or included claim that a verdict other than Proved comes from.
	Cause string `json:"cause,omitempty"`
	// Defect is set in the results of an audit.
	Defect *Defect `json:"defect,omitempty"`

	// outcome is that of the claim's own property, and theorems has the verdict of each property that gives the claim its own.
	outcome  *portfolio.Outcome
	theorems []*kernel.Theorem
	// stored is its entry in the manifest, as far as the fields above do not tell.
	stored certificate.Claim
}

func seconds(d time.Duration) float64 { return math.Round(d.Seconds()*1000) / 1000 }

func sizesOf(m *asm.Machine, sizes asm.Sizes) map[string]int {
	named := map[string]int{}
	for _, u := range m.Open() {
		if sizes[u] > 0 {
			named[u.Name] = sizes[u]
		}
	}
	return named
}

// resultOf presents the outcome of a node's own property.
func resultOf(n *claims.Node, sizes asm.Sizes, out *portfolio.Outcome) *Result {
	r := &Result{
		Claim: describe(n), Verdict: Verdict(out.Verdict), Scope: AnySize, Sizes: sizesOf(n.Machine, sizes),
		Method: out.Method, Reason: out.Reason, Assumptions: out.Assumptions, Hints: out.Hints, Dropped: out.Dropped, Inferred: out.Inferred,
		Undecided: out.Undecided,
		Trace:     traceOf(out.Trace), Witness: traceOf(out.Witness), Lead: traceOf(out.Lead), outcome: out, Seconds: seconds(out.Time),
	}
	r.Advice = adviceOf(n.Machine, n.ID, out.Advice)
	if caveat := n.Claim.Caveat; caveat != "" {
		r.Reason = strings.TrimPrefix(r.Reason+"; "+caveat, "; ")
	}
	for role, t := range map[itf.Role]*Trace{itf.Counterexample: r.Trace, itf.Witness: r.Witness, itf.Lead: r.Lead} {
		if t != nil {
			t.owner, t.about = n.ID, itf.About{Source: n.Machine.Files[0].Name, Machine: r.Machine, Claim: n.Claim.ID, Role: role}
		}
	}
	if out.Theorem != nil {
		r.theorems = []*kernel.Theorem{out.Theorem}
	}
	switch {
	case r.Trace != nil:
		r.Scope, r.Sizes, r.Trace.Subject = FixedSize, r.Trace.Sizes, out.Subject
	case r.Verdict == Bounded:
		r.Scope, r.Sizes, r.Depth = FixedSize, sizesOf(n.Machine, out.Searched), &out.Depth
	case len(r.Sizes) > 0:
		r.Scope = FixedSize
	}
	return r
}

func worse(a, b *Result) int {
	return claims.Compare(claims.Verdict(a.Verdict), claims.Verdict(b.Verdict))
}

// combine returns the result of a claim that holds if all the members do.
func combine(c Claim, members []*Result) *Result {
	worst := slices.MaxFunc(members, worse)
	r := *worst
	r.Claim, r.Seconds, r.Witness, r.outcome, r.theorems = c, 0, nil, nil, nil
	r.Assumptions, r.Hints, r.Dropped, r.Undecided, r.Inferred = nil, nil, nil, nil, nil
	if worst.ID != c.ID && r.Verdict != Proved {
		r.Cause, r.Advice = cmp.Or(worst.Cause, worst.ID), nil
	}
	var methods []string
	for _, m := range members {
		r.Seconds, r.Witness = max(r.Seconds, m.Seconds), cmp.Or(r.Witness, m.Witness)
		r.Assumptions, r.Dropped = union(r.Assumptions, m.Assumptions), union(r.Dropped, m.Dropped)
		r.Undecided = union(r.Undecided, m.Undecided)
		if m.ID == c.ID {
			r.outcome, r.Hints, r.Inferred = m.outcome, m.Hints, m.Inferred
		}
		if m.Verdict == r.Verdict {
			r.theorems = union(r.theorems, m.theorems)
		}
		// That a part is reachable is shown by one run, and says nothing of how the whole was proved.
		if r.Verdict == Proved && m.Kind != "reachability" {
			methods = union(methods, strings.Split(m.Method, ", "))
		}
		if r.Verdict == Proved && m.Scope == FixedSize {
			r.Scope, r.Sizes = FixedSize, m.Sizes
		}
	}
	if r.Verdict == Proved {
		r.Method = cmp.Or(strings.Join(methods, ", "), r.Method)
	} else if r.Verdict != Bounded && r.Verdict != Unknown {
		r.Witness = nil
	}
	return &r
}

func union[T comparable](a, b []T) []T {
	for _, s := range b {
		if !slices.Contains(a, s) {
			a = append(slices.Clip(a), s)
		}
	}
	return a
}
