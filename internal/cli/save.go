package cli

import (
	"bytes"
	"cmp"
	"path/filepath"

	"github.com/blprove/blprove/internal/atomicfile"
	"github.com/blprove/blprove/lemmas"
)

// prepareOut fails before any solving if the results could not be saved.
func (a *app) prepareOut() error {
	if a.out == "" {
		return nil
	}
	if err := atomicfile.Writable(a.out); err != nil {
		return usage("--out: %w", err)
	}
	return nil
}

// save writes a report to the folder of --out, if there is one.
func (a *app) save(r *lemmas.Report) error {
	if a.out == "" {
		return nil
	}
	var data bytes.Buffer
	if err := cmp.Or(r.SaveCertificates(a.out), writeJSON(&data, r)); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(a.out, "result.json"), data.Bytes())
}
