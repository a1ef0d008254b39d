package report

import (
	"cmp"
	"encoding/json"
	"io"
	"net/url"
	"path/filepath"
	"strings"

	"github.com/blprove/blprove/lemmas"
)

type sarifText struct {
	Text string `json:"text"`
}

type sarifRule struct {
	ID          string    `json:"id"`
	Description sarifText `json:"shortDescription"`
}

type sarifLocation struct {
	Physical struct {
		Artifact struct {
			URI string `json:"uri"`
		} `json:"artifactLocation"`
		Region struct {
			StartLine int `json:"startLine"`
		} `json:"region"`
	} `json:"physicalLocation"`
	Message *sarifText `json:"message,omitempty"`
}

type sarifStep struct {
	Location sarifLocation `json:"location"`
}

type sarifThread struct {
	Steps []sarifStep `json:"locations"`
}

type sarifFlow struct {
	Threads []sarifThread `json:"threadFlows"`
}

type sarifResult struct {
	Rule      string          `json:"ruleId"`
	Level     string          `json:"level"`
	Message   sarifText       `json:"message"`
	Locations []sarifLocation `json:"locations"`
	Flows     []sarifFlow     `json:"codeFlows,omitempty"`
}

type sarifInvocation struct {
	Successful bool `json:"executionSuccessful"`
}

type sarifRun struct {
	Tool struct {
		Driver struct {
			Name  string      `json:"name"`
			Rules []sarifRule `json:"rules"`
		} `json:"driver"`
	} `json:"tool"`
	Invocations []sarifInvocation `json:"invocations"`
	Results     []sarifResult     `json:"results"`
}

// sarifMessage keeps text from being read as a link or a placeholder.
func sarifMessage(text string) sarifText {
	return sarifText{strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`, "{", "{{", "}", "}}").Replace(text)}
}

func sarifPlace(at lemmas.Place) (l sarifLocation) {
	uri := url.URL{Path: filepath.ToSlash(filepath.Clean(at.File))}
	if filepath.IsAbs(at.File) {
		uri.Scheme = "file"
	}
	l.Physical.Artifact.URI, l.Physical.Region.StartLine = uri.String(), max(at.Line, 1)
	return l
}

// SARIF writes a SARIF 2.1.0 log with a result at the line of each claim that is not proved. A
// counterexample is its code flow.
func SARIF(w io.Writer, r *lemmas.Report) error {
	run := sarifRun{Invocations: []sarifInvocation{{r.Error == ""}}, Results: []sarifResult{}}
	run.Tool.Driver.Name, run.Tool.Driver.Rules = "blprove", []sarifRule{}
	for _, c := range r.Claims {
		run.Tool.Driver.Rules = append(run.Tool.Driver.Rules, sarifRule{c.ID, sarifMessage(cmp.Or(c.Statement, c.ID))})
	}
	for _, c := range findings(r) {
		claim := lemmas.Place{File: c.File, Line: c.Line}
		level := map[tone]string{good: "note", doubtful: "warning", bad: "error"}[standing(c)]
		result := sarifResult{Rule: c.ID, Level: level, Message: sarifMessage(sentence(c)), Locations: []sarifLocation{sarifPlace(claim)}}
		if c.Trace != nil && len(c.Trace.Steps) > 0 {
			var thread sarifThread
			for _, s := range c.Trace.Steps {
				at, message := sarifPlace(append(fired(s), claim)[0]), sarifMessage(s.Agent+": "+strings.Join(Deeds(s), ", "))
				at.Message = &message
				thread.Steps = append(thread.Steps, sarifStep{at})
			}
			result.Flows = []sarifFlow{{[]sarifThread{thread}}}
		}
		run.Results = append(run.Results, result)
	}
	enc := json.NewEncoder(w)
	enc.SetIndent("", "  ")
	return enc.Encode(struct {
		Schema  string     `json:"$schema"`
		Version string     `json:"version"`
		Runs    []sarifRun `json:"runs"`
	}{"https://json.schemastore.org/sarif-2.1.0.json", "2.1.0", []sarifRun{run}})
}
