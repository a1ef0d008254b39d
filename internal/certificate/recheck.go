package certificate

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/project"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/smt"
)

// A Status is the outcome of checking a file or a claim.
type Status string

// The statuses. A certificate is Invalid if the solver finds it satisfiable, a claim also if the kernel
// refuses its proof, and a source is Stale if it has changed.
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
	// Reason says why the proof of a claim was not derived.
	Reason string `json:"reason,omitempty"`
}

// A Recheck is the outcome of checking a manifest.
type Recheck struct {
	Format int    `json:"format"`
	Solver string `json:"solver"`
	// Derived is set if the obligations were derived afresh from the sources. A manifest of format 1 lacks what that takes.
	Derived bool      `json:"derived"`
	Sources []Finding `json:"sources"`
	Files   []Finding `json:"files"`
	Claims  []Finding `json:"claims"`
}

// A checker is the work on one manifest.
type checker struct {
	*Manifest
	*Recheck
	dir     string
	builtin fs.FS
	pool    *smt.Pool
	// places says where each source was found, and valid holds the hashes of the scripts that need no second look.
	places map[string]string
	valid  sync.Map
}

// Check compares the sources with their hashes, has the kernel derive each verdict from them and the stored
// proofs, and has the solvers of pool answer every certificate. Builtin holds the sources that have no path.
func Check(ctx context.Context, m *Manifest, dir string, builtin fs.FS, pool *smt.Pool) (*Recheck, error) {
	r := &Recheck{Format: 1, Solver: pool.Version(), Derived: m.Format > 1}
	c := &checker{Manifest: m, Recheck: r, dir: dir, builtin: builtin, pool: pool, places: map[string]string{}}
	sources := c.checkSources()
	for _, claim := range m.Claims {
		r.Claims = append(r.Claims, Finding{Name: claim.ID, Status: sources})
	}
	var err error
	if r.Derived && sources == Confirmed {
		err = c.deriveAll(ctx)
	}
	filesErr := c.checkFiles(ctx)
	return r, cmp.Or(err, filesErr)
}

func (c *checker) checkSources() Status {
	all := Confirmed
	for _, s := range c.Manifest.Sources {
		place, status := s.find(c.dir, c.builtin)
		c.places[s.Name], c.Recheck.Sources = place, append(c.Recheck.Sources, Finding{Name: s.Name, Status: status})
		if status != Confirmed {
			all = Stale
		}
	}
	return all
}

// find looks for a source from the manifest's folder, and then from the working directory.
func (s Source) find(dir string, builtin fs.FS) (string, Status) {
	tree, places := source.Tree{}, []string{filepath.Join(dir, s.Path), s.Name}
	if s.Path == "" {
		tree, places = source.Tree{FS: builtin}, []string{s.Name}
	}
	for _, place := range places {
		file, err := tree.Read(place)
		switch {
		case err != nil:
		case Hash(file.Text) == s.SHA256:
			return place, Confirmed
		default:
			return place, Stale
		}
	}
	return "", Missing
}

// load reads the sources as the proofs were made from them.
func (c *checker) load() (*project.Project, error) {
	config := *c.Load
	config.Files = each(config.Files, func(name string) string { return cmp.Or(c.places[name], name) })
	if !slices.ContainsFunc(c.Manifest.Sources, func(s Source) bool { return s.Path != "" }) {
		config.FS = c.builtin
	}
	p, err := project.Load(config)
	if err == nil && !loaded(p, c.Manifest.Sources) {
		return nil, fmt.Errorf("%w: they now import a file that they did not", errMalformed)
	}
	return p, err
}

func (c *checker) deriveAll(ctx context.Context) error {
	p, loadErr := c.load()
	group, working := errgroup.WithContext(ctx)
	shared := newDerivation(working, p, c.Proofs, c.pool, &c.valid)
	for i, claim := range c.Manifest.Claims {
		group.Go(func() (err error) {
			reason := loadErr
			if reason == nil {
				reason = c.derive(working, shared, claim)
			}
			finding := &c.Recheck.Claims[i]
			finding.Status, err = statusOf(working, reason)
			if reason != nil && working.Err() == nil {
				finding.Reason = reason.Error()
			}
			return err
		})
	}
	return group.Wait()
}

// derive confirms one claim. That of an audit is about a machine of its own.
func (c *checker) derive(ctx context.Context, shared *derivation, claim Claim) error {
	if claim.Defect == nil {
		return shared.confirm(claim, claim.ID)
	}
	index := slices.Index(c.Load.Files, claim.Defect.File)
	if index < 0 || index >= len(shared.project.Machines) {
		return fmt.Errorf("%w: there is no file %s", errMalformed, claim.Defect.File)
	}
	broken, err := shared.project.Only(index, claim.ID)
	if err != nil {
		return err
	}
	return newDerivation(ctx, broken, c.Proofs, c.pool, &c.valid).confirm(claim, claim.Defect.Claim)
}

func (c *checker) checkFiles(ctx context.Context) error {
	names := slices.Collect(maps.Keys(c.Manifest.Files))
	for _, claim := range c.Manifest.Claims {
		names = append(names, claim.Files...)
	}
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	files := make([]Finding, len(names))
	group, working := errgroup.WithContext(ctx)
	for i, name := range names {
		files[i].Name = name
		group.Go(func() (err error) {
			files[i].Status, err = c.checkFile(working, name)
			if err != nil && ctx.Err() == nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			return nil
		})
	}
	err := group.Wait()
	c.Recheck.Files = files
	for i, claim := range c.Manifest.Claims {
		status := &c.Recheck.Claims[i].Status
		for _, name := range claim.Files {
			place, _ := slices.BinarySearch(names, name)
			if files[place].Status != Confirmed && (*status == Confirmed || *status == Unknown) {
				*status = files[place].Status
			}
		}
	}
	return err
}

// checkFile tries a file with quantifiers a second time, in the way that is likeliest to give an answer.
func (c *checker) checkFile(ctx context.Context, name string) (Status, error) {
	status, quantified, err := c.answerFile(ctx, name, 0)
	if status == Unknown && quantified && err == nil {
		status, _, err = c.answerFile(ctx, name, 1)
	}
	return status, err
}

// answerFile reads a file only once it has a solver, which bounds the memory.
func (c *checker) answerFile(ctx context.Context, name string, strategy smt.Strategy) (status Status, quantified bool, err error) {
	hash := c.Manifest.Files[name]
	if hash == "" {
		return Missing, false, nil
	}
	status = Unknown
	err = c.pool.With(ctx, logic.NewBuilder(ctx), smt.Options{Strategy: strategy}, func(solver *smt.Solver) error {
		script, readErr := os.ReadFile(filepath.Join(c.dir, name))
		_, derived := c.valid.Load(hash)
		switch {
		case readErr != nil:
			status = Missing
		case Hash(string(script)) != hash:
			status = Altered
		case derived:
			status = Confirmed
		default:
			quantified = bytes.Contains(script, []byte("(forall "))
			result, err := solver.CheckScript(string(script))
			status = [...]Status{smt.Unknown: Unknown, smt.Sat: Invalid, smt.Unsat: Confirmed}[result]
			return err
		}
		return nil
	})
	return status, quantified, err
}
