// Package report renders results for people and for other tools.
package report

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/lemmas"
)

// A Text writes results as lines for a terminal or a log.
type Text struct {
	Out io.Writer
	// IDWidth is the width of the column of ids.
	IDWidth int
	// Witnesses also prints the runs that reach the premises.
	Witnesses bool
	// Color marks the verdicts with ANSI colours.
	Color bool

	dropped map[string]bool
	// found holds the inferred invariants that were printed.
	found map[string]bool
	// advised does the same for those of claims that are not proved.
	advised map[string]bool
}

// printable keeps users' text from moving the cursor or changing colours.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' {
			return ' '
		}
		return r
	}, text)
}

func (t *Text) printf(format string, args ...any) {
	_, _ = io.WriteString(t.Out, printable(fmt.Sprintf(format, args...))) // a closed pipe must not stop the proofs
}

// Line writes a message.
func (t *Text) Line(message string) { t.printf("%s\n", message) }

const indent = "    "

func (t *Text) verdict(v lemmas.Verdict) {
	word := fmt.Sprintf("%-11s", v)
	if t.Color {
		word = "\x1b[" + map[tone]string{good: "32", bad: "1;31", doubtful: "33"}[toneOf(v)] + "m" + word + "\x1b[0m"
	}
	_, _ = io.WriteString(t.Out, word) // as in printf
}

// Result writes one line for a claim, and under it whatever explains a verdict other than proved.
func (t *Text) Result(r *lemmas.Result) {
	t.verdict(r.Verdict)
	t.printf(" %-*s  %-9s %-24s %6.2fs\n", t.IDWidth, r.ID, Scope(r), method(r), r.Seconds)
	if d := r.Defect; d != nil {
		t.wrap(indent, d.Where+": "+r.Statement)
		t.wrap(indent, "Repair: "+d.Repair)
		t.wrap(indent, "Without it, "+d.Claim+" is "+string(r.Verdict)+".")
	}
	if r.Cause != "" {
		t.wrap(indent, "because "+r.Cause+" is "+string(r.Verdict))
		return
	}
	if r.Kind == "group" && r.Defect == nil {
		return
	}
	if r.Verdict != lemmas.Proved && r.Defect == nil && r.Statement != "" && r.Reason != "time ran out" && r.Reason != "interrupted" {
		t.wrap(indent, fmt.Sprintf("%s:%d: %s", r.File, r.Line, r.Statement))
	}
	if r.Reason != "" {
		t.wrap(indent, r.Reason)
	}
	if len(r.Assumptions) > 0 && (t.Witnesses || r.Kind == "leadsto" || r.Verdict == lemmas.Vacuous) {
		t.wrap(indent, "assuming: "+strings.Join(r.Assumptions, "; "))
	}
	t.droppedHints(r)
	t.inferred(r)
	if r.Advice != nil {
		t.advice(r)
	}
	switch {
	case r.Trace != nil:
		t.Trace("Counterexample", r.Trace)
	case r.Advice != nil && len(r.Advice.Failures) > 0:
	case r.Lead != nil && r.Lead.Arbitrary:
		t.Trace(inductionTitle, r.Lead)
	case r.Lead != nil:
		t.Trace("The mapping fails at the end of this run", r.Lead)
	case r.Witness != nil && t.Witnesses:
		t.Trace("Witness", r.Witness)
	}
}

// inferred prints each invariant that was found once, as a hint to paste into the claim's file.
func (t *Text) inferred(r *lemmas.Result) {
	if t.found == nil {
		t.found = map[string]bool{}
	}
	for _, formula := range r.Inferred {
		if !t.found[r.Machine+" "+formula] {
			t.found[r.Machine+" "+formula] = true
			t.printf("%shint inferred%d: %s\n", indent, len(t.found), formula)
		}
	}
}

// droppedHints names each dropped hint once, under the first claim that missed it.
func (t *Text) droppedHints(r *lemmas.Result) {
	var fresh, undecided []string
	for _, name := range r.Dropped {
		switch {
		case t.dropped[r.Machine+" "+name] || r.Defect != nil:
		case slices.Contains(r.Undecided, name):
			undecided = append(undecided, name)
		default:
			fresh = append(fresh, name)
		}
		if t.dropped == nil {
			t.dropped = map[string]bool{}
		}
		t.dropped[r.Machine+" "+name] = true
	}
	if len(fresh) > 0 {
		t.wrap(indent, "dropped hints of "+r.Machine+", which were not proved here: "+strings.Join(fresh, ", "))
	}
	if len(undecided) > 0 {
		t.wrap(indent, "hints of "+r.Machine+" that may be inductive, but the solver gave up: "+strings.Join(undecided, ", "))
	}
}

