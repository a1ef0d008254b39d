// Package itf writes runs in Apalache's Informal Trace Format, and reads them back.
//
// The states are for other tools. What a replay needs is the decisions of the run, which are kept in
// the "#meta" objects: the free locations at the start, and each move's agent, inputs and choices.
package itf

import "encoding/json"

// A Role says what a trace is evidence of.
type Role string

// The roles. A lead shows why a proof failed.
const (
	Counterexample Role = "counterexample"
	Witness        Role = "witness"
	Lead           Role = "lead"
)

// About ties a trace to its claim.
type About struct {
	Source    string   `json:"source"`
	Machine   string   `json:"machine"`
	Claim     string   `json:"claim"`
	Role      Role     `json:"role"`
	Variation []string `json:"variation,omitempty"`
}

type document[State stateMeta | map[string]json.RawMessage] struct {
	Meta   traceMeta `json:"#meta"`
	Params []string  `json:"params"`
	Vars   []string  `json:"vars"`
	States []State   `json:"states"`
	// Loop is the index of the state that follows the last.
	Loop *int `json:"loop,omitempty"`
}

type traceMeta struct {
	Format string `json:"format"`
	About
	Sizes     map[string]int `json:"sizes"`
	Arbitrary bool           `json:"arbitrary,omitempty"`
	Start     []assignment   `json:"start,omitempty"`
	Samples   []value        `json:"samples,omitempty"`
	// End is the time after the last delay, if the run ends with one.
	End value `json:"end,omitempty"`
}

type stateMeta struct {
	Arrival `json:"#meta"`
}

// An Arrival tells how a state was reached: by moves at a time, or by a delay alone.
type Arrival struct {
	Index int    `json:"index"`
	Time  value  `json:"time"`
	Moves []move `json:"moves,omitempty"`
}

type move struct {
	Agent   value        `json:"agent"`
	Inputs  []assignment `json:"inputs,omitempty"`
	Choices [][]value    `json:"choices,omitempty"`
}

type assignment struct {
	Function string  `json:"function"`
	Args     []value `json:"args,omitempty"`
	Value    value   `json:"value"`
}
