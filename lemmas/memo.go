package lemmas

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"sync"

	"github.com/blprove/blprove/internal/cache"
	"github.com/blprove/blprove/smt"
)

// CacheUse counts the queries of a run that the cache answered, and those that a solver did.
type CacheUse struct {
	Hits   int64 `json:"hits"`
	Misses int64 `json:"misses"`
	// Whole is set if nothing had changed since an earlier run, so that no query was even made.
	Whole bool `json:"whole,omitempty"`
}

// A memory is the cache of one run. A nil memory holds nothing.
type memory struct {
	store  *cache.Store
	solver cache.Key
	whole  bool
}

func remember(pool *smt.Pool, folder string) *memory {
	if folder == "" {
		return nil
	}
	store := cache.Open(folder)
	if solver, ok := pool.Remember(store); ok {
		return &memory{store: store, solver: solver}
	}
	return nil
}

func (m *memory) use() *CacheUse {
	if m == nil {
		return nil
	}
	return &CacheUse{m.store.Hits.Load(), m.store.Misses.Load(), m.whole}
}

// program stands for the running code. A query means the same to every version; a verdict does not.
var program = sync.OnceValues(func() (cache.Key, error) {
	path, err := os.Executable()
	if err != nil {
		return cache.Key{}, err
	}
	code, err := os.ReadFile(path)
	return cache.Key{}.With(string(code)), err
})

// verdicts returns the results of an earlier run with the same program, solver, texts and options, or
// else those of decide. Making the queries takes too long to do it only to look them up.
func (m *memory) verdicts(ctx context.Context, p *Project, opts Options, decide func() ([]*Result, error)) ([]*Result, error) {
	if m == nil || !opts.VerdictsOnly || opts.Log != nil {
		return decide()
	}
	code, err := program()
	if err != nil {
		return decide()
	}
	config, asked := p.loaded.Config, opts
	config.FS, asked.OnPlan, asked.OnResult, asked.Jobs, asked.Cache, asked.Log = nil, nil, nil, 0, "", nil
	key := m.solver.With(string(code[:]), fmt.Sprintf("%#v %#v %#v", config, asked, p.Sources()))
	var results []*Result
	if data, ok := m.store.Get(key); ok && json.Unmarshal(data, &results) == nil {
		for i := 0; i < len(results) && opts.OnResult != nil; i++ {
			opts.OnResult(results[i])
		}
		m.whole = true
		return results, nil
	}
	if results, err = decide(); err == nil && ctx.Err() == nil && !slices.ContainsFunc(results, (*Result).provisional) {
		data, _ := json.Marshal(results) // results are plain data
		m.store.Put(key, data)
	}
	return results, err
}

// provisional reports whether more time might change the result. A proof has a reason only if it lacks a witness.
func (r *Result) provisional() bool {
	return r.Verdict != Refuted && r.Verdict != Vacuous && (r.Verdict != Proved || r.Reason != "")
}
