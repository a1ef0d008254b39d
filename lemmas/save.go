package lemmas

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/atomicfile"
	"github.com/blprove/blprove/internal/certificate"
	"github.com/blprove/blprove/internal/claims"
	"github.com/blprove/blprove/internal/itf"
	"github.com/blprove/blprove/internal/jsonfile"
)

// The names within a saved folder.
const (
	resultFile  = "result.json"
	sourcesFile = "sources.json"
	traceFolder = "traces/"
)

// A View writes a report in some format.
type View func(io.Writer, *Report) error

// JSON is the View of result.json.
func JSON(w io.Writer, r *Report) error { return jsonfile.Write(w, r) }

// Source returns the text of one of the Sources, or "" if the report was saved without it.
func (r *Report) Source(name string) string { return r.texts[name] }

// Save writes result.json, the sources, the certificates and the traces to dir, and each view under its
// name. Every file is replaced at once, and only after those that it refers to. Last, Save removes
// the certificates and traces of the report that was there before, unless they were changed since.
func (r *Report) Save(dir string, views map[string]View) error {
	if err := r.collectEvidence(); err != nil {
		return err
	}
	old, _ := readReport(filepath.Join(dir, resultFile)) // without it nothing is known to be ours
	r.Traces = map[string]string{}
	for name, content := range r.evidence {
		if strings.HasPrefix(name, traceFolder) {
			r.Traces[name] = certificate.Hash(content)
		}
		if err := atomicfile.Write(filepath.Join(dir, name), []byte(content)); err != nil {
			return err
		}
	}
	all := map[string]View{resultFile: JSON, sourcesFile: func(w io.Writer, r *Report) error { return json.NewEncoder(w).Encode(r.texts) }}
	maps.Copy(all, views)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		var data bytes.Buffer
		if err := all[name](&data, r); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		if err := atomicfile.Write(filepath.Join(dir, name), data.Bytes()); err != nil {
			return err
		}
	}
	err := errors.Join(r.SaveCertificates(dir), os.MkdirAll(filepath.Join(dir, traceFolder), 0o777))
	if old == nil {
		return err
	}
	for name, hash := range old.Traces {
		if _, ours := readEvidence(dir, name, hash); ours && r.Traces[name] == "" {
			err = errors.Join(err, os.Remove(filepath.Join(dir, name)))
		}
	}
	return err
}

// collectEvidence makes the files of the proofs and traces, and names them in the results.
func (r *Report) collectEvidence() error {
	if r.evidence != nil {
		return nil
	}
	if r.Cache != nil && r.Cache.Whole {
		return errors.New("a report that was made with VerdictsOnly has no evidence to save")
	}
	r.evidence = map[string]string{}
	if err := r.collectCertificates(); err != nil {
		return err
	}
	taken := map[string]bool{}
	for _, result := range r.Claims {
		for _, t := range result.traces() {
			if t.File != "" {
				continue
			}
			t.about.Variation = r.Variation
			content, err := itf.Encode(t.machine, t.run, t.about)
			if err != nil {
				return fmt.Errorf("the trace of %s: %w", result.ID, err)
			}
			t.File = traceName(result, t, taken)
			r.evidence[t.File] = string(content)
		}
	}
	return nil
}

func (r *Result) traces() []*Trace {
	return slices.DeleteFunc([]*Trace{r.Trace, r.Witness, r.Lead}, func(t *Trace) bool { return t == nil })
}

// traceName is safe everywhere, also where file names ignore case.
func traceName(result *Result, t *Trace, taken map[string]bool) string {
	const longest = 100
	id := t.owner
	if result.Defect != nil {
		id = result.ID
	}
	name := strings.Map(func(r rune) rune {
		if r == '.' || r == '_' || '0' <= r && r <= '9' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' {
			return r
		}
		return '_'
	}, strings.ReplaceAll(id, "..", "__"))
	if name = name[:min(len(name), longest)]; t.about.Role != itf.Counterexample {
		name += "-" + string(t.about.Role)
	}
	if taken[strings.ToLower(name)] || !strings.HasPrefix(name, id) {
		name += "-" + certificate.Hash(id)[:8]
	}
	taken[strings.ToLower(name)] = true
	return traceFolder + name + ".itf.json"
}

