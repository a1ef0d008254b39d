package portfolio

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/claims"
	"github.com/blprove/blprove/internal/engine"
)

// Interruption says why ctx ended.
func Interruption(ctx context.Context) string {
	if timedOut(ctx) {
		return "time ran out"
	}
	return "interrupted"
}

// interrupted says, if time has run out, what was tried, how far each engine got, and what would help.
func (l *lineup) interrupted(ctx context.Context) *Outcome {
	if !timedOut(ctx) {
		return &Outcome{Verdict: claims.Unknown, Reason: Interruption(ctx)}
	}
	parts := []string{Interruption(ctx)}
	for _, p := range l.progress() {
		parts = append(parts, p.Engine+": "+p.Reached)
	}
	if len(parts) == 1 {
		parts = append(parts, "no engine had begun")
	}
	parts = append(parts, l.advice("a longer --timeout"))
	return &Outcome{Verdict: claims.Unknown, Reason: strings.Join(parts, "; ")}
}

// progress lists the engines that have had a step, by name. Of those with one name, the first counts.
func (l *lineup) progress() []engine.Progress {
	var all []engine.Progress
	for _, e := range l.stepped {
		p := e.Progress()
		if limit := l.limits[e]; limit != nil {
			p.Reached, p.Done = limit.Error(), true
		}
		if l.inferring == nil || l.inferring.thorough == nil || e != engine.Engine(l.inferring.quick) {
			all = append(all, p)
		}
	}
	slices.SortStableFunc(all, func(a, b engine.Progress) int { return cmp.Compare(a.Engine, b.Engine) })
	return slices.CompactFunc(all, func(a, b engine.Progress) bool { return a.Engine == b.Engine })
}

// advice names the flags that may help. Timeout is how to speak of that one.
func (l *lineup) advice(timeout string) string {
	advice := timeout + " gives the engines more work"
	if l.frontiers == nil {
		return advice
	}
	if l.frontiers.Exhausted() {
		advice += ", a larger --depth searches further"
	}
	if len(l.frontiers.All) > 1 {
		advice += ", and --size N asks only about one size"
	}
	return advice
}

// undecided is the outcome of a contest in which every lane has ended without a finding.
func (l *lineup) undecided(ctx context.Context, n *claims.Node) (*Outcome, error) {
	p, temporal := n.Claim.Property.(*asm.Temporal)
	switch {
	case !temporal || p.Target != nil || p.Response != nil:
		_, reachability := n.Claim.Property.(*asm.Reachability)
		return l.bounded(ctx, !temporal && !reachability)
	case l.graph == nil:
		return &Outcome{Verdict: claims.Unknown, Reason: "a bounded search cannot decide this formula"}, nil
	}
	return &Outcome{Verdict: claims.Unknown, Method: engine.GraphMethod, Reason: l.graph.Progress().Reached}, nil
}

// bounded is the outcome of searches that found nothing, perhaps with a counterexample to induction.
func (l *lineup) bounded(ctx context.Context, withLead bool) (out *Outcome, err error) {
	all := l.frontiers.All
	out = &Outcome{Verdict: claims.Bounded, Method: "bmc", Depth: l.opts.Depth, Searched: all[len(all)-1].Sizes}
	for _, f := range all {
		out.Depth = min(out.Depth, f.Next-1)
	}
	closed := slices.IndexFunc(all, func(f *engine.Frontier) bool { return f.Closed != "" })
	switch largest := l.w.Machine().Describe(out.Searched); {
	case closed >= 0:
		out = &Outcome{Verdict: claims.Unknown, Method: "bmc", Reason: all[closed].Closed}
	case out.Depth < 0:
		out = &Outcome{Verdict: claims.Unknown, Method: "bmc", Reason: "the solver used up its budget; " + l.advice("--timeout")}
	case largest != "" && l.frontiers.Exhausted():
		out.Reason = fmt.Sprintf("no %s within %d moves at sizes up to %s", l.frontiers.Sought, out.Depth, largest)
	default:
		out.Reason = l.frontiers.Reached()
	}
	if why := l.whyNoProof(); why != "" && out.Verdict == claims.Bounded {
		out.Reason += "; no proof, since " + why
	}
	if out.Verdict == claims.Bounded && l.inferring != nil && l.inferring.thorough != nil && !l.ended(l.inferring.thorough) {
		out.Reason += "; inference used up its budget, and --timeout gives it more"
	}
	if withLead && l.induction != nil && l.induction.Known != nil && l.limits[l.induction] == nil {
		out.Lead, err = l.search.Lead(ctx, l.induction.Known, leading)
	}
	if ctx.Err() != nil {
		return out, nil
	}
	return out, err
}

func (l *lineup) whyNoProof() string {
	switch {
	case l.induction != nil && l.limits[l.induction] != nil:
		return l.limits[l.induction].Error()
	case l.induction != nil:
		return l.induction.GaveUp
	case l.response != nil:
		return l.response.Stuck
	}
	return ""
}
