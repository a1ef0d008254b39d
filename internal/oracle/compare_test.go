package oracle

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/blprove/blprove/lemmas"
)

const (
	mainFile = "machine.bl"
	// seedStride keeps the cases of nearby values of BLPROVE_SEED apart.
	seedStride = 1_000_003
	// mostFailures ends a test early.
	mostFailures = 20
	// longPatience is for the first verdict of a call, for a case that is run alone, and for a few others.
	longPatience = 20 * time.Second
)

// dice draws the parts of one case.
type dice struct{ *rand.Rand }

func newDice(seed uint64) dice { return dice{rand.New(rand.NewPCG(seed, 0))} }

func (d dice) chance(percent int) bool { return d.IntN(100) < percent }

func pick[T any](d dice, among ...T) T { return among[d.IntN(len(among))] }

// A trial is the run of one oracle.
type trial struct {
	*testing.T
	seed             uint64
	files            map[string]string
	counts           map[string]int
	claims, failures int
	// single is set if one case is run alone, which then gets the long patience.
	single bool
}

// run draws cases until enough claims are compared. BLPROVE_CASES and BLPROVE_SEED ask for more, or others.
func run(t *testing.T, claims int, oneCase func(*trial, dice)) {
	if testing.Short() {
		claims /= 25
	}
	claims = setting(t, "BLPROVE_CASES", claims)
	s := &trial{T: t, seed: uint64(setting(t, "BLPROVE_SEED", 1)), counts: map[string]int{}, single: claims == 1}
	began := time.Now()
	for s.claims < claims && s.failures < mostFailures {
		oneCase(s, newDice(s.seed))
		s.seed += seedStride
	}
	t.Logf("%d claims compared, %.1f a second", s.claims, float64(s.claims)/time.Since(began).Seconds())
	for _, key := range slices.Sorted(maps.Keys(s.counts)) {
		t.Logf("%6d %s", s.counts[key], key)
	}
}

func setting(t *testing.T, name string, otherwise int) int {
	text := os.Getenv(name)
	if text == "" {
		return otherwise
	}
	n, err := strconv.Atoi(text)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return n
}

// disagree fails the test, and prints the case.
func (s *trial) disagree(format string, args ...any) {
	s.failures++
	s.Errorf("%s\n%s", fmt.Sprintf(format, args...), s.reproduction())
}

// reproduction is the command that runs only the current case, and its files.
func (s *trial) reproduction() string {
	var text strings.Builder
	fmt.Fprintf(&text, "BLPROVE_SEED=%d BLPROVE_CASES=1 go test ./internal/oracle -run %s\n", s.seed, s.Name())
	for _, name := range slices.Sorted(maps.Keys(s.files)) {
		fmt.Fprintf(&text, "-- %s\n%s", name, s.files[name])
	}
	return text.String()
}

// load returns nil if the files have errors.
func (s *trial) load(files map[string]string) *lemmas.Project {
	s.files = files
	tree := fstest.MapFS{}
	for name, text := range files {
		tree[name] = &fstest.MapFile{Data: []byte(text)}
	}
	project, err := lemmas.Load(lemmas.Config{Files: []string{mainFile}, FS: tree})
	if err != nil {
		s.disagree("the files do not load: %v", err)
		return nil
	}
	return project
}

// watched returns options for one call, and a context that ends when no verdict has come for some time.
// What is left is then unknown. Under a deadline instead, the prover would go on trying until that came.
func (s *trial) watched(depth int, patience time.Duration) (context.Context, lemmas.Options, func()) {
	ctx, cancel := context.WithCancel(s.Context())
	watchdog := time.AfterFunc(longPatience, cancel)
	options := lemmas.Options{Jobs: 1, Depth: depth, NoInference: true}
	options.OnResult = func(*lemmas.Result) { watchdog.Reset(patience) }
	return ctx, options, func() {
		if ctx.Err() != nil {
			s.counts["calls that were stopped"]++
		}
		watchdog.Stop()
		cancel()
	}
}

// A fact is what the oracle knows of a claim.
type fact struct {
	kind  string
	holds bool
}

// prove compares the verdicts on the files with the facts, which are by claim id.
func (s *trial) prove(d dice, patience time.Duration, files map[string]string, facts map[string]fact) {
	project := s.load(files)
	if project == nil {
		return
	}
	if d.chance(2) || s.single {
		patience = longPatience
	}
	ctx, options, done := s.watched(pick(d, 3, 3, 3, 3, 5), patience)
	defer done()
	options.Claims = slices.Sorted(maps.Keys(facts))
	report, err := project.Prove(ctx, options)
	if err != nil {
		s.disagree("Prove fails: %v", err)
		return
	}
	for _, r := range report.Claims {
		f, known := facts[r.ID]
		if known {
			s.judge(r, f)
		}
	}
}

func (s *trial) judge(r *lemmas.Result, f fact) {
	if beyondOracle(r) {
		s.counts[f.kind+", by a run of a larger pool"]++
		return
	}
	s.claims++
	s.counts[fmt.Sprintf("%s, %t, %s", f.kind, f.holds, r.Verdict)]++
	saysTrue := r.Verdict == lemmas.Proved || r.Verdict == lemmas.Vacuous
	if saysTrue && !f.holds || r.Verdict == lemmas.Refuted && f.holds {
		s.disagree("%s (%s) is %t, but %s by %q. %s", r.ID, f.kind, f.holds, r.Verdict, r.Method, r.Reason)
	}
}

// beyondOracle reports whether a verdict rests on a run with more agents than the oracle tries.
func beyondOracle(r *lemmas.Result) bool {
	evidence := r.Trace
	if r.Kind == "reachability" {
		evidence = r.Witness
	}
	return evidence != nil && evidence.Sizes["M"] > largestPool
}
