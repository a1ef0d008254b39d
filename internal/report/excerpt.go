package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/blprove/blprove/lemmas"
)

// An excerpt is some lines of a source file.
type excerpt struct {
	File  string
	Lines []sourceLine
}

type sourceLine struct {
	Number int
	Text   string
	Fired  bool
}

// declaration returns the first line of a claim, and those that are indented under it.
func declaration(r *lemmas.Report, c *lemmas.Result) []excerpt {
	const longest = 20
	lines, e := strings.Split(r.Source(c.File), "\n"), excerpt{File: c.File}
	if c.Line < 1 || c.Line > len(lines) || len(lines) == 1 && lines[0] == "" {
		return nil
	}
	for i, text := range lines[c.Line-1:] {
		if i == longest || i > 0 && depth(text) <= depth(lines[c.Line-1]) {
			break
		}
		e.Lines = append(e.Lines, sourceLine{c.Line + i, text, false})
	}
	return []excerpt{e}
}

func depth(line string) int { return len(line) - len(strings.TrimLeft(line, " \t")) }

// excerpts quotes some lines, each with the lines that it is indented under: the guards that led to it.
func excerpts(r *lemmas.Report, places []lemmas.Place) []excerpt {
	var out []excerpt
	for _, at := range places {
		i := slices.IndexFunc(out, func(e excerpt) bool { return e.File == at.File })
		if i < 0 {
			i, out = len(out), append(out, excerpt{File: at.File})
		}
		lines := strings.Split(r.Source(at.File), "\n")
		if at.Line < 1 || at.Line > len(lines) {
			out[i].Lines = append(out[i].Lines, sourceLine{at.Line, "", true})
			continue
		}
		for n, limit := at.Line, depth(lines[at.Line-1])+1; n > 0 && limit > 0; n-- {
			if text := lines[n-1]; depth(text) < limit && (n == at.Line || strings.TrimSpace(text) != "") {
				limit, out[i].Lines = depth(text), append(out[i].Lines, sourceLine{n, text, n == at.Line})
				// An "else" says nothing without the "if" at its own depth.
				if words := strings.Fields(text); len(words) > 0 && words[0] == "else" {
					limit++
				}
			}
		}
	}
	for i, e := range out {
		slices.SortStableFunc(e.Lines, func(a, b sourceLine) int { return cmp.Compare(a.Number, b.Number) })
		out[i].Lines = slices.CompactFunc(e.Lines, func(a, b sourceLine) bool { return a.Number == b.Number })
		for j, line := range out[i].Lines {
			out[i].Lines[j].Fired = slices.Contains(places, lemmas.Place{File: e.File, Line: line.Number})
		}
	}
	return out
}
