package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/blprove/blprove/lemmas"
)

// Views are the files that --out writes beside result.json.
func Views() map[string]lemmas.View {
	return map[string]lemmas.View{"index.html": HTML, "junit.xml": JUnit, "results.sarif": SARIF, "summary.md": Markdown}
}

// A tone is what a result means to its reader. It is also a class in the style sheet.
type tone string

const (
	good     tone = "good"
	bad      tone = "bad"
	doubtful tone = "doubtful"
)

func toneOf(v lemmas.Verdict) tone {
	switch v {
	case lemmas.Proved:
		return good
	case lemmas.Refuted:
		return bad
	}
	return doubtful
}

// standing is what a result means for a build. An audit expects its defects to show.
func standing(r *lemmas.Result) tone {
	switch {
	case r.Defect == nil:
		return toneOf(r.Verdict)
	case r.Defect.Reproduced:
		return good
	case r.Verdict == lemmas.Proved:
		return bad
	}
	return doubtful
}

// findings are the results that are not proved for a reason of their own, the refuted ones first.
func findings(r *lemmas.Report) []*lemmas.Result {
	var refuted, others []*lemmas.Result
	for _, c := range r.Claims {
		explained := c.Cause != "" && slices.ContainsFunc(r.Claims, func(cause *lemmas.Result) bool { return cause.ID == c.Cause })
		switch {
		case c.Defect == nil && (c.Verdict == lemmas.Proved || explained):
		case c.Defect != nil || c.Verdict == lemmas.Refuted:
			refuted = append(refuted, c)
		default:
			others = append(others, c)
		}
	}
	return append(refuted, others...)
}

// headline sums a run up in a few words.
func headline(r *lemmas.Report) (string, tone) {
	count := map[tone]int{}
	for _, c := range r.Claims {
		count[standing(c)]++
	}
	all, worst := Count(len(r.Claims), "claim"), good
	if count[bad] > 0 {
		worst = bad
	} else if count[doubtful] > 0 {
		worst = doubtful
	}
	switch {
	case r.Error != "":
		return "The run failed", bad
	case len(r.Claims) == 0:
		return "No claims", doubtful
	case r.Claims[0].Defect != nil:
		return fmt.Sprintf("%d of %s reproduced", count[good], Count(len(r.Claims), "defect")), worst
	case worst == bad:
		return fmt.Sprintf("%d of %s refuted", count[bad], all), worst
	case worst == doubtful:
		return fmt.Sprintf("%d of %s not proved", count[doubtful], all), worst
	}
	return fmt.Sprintf("%d of %s proved", count[good], all), worst
}

// flags are those that the verdicts depend on.
func flags(r *lemmas.Report) []string {
	all := slices.Concat(r.Variation, r.Options)
	if r.Shard != nil {
		all = append(all, fmt.Sprintf("--shard %d/%d", r.Shard.Index, r.Shard.Count))
	}
	return all
}

// explanation is all that the terminal says about a result.
func explanation(r *lemmas.Result) string {
	var text strings.Builder
	(&Text{Out: &text}).Result(r)
	return text.String()
}

// sentence says in one line what became of a claim.
func sentence(r *lemmas.Result) string {
	text := r.ID + " is " + string(r.Verdict)
	if r.Trace != nil {
		text += " in " + Count(r.Trace.Moves, "move")
	}
	if r.Statement != "" {
		text += ": " + r.Statement
	}
	if r.Reason != "" {
		text += " (" + r.Reason + ")"
	}
	return text
}
