package lemmas

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/certificate"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// A proof is an obligation about a machine.
type proof struct {
	machine *asm.Machine
	*transition.Obligation
}

func (p *Project) texts() map[string]string {
	texts := map[string]string{}
	for _, m := range p.machines {
		for _, f := range m.Files {
			texts[f.Name] = f.Text
		}
	}
	return texts
}

// Sources maps each file that was read to the SHA-256 of its text.
func (p *Project) Sources() map[string]string {
	hashes := p.texts()
	for name, text := range hashes {
		hashes[name] = certificate.Hash(text)
	}
	return hashes
}

// variation writes what makes the machines differ from their files, as flags.
func (c Config) variation() []string {
	var flags []string
	if c.AsPrinted {
		flags = append(flags, "--as-printed")
	}
	if c.Simultaneous {
		flags = append(flags, "--simultaneous")
	}
	for _, name := range slices.Sorted(slices.Values(c.Defects)) {
		flags = append(flags, "--defect "+name)
	}
	for _, name := range slices.Sorted(slices.Values(c.Without)) {
		flags = append(flags, "--without "+name)
	}
	for _, name := range slices.Sorted(maps.Keys(c.Set)) {
		flags = append(flags, "--set "+name+"="+c.Set[name])
	}
	return flags
}

func (pr proof) script() string {
	return smt.Script([]string{
		"A proof obligation about " + pr.machine.Name + ": " + pr.Name + ".",
		"It is valid if the answer is unsat. A name with @k is a part of state k, or an input of the step from it.",
		"A fact marked (instances) stands for a quantified one, at the terms that occur here.",
	}, pr.Sequent)
}

// collectCertificates makes a script of each obligation, and names them in the results.
func (r *Report) collectCertificates() {
	// Claims share obligations, and then their goals too.
	names := map[*logic.Fact]string{}
	for _, result := range r.Claims {
		if result.Verdict != Proved && result.Verdict != Vacuous && result.Verdict != Refuted {
			continue
		}
		var files []string
		for _, pr := range result.proofs {
			if names[&pr.Goals[0]] == "" {
				script := pr.script()
				name := certificate.Folder + "/" + certificate.Name(pr.machine.Name, pr.Name, script)
				names[&pr.Goals[0]], r.evidence[name] = name, script
			}
			files = append(files, names[&pr.Goals[0]])
		}
		result.Certificates = slices.Compact(slices.Sorted(slices.Values(files)))
	}
}

// SaveCertificates writes only the proofs of a report to the folder "certificates" in dir, as standalone
// SMT-LIB files with a manifest. It lists them in the results, relative to dir.
func (r *Report) SaveCertificates(dir string) error {
	if err := r.collectEvidence(); err != nil {
		return err
	}
	folder := filepath.Join(dir, certificate.Folder)
	manifest := &certificate.Manifest{Solver: r.Solver, Variation: r.Variation, Claims: []certificate.Claim{}}
	for _, name := range slices.Sorted(maps.Keys(r.Sources)) {
		s := certificate.Source{Name: name, SHA256: r.Sources[name]}
		if r.onDisk {
			s.Path = relative(folder, name)
		}
		manifest.Sources = append(manifest.Sources, s)
	}
	scripts := map[string]string{}
	for _, result := range r.Claims {
		claim := certificate.Claim{ID: result.ID, Statement: result.Statement, Verdict: string(result.Verdict), Sizes: result.Sizes}
		for _, file := range result.Certificates {
			name := strings.TrimPrefix(file, certificate.Folder+"/")
			claim.Files, scripts[name] = append(claim.Files, name), r.evidence[file]
		}
		if len(claim.Files) > 0 {
			manifest.Claims = append(manifest.Claims, claim)
		}
	}
	return certificate.Save(folder, manifest, scripts)
}

// relative leads from a folder to a file, so that the two can be moved together.
func relative(folder, file string) string {
	from, _ := filepath.Abs(folder)
	to, _ := filepath.Abs(file)
	if path, err := filepath.Rel(from, to); err == nil {
		return filepath.ToSlash(path)
	}
	return to
}
