package certificate

import (
	"context"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/smt"
)

// A Status is the outcome of checking a file or a claim.
type Status string

// The statuses. A certificate is Invalid if the solver finds it satisfiable, and a source Stale if it has changed.
const (
	Confirmed Status = "confirmed"
	Missing   Status = "missing"
	Altered   Status = "altered"
	Stale     Status = "stale"
	Invalid   Status = "invalid"
	Unknown   Status = "unknown"
)

// A Finding is the status of a file or a claim.
type Finding struct {
	Name   string `json:"name"`
	Status Status `json:"status"`
}

// A Recheck is the outcome of checking a manifest.
type Recheck struct {
	Format  int       `json:"format"`
	Solver  string    `json:"solver"`
	Sources []Finding `json:"sources"`
	Files   []Finding `json:"files"`
	Claims  []Finding `json:"claims"`
}

// Check has the solvers of pool answer every certificate, and compares the sources with their hashes.
// Builtin holds the sources that have no path.
func Check(ctx context.Context, m *Manifest, dir string, builtin fs.FS, pool *smt.Pool) (*Recheck, error) {
	r := &Recheck{Format: Format, Solver: pool.Version()}
	sources := Confirmed
	for _, s := range m.Sources {
		r.Sources = append(r.Sources, Finding{s.Name, s.check(dir, builtin)})
		if r.Sources[len(r.Sources)-1].Status != Confirmed {
			sources = Stale
		}
	}
	names := slices.Collect(maps.Keys(m.Files))
	for _, c := range m.Claims {
		names = append(names, c.Files...)
	}
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	r.Files = make([]Finding, len(names))
	group, failed := errgroup.WithContext(ctx)
	for i, name := range names {
		r.Files[i] = Finding{name, Unknown}
		group.Go(func() (err error) {
			if r.Files[i].Status, err = checkFile(failed, dir, name, m.Files[name], pool); err != nil && ctx.Err() == nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			return nil
		})
	}
	err := group.Wait()
	for _, c := range m.Claims {
		status := sources
		for _, name := range c.Files {
			if i, _ := slices.BinarySearch(names, name); r.Files[i].Status != Confirmed && (status == Confirmed || status == Unknown) {
				status = r.Files[i].Status
			}
		}
		r.Claims = append(r.Claims, Finding{c.ID, status})
	}
	return r, err
}

// check looks for a source from the manifest's folder, and then from the working directory.
func (s Source) check(dir string, builtin fs.FS) Status {
	tree, places := source.Tree{}, []string{filepath.Join(dir, s.Path), s.Name}
	if s.Path == "" {
		tree, places = source.Tree{FS: builtin}, []string{s.Name}
	}
	for _, place := range places {
		if file, err := tree.Read(place); err == nil && Hash(file.Text) == s.SHA256 {
			return Confirmed
		} else if err == nil {
			return Stale
		}
	}
	return Missing
}

func checkFile(ctx context.Context, dir, name, hash string, pool *smt.Pool) (status Status, err error) {
	if hash == "" {
		return Missing, nil
	}
	status = Unknown
	err = pool.With(ctx, logic.NewBuilder(ctx), smt.Options{}, func(solver *smt.Solver) error {
		script, readErr := os.ReadFile(filepath.Join(dir, name))
		switch {
		case readErr != nil:
			status = Missing
		case Hash(string(script)) != hash:
			status = Altered
		default:
			result, err := solver.CheckScript(string(script))
			status = [...]Status{smt.Unknown: Unknown, smt.Sat: Invalid, smt.Unsat: Confirmed}[result]
			return err
		}
		return nil
	})
	return status, err
}
