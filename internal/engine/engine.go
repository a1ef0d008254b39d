// Package engine holds the searches for proofs and for counterexamples. None of it is trusted: an engine makes
// proposals, and what it returns are the theorems that the kernel has made of them.
//
// An engine works on one question, keeps its state from step to step, and knows no other engine. What a step
// finds depends only on the question and on the budgets so far. Proofs are sought for all sizes at once, and
// counterexamples at small fixed sizes.
package engine

import (
	"context"
	"errors"

	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/smt"
)

// An Engine is a search that can be resumed.
type Engine interface {
	// Step works until it has a finding, has nothing left to try, or has spent the budget. The finding may be nil.
	Step(ctx context.Context, b Budget) (*Finding, error)
	// Progress may be asked between steps, also after an error.
	Progress() Progress
}

// A Conjecturer is an inference engine that can tell what it believes so far.
type Conjecturer interface {
	// Conjectures returns closed formulas about states, the most useful first. They need not be true. It may be asked
	// between steps, and after their context has ended.
	Conjectures() []asm.Term
}

// A Budget is the work that each kind of engine may do in one round.
type Budget struct {
	Round int
	// Search is for a bounded search at one size. Proof is for one query of a proof, and for deeper inductions in all.
	Search, Proof smt.Work
	// Inference is for the search for invariants.
	Inference smt.Work
	// Moves is for a state graph, with all rounds before.
	Moves int
}

// Progress says how far an engine has come.
type Progress struct {
	// Engine is its name, and Reached a few words on what it has tried.
	Engine, Reached string
	// Done is set if more work would not help it.
	Done bool
}

// A Finding answers a question.
type Finding struct {
	// Theorems establish its facts or, if Denies is set, that one of them is false. There are none if the finding
	// only shows that the search is in vain; Reason or Run then says why.
	Theorems []*kernel.Theorem
	Denies   bool
	Method   string
	Reason   string
	Run      *sim.Execution
	// Known is the helper invariants behind a proof, and Inferred those that were found for it.
	Known    *Knowledge
	Inferred []kernel.Fact
	// Fairness names the fairness assumptions that a proof needs, and Diverges is set if it needs time to.
	Fairness []string
	Diverges bool
}

// A Question asks whether some facts hold.
type Question struct {
	// Title names its obligations.
	Title string
	Facts []kernel.Fact
	// Given are the proofs of the claims that a proof may use.
	Given []*Finding
}

func (q Question) given() []*kernel.Theorem {
	var all []*kernel.Theorem
	for _, f := range q.Given {
		all = append(all, f.Theorems...)
	}
	return all
}

// ErrInternal is the cause of errors about two parts of blprove that disagree.
var ErrInternal = errors.New("internal check failed")

// Limited reports whether err only says that an engine has met one of its limits: a run cannot be checked,
// or an instance not be built.
func Limited(err error) bool {
	for _, limit := range []error{sim.ErrUndecided, sim.ErrInsideDelay, encode.ErrOpaque, encode.ErrOpenPool, smt.ErrIrrational, logic.ErrTooLarge} {
		if errors.Is(err, limit) {
			return true
		}
	}
	return false
}

// refusal splits the error of the kernel into a refusal and a failure. At most one is not nil.
func refusal(err error) (*kernel.Refusal, error) {
	if r, refused := errors.AsType[*kernel.Refusal](err); refused {
		return r, nil
	}
	return nil, err
}

// outOfBudget reports whether a solver that gave up for some reason might do better with more work.
func outOfBudget(reason string) bool { return reason == smt.OutOfWork || reason == smt.OutOfTime }

// attempt turns the abort of a logic.Builder into an error.
func attempt(work func() error) (err error) {
	defer logic.Recover(&err)
	return work()
}
