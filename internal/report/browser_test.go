//go:build browser

package report

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/lemmas"
)

// A tab is a page in headless Chromium: the one in $CHROMIUM, or else one on PATH.
type tab struct {
	*testing.T
	ctx context.Context
}

func (b tab) must(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func visit(t *testing.T, r *lemmas.Report) tab {
	t.Helper()
	b, dir := tab{T: t}, t.TempDir()
	b.must(r.Save(dir, Views()))
	opts := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.DisableGPU, chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	if path := os.Getenv("CHROMIUM"); path != "" {
		opts = append(opts, chromedp.ExecPath(path))
	}
	ctx, stop := context.WithTimeout(context.WithoutCancel(t.Context()), 3*time.Minute)
	ctx, quit := chromedp.NewExecAllocator(ctx, opts...)
	ctx, shut := chromedp.NewContext(ctx)
	t.Cleanup(func() { shut(); quit(); stop() })
	b.ctx = ctx
	b.must(chromedp.Do(ctx, chromedp.Navigate("file://"+filepath.Join(dir, "index.html"))))
	return b
}

// expect evaluates a script, whose result must contain want.
func (b tab) expect(script, want string) {
	b.Helper()
	got, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+script+")"))
	if b.must(err); !strings.Contains(got, want) {
		b.Errorf("%s is %.300q, want %q", script, got, want)
	}
}

func (b tab) press(keys string) { b.must(chromedp.Do(b.ctx, chromedp.KeyEvent(keys))) }

// look checks the layout in each scheme and width. With $SCREENSHOTS it saves pictures to that folder.
func (b tab) look() {
	b.Helper()
	for scheme, ground := range map[string]string{"light": "rgb(255, 255, 255)", "dark": "rgb(16, 21, 27)"} {
		for _, width := range []int64{380, 1400} {
			_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
				Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
			})
			b.must(cmp.Or(err, chromedp.Do(b.ctx, chromedp.EmulateViewport(width, 1700))))
			b.expect("getComputedStyle(document.body).backgroundColor", ground)
			b.expect("document.documentElement.scrollWidth <= innerWidth", "true")
			b.expect(`'clipped:' + [...document.querySelectorAll('svg text')].filter(text => {
				const box = text.getBBox();
				return box.x < 0 || box.x + box.width > text.ownerSVGElement.width.baseVal.value;
			}).map(text => text.textContent) + '.'`, "clipped:.")
			if dir := os.Getenv("SCREENSHOTS"); dir != "" {
				png, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
				b.must(cmp.Or(err, os.MkdirAll(dir, 0o777), os.WriteFile(filepath.Join(dir, fmt.Sprintf("%s-%s-%d.png", b.Name(), scheme, width)), png, 0o644)))
			}
		}
	}
	b.expect("'loaded:' + performance.getEntriesByType('resource').map(r => r.name) + '.'", "loaded:.")
}

func proved(t *testing.T, c lemmas.Config, opts lemmas.Options) *lemmas.Report {
	t.Helper()
	p, err := lemmas.Load(c)
	tab{T: t}.must(err)
	r, err := p.Prove(t.Context(), opts)
	tab{T: t}.must(err)
	return r
}

const shownPanel = "document.querySelector('.run .panel:not([hidden])')"

func TestBrowserLateReply(t *testing.T) {
	b := visit(t, proved(t, lemmas.Config{Set: map[string]string{"Timeout": "2*delta"}}, lemmas.Options{Claims: []string{"theorem3.forms.nolatereply"}}))
	b.look()
	b.expect("document.querySelector('.chart .move.fatal').textContent", "late: TimedRPC#1 already answered Caller#1")
	b.expect(shownPanel+".innerText", "Move 6 of 6")
	// The link to the claim, its summary, the link to its trace, and then the run.
	b.press(strings.Repeat(kb.Tab, 4))
	b.expect("document.activeElement.className", "run")
	b.press(kb.Home + kb.ArrowRight + kb.ArrowRight + kb.ArrowLeft)
	b.expect("document.querySelector('.band.current').dataset.move", "1")
	b.expect(shownPanel+".querySelector('.fired').innerText", "CALL(CallName(Me), CallArgs(Me), LossyRPC)")
	b.expect(shownPanel+".querySelector('.changed').parentNode.innerText", "CallSender(LossyRPC#1)")
	b.press(kb.Tab + kb.Enter)
	b.expect(shownPanel+".innerText", "Move 1 of 6")
}

func TestBrowserDependencies(t *testing.T) {
	b := visit(t, proved(t, lemmas.Config{}, lemmas.Options{Claims: []string{"theorem1", "theorem2"}, WithSupport: true}))
	b.look()
	b.must(chromedp.Do(b.ctx, chromedp.Click(".graph a[href='#claim-theorem1']")))
	b.expect("document.getElementById('claim-theorem1').open", "true")
}

func TestBrowserAudit(t *testing.T) {
	r, err := lemmas.Audit(t.Context(), lemmas.Config{}, lemmas.Options{Claims: []string{"E5", "E6"}})
	tab{T: t}.must(err)
	b := visit(t, r)
	b.look()
	b.expect("document.querySelector('h1').innerText", "2 of 2 defects reproduced")
	b.expect("document.getElementById('claim-E5').innerText", "Repair. "+r.Claims[0].Defect.Repair)
	b.expect("[...document.querySelectorAll('#claim-E5 .chart .loop')].map(t => t.textContent)", "and again from move")
}

func TestBrowserInduction(t *testing.T) {
	const machine = "function n : Int = 0\nmodule M\n  n := n + 2\nclaim odd always n != 101\n"
	b := visit(t, proved(t, lemmas.Config{Files: []string{spectest.File}, FS: spectest.FS(machine)}, lemmas.Options{NoInference: true, Depth: 3}))
	b.look()
	b.expect("document.querySelector('.failure .note').innerText", "Possibly unreachable")
	b.expect("document.querySelector('.states .changed').innerText", "101")
	b.expect("document.querySelector('.graph.lemmas').textContent", "broken by M")
}

func TestBrowserHostileText(t *testing.T) {
	r := hostileReport()
	// Only a merged report may name files that this run did not make.
	file := filepath.Join(t.TempDir(), "result.json")
	r.Format = lemmas.Format
	tab{T: t}.must(os.WriteFile(file, []byte(render(t, lemmas.JSON, r)), 0o644))
	r, err := lemmas.Merge(file)
	tab{T: t}.must(err)
	b := visit(t, r)
	b.expect("document.scripts.length === 1", "true")
	b.expect("document.querySelector('.claim .statement').textContent", hostile)
	b.expect("document.querySelector('.chart .lane text').textContent", hostile)
}
