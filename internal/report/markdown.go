package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/blprove/blprove/lemmas"
)

// literally writes text so that Markdown, and the HTML in it, shows it as it is, within one table cell.
func literally(text string) string {
	var out strings.Builder
	for _, r := range strings.Join(strings.Fields(printable(text)), " ") {
		if strings.ContainsRune("\\`*_[]<>&|~$@#!", r) {
			fmt.Fprintf(&out, "&#%d;", r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// Markdown writes a summary for a pull request or the page of a CI job.
func Markdown(w io.Writer, r *lemmas.Report) error {
	var out strings.Builder
	title, _ := headline(r)
	fmt.Fprintf(&out, "## blprove: %s\n\n%s in %.1f s. %s\n", title, Tally(r.Claims), r.Seconds, literally(r.Solver))
	if given := flags(r); len(given) > 0 {
		fmt.Fprintf(&out, "\nFlags: %s\n", literally(strings.Join(given, " ")))
	}
	if r.Error != "" {
		fmt.Fprintf(&out, "\nError: %s\n", literally(r.Error))
	}
	for _, c := range findings(r) {
		fmt.Fprintf(&out, "\n### %s is %s\n\n", literally(c.ID), c.Verdict)
		// Nothing in an indented block can end it.
		for line := range strings.Lines(explanation(c)) {
			out.WriteString(indent + line)
		}
	}
	out.WriteString("\n| Claim | Verdict | Scope | Method | Statement |\n|---|---|---|---|---|\n")
	for _, c := range r.Claims {
		verdict := string(c.Verdict)
		if standing(c) != good {
			verdict = "**" + verdict + "**"
		}
		fmt.Fprintf(&out, "| %s | %s | %s | %s | %s |\n", literally(c.ID), verdict, literally(Scope(c)), literally(method(c)), literally(c.Statement))
	}
	_, err := io.WriteString(w, out.String())
	return err
}