// readEvidence returns a certificate or trace in dir, if it is as it was written.
func readEvidence(dir, name, hash string) (content string, ok bool) {
	folder := strings.HasPrefix(name, traceFolder) || strings.HasPrefix(name, certificate.Folder+"/")
	if !folder || !filepath.IsLocal(name) || strings.Contains(name, "..") {
		return "", false
	}
	data, err := os.ReadFile(filepath.Join(dir, name))
	return string(data), err == nil && certificate.Hash(string(data)) == hash
}

func readReport(file string) (*Report, error) {
	data, err := os.ReadFile(file)
	if pathErr := (*os.PathError)(nil); errors.As(err, &pathErr) {
		return nil, pathErr.Err
	}
	var r Report
	if err := json.Unmarshal(data, &r); err != nil {
		return nil, fmt.Errorf("not a result of blprove: %w", err)
	}
	switch {
	case r.Claims == nil || slices.ContainsFunc(r.Claims, malformed):
		return nil, errors.New("not a result of blprove: its claims are missing or malformed")
	case r.Format != Format:
		return nil, fmt.Errorf("this blprove reads format %d, not %d", Format, r.Format)
	case r.Shard != nil && (r.Shard.Index < 1 || r.Shard.Index > r.Shard.Count):
		return nil, fmt.Errorf("there is no shard %d/%d", r.Shard.Index, r.Shard.Count)
	}
	return &r, nil
}

func malformed(r *Result) bool {
	if r == nil || !claims.Verdict(r.Verdict).Valid() {
		return true
	}
	traces := r.traces()
	for i := 0; r.Advice != nil && i < len(r.Advice.Failures); i++ {
		traces = append(traces, r.Advice.Failures[i].Trace)
	}
	return slices.ContainsFunc(traces, func(t *Trace) bool {
		return t == nil || t.Loop != nil && (*t.Loop < 0 || *t.Loop >= len(t.Steps))
	})
}

// open reads a result.json, or the one in a folder, with what is intact of the files beside it.
func open(file string) (*Report, error) {
	if info, err := os.Stat(file); err == nil && info.IsDir() {
		file = filepath.Join(file, resultFile)
	}
	r, err := readReport(file)
	if err != nil {
		return nil, err
	}
	dir, hashes := filepath.Dir(file), map[string]string{}
	maps.Copy(hashes, r.Traces)
	if manifest, _, err := certificate.Open(dir); err == nil {
		for name, hash := range manifest.Files {
			hashes[certificate.Folder+"/"+name] = hash
		}
		r.load, r.proofs = manifest.Load, manifest.Proofs
		for _, c := range manifest.Claims {
			if i := indexOf(r.Claims, c.ID); i >= 0 {
				r.Claims[i].stored = c
			}
		}
		r.onDisk = slices.ContainsFunc(manifest.Sources, func(s certificate.Source) bool { return s.Path != "" })
	}
	r.evidence = map[string]string{}
	for name, hash := range hashes {
		if content, ok := readEvidence(dir, name, hash); ok {
			r.evidence[name] = content
		}
	}
	data, _ := os.ReadFile(filepath.Join(dir, sourcesFile)) // the texts only adorn a report
	_ = json.Unmarshal(data, &r.texts)
	maps.DeleteFunc(r.texts, func(name, text string) bool { return r.Sources[name] != certificate.Hash(text) })
	return r, nil
}

// adopt takes over the evidence of a result of another report. Half a proof is none, so it is dropped.
func (r *Report) adopt(result *Result, from *Report) {
	proofs, whole := certificate.Needed(from.proofs, result.stored.Proofs)
	maps.Copy(r.proofs, proofs)
	if !whole || slices.ContainsFunc(result.Certificates, func(name string) bool { return from.evidence[name] == "" }) {
		r.Warnings = append(r.Warnings, "warning: the certificates of "+result.ID+" are missing or altered, and are left out")
		result.Certificates, result.stored.Proofs = nil, nil
	}
	for _, name := range result.Certificates {
		r.evidence[name] = from.evidence[name]
	}
	for _, t := range result.traces() {
		if from.evidence[t.File] == "" {
			t.File = ""
		} else {
			r.evidence[t.File] = from.evidence[t.File]
		}
	}
}
