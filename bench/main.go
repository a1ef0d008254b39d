//go:build unix

// Bench runs blprove beside its peers, and prints times, ratios and peak memory as Markdown tables.
// Run it from the root of the repository, with make bench. Its arguments select groups by name.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A group compares series of jobs with its first job. A series ends with the first job that is stopped.
type group struct {
	name   string
	base   job
	series [][]job
}

func main() {
	binary := flag.String("blprove", "bin/blprove", "the binary to measure")
	limit := flag.Duration("limit", 2*time.Minute, "when to stop a job")
	release := flag.String("release", "bin/blprove-4b90395", "the binary of the first release")
	alone := flag.Int("zones", 0, "only explore the zones of the first claim of a file, at this size or value of N")
	flag.Parse()
	if *alone > 0 {
		if err := zonesAlone(flag.Arg(0), *alone, flag.Args()[1:]); err != nil {
			log.Fatal(err)
		}
		return
	}
	for _, g := range slices.Concat(groups(*binary), timedGroups(*binary, *release)) {
		family, _, _ := strings.Cut(g.name, ":")
		if flag.NArg() > 0 && !slices.Contains(flag.Args(), family) {
			continue
		}
		fmt.Printf("\n| %s | Time | Ratio | Peak memory |\n|---|--:|--:|--:|\n", g.name)
		var base measurement
		for i, series := range append([][]job{{g.base}}, g.series...) {
			for _, j := range series {
				m, err := measure(j, *limit)
				if err != nil {
					log.Fatal(err)
				}
				if i == 0 {
					base = m
				}
				if fmt.Println(m.row(base)); m.stopped {
					break
				}
			}
		}
	}
}

func groups(binary string) []group {
	const proved, fischer, german = `(?m)^\d+ proved in`, "specs/examples/fischer.bl", "specs/examples/german.bl"
	const verdicts = `(?m)^(\d+ (?:proved|bounded).*) in `
	blprove := func(name, want string, args ...string) job {
		return job{name, `exec "$@"`, want, append([]string{binary}, args...)}
	}
	spacer := func(size int, args ...string) job {
		script := `"$@" >"$WORK/p.smt2" && exec z3 "$WORK/p.smt2"`
		return job{fmt.Sprint("Spacer, size ", size), script, `\Asat\n`, slices.Concat([]string{binary, "export", "--size", strconv.Itoa(size)}, args)}
	}
	example := func(name, file string, sizes ...int) group {
		g := group{name: name, base: blprove("blprove, any size, no hints", proved, "prove", file, "--no-hints"), series: make([][]job, 3)}
		for _, size := range sizes {
			g.series[0] = append(g.series[0], spacer(size, file))
			g.series[1], g.series[2] = append(g.series[1], spin(name, size)), append(g.series[2], rumur(name, size))
		}
		return g
	}
	search := []string{"bmc", "--claim", "theorem3.forms.nolatereply", "--size", "2", "--depth", "12"}
	inference := group{name: "inference", base: blprove("the whole paper, with hints", proved, "prove")}
	for _, claims := range []string{"lemma1,lemma2,lemma3,lemma4", "lemma5,lemma6,lemma7,lemma8,lemma9", "lemma10", "theorem3.forms"} {
		inference.series = append(inference.series, []job{blprove(strings.ReplaceAll(claims, ",", ", "), verdicts, "prove", "--no-hints", "--claim", claims)})
	}
	protocols := group{name: "protocols", base: blprove("fischer", proved, "prove", fischer, "--no-hints")}
	files, _ := filepath.Glob("bench/protocols/*.bl") // the pattern is valid
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			log.Fatal(err)
		}
		args := []string{"prove", file, "--no-hints"}
		for _, claim := range regexp.MustCompile(`(?m)^claim (\w+)`).FindAllSubmatch(text, -1) {
			args = append(args, "--claim", string(claim[1]))
		}
		protocols.series = append(protocols.series, []job{blprove(strings.TrimSuffix(filepath.Base(file), ".bl"), verdicts, args...)})
	}
	consensus := group{name: "consensus", base: blprove("Paxos, with its hints", proved, "prove", "bench/consensus/paxos.bl", "--claim", "safety")}
	files, _ = filepath.Glob("bench/consensus/*.bl") // the pattern is valid
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".bl")
		consensus.series = append(consensus.series, []job{blprove(name, verdicts, "prove", file, "--no-hints", "--claim", "safety")})
	}
	return []group{
		{"paper", blprove("`blprove prove`", proved, "prove"), [][]job{{blprove("`blprove audit`", `15 refuted`, "audit")}}},
		{"theorem3", blprove("blprove, any size", proved, "prove", "--claim", "theorem3.forms"), [][]job{
			{spacer(2, "--claim", "theorem3.forms")},
		}},
		example("fischer", fischer, 2, 3, 4, 6, 8, 12),
		example("german", german, 2, 3, 4, 5, 6),
		{"reductions", blprove("with reductions", `bmc to 12 moves`, search...), [][]job{{blprove("without", `bmc to 12 moves`, append(search, "--no-reductions")...)}}},
		inference,
		protocols,
		consensus,
	}
}

// The times of Spin and Rumur include generating and compiling their verifiers, which every run needs.

func spin(model string, size int) job {
	script := `cp "$1" "$WORK/m.pml" && cd "$WORK" && spin -DN="$2" -a m.pml && cc -O2 -DSAFETY -DBFS -DMEMLIM=16000 -o pan pan.c && exec ./pan -w24`
	return job{fmt.Sprint("Spin, size ", size), script, `errors: 0\n`, []string{"bench/models/" + model + ".pml", strconv.Itoa(size)}}
}

func rumur(model string, size int) job {
	script := `{ echo "const N: $2;"; cat "$1"; } >"$WORK/m.m" && cd "$WORK" && rumur --deadlock-detection off --output m.c m.m &&
		cc -std=c11 -O2 -march=native -o m m.c -lpthread -latomic && exec ./m`
	return job{fmt.Sprint("Rumur, size ", size), script, `No error found`, []string{"bench/models/" + model + ".m", strconv.Itoa(size)}}
}
