package lemmas_test

import (
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/blprove/blprove"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/lemmas"
)

// An edit replaces text in a file of the paper. With no old text it appends.
type edit struct{ file, old, new string }

// paperWith returns the paper's files with some edits, and an unedited copy under original/.
func paperWith(t *testing.T, edits ...edit) fstest.MapFS {
	t.Helper()
	files := fstest.MapFS{}
	err := fs.WalkDir(blprove.Files(), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			var data []byte
			data, err = fs.ReadFile(blprove.Files(), name)
			files[name], files["original/"+name] = &fstest.MapFile{Data: data}, &fstest.MapFile{Data: data}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range edits {
		text := string(files[e.file].Data)
		if !strings.Contains(text, e.old) {
			t.Fatalf("%s does not have %q", e.file, e.old)
		}
		if e.old == "" {
			text += e.new
		} else {
			text = strings.ReplaceAll(text, e.old, e.new)
		}
		files[e.file] = &fstest.MapFile{Data: []byte(text)}
	}
	return files
}

func decideClaims(t *testing.T, c lemmas.Config, opts lemmas.Options) map[string]*lemmas.Result {
	t.Helper()
	return resultsByID(reportOn(t, c, opts))
}

func resultsByID(report *lemmas.Report) map[string]*lemmas.Result {
	results := map[string]*lemmas.Result{}
	for _, r := range report.Claims {
		results[r.ID] = r
	}
	return results
}

// brief is a verdict and, if it has a trace, the moves of the trace up to its loop.
func brief(r *lemmas.Result) string {
	switch {
	case r == nil:
		return "absent"
	case r.Trace == nil:
		return string(r.Verdict)
	case r.Trace.Loop != nil:
		return fmt.Sprintf("lasso %d", *r.Trace.Loop)
	}
	return fmt.Sprintf("%s %d", r.Verdict, r.Trace.Moves)
}

// expect compares verdicts. One that is wanted without a number may have any.
func expect(t *testing.T, results map[string]*lemmas.Result, want map[string]string) {
	t.Helper()
	for id, verdict := range want {
		if got := brief(results[id]); got != verdict && !strings.HasPrefix(got, verdict+" ") {
			t.Errorf("%s is %s, not %s", id, got, verdict)
		}
	}
}

func TestThePaperIsProvedForAnySize(t *testing.T) {
	spectest.Slow(t)
	results := decideClaims(t, lemmas.Config{}, lemmas.Options{NoInference: true})
	for id, r := range results {
		if r.Verdict != lemmas.Proved || r.Scope != lemmas.AnySize || len(r.Dropped) > 0 || r.Reason != "" {
			t.Errorf("%s is %s at scope %s, without the hints %v: %s", id, r.Verdict, r.Scope, r.Dropped, r.Reason)
		}
	}
	for id, moves := range map[string]int{
		"lemma1": 2, "lemma2": 2, "lemma3": 2, "lemma4": 2, "lemma5": 6, "lemma6": 4, "lemma7": 6, "lemma8": 4, "lemma9": 6, "lemma10": 2,
		"theorem3.forms.form1": 4, "theorem3.forms.form2": 3, "theorem3.forms.form3": 5, "theorem3.forms.form4": 6, "onlyfails.raises": 2,
	} {
		if r := results[id]; r == nil || r.Witness == nil || r.Witness.Moves != moves {
			t.Errorf("%s has no witness of %d moves", id, moves)
		}
	}
	for id, want := range map[string]string{"theorem1.returns": "F1 F2", "theorem2.returns": "F1 F2 F3 F4", "theorem3.returns": "F1 F4"} {
		var used []string
		for _, name := range []string{"F1", "F2", "F3", "F4"} {
			if slices.Contains(results[id].Assumptions, name) {
				used = append(used, name)
			}
		}
		if got := strings.Join(used, " "); got != want {
			t.Errorf("%s assumes %s, not %s", id, got, want)
		}
	}
	expect(t, results, map[string]string{"refinement.problem1": "proved", "refinement.problem3": "proved", "refinement.problem5": "proved"})
}

func TestEveryShorterTimeoutHasALateReply(t *testing.T) {
	spectest.Slow(t)
	const claim = "theorem3.forms.nolatereply"
	for _, timeout := range []string{"2*delta", "2*delta + epsilon - 1/1000000000", "2*delta + 0.999999*epsilon", "1.999999*delta + epsilon"} {
		t.Run(timeout, func(t *testing.T) {
			r := decideClaims(t, lemmas.Config{Set: map[string]string{"Timeout": timeout}}, lemmas.Options{Claims: []string{claim}})[claim]
			if r.Verdict != lemmas.Refuted || !slices.Contains(r.Dropped, "owner") {
				t.Fatalf("it is %s, without the hints %v", r.Verdict, r.Dropped)
			}
			failed := slices.ContainsFunc(r.Trace.Steps, func(s lemmas.Step) bool { return slices.Contains(s.Actions[0].Args, "RPCFailure") })
			if last := r.Trace.Steps[r.Trace.Moves-1]; !failed || last.Agent != "LossyRPC#1" || last.Actions[0].Macro != "RETURN" {
				t.Errorf("the trace is no RPCFailure and then a reply: %+v", r.Trace)
			}
		})
	}
}

const exactlyOneRead = "\nclaim once on RETURN(normal, _) where Serves(Me) and OpName(Me) = read holds Reads'(Me) = 1\n"

func TestASuccessfulReadOverRPCMayReadTwice(t *testing.T) {
	spectest.Slow(t)
	c := lemmas.Config{FS: paperWith(t, edit{"proofs/problem3.bl", "", exactlyOneRead}), Files: []string{"proofs/problem3.bl"}}
	expect(t, decideClaims(t, c, lemmas.Options{Claims: []string{"once"}, Depth: 10}), map[string]string{"once": "refuted 10"})
}

func TestThePaperAsPrinted(t *testing.T) {
	spectest.Slow(t)
	want := map[string]string{
		"lemma1": "proved", "lemma2": "proved", "lemma3": "proved", "lemma4": "proved", "lemma5": "proved",
		"lemma6": "vacuous", "lemma7": "vacuous", "lemma8": "vacuous", "lemma9": "vacuous", "lemma10": "proved",
		"theorem1.result": "proved", "theorem1.exceptions": "proved", "theorem1.onlywrites": "proved", "theorem1.returns": "lasso 1",
		"theorem2.onlywrites": "refuted 4", "theorem2.returns": "lasso 2",
		"theorem3.forms.form1": "refuted", "theorem3.forms.form4": "refuted", "theorem3.forms.shape": "refuted 4",
		"theorem3.forms.nolatereply": "proved", "theorem3.deadline": "refuted 2",
		"refinement.problem1": "proved", "refinement.problem3": "refuted", "refinement.problem5": "refuted 3",
	}
	expect(t, decideClaims(t, lemmas.Config{AsPrinted: true}, lemmas.Options{Claims: slices.Collect(maps.Keys(want))}), want)
}

func TestAuditReproducesEveryDefect(t *testing.T) {
	spectest.Slow(t)
	report, err := lemmas.Audit(t.Context(), lemmas.Config{}, lemmas.Options{Depth: 12})
	if err != nil {
		t.Fatal(err)
	}
	expect(t, resultsByID(report), map[string]string{
		"E1": "lasso 2", "E2": "refuted 4", "E3": "refuted", "E4": "refuted 3", "E5": "lasso 3", "E6": "lasso 5", "E7": "refuted 2",
		"E8": "lasso 1", "E9": "lasso 2", "E10": "lasso", "E11": "lasso 1", "E12": "refuted 2", "E13": "lasso 2", "E14": "refuted 4", "E15": "refuted 12",
	})
	for _, r := range report.Claims {
		if !r.Defect.Reproduced || r.Defect.Repair == "" || !strings.HasPrefix(r.Defect.Where, "Fig") {
			t.Errorf("%s: %+v", r.ID, r.Defect)
		}
	}
}

func TestEachAssumptionIsNeeded(t *testing.T) {
	spectest.Slow(t)
	for _, c := range []struct{ without, claim, want string }{
		{"F1", "theorem1.returns", "lasso"},
		{"F2", "theorem2.returns", "lasso"},
		{"F4", "theorem3.returns", "lasso"},
		{"Bounded", "theorem3.forms.shape", "refuted 4"},
	} {
		t.Run(c.without, func(t *testing.T) {
			results := decideClaims(t, lemmas.Config{Without: []string{c.without}}, lemmas.Options{Claims: []string{c.claim}, Depth: 12})
			expect(t, results, map[string]string{c.claim: c.want})
		})
	}
}

func TestConsistentSimultaneousStepsKeepTheTimingClaims(t *testing.T) {
	spectest.Slow(t)
	c := lemmas.Config{FS: paperWith(t, edit{"proofs/problem5.bl", "", `import "../specs/common/together.bl"`}), Files: []string{"proofs/problem5.bl"}}
	opts := lemmas.Options{Claims: []string{"lemma10", "theorem3.forms"}, Size: 1, Sizes: map[string]int{"LossyRPC": 2, "Mem": 2}}
	results := decideClaims(t, c, opts)
	expect(t, results, map[string]string{"lemma10": "proved", "theorem3.forms": "proved"})
	if results["lemma10"].Scope != lemmas.FixedSize {
		t.Errorf("the scope is %s", results["lemma10"].Scope)
	}
}
