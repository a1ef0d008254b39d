package lemmas

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/blprove/blprove/internal/cache"
	"github.com/blprove/blprove/internal/certificate"
	"github.com/blprove/blprove/internal/spectest"
)

// The claim needs that cube is n * n * n, and that needs that square is n * n. Inference finds neither.
const (
	cubes = `function n, square, cube, spare : Int = 0
		external coin : Bool
		module M n := n + 1 square := square + 2 * n + 1 cube := cube + 3 * square + 3 * n + 1 spare := spare + 1
		`
	millions = "claim c always n != 100 or cube = 1000000\n"
)

func projectOf(t *testing.T, text string) *Project {
	t.Helper()
	p, err := Load(Config{FS: spectest.FS(text), Files: []string{spectest.File}})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// plant leaves in a cache what an earlier run might have found: the hints of a text, and some entries that are useless.
func plant(t *testing.T, dir, text string) {
	t.Helper()
	entries := []json.RawMessage{
		[]byte(`17`), []byte(`null`),
		[]byte(`{"text": "gone", "tree": {"op": "read", "name": "gone"}}`),
		[]byte(`{"text": "coin", "tree": {"op": "read", "name": "coin"}}`),
		[]byte(`{"text": "M#9", "tree": {"op": "literal", "value": {"universe": "M", "index": 8}}}`),
	}
	m := projectOf(t, text).loaded.Machines[0]
	for _, h := range m.Hints {
		data, err := certificate.MarshalFormula(m, h.Formula)
		if err != nil {
			t.Fatal(err)
		}
		entries = append(entries, data)
	}
	data, err := json.Marshal(notebook{"c": entries})
	if err != nil {
		t.Fatal(err)
	}
	cache.Open(dir).Put(notebookKey(m, nil), data)
}

func briefly(t *testing.T, text, dir string) *Report {
	t.Helper()
	report, err := projectOf(t, text).Prove(t.Context(), Options{Cache: dir, Claims: []string{"c"}, Depth: 2, brief: true})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestTheNextRunStartsFromWhatWasFound(t *testing.T) {
	dir := t.TempDir()
	plant(t, dir, cubes+"hint needless: spare * spare >= spare hint wrong: n < 1 hint needed: cube = n * n * n")
	open := briefly(t, cubes+millions, dir).Claims[0]
	var proved []string
	for _, l := range open.Advice.Lemmas {
		if l.Proved {
			proved = append(proved, l.Formula)
		}
	}
	if open.Verdict != Bounded || !slices.Contains(proved, "spare * spare >= spare") || slices.Contains(proved, "n < 1") {
		t.Fatalf("without the hint it is %s, and has proved %q", open.Verdict, proved)
	}
	// The second time shows that a proof keeps what it needs.
	for range 2 {
		report := briefly(t, cubes+millions+"hint added: square = n * n", dir)
		if r := report.Claims[0]; r.Verdict != Proved || !slices.Equal(r.Inferred, []string{"cube = n * n * n"}) {
			t.Fatalf("with the hint it is %s, by %q", r.Verdict, r.Inferred)
		}
		recheck(t, report, cubes+millions+"hint added: square = n * n")
	}
}

func recheck(t *testing.T, report *Report, text string) {
	t.Helper()
	out := t.TempDir()
	if err := report.Save(out, nil); err != nil {
		t.Fatal(err)
	}
	manifest, dir, err := certificate.Open(out)
	if err != nil {
		t.Fatal(err)
	}
	checked, err := certificate.Check(t.Context(), manifest, dir, spectest.FS(text), spectest.Pool(t, "z3"))
	if err != nil || len(checked.Claims) != 1 || checked.Claims[0].Status != certificate.Confirmed {
		t.Errorf("the recheck gives %+v, %v", checked, err)
	}
}

func TestWhatIsRecalledIsNotBelieved(t *testing.T) {
	dir := t.TempDir()
	plant(t, dir, cubes+"hint wrong: n < 1 hint absurd: false")
	if r := briefly(t, cubes+"claim c always cube < 8", dir).Claims[0]; r.Verdict != Refuted {
		t.Errorf("the claim is %s", r.Verdict)
	}
}
