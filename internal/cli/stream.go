package cli

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/blprove/blprove/internal/atomicfile"
	"github.com/blprove/blprove/internal/certificate"
	"github.com/blprove/blprove/internal/report"
	"github.com/blprove/blprove/lemmas"
)

func (a *app) text() *report.Text {
	return &report.Text{Out: a.stdout, Witnesses: a.verbose >= detailed, Color: colorful(a.stdout)}
}

// stream runs work with a.opts, prints its results as they finish or all as JSON, and saves them.
func (a *app) stream(idWidth int, work func() (*lemmas.Report, error)) (*lemmas.Report, error) {
	if err := a.prepareOut(); err != nil {
		return nil, err
	}
	text := a.text()
	text.IDWidth = idWidth
	status, stop := startProgress(a.stderr)
	a.opts.OnPlan = func(ids []string) {
		for _, id := range ids {
			text.IDWidth = max(text.IDWidth, len(id))
		}
		status.plan(ids)
	}
	a.opts.OnResult = func(r *lemmas.Result) {
		status.finished(r.ID, func() {
			if !a.json && !a.superseded.Load() {
				text.Result(r)
			}
		})
	}
	r, err := work()
	if stop(); r == nil || a.superseded.Load() {
		return nil, err
	}
	if a.out != "" {
		err = cmp.Or(err, r.Save(a.out, report.Views()))
	}
	if a.json {
		err = cmp.Or(err, lemmas.JSON(a.stdout, r))
	} else if r.Solver != "" || err == nil {
		text.Summary(r)
	}
	if a.out != "" && err == nil && columns(a.stderr) > 0 {
		a.complain("The report is in %s", filepath.Join(a.out, "index.html"))
	}
	return r, err
}

// judge streams a report, and returns its exit code.
func (a *app) judge(work func() (*lemmas.Report, error)) (exitCode, error) {
	r, err := a.stream(0, work)
	if r == nil || r.Claims == nil {
		return exitUndecided, err
	}
	return a.reportCode(r), err
}

// prepareOut fails before any solving if the results could not be saved.
func (a *app) prepareOut() error {
	if a.out == "" {
		return nil
	}
	for _, folder := range []string{"", certificate.Folder, "traces"} {
		if err := atomicfile.Writable(filepath.Join(a.out, folder)); err != nil {
			return usage("--out: %w", err)
		}
	}
	for _, name := range append(slices.Sorted(maps.Keys(report.Views())), "result.json", "sources.json") {
		if info, err := os.Lstat(filepath.Join(a.out, name)); err == nil && info.IsDir() {
			return usage("--out: %s is a folder", filepath.Join(a.out, name))
		}
	}
	return nil
}

// cacheFolder is where answers are kept between runs, or "" if they are not.
func (f *flags) cacheFolder() string {
	folder := os.Getenv("BLPROVE_CACHE")
	if f.noCache || folder == "off" {
		return ""
	}
	if base, err := os.UserCacheDir(); folder == "" && err == nil {
		return filepath.Join(base, "blprove")
	}
	return folder
}
