package cli

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

// columns returns the width of w if it is a terminal that can move its cursor, and else 0.
func columns(w io.Writer) int {
	f, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(f.Fd())) || os.Getenv("TERM") == "dumb" {
		return 0
	}
	if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 0 {
		return width
	}
	return 80
}

func colorful(w io.Writer) bool { return columns(w) > 0 && os.Getenv("NO_COLOR") == "" }

// A progress keeps one line about the open claims below the results, if its writer is a terminal.
type progress struct {
	w     io.Writer
	began time.Time

	mu      sync.Mutex
	total   int
	waiting []string
	// drawn is the length of the line on the screen.
	drawn int
}

// startProgress redraws the line until stop is called.
func startProgress(w io.Writer) (p *progress, stop func()) {
	p = &progress{w: w, began: time.Now()}
	if columns(w) == 0 {
		return p, func() {}
	}
	done := make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() {
		for tick := time.Tick(100 * time.Millisecond); ; {
			select {
			case <-tick:
				p.above(p.draw)
			case <-done:
				p.above(func() {})
				return
			}
		}
	})
	return p, func() { close(done); drawing.Wait() }
}

func (p *progress) plan(ids []string) {
	p.above(func() { p.total, p.waiting = len(ids), slices.Clone(ids) })
}

// finished takes a claim off the line, and calls show while the line is off the screen.
func (p *progress) finished(id string, show func()) {
	p.above(func() {
		p.waiting = slices.DeleteFunc(p.waiting, func(open string) bool { return open == id })
		show()
	})
}

// above clears the line with spaces, which needs no escape code, and then acts.
func (p *progress) above(act func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.drawn > 0 {
		_, _ = fmt.Fprintf(p.w, "\r%*s\r", p.drawn, "") // the line is only a courtesy
		p.drawn = 0
	}
	act()
}

func (p *progress) draw() {
	if len(p.waiting) == 0 {
		return
	}
	line := []rune(fmt.Sprintf("[%d/%d] %.1fs, working on %s", p.total-len(p.waiting), p.total, time.Since(p.began).Seconds(), strings.Join(p.waiting, ", ")))
	p.drawn = max(0, min(len(line), columns(p.w)-1))
	_, _ = io.WriteString(p.w, strings.Map(func(r rune) rune { return max(r, ' ') }, string(line[:p.drawn])))
}
