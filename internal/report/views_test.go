package report

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"flag"
	"io"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/blprove/blprove/lemmas"
)

var update = flag.Bool("update", false, "write the chart of the docs again")

const hostile = `<script>alert("x")</script> '|' ../.. ]]> [a](b) ` + "`\x1b[2J\n# x"

func render(t *testing.T, view lemmas.View, r *lemmas.Report) string {
	t.Helper()
	var out bytes.Buffer
	if err := view(&out, r); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// hostileReport has the same text wherever a user, or a saved result, can put any.
func hostileReport() *lemmas.Report {
	h, loop := hostile, 0
	content, place := []lemmas.Content{{Location: h, Value: h}}, lemmas.Place{File: h, Line: 3}
	step := lemmas.Step{Agent: h, Time: h, Inputs: content, Choices: content, Reads: content, Deadlines: content, Changes: []lemmas.Change{{Content: content[0], Old: h, Place: place}}}
	plain := &lemmas.Trace{Steps: []lemmas.Step{step}, Constants: content, Start: content, Subject: h, Faults: []string{h}, End: h, File: "javascript:alert(1)", Arbitrary: true}
	step.Actions = []lemmas.Action{{Macro: h, Args: []string{h}, To: []string{h + "2"}, Place: place}}
	texts := []string{h}
	return &lemmas.Report{Solver: h, Error: h, Warnings: texts, Variation: texts, Sources: map[string]string{h: h}, Claims: []*lemmas.Result{
		{
			Claim:   lemmas.Claim{ID: h, Statement: h, Machine: h, File: h, Line: 3, Uses: []string{"other"}},
			Verdict: lemmas.Refuted, Method: h, Reason: h, Sizes: map[string]int{h: 1}, Assumptions: texts, Hints: texts, Inferred: texts, Dropped: texts,
			Trace: &lemmas.Trace{Steps: []lemmas.Step{step}, Loop: &loop}, Lead: plain, Certificates: []string{"//host/x", "../x", h},
		},
		{Claim: lemmas.Claim{ID: "other", Uses: texts}, Verdict: lemmas.Bounded, Advice: hostileAdvice(plain)},
		{Claim: lemmas.Claim{ID: "fine"}, Verdict: lemmas.Proved},
	}}
}

func hostileAdvice(trace *lemmas.Trace) *lemmas.Advice {
	h, element := hostile, "<script>#1"
	cells := []lemmas.Cell{{Cause: h, Status: lemmas.CellBroken}, {Cause: h, Status: hostile, Support: []string{h, "missing"}}}
	return &lemmas.Advice{
		Sizes: map[string]int{h: 1},
		Lemmas: []lemmas.Lemma{
			{Name: h, Kind: "goal", Formula: h, Cells: cells},
			{Name: h, Kind: "hint", Formula: h, Proved: true, Cells: cells},
			{Name: h, Kind: "inferred", Formula: h, Proved: true},
		},
		Failures: []lemmas.Failure{{Lemma: h, Cause: h, For: trace.Start, Trace: trace, Locations: []lemmas.Location{
			{Function: h, Before: h, After: element},
			{Function: h, Args: []string{element, h, element}, Before: "false", After: element},
		}}},
	}
}

func TestNoLabelOfASceneHidesAnother(t *testing.T) {
	f := lemmas.Failure{Trace: &lemmas.Trace{Steps: []lemmas.Step{{Agent: "Node#1"}}}}
	for _, from := range []string{"Node#1", "Node#2", "Node#3"} {
		for _, to := range []string{"Node#1", "Node#2", "Node#3", "Term#1"} {
			f.Locations = append(f.Locations, lemmas.Location{Function: "acknowledged", Args: []string{from, to}, Before: "false", After: "true"})
		}
	}
	after := scenesOf(f)[1]
	var boxes []box
	for _, n := range after.Nodes {
		boxes = append(boxes, n.box)
	}
	for _, l := range after.Links {
		boxes = append(boxes, l.box)
	}
	for i, b := range boxes {
		if slices.ContainsFunc(boxes[:i], func(other box) bool { return b.overlaps(other, 0) }) || b.X < 0 || b.X+b.W > after.Width {
			t.Errorf("box %d of %d is badly placed: %+v", i, len(boxes), b)
		}
	}
}

func TestHTMLKeepsTextAsText(t *testing.T) {
	page := render(t, HTML, hostileReport())
	if n := strings.Count(page, "<script"); n != 1 {
		t.Errorf("the page has %d scripts", n)
	}
	for _, bad := range []string{`href="javascript:`, `href="//`, `href="../`, "]]>"} {
		if strings.Contains(page, bad) {
			t.Errorf("the page has %s", bad)
		}
	}
}

func hostileSynthesis() *lemmas.Synthesis {
	r := hostileReport()
	axis := lemmas.Axis{Parameter: hostile, Low: -1, High: 12}
	shapes := []lemmas.Shape{{Standing: "unknown", Points: [][2]float64{{-1, -1}, {12, -1}, {12, 12}}}, {Standing: hostile}}
	return &lemmas.Synthesis{
		Report: r, Condition: hostile, Necessary: true, Skipped: []string{hostile},
		Regions: []lemmas.Region{{Condition: hostile, Claim: hostile, Trace: r.Claims[0].Trace}},
		Data:    &lemmas.RegionData{Plot: &lemmas.Plot{X: axis, Y: axis, Areas: shapes, Borders: shapes}},
	}
}

func TestTheHTMLOfASynthesisKeepsTextAsText(t *testing.T) {
	page := render(t, func(w io.Writer, _ *lemmas.Report) error { return SynthesisHTML(w, hostileSynthesis()) }, nil)
	if n := strings.Count(page, "<script"); n != 1 {
		t.Errorf("the page has %d scripts", n)
	}
	for _, want := range []string{`<h1 class="doubtful">Partial answer`, `class="area unknown" d="M70.0 370.0L550.0 370.0L550.0 10.0"`} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %s", want)
		}
	}
}

