package cli

import (
	"context"
	"time"

	"github.com/blprove/blprove/internal/certificate"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/lemmas"
)

// watch decides the files again after each edit, until ctx ends. It returns the code of the last run.
func (a *app) watch(ctx context.Context, files []string) (exitCode, error) {
	if len(files) == 0 || a.json {
		return 0, usage("--watch needs a FILE, and does not go with --json")
	}
	a.config.Files = files
	for {
		edited := snapshot(a.config)
		round, end := context.WithCancel(ctx)
		a.superseded.Store(false)
		// Polling sees what file events miss: editors that rename, network folders, a missing import.
		go func() {
			for tick := time.Tick(250 * time.Millisecond); round.Err() == nil; <-tick {
				if edited() {
					a.superseded.Store(true)
					end()
					return
				}
			}
		}()
		code := a.conclude(a.decide(round, files))
		if round.Err() == nil {
			a.complain("Watching for changes; Ctrl-C ends it.")
		}
		<-round.Done()
		if end(); ctx.Err() != nil {
			return code, nil
		}
		a.complain("\nA file has changed.")
	}
}

// snapshot returns a function that tells whether the files have changed since.
func snapshot(c lemmas.Config) (edited func() bool) {
	p, err := lemmas.Load(c)
	if err != nil {
		return func() bool {
			_, now := lemmas.Load(c)
			return now == nil || now.Error() != err.Error()
		}
	}
	hashes := p.Sources()
	return func() bool {
		for name, hash := range hashes {
			if f, err := (source.Tree{}).Read(name); err != nil || certificate.Hash(f.Text) != hash {
				return true
			}
		}
		return false
	}
}
