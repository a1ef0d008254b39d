package smt

import (
	"bufio"
	"errors"
	"strings"
	"testing"

	"github.com/blprove/blprove/internal/logic"
)

// readValue reads a reply to a get-value of one term, in a vocabulary with a datatype of lists.
func readValue(t *testing.T, reply string, sort int) (string, error) {
	list := &logic.Sort{Name: "L"}
	list.Add("nil")
	list.Add("cons", logic.Int, list)
	p := newPrinter()
	p.declareSort(list)
	e, err := readReply(bufio.NewReader(strings.NewReader(reply)))
	if err != nil {
		return "", err
	}
	want := []*logic.Sort{logic.Bool, logic.Int, logic.Real, list}[sort&3]
	values, err := valueReader{logic.NewBuilder(t.Context()), p.ctors}.values(e, []*logic.Sort{want})
	if err != nil {
		return "", err
	}
	if !values[0].Literal() || values[0].Sort != want {
		t.Fatalf("%q gives a term that is no literal of sort %s", reply, want.Name)
	}
	return p.text(values[0]), nil
}

var replies = []struct {
	text string
	sort int
	// want is empty for a reply that must be refused.
	want string
}{
	{"((x true))", 0, "true"},
	{"; a comment\n((|a b| (- 7)))", 1, "(- 7)"},
	{"((x (/ (- 1) 3)))", 2, "(- (/ 1.0 3.0))"},
	{"((x (- (/ 1.0 4.0))))", 2, "(- (/ 1.0 4.0))"},
	{"((x 0.5))", 2, "(/ 1.0 2.0)"},
	{"((x (let ((a!1 (cons$ 2 (as nil$ <L>)))) (cons$ 1 a!1))))", 3, "(cons$ 1 (cons$ 2 nil$))"},
	{"((x 0.5))", 1, ""},
	{"((x (/ 1 0)))", 2, ""},
	{"((x 1e999999999))", 2, ""},
	{"((x (cons$ true nil$)))", 3, ""},
	{"((x true) (y true))", 0, ""},
	{"((x true)", 0, ""},
	{")", 0, ""},
	{strings.Repeat("(", 100_000), 0, ""},
}

func TestReadingValues(t *testing.T) {
	for _, r := range replies {
		if got, err := readValue(t, r.text, r.sort); got != r.want {
			t.Errorf("%.60q gives %q and %v, not %q", r.text, got, err, r.want)
		}
	}
	if _, err := readValue(t, "((x (root-obj (+ (^ x 2) (- 2)) 1)))", 2); !errors.Is(err, ErrIrrational) {
		t.Errorf("the square root of 2 gives %v", err)
	}
}

func FuzzReply(f *testing.F) {
	for _, r := range replies[:len(replies)-1] {
		f.Add(r.text, r.sort)
	}
	f.Add(`(error "line 1: ""quoted""")`, 0)
	f.Fuzz(func(t *testing.T, reply string, sort int) {
		text, err := readValue(t, reply, sort)
		if err != nil {
			return
		}
		if again, err := readValue(t, "((x "+text+"))", sort); again != text {
			t.Errorf("%q reads back as %q, %v", text, again, err)
		}
	})
}
