package certificate

import (
	"encoding/json"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// An Archive turns theorems into what is stored of them. Claims share theorems, and each is written once.
type Archive struct {
	// Proofs holds the proposals by their ids, and Scripts the obligations by the names of their files.
	Proofs  map[string]*Proof
	Scripts map[string]string

	codecs map[*kernel.Theory]*codec
	ids    map[*kernel.Theorem]string
	files  map[*kernel.Theorem][]string
}

// NewArchive returns an empty archive.
func NewArchive() *Archive {
	return &Archive{
		Proofs: map[string]*Proof{}, Scripts: map[string]string{},
		codecs: map[*kernel.Theory]*codec{}, ids: map[*kernel.Theorem]string{}, files: map[*kernel.Theorem][]string{},
	}
}

// Add stores some theorems with all that they rest on. It returns their ids, and the files of all the obligations.
func (a *Archive) Add(theorems ...*kernel.Theorem) (ids, files []string, err error) {
	defer logic.Recover(&err)
	for _, th := range kernel.Closure(theorems...) {
		if a.ids[th] == "" {
			a.store(th)
		}
		files = append(files, a.files[th]...)
	}
	slices.Sort(files)
	return a.idsOf(theorems), slices.Compact(files), nil
}

func (a *Archive) idsOf(theorems []*kernel.Theorem) []string {
	return each(theorems, func(th *kernel.Theorem) string { return a.ids[th] })
}

func (a *Archive) store(th *kernel.Theorem) {
	theory := th.Theory()
	if a.codecs[theory] == nil {
		a.codecs[theory] = newCodec(theory)
	}
	proof := a.codecs[theory].store(th)
	proof.Lemmas = a.idsOf(th.Lemmas())
	// An id depends on the content alone, so the proofs of several runs can be merged.
	data, _ := json.Marshal(proof) // it is plain data
	a.ids[th] = slug(string(proof.Rule)) + "-" + Hash(string(data))[:16]
	a.Proofs[a.ids[th]] = proof
	for _, o := range th.Evidence() {
		text := script(theory.Machine(), o)
		name := Name(theory.Machine().Name, o.Name, text)
		a.Scripts[name], a.files[th] = text, append(a.files[th], name)
	}
}

// script writes an obligation as a file for any solver.
func script(m *asm.Machine, o transition.Obligation) string {
	return smt.Script([]string{
		"A proof obligation about " + m.Name + ": " + o.Name + ".",
		"It is valid if the answer is unsat. A name with @k is a part of state k, or an input of the step from it.",
		"A fact marked (instances) stands for a quantified one, at the terms that occur here.",
	}, o.Sequent)
}

// IsCounterexample reports whether a theorem refutes a claim by a run alone. That is stored as a trace, not as a proof.
func IsCounterexample(th *kernel.Theorem) bool {
	_, verdict := th.Verdict()
	return verdict == kernel.Refuted && !slices.ContainsFunc(th.Lemmas(), func(lemma *kernel.Theorem) bool {
		_, run := lemma.Proposal().(*kernel.Example)
		return !run
	})
}

// Needed returns those of some proofs that the ones with the given ids consist of, or false if one is missing.
func Needed(proofs map[string]*Proof, ids []string) (map[string]*Proof, bool) {
	needed := map[string]*Proof{}
	for queue := slices.Clone(ids); len(queue) > 0; queue = queue[1:] {
		id := queue[0]
		if proofs[id] == nil {
			return nil, false
		}
		if needed[id] == nil {
			needed[id] = proofs[id]
			queue = append(queue, proofs[id].Lemmas...)
		}
	}
	return needed, true
}
