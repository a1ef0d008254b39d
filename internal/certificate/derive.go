package certificate

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"sync"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/claims"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/lazy"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/project"
	"github.com/blprove/blprove/internal/validity"
	"github.com/blprove/blprove/smt"
)

// A derivation has the kernel check the stored proofs against the sources of one project.
type derivation struct {
	ctx      context.Context
	project  *project.Project
	proofs   map[string]*Proof
	pool     *smt.Pool
	theorems *lazy.Map[string, *kernel.Theorem]
	// valid collects the hashes of the scripts of all obligations that were found valid.
	valid *sync.Map

	mu     sync.Mutex
	codecs map[string]*codec
}

func newDerivation(ctx context.Context, p *project.Project, proofs map[string]*Proof, pool *smt.Pool, valid *sync.Map) *derivation {
	d := &derivation{ctx: ctx, project: p, proofs: proofs, pool: pool, valid: valid, codecs: map[string]*codec{}}
	d.theorems = lazy.New(ctx, d.derive)
	return d
}

// confirm fails unless the proofs of a stored claim give the claim of the sources its verdict.
func (d *derivation) confirm(c Claim, id string) error {
	n := d.project.Claims.Find(id)
	if n == nil {
		return fmt.Errorf("%w: they have no such claim", errMalformed)
	}
	if err := d.checkOrder(nil, c.Proofs, map[string]bool{}); err != nil {
		return err
	}
	theorems, err := d.all(c.Proofs)
	if err != nil {
		return err
	}
	verdicts := map[*asm.Claim]claims.Verdict{}
	for _, th := range theorems {
		claim, verdict := th.Verdict()
		if !within(th, c.Sizes) {
			return fmt.Errorf("%w: it is for other sizes", errMalformed)
		}
		verdicts[claim] = claims.Verdict(verdict)
	}
	leaves, want := claims.Leaves(n), claims.Verdict(c.Verdict)
	shown := func(leaf *claims.Node) bool { return verdicts[leaf.Claim] == want }
	confirmed := slices.ContainsFunc(leaves, shown)
	switch want {
	case claims.Proved:
		confirmed = confirmed && len(slices.DeleteFunc(leaves, shown)) == 0
	case claims.Vacuous:
		// A claim that holds only because time stops has a plain proof.
		confirmed = confirmed || slices.ContainsFunc(leaves, func(leaf *claims.Node) bool { return verdicts[leaf.Claim] == claims.Proved })
	}
	if !confirmed {
		return fmt.Errorf("%w: it does not show that all of the claim is %s", errMalformed, c.Verdict)
	}
	return nil
}

// within reports whether a theorem is about the sizes that a claim names. A claim with parts in several
// machines names those of only one.
func within(th *kernel.Theorem, claimed map[string]int) bool {
	fixed := storeSizes(th.Theory().Sizes())
	for name, size := range fixed {
		if len(claimed) == 0 || claimed[name] != 0 && claimed[name] != size {
			return false
		}
	}
	return true
}

// checkOrder fails if a proof is missing, or among its own lemmas.
func (d *derivation) checkOrder(path, ids []string, sound map[string]bool) error {
	for _, id := range ids {
		if sound[id] {
			continue
		}
		if d.proofs[id] == nil || slices.Contains(path, id) {
			return fmt.Errorf("%w: %q is missing, or rests on itself", errMalformed, id)
		}
		if err := d.checkOrder(append(path, id), d.proofs[id].Lemmas, sound); err != nil {
			return err
		}
		sound[id] = true
	}
	return nil
}

func (d *derivation) all(ids []string) ([]*kernel.Theorem, error) {
	var jobs []*lazy.Job[*kernel.Theorem]
	for _, id := range ids {
		job, _ := d.theorems.Need(d.ctx, id) // each is kept for the other claims
		jobs = append(jobs, job)
	}
	var theorems []*kernel.Theorem
	for _, job := range jobs {
		<-job.Done
		if job.Err != nil {
			return nil, job.Err
		}
		theorems = append(theorems, job.Value)
	}
	return theorems, nil
}

func (d *derivation) derive(ctx context.Context, id string) (*kernel.Theorem, error) {
	proof := d.proofs[id]
	lemmas, err := d.all(proof.Lemmas)
	if err != nil {
		return nil, err
	}
	c, proposal, err := d.restore(proof, lemmas)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", id, err)
	}
	// No engine instantiates for more rounds than this.
	th, err := c.theory.Check(ctx, validity.Solver{Pool: d.pool, Rounds: 4, Native: proof.Native}, proof.Title, proposal, lemmas...)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", id, err)
	}
	for _, o := range th.Evidence() {
		d.valid.Store(Hash(script(c.m, o)), true)
	}
	return th, nil
}

// restore reads a proof, which may have been edited in any way.
func (d *derivation) restore(proof *Proof, lemmas []*kernel.Theorem) (c *codec, proposal kernel.Proposal, err error) {
	defer func() {
		// An index out of range, or a term that is ill-sorted, is a fault of the file.
		switch r := recover().(type) {
		case nil:
		case runtime.Error, string:
			err = fmt.Errorf("%w: %v", errMalformed, r)
		default:
			panic(r)
		}
	}()
	defer logic.Recover(&err)
	c = d.codec(proof)
	return c, c.proposal(proof, lemmas), nil
}

func (d *derivation) codec(proof *Proof) *codec {
	d.mu.Lock()
	defer d.mu.Unlock()
	m := named(d.project.Machines, func(m *asm.Machine) string { return m.Name }, proof.Machine, 0)
	sizes := (&codec{m: m}).sizes(proof.Sizes)
	key := m.Name + " " + m.Describe(sizes)
	if d.codecs[key] == nil {
		d.codecs[key] = newCodec(kernel.NewTheory(d.ctx, m, sizes))
	}
	return d.codecs[key]
}

// statusOf sorts the errors of a derivation. Only that of a solver which fails is returned.
func statusOf(ctx context.Context, err error) (Status, error) {
	refusal, refused := errors.AsType[*kernel.Refusal](err)
	switch {
	case err == nil:
		return Confirmed, nil
	case ctx.Err() != nil, refused && refusal.GaveUp != "", errors.Is(err, logic.ErrTooLarge):
		return Unknown, nil
	case errors.Is(err, smt.ErrSolver):
		return Unknown, err
	}
	return Invalid, nil
}

// loaded reports whether the texts of a project are among the sources of a manifest.
func loaded(p *project.Project, sources []Source) bool {
	return !slices.ContainsFunc(slices.Collect(maps.Values(p.Texts())), func(text string) bool {
		hash := Hash(text)
		return !slices.ContainsFunc(sources, func(s Source) bool { return s.SHA256 == hash })
	})
}