// Scope writes the scope of a result in a few words.
func Scope(r *lemmas.Result) string {
	sizes := slices.Compact(slices.Sorted(maps.Values(r.Sizes)))
	switch {
	case r.Scope == lemmas.AnySize:
		return "any size"
	case len(sizes) == 0:
		return "fixed"
	case len(sizes) == 1 && (r.Trace != nil || r.Verdict == lemmas.Bounded):
		return fmt.Sprint("size ", sizes[0])
	}
	return Sizes(r.Sizes)
}

// Sizes writes sizes as the flag takes them.
func Sizes(sizes map[string]int) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(sizes)) {
		parts = append(parts, fmt.Sprintf("%s=%d", name, sizes[name]))
	}
	return strings.Join(parts, ",")
}

func method(r *lemmas.Result) string {
	switch {
	case r.Trace != nil:
		return r.Method + ", " + Count(r.Trace.Moves, "move")
	case r.Depth != nil:
		return r.Method + " to " + Count(*r.Depth, "move")
	case r.Kind == "reachability" && r.Witness != nil:
		return "reached in " + Count(r.Witness.Moves, "move")
	}
	return r.Method
}

// Count writes a number with its noun.
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// wrap writes text in lines of a readable length.
func (t *Text) wrap(prefix, text string) { t.wrapParts(prefix, strings.Fields(text), " ") }

func (t *Text) wrapParts(prefix string, parts []string, separator string) {
	const width = 120
	line, hang := "", ""
	if separator != " " {
		hang = "  "
	}
	for _, part := range parts {
		switch {
		case line == "":
			line = part
		case len(prefix)+len(line)+len(separator)+len(part) > width:
			t.printf("%s%s\n", prefix, strings.TrimRight(line+separator, " "))
			line = hang + part
		default:
			line += separator + part
		}
	}
	if line != "" {
		t.printf("%s%s\n", prefix, line)
	}
}

// Tally counts the results by verdict, as in "12 proved, 1 refuted".
func Tally(results []*lemmas.Result) string {
	var parts []string
	for _, v := range []lemmas.Verdict{lemmas.Proved, lemmas.Refuted, lemmas.Vacuous, lemmas.Bounded, lemmas.Unknown, lemmas.Unsupported} {
		n := 0
		for _, r := range results {
			if r.Verdict == v {
				n++
			}
		}
		if n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", n, v))
		}
	}
	if len(parts) == 0 {
		return "no claims"
	}
	return strings.Join(parts, ", ")
}

// Summary writes the closing line of a run.
func (t *Text) Summary(r *lemmas.Report) {
	t.printf("\n%s in %.1fs", Tally(r.Claims), r.Seconds)
	if r.Solver != "" {
		t.printf(" with %s", r.Solver)
	}
	if c := r.Cache; c != nil && (c.Whole || c.Hits > 0 && c.Misses == 0) {
		t.printf(", all from the cache")
	}
	t.printf("\n")
}

// Faults writes errors in the input, each with its source line and a mark under its column.
func (t *Text) Faults(faults source.Errors) {
	const reach = 60
	for _, e := range faults {
		t.printf("%v\n", e)
		line, column := []rune(e.Pos.Text()), max(e.Pos.Col-1, 0)
		if skip := max(column-reach, 0); len(line) > 0 && column <= len(line) {
			t.printf("%5d | %s\n      | %*s\n", e.Pos.Line, string(line[skip:min(len(line), column+reach)]), column-skip+1, "^")
		}
	}
}

// Replay writes how a saved trace fares.
func (t *Text) Replay(r *lemmas.Replay) {
	t.printf("%s: %s\n", r.Status, r.Reason)
	if r.Trace != nil && (r.Status != lemmas.Passed || t.Witnesses) {
		t.Trace("Run", r.Trace)
	}
}

// Claims writes each claim with its statement and what it rests on.
func (t *Text) Claims(claims []lemmas.Claim) {
	for _, c := range claims {
		t.printf("%s  (%s, %s:%d)\n", c.ID, c.Kind, c.File, c.Line)
		t.wrap(indent, c.Statement)
		if len(c.Parts) > 0 {
			t.wrap(indent, "parts: "+strings.Join(c.Parts, ", "))
		}
		if len(c.Uses) > 0 {
			t.wrap(indent, "rests on: "+strings.Join(c.Uses, ", "))
		}
	}
}
