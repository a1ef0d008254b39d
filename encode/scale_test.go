package encode_test

import (
	"fmt"
	"io/fs"
	"regexp"
	"strings"
	"testing"

	"github.com/blprove/blprove"
	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/resolve"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/internal/spectest"
)

// copies returns one file with n renamed copies of Problem 5, each with its own pools and functions.
func copies(tb testing.TB, n int) string {
	m, errs := resolve.File("specs/rpc-over-lossy-rpc.bl", resolve.Options{Tree: source.Tree{FS: blprove.Files()}, AsPrinted: true})
	if len(errs) > 0 {
		tb.Fatal(errs)
	}
	var one string
	for _, name := range []string{"common/vocabulary", "figures/fig2", "figures/fig3", "figures/fig6", "figures/fig7", "figures/fig8"} {
		data, err := fs.ReadFile(blprove.Files(), "specs/"+name+".bl")
		if err != nil {
			tb.Fatal(err)
		}
		one += regexp.MustCompile(`import .*|redefine |fairness .*`).ReplaceAllString(string(data), "")
	}
	one = strings.NewReplacer(
		"(Agent)", "(Own)", "Agent |", "Own |", "choose p", "choose p in Own",
		"MemComponent : Components", "MemComponent = TimedRPC", "Destination : Components", "Destination = Mem",
	).Replace(one) + "universe Own = Caller | TimedRPC | LossyRPC | Mem\n"
	names := append([]string{"Own", "Procs", "values", "procnames", "returntypes", "exceptions", "acknowledgements", "CALL", "RETURN", "FAIL", "ArgNum"}, m.Constants...)
	for _, f := range m.Functions {
		names = append(names, f.Name)
	}
	for _, s := range m.Symbols {
		names = append(names, s.Name)
	}
	global := regexp.MustCompile(`\b(MemLocs|MemVals|` + strings.Join(names, "|") + `)\b`)
	var all strings.Builder
	for i := range n {
		all.WriteString(global.ReplaceAllString(one, fmt.Sprintf("${1}_%d", i)))
	}
	return all.String()
}

func readAndEncode(tb testing.TB, text string) {
	if _, err := encode.New(tb.Context(), spectest.Machine(tb, text), nil); err != nil {
		tb.Fatal(err)
	}
}

func TestWorkGrowsWithTheSizeOfTheSpec(t *testing.T) {
	allocations := func(n int) float64 {
		text := copies(t, n)
		return testing.AllocsPerRun(1, func() { readAndEncode(t, text) })
	}
	if ratio := allocations(10) / allocations(1); ratio > 12 {
		t.Errorf("ten copies take %.1f times the allocations of one", ratio)
	}
}

func BenchmarkReadAndEncode(b *testing.B) {
	for _, n := range []int{1, 10, 100} {
		text := copies(b, n)
		b.Run(fmt.Sprint(n, " copies"), func(b *testing.B) {
			for b.Loop() {
				readAndEncode(b, text)
			}
		})
	}
}
