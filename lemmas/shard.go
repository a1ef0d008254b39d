package lemmas

import (
	"cmp"
	"maps"
	"slices"

	"github.com/blprove/blprove/internal/certificate"
	"github.com/blprove/blprove/internal/claims"
)

// A Share is one of Count parts of the selected claims. Index counts from 1. The zero Share is all of them.
type Share struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// A Shard is a share, with the plan that all shares of a run have in common.
type Shard struct {
	Share
	Plan []Allotment `json:"plan"`
}

// An Allotment gives the index of the share that decides a claim, or 0 if the claim is not selected.
type Allotment struct {
	ID    string `json:"id"`
	Index int    `json:"index"`
}

// deal returns the index of the share that gets the nth piece of work.
func (s Share) deal(n int) int { return n%s.Count + 1 }

// divide keeps the chosen claims of one share. A claim and its parts stay together.
func (p *Project) divide(chosen claims.Selection, s Share) *Shard {
	if s.Count == 0 {
		return nil
	}
	isPart := claims.Selection{}
	for n := range chosen {
		for _, part := range n.Parts {
			isPart[part] = true
		}
	}
	owner, dealt := map[*claims.Node]int{}, 0
	for _, n := range p.loaded.Claims {
		if chosen[n] && !isPart[n] {
			for _, part := range claims.Closure([]*claims.Node{n}, func(n *claims.Node) []*claims.Node { return n.Parts }) {
				owner[part] = s.deal(dealt)
			}
			dealt++
		}
	}
	shard := &Shard{Share: s}
	for _, n := range p.loaded.Claims {
		shard.Plan = append(shard.Plan, Allotment{n.ID, owner[n]})
	}
	maps.DeleteFunc(chosen, func(n *claims.Node, _ bool) bool { return owner[n] != s.Index })
	return shard
}

// Merge reads saved results, and returns them as the report of one run. It fails unless they are about
// the same texts and, if they are shards, unless each shard of the run is there once.
func Merge(files ...string) (*Report, error) {
	if len(files) == 0 {
		return nil, badInput("there are no results to merge")
	}
	var reports []*Report
	for _, file := range files {
		r, err := open(file)
		if err != nil {
			return nil, badInput("%s: %w", file, err)
		}
		reports = append(reports, r)
		if what := difference(reports[0], r); what != "" {
			return nil, badInput("%s and %s are not of one run: they differ in %s", files[0], file, what)
		}
	}
	results, from, err := gather(reports)
	if err != nil {
		return nil, err
	}
	first := reports[0]
	merged := &Report{
		Format: Format, Claims: results, Sources: first.Sources, Variation: first.Variation,
		texts: map[string]string{}, evidence: map[string]string{}, proofs: map[string]*certificate.Proof{},
	}
	for _, r := range reports {
		merged.Solver, merged.Error = cmp.Or(merged.Solver, r.Solver), cmp.Or(merged.Error, r.Error)
		merged.Seconds, merged.onDisk = max(merged.Seconds, r.Seconds), merged.onDisk || r.onDisk
		merged.Warnings, merged.Options = union(merged.Warnings, r.Warnings), union(merged.Options, r.Options)
		merged.load = cmp.Or(merged.load, r.load)
		maps.Copy(merged.texts, r.texts)
	}
	for _, result := range results {
		merged.adopt(result, from[result.ID])
	}
	return merged, nil
}

// difference names what keeps two reports from being merged.
func difference(a, b *Report) string {
	for _, name := range slices.Concat(slices.Sorted(maps.Keys(a.Sources)), slices.Sorted(maps.Keys(b.Sources))) {
		if a.Sources[name] != b.Sources[name] {
			return "the source " + name
		}
	}
	switch {
	case !slices.Equal(a.Variation, b.Variation):
		return "the flags that vary the machines"
	case a.Solver != b.Solver && a.Solver != "" && b.Solver != "":
		return "the solver"
	case a.Shard == nil && b.Shard == nil:
		return ""
	case a.Shard == nil || b.Shard == nil || a.Shard.Count != b.Shard.Count:
		return "the number of shards"
	case !slices.Equal(a.Options, b.Options) || !slices.Equal(a.Shard.Plan, b.Shard.Plan):
		return "their claims or options"
	}
	return ""
}

// gather picks one result for each claim, and tells which report it is from.
func gather(reports []*Report) (results []*Result, from map[string]*Report, err error) {
	from = map[string]*Report{}
	for _, r := range reports {
		for _, result := range r.Claims {
			switch i := indexOf(results, result.ID); {
			case i < 0:
				results, from[result.ID] = append(results, result), r
			case results[i].Verdict != result.Verdict && !results[i].provisional() && !result.provisional():
				return nil, nil, badInput("%s is %s in one result and %s in another", result.ID, results[i].Verdict, result.Verdict)
			case worse(result, results[i]) > 0:
				results[i], from[result.ID] = result, r
			}
		}
	}
	if reports[0].Shard == nil {
		return append([]*Result{}, results...), from, nil
	}
	shards, err := complete(reports)
	if err != nil {
		return nil, nil, err
	}
	ordered := []*Result{}
	for _, a := range reports[0].Shard.Plan {
		among := results
		if owner := shards[a.Index]; owner != nil {
			among, from[a.ID] = owner.Claims, owner
		}
		if i := indexOf(among, a.ID); i >= 0 {
			ordered = append(ordered, among[i])
		} else if a.Index != 0 {
			return nil, nil, badInput("shard %d has no result for %s", a.Index, a.ID)
		}
	}
	return ordered, from, nil
}

func indexOf(results []*Result, id string) int {
	return slices.IndexFunc(results, func(r *Result) bool { return r.ID == id })
}

// complete returns the shards by their indices, if each is there once.
func complete(reports []*Report) (map[int]*Report, error) {
	shards, count := map[int]*Report{}, reports[0].Shard.Count
	for _, r := range reports {
		if shards[r.Shard.Index] != nil {
			return nil, badInput("shard %d/%d is given twice", r.Shard.Index, count)
		}
		shards[r.Shard.Index] = r
	}
	for i := 1; i <= count; i++ {
		if shards[i] == nil {
			return nil, badInput("shard %d/%d is missing", i, count)
		}
	}
	return shards, nil
}
