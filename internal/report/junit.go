package report

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"

	"github.com/blprove/blprove/lemmas"
)

type junitSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Time     string      `xml:"time,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	File    string        `xml:"file,attr,omitempty"`
	Line    int           `xml:"line,attr,omitempty"`
	Time    string        `xml:"time,attr,omitempty"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
}

type junitProblem struct {
	Type    string `xml:"type,attr"`
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// JUnit writes a test case for each claim. One that is undecided is an error, and not skipped: a
// build must not pass on it.
func JUnit(w io.Writer, r *lemmas.Report) error {
	suite := junitSuite{Name: "blprove", Time: fmt.Sprintf("%.3f", r.Seconds)}
	for _, c := range r.Claims {
		one := junitCase{Name: c.ID, Class: cmp.Or(c.Machine, "blprove"), File: c.File, Line: c.Line, Time: fmt.Sprintf("%.3f", c.Seconds)}
		switch problem := (&junitProblem{string(c.Verdict), sentence(c), explanation(c)}); standing(c) {
		case bad:
			one.Failure = problem
			suite.Failures++
		case doubtful:
			one.Error = problem
			suite.Errors++
		}
		suite.Cases = append(suite.Cases, one)
	}
	if r.Error != "" {
		suite.Cases = append(suite.Cases, junitCase{Name: "run", Class: "blprove", Error: &junitProblem{Type: "failure", Message: r.Error}})
		suite.Errors++
	}
	suite.Tests = len(suite.Cases)
	data, err := xml.MarshalIndent(struct {
		XMLName xml.Name   `xml:"testsuites"`
		Suite   junitSuite `xml:"testsuite"`
	}{Suite: suite}, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, data)
	}
	return err
}
