package report

import (
	"embed"
	"html/template"
	"io"
	"net/url"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/blprove/blprove/lemmas"
)

//go:embed assets
var assets embed.FS

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"add": func(a, b int) int { return a + b }, "count": Count, "join": strings.Join, "base": path.Base,
		"scope": Scope, "method": method, "tone": toneOf, "tally": Tally, "link": link,
		"sizes":     func(sizes map[string]int) string { return strings.ReplaceAll(Sizes(sizes), ",", ", ") },
		"mark":      func(v lemmas.Verdict) string { return marks[toneOf(v)] },
		"middle":    func(start, length int) int { return start + length/2 },
		"equations": func(contents []lemmas.Content) string { return strings.Join(equations(contents), ", ") },
		"css":       func(name string) template.CSS { return template.CSS(asset(name)) },
		"js":        func(name string) template.JS { return template.JS(asset(name)) },
	}).ParseFS(assets, "assets/*.html"))
})

var marks = map[tone]string{good: "✓", bad: "✗", doubtful: "?"}

func asset(name string) string {
	data, _ := assets.ReadFile("assets/" + name) // the names are those in the templates
	return string(data)
}

// link leads to a file beside the page, and nowhere else.
func link(name string) string {
	if !filepath.IsLocal(name) {
		return ""
	}
	return (&url.URL{Path: name}).String()
}

type page struct {
	*lemmas.Report
	Headline string
	Tone     tone
	Flags    []string
	Graph    *graph
	Audit    bool
	// Findings need attention, and are shown first and open.
	Findings, Others []*card
	// Synthesis is set if the claims are decided under a condition that was found for them.
	Synthesis *synthesisView
}

type card struct {
	*lemmas.Result
	Open    bool
	Source  []excerpt
	Figures []*figure
	Help    *adviceCard
	// A reference has a result only if the report has one.
	PartLinks, UseLinks []reference
}

type reference struct {
	ID     string
	Result *lemmas.Result
}

// A figure is a run, as a chart or as a table, with a panel for each move.
type figure struct {
	*lemmas.Trace
	Title, Caveat, Ending string
	Chart                 *chart
	Table                 *table
	Panels                []panel
}

type panel struct {
	lemmas.Step
	Sentence string
	Rules    []excerpt
}

// HTML writes one page that needs no other file and no network.
func HTML(w io.Writer, r *lemmas.Report) error {
	return templates().ExecuteTemplate(w, "page", pageOf(r))
}

func pageOf(r *lemmas.Report) page {
	p := page{Report: r, Flags: flags(r), Graph: graphOf(r.Claims), Audit: len(r.Claims) > 0 && r.Claims[0].Defect != nil}
	p.Headline, p.Tone = headline(r)
	found := findings(r)
	for _, c := range found {
		p.Findings = append(p.Findings, cardOf(r, c, true))
	}
	for _, c := range r.Claims {
		if !slices.Contains(found, c) {
			p.Others = append(p.Others, cardOf(r, c, false))
		}
	}
	return p
}

func cardOf(r *lemmas.Report, c *lemmas.Result, open bool) *card {
	out := &card{Result: c, Open: open, PartLinks: references(r, c.Parts), UseLinks: references(r, c.Uses)}
	if c.Kind != "builtin" && !strings.HasPrefix(c.ID, "builtin.") {
		out.Source = declaration(r, c)
	}
	// A claim that gathers others has only copies of their runs.
	if !open && (c.Cause != "" || c.Kind == "group") {
		return out
	}
	broken := c.ID
	if c.Defect != nil {
		broken = c.Defect.Claim
	}
	add := func(t *lemmas.Trace, f figure) {
		if f.Trace = t; t != nil {
			out.Figures = append(out.Figures, f.drawn(r))
		}
	}
	add(c.Trace, figure{Title: "Counterexample", Ending: "This run breaks " + broken + "."})
	if c.Advice != nil {
		out.Help = adviceCardOf(r, c.Advice)
	}
	switch {
	case c.Advice != nil && len(c.Advice.Failures) > 0:
	case c.Lead != nil && c.Lead.Arbitrary:
		add(c.Lead, figure{Title: "Counterexample to induction", Ending: "From that state, " + broken + " would break.",
			Caveat: "Possibly unreachable: the first state meets all that is proved, but no run to it is known. If none exists, a hint that rules it out may complete the proof."})
	default:
		add(c.Lead, figure{Title: "Where the proof fails", Ending: "The mapping does not fit the end of this run."})
	}
	add(c.Witness, figure{Title: "Witness"})
	return out
}

func references(r *lemmas.Report, ids []string) []reference {
	var out []reference
	for _, id := range ids {
		ref := reference{ID: id}
		if i := slices.IndexFunc(r.Claims, func(c *lemmas.Result) bool { return c.ID == id }); i >= 0 {
			ref.Result = r.Claims[i]
		}
		out = append(out, ref)
	}
	return out
}

func (f figure) drawn(r *lemmas.Report) *figure {
	s := storyOf(f.Trace)
	if f.Subject != "" {
		f.Ending += " The goal never comes for " + f.Subject + "."
	}
	f.Ending = strings.Join(append([]string{f.Ending}, f.Faults...), " ")
	if len(s.messages) > 0 {
		f.Chart = chartOf(s, f.Title, f.Ending)
	} else if len(s.Steps) > 0 {
		f.Table = tableOf(s)
	}
	for i, step := range s.Steps {
		f.Panels = append(f.Panels, panel{step, s.tell(i), excerpts(r, fired(step))})
	}
	return &f
}
