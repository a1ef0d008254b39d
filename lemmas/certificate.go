package lemmas

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/certificate"
	"github.com/blprove/blprove/internal/source"
)

// Sources maps each file that was read to the SHA-256 of its text.
func (p *Project) Sources() map[string]string {
	hashes := p.loaded.Texts()
	for name, text := range hashes {
		hashes[name] = certificate.Hash(text)
	}
	return hashes
}

// collectCertificates stores the theorems, and names their files in the results.
func (r *Report) collectCertificates() error {
	archive := certificate.NewArchive()
	for _, result := range r.Claims {
		ids, files, err := archive.Add(slices.DeleteFunc(slices.Clone(result.theorems), certificate.IsCounterexample)...)
		if err != nil {
			return fmt.Errorf("the certificate of %s: %w", result.ID, err)
		}
		result.stored.Proofs = ids
		for _, file := range files {
			name := certificate.Folder + "/" + file
			result.Certificates, r.evidence[name] = append(result.Certificates, name), archive.Scripts[file]
		}
	}
	r.proofs = archive.Proofs
	return nil
}

// SaveCertificates writes only the proofs of a report to the folder "certificates" in dir, as a manifest
// with the proposals, and standalone SMT-LIB files. It lists them in the results, relative to dir.
func (r *Report) SaveCertificates(dir string) error {
	if err := r.collectEvidence(); err != nil {
		return err
	}
	folder := filepath.Join(dir, certificate.Folder)
	manifest := &certificate.Manifest{Solver: r.Solver, Variation: r.Variation, Load: r.load, Proofs: r.proofs, Claims: []certificate.Claim{}}
	for _, name := range slices.Sorted(maps.Keys(r.Sources)) {
		s := certificate.Source{Name: name, SHA256: r.Sources[name]}
		if r.onDisk {
			s.Path = source.Relative(folder, name)
		}
		manifest.Sources = append(manifest.Sources, s)
	}
	scripts := map[string]string{}
	for _, result := range r.Claims {
		claim := certificate.Claim{ID: result.ID, Statement: result.Statement, Verdict: string(result.Verdict), Sizes: result.Sizes}
		claim.Files, claim.Proofs, claim.Defect = []string{}, result.stored.Proofs, result.stored.Defect
		for _, file := range result.Certificates {
			name := strings.TrimPrefix(file, certificate.Folder+"/")
			claim.Files, scripts[name] = append(claim.Files, name), r.evidence[file]
		}
		if len(claim.Files)+len(claim.Proofs) > 0 {
			manifest.Claims = append(manifest.Claims, claim)
		}
		if len(claim.Files) > 0 && len(claim.Proofs) == 0 {
			manifest.Load = nil // it comes from a manifest of format 1
		}
	}
	return certificate.Save(folder, manifest, scripts)
}
