package lemmas_test

import (
	"bytes"
	"context"
	"log/slog"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/blprove/blprove/lemmas"
)

// timeless returns the JSON of a report without its times.
func timeless(t *testing.T, r *lemmas.Report) string {
	t.Helper()
	var text strings.Builder
	if err := lemmas.JSON(&text, r); err != nil {
		t.Fatal(err)
	}
	return regexp.MustCompile(`"seconds": [\d.]+`).ReplaceAllString(text.String(), "")
}

func TestTheNumberOfSolversChangesNoResult(t *testing.T) {
	for _, e := range examples {
		if testing.Short() && e.name != "ticket" {
			continue
		}
		t.Run(e.name, func(t *testing.T) {
			config := single(read(t, "../specs/examples/"+e.name+".bl"))
			one := timeless(t, reportOn(t, config, lemmas.Options{NoHints: true, Jobs: 1}))
			many := timeless(t, reportOn(t, config, lemmas.Options{NoHints: true, Jobs: 6}))
			if one != many {
				t.Errorf("with one solver:\n%s\nwith six:\n%s", one, many)
			}
		})
	}
}

// A trigger is a log that ends a context at a line.
type trigger struct {
	mu   sync.Mutex
	text bytes.Buffer
	line *regexp.Regexp
	fire func()
}

func (w *trigger) Write(line []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.line.Match(line) {
		w.fire()
	}
	return w.text.Write(line)
}

// expiring is a context whose deadline passes when it is told to, so that no test depends on the clock.
type expiring struct {
	context.Context
	done chan struct{}
}

func (e expiring) Done() <-chan struct{} { return e.done }

func (e expiring) Err() error {
	select {
	case <-e.done:
		return context.DeadlineExceeded
	default:
		return nil
	}
}

// until decides the claim c, and lets time run out when the log has a line.
func until(t *testing.T, text, line string) (*lemmas.Result, string) {
	t.Helper()
	p, err := lemmas.Load(single(text))
	if err != nil {
		t.Fatal(err)
	}
	ctx := expiring{context.Background(), make(chan struct{})}
	log := &trigger{line: regexp.MustCompile(line), fire: sync.OnceFunc(func() { close(ctx.done) })}
	logger := slog.New(slog.NewTextHandler(log, &slog.HandlerOptions{Level: slog.LevelDebug}))
	report, err := p.Prove(ctx, lemmas.Options{Claims: []string{"c"}, Log: logger})
	if err != nil {
		t.Fatal(err)
	}
	log.mu.Lock()
	defer log.mu.Unlock()
	return resultsByID(report)["c"], log.text.String()
}

const odometer = "function km : Int = 0 module Car[1] km := km + 1 "

func TestAProofIsKeptWhenTimeEndsInTheSearchForItsWitness(t *testing.T) {
	r, _ := until(t, odometer+"claim c always km > 100000 implies km > 0", `witness.*engine=simulation`)
	if r.Verdict != lemmas.Proved || !strings.Contains(r.Reason, "may be vacuous") {
		t.Errorf("it is %s: %s", r.Verdict, r.Reason)
	}
}

func TestUnknownSaysWhatWasTried(t *testing.T) {
	r, _ := until(t, odometer+"claim c always km < 100000", `claim=c engine=induction round=1`)
	for _, part := range []string{"time ran out", "bmc: no counterexample within 20 moves", "induction: no proof up to k = ", "inference: ", "--timeout", "--depth"} {
		if r.Verdict != lemmas.Unknown || !strings.Contains(r.Reason, part) {
			t.Errorf("it is %s, and lacks %q: %s", r.Verdict, part, r.Reason)
		}
	}
}

func TestASupportThatNoVerdictNeedsGetsNoLongSearch(t *testing.T) {
	r, log := until(t, odometer+"claim hard always km < 100000 claim c uses hard always km < 2", "^$")
	if r.Verdict != lemmas.Refuted || regexp.MustCompile(`claim=hard .*round=[1-9]`).MatchString(log) {
		t.Errorf("it is %s:\n%s", r.Verdict, log)
	}
}

func TestASupportThatIsProvedLateIsUsed(t *testing.T) {
	const text = `function a, b, c : Int = 0 module M[1] a := b b := a c := c + a
		claim zero always a = 0 claim ends uses zero when true leadsto a = 0 and c = c`
	r := decideClaims(t, single(text), lemmas.Options{Claims: []string{"ends"}, NoInference: true})["ends"]
	if r.Verdict != lemmas.Proved {
		t.Errorf("it is %s: %s", r.Verdict, r.Reason)
	}
}