func TestAPartialSynthesisSaysSoFirst(t *testing.T) {
	for _, s := range []lemmas.Synthesis{
		{Condition: "true", Necessary: true}, {Condition: "K < 1", Necessary: true}, {Condition: "K < 1", Sufficient: true}, {Condition: "K < 1"},
	} {
		var out bytes.Buffer
		s.Report = &lemmas.Report{}
		(&Text{Out: &out}).Synthesis(&s)
		lines := strings.Split(out.String(), "\n")
		if !strings.HasPrefix(lines[0], "Partial answer") || slices.Contains(lines, s.Condition) != (s.Condition != "true") {
			t.Errorf("got %s", &out)
		}
	}
}

func TestJUnit(t *testing.T) {
	var got struct {
		Suite junitSuite `xml:"testsuite"`
	}
	if err := xml.Unmarshal([]byte(render(t, JUnit, hostileReport())), &got); err != nil {
		t.Fatal(err)
	}
	s := got.Suite
	if s.Tests != 4 || s.Failures != 1 || s.Errors != 2 || s.Cases[0].Failure == nil || s.Cases[1].Error == nil || s.Cases[2].Error != nil {
		t.Errorf("got %+v", s)
	}
	// XML has no way to write an escape character.
	if want := strings.ReplaceAll(hostile, "\x1b", "\ufffd"); s.Cases[0].Name != want {
		t.Errorf("the name became %q", s.Cases[0].Name)
	}
}

func TestSARIF(t *testing.T) {
	var got struct {
		Version string
		Runs    []sarifRun
	}
	if err := json.Unmarshal([]byte(render(t, SARIF, hostileReport())), &got); err != nil {
		t.Fatal(err)
	}
	results := got.Runs[0].Results
	if got.Version != "2.1.0" || len(results) != 2 || results[0].Level != "error" || results[1].Level != "warning" || len(results[0].Flows) != 1 {
		t.Fatalf("got %+v", got)
	}
	at := results[0].Locations[0].Physical
	if uri, err := url.Parse(at.Artifact.URI); err != nil || uri.Path != hostile || at.Region.StartLine != 3 {
		t.Errorf("the location is %+v: %v", at, err)
	}
	if strings.Contains(results[0].Message.Text, "[a](b)") {
		t.Errorf("the message has a link: %s", results[0].Message.Text)
	}
}

func TestMarkdownKeepsTextAsText(t *testing.T) {
	rows := 0
	for line := range strings.Lines(render(t, Markdown, hostileReport())) {
		if !strings.HasPrefix(line, indent) && strings.ContainsAny(line, "<>[]`") || strings.Contains(line, "\x1b") || strings.HasPrefix(line, "# ") {
			t.Errorf("markup in %q", line)
		}
		if strings.HasPrefix(line, "|") && strings.Count(line, "|") == 6 {
			rows++
		}
	}
	if rows != 5 {
		t.Errorf("the table has %d whole rows", rows)
	}
}

func lateReply(t *testing.T) story {
	t.Helper()
	r, err := lemmas.Merge("testdata/late-reply.json")
	if err != nil {
		t.Fatal(err)
	}
	return storyOf(r.Claims[0].Trace)
}

func TestTheStoryPointsOutRepliesOutOfOrder(t *testing.T) {
	s := lateReply(t)
	var remarks []string
	for _, m := range s.messages {
		remarks = append(remarks, s.remark(m))
	}
	want := []string{"", "", "", "", "LossyRPC#1 has not answered the call of move 2", "late: TimedRPC#1 already answered Caller#1 in move 5"}
	if !slices.Equal(remarks, want) {
		t.Errorf("got %q", remarks)
	}
}

func TestTheChartOfTheDocsIsCurrent(t *testing.T) {
	const file = "../../docs/late-reply.svg"
	var svg bytes.Buffer
	if err := templates().ExecuteTemplate(&svg, "standalone", chartOf(lateReply(t), "Counterexample", "This run breaks theorem3.forms.nolatereply.")); err != nil {
		t.Fatal(err)
	}
	if err := xml.Unmarshal(svg.Bytes(), new(struct{})); err != nil {
		t.Fatal(err)
	}
	if *update {
		if err := os.WriteFile(file, svg.Bytes(), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if saved, err := os.ReadFile(file); err != nil || !bytes.Equal(saved, svg.Bytes()) {
		t.Errorf("%s is out of date (%v); run this test with -update", file, err)
	}
}
