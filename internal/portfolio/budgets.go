package portfolio

import (
	"math"

	"github.com/blprove/blprove/internal/engine"
	"github.com/blprove/blprove/smt"
)

// second is about the work that one core does in a second.
const second smt.Work = 4_000_000

// budgets has a row for each of the first rounds. Each later round has four times the one before.
var budgets = []engine.Budget{
	{Search: second / 3, Proof: second / 4, Inference: second / 2, Moves: 1 << 12},
	{Search: second, Proof: second, Inference: 4 * second, Moves: 1 << 16},
	{Search: 4 * second, Proof: 4 * second, Inference: 16 * second, Moves: 1 << 18},
	{Search: 16 * second, Proof: 16 * second, Inference: 64 * second, Moves: 1 << 20},
}

// preludeBudget is for the first attempts, which are made where they are likely to succeed.
var preludeBudget = engine.Budget{Search: second, Proof: second / 4}

// The budgets that belong to no round.
const (
	// shortening is for a shorter counterexample at one size, and leading for a counterexample to induction.
	shortening, leading = 2 * second, 2 * second
	// mostMoves keeps a state graph within memory.
	mostMoves = 1 << 22
)

func budget(round int) engine.Budget {
	const growth, mostGrowths = 4, 4
	last := len(budgets) - 1
	b := budgets[min(round, last)]
	for range min(round-last, mostGrowths) {
		b.Search, b.Proof, b.Inference, b.Moves = growth*b.Search, growth*b.Proof, growth*b.Inference, mostMoves
	}
	b.Round = round
	return b
}

// rounds gives the last round of each kind of lane.
type rounds struct{ search, induction, inference, graph int }

// lending is the round up to which a claim keeps the memory of inference, and others wait for its proof.
const lending = 3

// briefRounds is also for the runs that show that a proved claim says something, so that they never hold it up for long.
var briefRounds = rounds{search: 2, induction: 1, inference: 1, graph: 3}

// cursoryRounds has the first round of each lane.
var cursoryRounds = rounds{induction: 1}

func roundsFor(patient, endless bool) rounds {
	switch {
	case endless:
		return rounds{search: math.MaxInt, induction: math.MaxInt, inference: math.MaxInt, graph: 4}
	case patient:
		return rounds{search: 5, induction: 4, inference: 4, graph: 4}
	}
	return rounds{search: 2, induction: 2, inference: lending, graph: 3}
}
