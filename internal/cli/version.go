package cli

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/blprove/blprove/smt"
)

// release is set by the linker in the archives of scripts/dist.
var release string

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && release == "" {
		return cmp.Or(info.Main.Version, "(devel)")
	}
	return release
}

// showVersion names the program and the solver. It is no error if there is none.
func (a *app) showVersion(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	var solver string
	if pool, err := smt.NewPool(ctx, cmp.Or(a.opts.Solver, "z3"), 1); err != nil {
		solver = "no solver: " + err.Error()
	} else {
		solver = pool.Version()
		pool.Close()
	}
	_, _ = fmt.Fprintf(a.stdout, "blprove %s\n%s\n", version(), solver) // there is nothing else to do
}
