package lemmas

import (
	"maps"
	"path/filepath"
	"slices"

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

func (p *Project) hashes() map[string]string {
	hashes := map[string]string{}
	for _, m := range p.machines {
		for _, f := range m.Files {
			hashes[f.Name] = certificate.Hash(f.Text)
		}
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

// SaveCertificates writes the proofs of a report from Prove or Audit to the folder "certificates" in dir,
// as standalone SMT-LIB files with a manifest. It lists them in the results, relative to dir.
func (r *Report) SaveCertificates(dir string) error {
	folder := filepath.Join(dir, certificate.Folder)
	manifest := &certificate.Manifest{Solver: r.Solver, Variation: r.Variation, Claims: []certificate.Claim{}}
	for _, name := range slices.Sorted(maps.Keys(r.Sources)) {
		s := certificate.Source{Name: name, SHA256: r.Sources[name]}
		if r.onDisk {
			s.Path = relative(folder, name)
		}
		manifest.Sources = append(manifest.Sources, s)
	}
	// Claims share obligations, and then their goals too.
	scripts, names := map[string]string{}, map[*logic.Fact]string{}
	for _, result := range r.Claims {
		if result.Verdict != Proved && result.Verdict != Vacuous && result.Verdict != Refuted || len(result.proofs) == 0 {
			continue
		}
		var files []string
		for _, pr := range result.proofs {
			if names[&pr.Goals[0]] == "" {
				script := pr.script()
				name := certificate.Name(pr.machine.Name, pr.Name, script)
				names[&pr.Goals[0]], scripts[name] = name, script
			}
			files = append(files, names[&pr.Goals[0]])
		}
		files, result.Certificates = slices.Compact(slices.Sorted(slices.Values(files))), nil
		for _, name := range files {
			result.Certificates = append(result.Certificates, certificate.Folder+"/"+name)
		}
		manifest.Claims = append(manifest.Claims, certificate.Claim{
			ID: result.ID, Statement: result.Statement, Verdict: string(result.Verdict), Sizes: result.Sizes, Files: files,
		})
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
