package portfolio

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/claims"
	"github.com/blprove/blprove/internal/engine"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/sim"
)

// An Outcome is the verdict on a property, with its evidence.
type Outcome struct {
	// Theorem has the verdict, if that is one of the kernel's. A proof may still be called vacuous.
	Theorem *kernel.Theorem
	Verdict claims.Verdict
	Method  string
	Reason  string
	// For Bounded, there is no counterexample of Depth moves at the sizes tried, of which Searched are the largest.
	Depth    int
	Searched asm.Sizes

	// Trace refutes the claim, and Witness reaches its premise. Lead shows why a proof failed.
	Trace, Witness, Lead *sim.Execution
	// Subject says for which values a lasso breaks the claim.
	Subject string

	// Assumptions and Hints name what the verdict rests on. Dropped names hints that could not be proved.
	Assumptions, Hints, Dropped []string
	// Undecided names those of the dropped hints that the solver gave up on.
	Undecided []string
	// Inferred holds the helper invariants that were found for the proof, as formulas.
	Inferred []string
	// Advice says why a safety claim is not proved. Found holds the formulas that a later run should start from.
	Advice *engine.Advice
	Found  []asm.Term
	// Spoilers are the built-in checks that are to blame if it is not proved.
	Spoilers []*claims.Node
	// Time is what was worked for it, with what it shares with others.
	Time time.Duration
}

func (o *Outcome) note(format string, args ...any) {
	o.Reason = strings.TrimPrefix(o.Reason+"; "+fmt.Sprintf(format, args...), "; ")
}

// A judgment is the work from a settlement to an outcome.
type judgment struct {
	*Portfolio
	*settlement
	n   *claims.Node
	w   *engine.Workspace
	out *Outcome
	// lemmas are the theorems that the verdict is to rest on.
	lemmas []*kernel.Theorem
}

func (p *Portfolio) decide(ctx context.Context, n *claims.Node) (*Outcome, error) {
	ctx, spent := meter.With(ctx)
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	if !p.opts.SearchOnly {
		// A proof that is there when time runs out is of no use without these.
		go func() { _, _ = p.proofsOf(ctx, n.Faults, prompt) }()
	}
	s, err := p.settlements.Get(context.WithoutCancel(ctx), n)
	if err != nil {
		return nil, err
	}
	j := &judgment{Portfolio: p, settlement: s, n: n, w: p.workspaces[n.Machine], out: &Outcome{}}
	if s.win == nil {
		*j.out = *s.open
	} else if err := j.judge(ctx); err != nil {
		return nil, err
	}
	if j.out.Dropped == nil {
		j.out.Dropped, j.out.Undecided = s.dropped, s.undecided
	}
	j.out.Time = spent.Total()
	return j.out, nil
}

// judge has the kernel conclude a verdict from what was found.
func (j *judgment) judge(ctx context.Context) (err error) {
	ground, _ := groundOf(j.n, j.win.Finding)
	verdict := kernel.Refuted
	if ground.Holds {
		verdict = kernel.Proved
	}
	j.lemmas = slices.Clone(j.win.Theorems)
	j.describe(j.win.Finding, ground.Holds)
	if ground.Faultless {
		if faultless, err := j.requireFaultless(ctx, verdict); !faultless {
			return err
		}
	}
	if ground.Holds && !j.win.Denies {
		if verdict, err = j.substantiate(ctx); err != nil {
			return err
		}
	}
	th, err := j.w.Check(ctx, nil, j.n.Claim.ID, &kernel.Conclusion{Claim: j.n.Claim, Verdict: verdict}, j.lemmas...)
	if err != nil {
		return fmt.Errorf("%w: the kernel does not conclude that %s is %s: %w", engine.ErrInternal, j.n.ID, verdict, err)
	}
	_, concluded := th.Verdict()
	j.out.Theorem, j.out.Verdict = th, claims.Verdict(concluded)
	if concluded == kernel.Proved && !j.win.Denies {
		return j.qualify(ctx)
	}
	return nil
}

// describe enters the method and the evidence of a finding.
func (j *judgment) describe(f *engine.Finding, holds bool) {
	out, m := j.out, j.n.Machine
	out.Method, out.Reason = f.Method, f.Reason
	if holds {
		out.Witness = f.Run
	} else {
		out.Trace = f.Run
	}
	if l := f.Theorems[len(f.Theorems)-1]; f.Denies && l.Run() != nil && l.Run().Loop > 0 {
		out.Subject = subject(kernel.FactsOf(l)[0].Property(), l.Run())
	}
	if f.Denies {
		return
	}
	if !holds {
		out.Reason = "no run reaches it"
	}
	if f.Known != nil {
		out.Hints, out.Dropped = f.Known.Hints()
		out.Undecided = f.Known.Undecided()
	}
	for _, fact := range f.Inferred {
		if fact.Kind == kernel.Always {
			out.Inferred = append(out.Inferred, asm.Format(fact.Condition.Formula))
		}
		if fact.Kind == kernel.Always && j.salvaged {
			out.Found = append(out.Found, fact.Condition.Formula)
		}
	}
	if f.Method != engine.NoDeadline {
		out.Assumptions = assumptions(m, f)
	}
}

func subject(l *asm.LeadsTo, x *sim.Execution) string {
	values, _ := x.Starves(l) // the kernel has checked the run
	parts := make([]string, len(values))
	for i, v := range values {
		parts[i] = l.Vars[i].Name + " = " + v.String()
	}
	return strings.Join(parts, ", ")
}

// assumptions names the assumptions and deadlines that shape every run, and the fairness that a proof needs.
func assumptions(m *asm.Machine, f *engine.Finding) []string {
	var names []string
	add := func(name string) {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	for _, a := range m.Assumptions {
		add(a.Name)
	}
	for _, d := range m.Deadlines {
		add(d.Name)
	}
	for _, fairness := range m.Fairness {
		if slices.Contains(f.Fairness, fairness.Name) {
			add(fairness.Name)
		}
	}
	if f.Diverges {
		names = append(names, "time diverges")
	}
	return names
}

// requireFaultless adds the proofs that no move has a fault. Without one there is no verdict: a fault ends a
// run, and what would have followed was not looked at.
func (j *judgment) requireFaultless(ctx context.Context, verdict kernel.Verdict) (bool, error) {
	for _, check := range j.n.Faults {
		_, release := j.outcomes.Need(ctx, check)
		defer release()
	}
	faultless := true
	for _, check := range j.n.Faults {
		out, err := j.Decide(check)
		if err != nil {
			return false, err
		}
		if out.Verdict != claims.Proved {
			j.out.Spoilers = append(j.out.Spoilers, check)
		}
		if out.Verdict == claims.Proved || out.Verdict == claims.Vacuous {
			j.lemmas = append(j.lemmas, out.Theorem.Lemmas()...)
		} else if faultless {
			faultless, j.out.Verdict = false, claims.Unknown
			j.out.Reason = fmt.Sprintf("it is %s only up to the first faulty move, and %s is %s", verdict, check.ID, out.Verdict)
		}
	}
	return faultless, nil
}
