//go:build unix

package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/project"
	"github.com/blprove/blprove/internal/zone"
)

// A timedModel is a file with one claim. Its size is that of its pools or, if it is numbered, the constant N.
type timedModel struct {
	file, claim string
	numbered    bool
	settings    []string
}

func (m timedModel) zones(size int) job {
	self, err := os.Executable()
	if err != nil {
		log.Fatal(err)
	}
	args := slices.Concat([]string{self, "-zones", strconv.Itoa(size), m.file}, m.settings)
	if m.numbered {
		args = append(args, fmt.Sprint("N=", size))
	}
	return job{fmt.Sprint("Zones alone, size ", size), `exec "$@"`, `proved with (.*)`, args}
}

func (m timedModel) command(name, binary string, size int) job {
	args := []string{binary, "prove", m.file, "--claim", m.claim, "--no-hints", "--timeout", "1h", "--size", strconv.Itoa(size)}
	if m.numbered {
		args = append(args, "--set", fmt.Sprint("N=", size))
	}
	for _, s := range m.settings {
		args = append(args, "--set", s)
	}
	return job{fmt.Sprint(name, ", size ", size), `exec "$@"`, `(?m)^\d+ ((?:proved|bounded|unknown)).* in `, args}
}

func timedGroups(binary, release string) []group {
	beside := func(name string, m timedModel, sizes ...int) group {
		g := group{name: "timed: " + name, base: m.zones(sizes[0]), series: make([][]job, 5)}
		for i, size := range sizes {
			row := []job{m.zones(size), m.command("blprove", binary, size), m.command("4b90395", release, size), spin(name, size), rumur(name, size)}
			for series, j := range row {
				if i > 0 || series > 0 {
					g.series[series] = append(g.series[series], j)
				}
			}
		}
		// At its last size Spin only fills the memory.
		g.series[3] = g.series[3][:len(sizes)-1]
		return g
	}
	numbered := timedModel{file: "bench/timed/numbered-fischer.bl", claim: "mutex", numbered: true}
	bus := timedModel{file: "bench/timed/numbered-bus.bl", claim: "brief", numbered: true}
	return []group{
		beside("fischer", timedModel{file: "specs/examples/fischer.bl", claim: "mutex", settings: []string{"WriteBound=2", "WaitBound=3"}}, 8, 16),
		beside("polling", timedModel{file: "bench/timed/polling.bl", claim: "fresh", numbered: true}, 4, 8, 16),
		{"timed: numbered-fischer", numbered.zones(8), [][]job{{numbered.zones(10), numbered.zones(11)}}},
		{"timed: numbered-bus", bus.zones(8), [][]job{{bus.zones(10), bus.zones(12), bus.zones(14)}}},
	}
}

// zonesAlone has the kernel prove the first claim of a file by zones, and prints their number, rate and size.
func zonesAlone(file string, size int, settings []string) error {
	ctx, began := context.Background(), time.Now()
	set := map[string]string{}
	for _, s := range settings {
		name, value, _ := strings.Cut(s, "=")
		set[name] = value
	}
	p, err := project.Load(project.Config{Files: []string{file}, Set: set})
	if err != nil {
		return err
	}
	m := p.Machines[0]
	theory, facts := kernel.NewTheory(ctx, m, m.Fill(nil, size)), kernel.Clauses(m, m.Claims[0], "", m.Claims[0].Property.(*asm.Safety))
	graph := theory.NewZoneGraph(facts)
	if err := graph.Zones().Explore(ctx, zone.Limits{Work: math.MaxInt64, Bytes: math.MaxInt64}); err != nil {
		return err
	}
	if _, err := theory.Check(ctx, nil, file, &kernel.Zones{Facts: facts, Graph: graph}); err != nil {
		return err
	}
	s := graph.Zones().Size()
	fmt.Printf("proved with %d zones, %.0f a second, %d bytes each\n", s.Zones, float64(s.Made)/time.Since(began).Seconds(), s.Bytes/int64(s.Zones))
	return nil
}
