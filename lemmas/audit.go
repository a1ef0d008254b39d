package lemmas

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/certificate"
	"github.com/blprove/blprove/smt"
)

// A Defect is a flaw that shows when one repair is switched off.
type Defect struct {
	// Where names the figure or place of the flaw, and Repair says what mends it.
	Where  string `json:"where"`
	Repair string `json:"repair"`
	// Claim is the id of the claim that it breaks, and Statement what that claim says.
	Claim     string `json:"claim"`
	Statement string `json:"statement,omitempty"`
	// Reproduced is set if that claim is refuted or vacuous without the repair.
	Reproduced bool `json:"reproduced"`
}

// Audit decides, for each defect that the files declare, its claim with only that repair switched off.
// Each result has the id of its defect. The options select defects by Claims.
func Audit(ctx context.Context, c Config, opts Options) (*Report, error) {
	p, err := loadAudited(c)
	if err != nil {
		return nil, err
	}
	cases, err := p.defects(opts.Claims)
	if err = cmp.Or(err, p.checkOptions(opts)); err != nil {
		return nil, err
	}
	cases, shard := divideDefects(cases, opts.Share)
	if opts.OnPlan != nil {
		opts.OnPlan(namesOf(cases))
	}
	return p.report(ctx, opts, shard, func(pool *smt.Pool, _ *memory, failed error) ([]*Result, error) {
		results := make([]*Result, len(cases))
		var group errgroup.Group
		var reporting sync.Mutex
		for i, c := range cases {
			group.Go(func() (err error) {
				results[i], err = c.reproduce(ctx, pool, failed, opts)
				reporting.Lock()
				defer reporting.Unlock()
				if opts.OnResult != nil && err == nil {
					opts.OnResult(results[i])
				}
				return err
			})
		}
		return results, group.Wait()
	})
}

func loadAudited(c Config) (*Project, error) {
	return Load(c.withPaper("proofs/*.bl", "proofs/audit/*.bl"))
}

// Defects lists the ids of the defects that Audit would decide.
func Defects(c Config) ([]string, error) {
	p, err := loadAudited(c)
	if err != nil {
		return nil, err
	}
	cases, err := p.defects(nil)
	return namesOf(cases), err
}

func namesOf(cases []defectCase) (names []string) {
	for _, c := range cases {
		names = append(names, c.Name)
	}
	return names
}

func divideDefects(cases []defectCase, s Share) (own []defectCase, shard *Shard) {
	if s.Count == 0 {
		return cases, nil
	}
	shard = &Shard{Share: s}
	for i, c := range cases {
		if shard.Plan = append(shard.Plan, Allotment{c.Name, s.deal(i)}); s.deal(i) == s.Index {
			own = append(own, c)
		}
	}
	return own, shard
}

// A defectCase is a defect with the project in which its repair is off.
type defectCase struct {
	*asm.Defect
	*Project
	repair string
}

func (p *Project) defects(ids []string) ([]defectCase, error) {
	var cases []defectCase
	var names []string
	for i, m := range p.loaded.Machines {
		for _, d := range m.Defects {
			if slices.Contains(names, d.Name) {
				continue
			}
			if names = append(names, d.Name); len(ids) > 0 && !slices.Contains(ids, d.Name) {
				continue
			}
			var texts []string
			for _, r := range m.Repairs {
				if r.Name == d.Name && r.Text != "" {
					texts = union(texts, []string{r.Text})
				}
			}
			broken, err := p.only(i, d.Name)
			if err != nil {
				return nil, badInput("%s: without the repair %s: %w", d.Pos, d.Name, err)
			}
			cases = append(cases, defectCase{d, broken, strings.Join(texts, " ")})
		}
	}
	// E2 comes before E10.
	slices.SortStableFunc(cases, func(a, b defectCase) int { return cmp.Or(len(a.Name)-len(b.Name), cmp.Compare(a.Name, b.Name)) })
	return cases, known("--claim", "defect", ids, names)
}

func (c defectCase) reproduce(ctx context.Context, pool *smt.Pool, failed error, opts Options) (*Result, error) {
	chosen, _ := c.selected([]string{c.Claim}, false) // the resolver has checked the id
	opts.OnResult = nil
	results, err := c.decide(ctx, pool, failed, chosen, opts)
	r := *results[slices.IndexFunc(results, func(r *Result) bool { return r.ID == c.Claim })]
	r.Defect = &Defect{Where: c.Where, Repair: c.repair, Claim: c.Claim, Statement: r.Statement, Reproduced: r.Verdict == Refuted || r.Verdict == Vacuous}
	r.stored.Defect = &certificate.Defect{File: c.loaded.Config.Files[0], Claim: c.Claim}
	r.ID, r.Statement, r.File, r.Line, r.Parts, r.Uses, r.Cause = c.Name, c.Text, c.Pos.Name(), c.Pos.Line, nil, []string{}, ""
	return &r, err
}
