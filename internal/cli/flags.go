package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/blprove/blprove/lemmas"
)

// flags holds the values of the flags of whichever command runs.
type flags struct {
	config  lemmas.Config
	opts    lemmas.Options
	timeout time.Duration
	json    bool
	verbose verbosity
	out     string
	noCache bool
}

// A flagGroup declares flags that several commands share.
type flagGroup func(*flags, *pflag.FlagSet)

// A parsed flag hands each of its values to a function.
type parsed struct {
	kind string
	set  func(string) error
}

func (p parsed) Set(s string) error { return p.set(s) }
func (p parsed) Type() string       { return p.kind }
func (parsed) String() string       { return "" }

func positive(target *int) parsed {
	return parsed{"N", func(s string) (err error) {
		if *target, err = strconv.Atoi(s); err != nil || *target < 1 {
			return errors.New("expected a positive integer")
		}
		return nil
	}}
}

// A verbosity counts the uses of -v. It also takes the values of a Boolean flag.
type verbosity int

const (
	detailed verbosity = 1
	logging  verbosity = 2
)

func (v *verbosity) declare(set *pflag.FlagSet, usage string) {
	set.VarPF(v, "verbose", "v", usage).NoOptDefVal = "true"
}

func (v *verbosity) Set(s string) error {
	on, err := strconv.ParseBool(s)
	if on {
		*v++
	} else {
		*v = 0
	}
	return err
}

func (*verbosity) Type() string     { return "bool" }
func (v *verbosity) String() string { return strconv.FormatBool(*v > 0) }
func (*verbosity) IsBoolFlag() bool { return true }

func jsonFlag(f *flags, set *pflag.FlagSet) {
	set.BoolVar(&f.json, "json", false, "write one JSON object to stdout, and nothing else there")
}

func claimFlag(f *flags, set *pflag.FlagSet) {
	set.StringSliceVar(&f.opts.Claims, "claim", nil, "only the claim `ID` and its parts; repeatable")
}

func loadFlags(f *flags, set *pflag.FlagSet) {
	set.BoolVar(&f.config.AsPrinted, "as-printed", false, "switch every repair off")
	set.StringSliceVar(&f.config.Defects, "defect", nil, "switch the repair `ID` off; repeatable")
	set.StringSliceVar(&f.config.Without, "without", nil, "drop the assumption, deadline or fairness `NAME`; repeatable")
	set.BoolVar(&f.config.Simultaneous, "simultaneous", false, "let several agents move at once; proofs then need --size")
	set.Var(parsed{"Name=TERM", func(s string) error {
		name, term, ok := strings.Cut(s, "=")
		if name = strings.TrimSpace(name); !ok || name == "" {
			return errors.New("expected Name=TERM, as in 'Timeout=2*delta'")
		}
		if f.config.Set == nil {
			f.config.Set = map[string]string{}
		}
		f.config.Set[name] = term
		return nil
	}}, "set", "replace a constant's definition; repeatable")
}

func sizeFlag(f *flags, set *pflag.FlagSet) {
	set.Var(parsed{"[Name=]N", func(list string) error {
		for s := range strings.SplitSeq(list, ",") {
			name, number, named := strings.Cut(s, "=")
			if !named {
				number = s
			}
			var size int
			if err := positive(&size).Set(number); err != nil {
				return fmt.Errorf("%w, or Name=N", err)
			}
			if f.opts.Sizes == nil {
				f.opts.Sizes = map[string]int{}
			}
			if named {
				f.opts.Sizes[name] = size
			} else {
				f.opts.Size = size
			}
		}
		return nil
	}}, "size", "fix every open universe and pool of agents, or the named one; repeatable (default: any size)")
}

func timeoutFlag(f *flags, set *pflag.FlagSet) {
	set.Var(parsed{"DURATION", func(s string) (err error) {
		if f.timeout, err = time.ParseDuration(s); err != nil || f.timeout <= 0 {
			return errors.New("expected a positive duration, such as 90s or 5m")
		}
		return nil
	}}, "timeout", "wall time for the whole command")
}

func solverFlag(f *flags, set *pflag.FlagSet) {
	set.StringVar(&f.opts.Solver, "solver", "", "z3 (default), cvc5, or a `COMMAND` that speaks SMT-LIB on its standard streams")
}

func solverFlags(f *flags, set *pflag.FlagSet) {
	timeoutFlag(f, set)
	set.Var(positive(&f.opts.Jobs), "jobs", "solvers that work at once (default: one for each processor)")
	solverFlag(f, set)
	set.BoolVar(&f.noCache, "no-cache", false, "neither use nor store the answers of earlier runs")
}

func searchFlags(f *flags, set *pflag.FlagSet) {
	sizeFlag(f, set)
	solverFlags(f, set)
	set.Var(positive(&f.opts.Depth), "depth", fmt.Sprintf("search bound, in agent moves (default: %d, or less where the search gets slow)", lemmas.DefaultDepth))
	set.BoolVar(&f.opts.NoHints, "no-hints", false, "ignore the helper invariants in the files")
	set.BoolVar(&f.opts.NoInference, "no-inference", false, "look for no helper invariants beyond those in the files")
	set.BoolVar(&f.opts.NoReductions, "no-reductions", false, "search without symmetry breaking and the other reductions")
}

func shardFlag(f *flags, set *pflag.FlagSet) {
	set.Var(parsed{"I/N", func(s string) error {
		index, count, _ := strings.Cut(s, "/")
		share := &f.opts.Share
		if positive(&share.Index).Set(index) != nil || positive(&share.Count).Set(count) != nil || share.Index > share.Count {
			return errors.New("expected I/N with I between 1 and N, as in 2/4")
		}
		return nil
	}}, "shard", "decide only share I of N of the claims; the report command merges them")
}

func resultFlags(f *flags, set *pflag.FlagSet) {
	jsonFlag(f, set)
	f.verbose.declare(set, "also print each verdict's assumptions and witness; -vv logs the engines")
	set.StringVar(&f.out, "out", "", "write the HTML report, results, certificates, traces and CI files to `DIR`")
}
