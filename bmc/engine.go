// Package bmc searches transition relations: for paths to a goal, for fair lassos, and for the largest
// inductive set of some candidates. It knows nothing of machines, and makes no verdict: what it finds is only a
// proposal until the kernel has checked it.
package bmc

import (
	"time"

	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/internal/validity"
	"github.com/blprove/blprove/smt"
)

// An Engine works on one system. It keeps its unrollings for later calls, and is safe for concurrent use.
type Engine struct {
	pool  *smt.Pool
	sys   *transition.System
	paths *transition.Paths
}

// New returns an engine for sys that uses the solvers of pool.
func New(pool *smt.Pool, sys *transition.System) *Engine {
	return &Engine{pool: pool, sys: sys, paths: transition.NewPaths(sys)}
}

// Effort bounds the work on one sequent.
type Effort struct {
	// Rounds is how often quantifiers are instantiated; at least once.
	Rounds int
	// Native then hands the quantifiers to the solver.
	Native bool
	// AllOrNone gives up at the first candidate that fails.
	AllOrNone bool
	// Limit bounds each dialogue with the solver, and Work each query; 0 is no bound.
	Limit time.Duration
	Work  smt.Work
}

func (e *Engine) solver(effort Effort) validity.Solver {
	return validity.Solver{
		Pool: e.pool, Rounds: max(effort.Rounds, 1), Native: effort.Native, AllOrNone: effort.AllOrNone, Work: effort.Work, Limit: effort.Limit,
	}
}
