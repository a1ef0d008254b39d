package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/blprove/blprove/lemmas"
)

// Synthesis writes a condition with the evidence for each direction.
func (t *Text) Synthesis(s *lemmas.Synthesis) {
	if !s.Exact {
		t.printf("%s\n\n", partial(s))
	}
	if hasCondition(s) {
		t.printf("%s\n\n", s.Condition)
	}
	for _, remark := range remarksOn(s) {
		t.printf("%s\n", remark)
	}
	if len(s.Regions) > 0 {
		t.printf("\nOutside:\n")
	}
	for _, r := range s.Regions {
		t.printf("%s%s\n", indent, breach(r))
		if t.Witnesses {
			t.Trace("Counterexample", r.Trace)
		}
	}
	t.printf("\nInside:\n")
	inside := Text{Out: t.Out}
	for _, r := range s.Claims {
		inside.IDWidth = max(inside.IDWidth, len(r.ID))
	}
	for _, r := range s.Claims {
		inside.Result(r)
	}
}

// hasCondition is false if the search is still at the "true" that it starts from.
func hasCondition(s *lemmas.Synthesis) bool { return s.Condition != "true" || s.Sufficient }

func stopsTime(r *lemmas.Result) bool {
	return r.ID == "builtin.timelock" && r.Verdict == lemmas.Refuted
}

// partial says what an answer that is not exact does establish.
func partial(s *lemmas.Synthesis) string {
	breaks := slices.ContainsFunc(s.Claims, func(r *lemmas.Result) bool { return r.Verdict == lemmas.Refuted && !stopsTime(r) })
	switch {
	case !hasCondition(s) && breaks:
		return "Partial answer: the claims break for some values, and no condition was found that excludes those."
	case !hasCondition(s):
		return "Partial answer: no values were found that break the claims, and no proof that there are none."
	case s.Sufficient:
		return "Partial answer: the claims hold where this condition is true, and may hold elsewhere too."
	case breaks:
		return "Partial answer: the claims break for some values that meet this condition too."
	case s.Necessary:
		return "Partial answer: the claims break where this condition is false, and are not proved where it is true."
	}
	return "Partial answer: this condition is a guess."
}

// remarksOn says how far a condition goes.
func remarksOn(s *lemmas.Synthesis) []string {
	var remarks []string
	add := func(given bool, format string, args ...any) {
		if given {
			remarks = append(remarks, fmt.Sprintf(format, args...))
		}
	}
	add(s.Exact, "This condition is exact.")
	add(s.Sufficient && !s.Necessary, "This condition is sufficient. That it is necessary could not be checked.")
	add(!s.Sufficient && s.Necessary && hasCondition(s), "This condition is necessary. That it is sufficient could not be proved.")
	add(!s.Sufficient && !s.Necessary, "Neither direction could be checked.")
	add(s.Condition == "false" && s.Necessary, "The claims hold for no value of the parameters.")
	add(s.Condition == "true" && s.Sufficient, "The claims hold for every value of the parameters.")
	add(len(s.Integers) > 0, "It speaks only of whole values of %s.", strings.Join(s.Integers, ", "))
	add(len(s.Skipped) > 0, "It is about safety claims, and says nothing of %s.", strings.Join(s.Skipped, ", "))
	locked := slices.ContainsFunc(s.Claims, stopsTime)
	for _, r := range s.Claims {
		vacuous := r.Verdict == lemmas.Vacuous && s.Condition != "false"
		add(vacuous && locked, "For some values that meet it, time stops, and %s is vacuous.", r.ID)
		add(vacuous && !locked, "Where it is true, %s is vacuous.", r.ID)
	}
	add(len(s.Ignored) > 0, "It takes the place of the assumption %s.", strings.Join(s.Ignored, ", "))
	return remarks
}

func breach(r lemmas.Region) string {
	where := "where " + r.Condition
	if r.Condition == "true" {
		where = "for every value"
	}
	return fmt.Sprintf("%s breaks in %s %s", r.Claim, Count(r.Trace.Moves, "move"), where)
}

// A synthesisView is the part of a page that is about a condition.
type synthesisView struct {
	// Condition is empty if it is the headline, or if there is none.
	Condition string
	Remarks   []string
	Plot      *plot
	Regions   []regionView
}

type regionView struct {
	Summary string
	Figure  *figure
}

// SynthesisHTML writes a page like that of HTML, which starts with a condition and its plot.
func SynthesisHTML(w io.Writer, s *lemmas.Synthesis) error {
	p := pageOf(s.Report)
	p.Headline, p.Tone, p.Synthesis = s.Condition, good, &synthesisView{Remarks: remarksOn(s)}
	if !s.Exact {
		p.Headline, p.Tone = partial(s), doubtful
	}
	if !s.Exact && hasCondition(s) {
		p.Synthesis.Condition = s.Condition
	}
	if s.Data != nil && s.Data.Plot != nil {
		p.Synthesis.Plot = plotOf(s.Data.Plot)
	}
	for _, r := range s.Regions {
		f := figure{Trace: r.Trace, Title: "Counterexample", Ending: "This run breaks " + r.Claim + "."}
		p.Synthesis.Regions = append(p.Synthesis.Regions, regionView{breach(r), f.drawn(s.Report)})
	}
	return templates().ExecuteTemplate(w, "page", p)
}
