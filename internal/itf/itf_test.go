package itf_test

import (
	"bytes"
	"encoding/json"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/itf"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/spectest"
)

const machine = `
universe Keys
enum Colour = red | green
external input : Any
const step : Real where step > 0
function count : Int = 0
function at : Real = 0
function log : Any = list(red, 1)
function seen(Keys, Colour) : Bool = false
function sparse(Int) : Int = 0
module M
  count := count + 1
  at := CT + step
  log := input
  sparse(count) := 7
  choose k in Keys satisfying not seen(k, red)
    seen(k, red) := true
  endchoose
`

func TestValuesHaveTheShapesOfITF(t *testing.T) {
	m := spectest.Machine(t, machine)
	sizes := m.Fill(nil, 1)
	x, err := sim.NewExplorer(m, sizes, 1).Run(t.Context(), 2)
	if err != nil {
		t.Fatal(err)
	}
	run := x.Run()
	run.Loop, run.Start[0].Value = 1, asm.Number{Rat: big.NewRat(1, 3)}
	data, err := itf.Encode(m, run, itf.About{Role: itf.Witness})
	var compact bytes.Buffer
	if err != nil || json.Compact(&compact, data) != nil {
		t.Fatal(err, string(data))
	}
	for _, want := range []string{
		`"vars":["CT","count","at","log","seen","sparse"]`, `"loop":2`, `"Keys":{"#set":["Keys#1"]}`, `"count":{"#bigint":"2"}`,
		`"step":{"num":{"#bigint":"1"},"den":{"#bigint":"3"}}`, `"at":{"num":{"#bigint":"0"},"den":{"#bigint":"1"}}`, `"log":["red",{"#bigint":"1"}]`,
		`"seen":{"#map":[[{"#tup":["Keys#1","red"]},true],[{"#tup":["Keys#1","green"]},false]]}`,
		`"sparse":{"#map":[[{"#bigint":"0"},{"#bigint":"7"}],[{"#bigint":"1"},{"#bigint":"0"}]]}`,
	} {
		if !strings.Contains(compact.String(), want) {
			t.Errorf("no %s in %s", want, &compact)
		}
	}
}

func TestRunsSurviveARoundTrip(t *testing.T) {
	m, again := spectest.Machine(t, machine), spectest.Machine(t, machine)
	spectest.Check(t, 100, func(r *rapid.T) {
		x, err := sim.NewExplorer(m, m.Fill(nil, rapid.IntRange(1, 3).Draw(r, "size")), rapid.Uint64().Draw(r, "seed")).Run(t.Context(), 6)
		if err != nil {
			r.Fatal(err)
		}
		about := itf.About{Role: itf.Counterexample}
		first, err := itf.Encode(m, x.Run(), about)
		if err != nil {
			r.Fatal(err)
		}
		file, err := itf.Parse(first)
		if err != nil {
			r.Fatal(err)
		}
		run, err := file.Run(again)
		if err != nil {
			r.Fatal(err)
		}
		if second, err := itf.Encode(again, run, about); err != nil || !bytes.Equal(first, second) {
			r.Fatalf("%v\n%s\n%s", err, first, second)
		}
	})
}
