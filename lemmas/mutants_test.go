package lemmas_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/lemmas"
)

const (
	fig1, fig2, fig4, fig5 = "specs/figures/fig1.bl", "specs/figures/fig2.bl", "specs/figures/fig4.bl", "specs/figures/fig5.bl"
	fig6, fig7, fig8       = "specs/figures/fig6.bl", "specs/figures/fig7.bl", "specs/figures/fig8.bl"

	store = "Memory(First(CallArgs(Me))) := Second(CallArgs(Me))"
)

// untyped lets the memory hold anything. Otherwise a stray write is a fault, which builtin.domains reports first.
var untyped = []edit{
	{fig2, "function Memory(MemLocs) : MemVals", "function Memory(Any) : Any"},
	{"specs/common/vocabulary.bl", "CallReplyValue(Agent) : values | exceptions | undef", "CallReplyValue(Agent) : Any"},
}

// otherE5 repairs E5 in Figure 8 instead of Figure 6. A reply then erases the time of the call, so it must be relayed at once.
var otherE5 = []edit{
	{"specs/repairs/fig6.bl", "with CallOutTime(Me) := undef", "with CallOutTime(CallSender(Me)) := undef"},
	{fig8, " and ReturnTime(Me) <= CallOutTime(Me) + Timeout", ""},
	{"specs/repairs/fig8.bl", "", "deadline Relay for t in TimedRPC when CallMade(t) and CallReply(t) != undef: CT <= ReturnTime(t)"},
}

// A probe asks for some verdicts on one problem. With a depth it is a search at size 1 but for the given sizes.
type probe struct {
	problem string
	depth   int
	sizes   map[string]int
	want    map[string]string
}

func all(verdict string, ids ...string) map[string]string {
	want := map[string]string{}
	for _, id := range ids {
		want[id] = verdict
	}
	return want
}

var (
	lemmas1to4 = []string{"lemma1", "lemma2", "lemma3", "lemma4"}
	lemmas5to9 = []string{"lemma5", "lemma6", "lemma7", "lemma8", "lemma9"}
	twoByTwo   = map[string]int{"Caller": 2, "Mem": 2, "MemVals": 2}
	twoClerks  = map[string]int{"Caller": 2, "Clerk": 2, "MemLocs": 2, "MemVals": 2}
	twoLossy   = map[string]int{"LossyRPC": 2}

	harmless1 = probe{problem: "1", want: all("proved", "theorem1")}
	harmless3 = probe{problem: "3", want: all("proved", append(lemmas5to9, "theorem2.result", "theorem2.exceptions", "theorem2.onlywrites", "theorem2.returns")...)}
)

var mutants = []struct {
	name   string
	edits  []edit
	probes []probe
}{
	{"1 call-busy", []edit{{fig1, " and CallSender(p) = undef", ""}}, []probe{
		{"1", 6, twoByTwo, map[string]string{"theorem1.returns": "lasso", "lemma1": "bounded", "lemma2": "bounded", "lemma3": "bounded", "lemma4": "bounded"}},
		{"3", 7, twoClerks, all("refuted 7", lemmas5to9[1:]...)},
		{"3", 11, map[string]int{"Caller": 2, "Clerk": 2}, all("refuted", "lemma5")},
	}},
	{"2 return-keeps-made", []edit{{fig1, "  CallMade(Me) := false\n", ""}, {"specs/liberal-memory.bl", "CallMade(Me) := false", "CallArgs(Me) := undef"}}, []probe{
		harmless1,
		{"3", 14, map[string]int{"RPC": 2}, map[string]string{"lemma7": "refuted 8", "lemma9": "refuted 8", "lemma5": "refuted 14", "theorem2.result": "refuted 8", "theorem2.exceptions": "refuted 8"}},
	}},
	{"3 return-keeps-sender", []edit{{fig1, "  CallSender(Me) := undef\n", ""}}, []probe{
		{"1", 8, twoByTwo, all("bounded", "theorem1")}, {"1", 2, nil, all("refuted 2", "interface")}, {"3", 12, nil, all("bounded", lemmas5to9...)},
	}},
	{"4 badarg-writes", append([]edit{{fig2, "      RETURN(exception, BadArg)\n", "      RETURN(exception, BadArg) " + store + "\n"}}, untyped...), []probe{
		{"1", 2, nil, all("refuted 2", "lemma1")}, {"3", 6, nil, all("refuted 6", "lemma5")},
	}},
	{"5 no-value-check", append([]edit{{fig2, " or MemVals(Second(CallArgs(Me))) = false", ""}}, untyped...), []probe{
		{"1", 2, nil, all("refuted 2", "theorem1.result")}, {"1", 6, nil, all("bounded", lemmas1to4...)}, {"3", 6, nil, all("refuted 6", "theorem2.result")},
	}},
	{"5 no-value-check, typed", []edit{{fig2, " or MemVals(Second(CallArgs(Me))) = false", ""}}, []probe{{"1", 2, nil, all("refuted 2", "builtin.domains")}}},
	{"6 read-resets", []edit{{fig2, "else RETURN(normal, Memory(First(CallArgs(Me))))", "else RETURN(normal, Memory(First(CallArgs(Me)))) Memory(First(CallArgs(Me))) := InitVal"}}, []probe{
		{"1", 2, nil, all("refuted 2", "lemma2", "theorem1.onlywrites")},
		{"3", 6, nil, map[string]string{"lemma6": "refuted 6", "lemma7": "refuted 6", "theorem2.onlywrites": "refuted 4"}},
	}},
	{"7 ok-without-write", []edit{{fig2, "      " + store + "\n", "      if not Succeed then " + store + " endif\n"}, ownSpec}, []probe{
		{"1", 2, nil, all("refuted 2", "lemma3")}, {"3", 6, nil, all("refuted 6", "lemma9")},
	}},
	{"8 write-once", []edit{{fig2, "      " + store + "\n", "      if Succeed then " + store + " endif\n"}, ownSpec}, []probe{harmless1, harmless3}},
	{"9 fail-writes", []edit{{fig2, "BadArg)\n    elseif Fail then RETURN(exception, MemFailure)\n    else\n", "BadArg)\n    elseif Fail then RETURN(exception, MemFailure) " + store + "\n    else\n"}}, []probe{harmless1}},
	{"10 fail-first", []edit{
		{fig2, "  if CallName(Me) = read then\n", "  if CallName(Me) in Procs and Fail then RETURN(exception, MemFailure)\n  elseif CallName(Me) = read then\n"},
		{"proofs/problem1.bl", "", `claim printed refines "../original/specs/memory.bl" environment Caller visible for c in Caller: CallReplyValue(c)`},
	}, []probe{{problem: "1", want: map[string]string{"theorem1": "proved", "printed": "refuted 2"}}}},
	{"11 rpc-fail-early", []edit{{fig4, "      endif\n    endif\n  endif", "      endif\n    elseif Fail then RETURN(exception, RPCFailure)\n    endif\n  endif"}}, []probe{
		{"2", 3, nil, all("refuted 3", "problem2.requirements")},
		{"3", 12, map[string]int{"Mem": 2}, map[string]string{"lemma6": "refuted 6", "lemma8": "refuted 6", "lemma7": "refuted 10", "lemma9": "refuted 10", "lemma5": "refuted"}},
	}},
	{"12 rpc-no-check", []edit{{"specs/repairs/fig4.bl", "with not Procs(First(CallArgs(Me))) or Length(Second(CallArgs(Me))) != ArgNum(First(CallArgs(Me)))", "with false"}}, []probe{
		{"2", 6, nil, map[string]string{"problem2.returns": "lasso 2", "problem2.requirements": "refuted"}}, harmless3,
	}},
	{"13 clerk-leaks", []edit{{"specs/repairs/fig5.bl", "with MemFailure", "with RPCFailure"}}, []probe{
		{"3", 4, nil, all("refuted 4", "theorem2.exceptions")}, {problem: "3", want: all("proved", lemmas5to9...)},
	}},
	{"14 clerk-no-retry", []edit{
		{fig5, "elseif Retry then", "elseif false then"},
		{"proofs/problem3.bl", "", exactlyOneRead + "hint atMostOne: forall c in Clerk: Busy(c) implies Reads(c) <= 1 and " +
			"(Reads(c) = 1 implies Replied(c) or Waits(c) and Replied(Callee(c)))\n"},
	}, []probe{harmless3, {problem: "3", want: all("proved", "once")}}},
	{"15 return-keeps-out", []edit{{"specs/repairs/fig6.bl", "with CallOutTime(Me) := undef", "with skip"}}, []probe{
		{"5", 14, nil, map[string]string{"theorem3.returns": "lasso 10", "progress.lossy": "lasso"}},
		{"5", 12, nil, all("bounded", "lemma10", "theorem3.forms.shape", "theorem3.forms.nolatereply", "theorem3.deadline")},
	}},
	{"16 call-keeps-ret", []edit{{fig6, "    ReturnTime(p) := undef\n", ""}}, []probe{{"5", 10, nil, all("refuted 10", "lemma10")}}},
	{"16 call-keeps-ret, with the other repair of E5", append([]edit{{fig6, "    ReturnTime(p) := undef\n", ""}}, otherE5...), []probe{
		{"5", 15, nil, map[string]string{"lemma10": "refuted 10", "theorem3.deadline": "refuted", "theorem3.returns": "lasso 11"}},
	}},
	{"the other repair of E5 alone", otherE5, []probe{{"5", 12, nil, all("bounded", "lemma10", "theorem3.deadline", "theorem3.forms.shape")}}},
	{"17 lossy-gt-1", []edit{{fig7, "CT >= CallInTime", "CT > CallInTime"}}, []probe{{problem: "5", want: all("proved", "lemma10", "theorem3")}}},
	{"18 lossy-gt-both", []edit{{fig7, "CT >= ", "CT > "}}, []probe{
		{"5", 9, twoLossy, map[string]string{"theorem3.forms.nolatereply": "refuted 6", "problem5.requirements": "refuted 9", "theorem3.forms.shape": "refuted 9"}},
		{problem: "5", want: all("proved", "lemma10")},
	}},
	{"19 lossy-no-1", []edit{{fig7, "CT >= CallInTime(Me) + delta", "false"}}, []probe{
		{"5", 4, nil, map[string]string{"lemma10": "refuted 3", "theorem3.forms.shape": "refuted 4", "problem5.requirements": "refuted 4"}},
	}},
	// With ε > δ the timeout can come while the memory is still busy, which is sooner than in the table.
	{"20 timeout-2d", []edit{{fig8, "2*delta + epsilon", "2*delta"}, {fig8, "epsilon > 0", "epsilon = delta"}}, []probe{
		{"5", 9, twoLossy, map[string]string{"theorem3.forms.nolatereply": "refuted 6", "problem5.requirements": "refuted 9", "theorem3.forms.shape": "refuted 9"}},
	}},
	{"21 timeout-3d+e", []edit{{fig8, "+ Timeout", "+ Timeout + delta"}, {"specs/repairs/fig8.bl", "+ Timeout", "+ Timeout + delta"}}, []probe{
		{problem: "5", want: map[string]string{"theorem3.deadline": "refuted 2", "theorem3.forms": "proved"}},
	}},
	// In real time the agent gets its turn at the deadline and does nothing, and time stops for good.
	{"22 timeout-gt", []edit{{fig8, "CT >= ", "CT > "}}, []probe{
		{"5", 3, nil, map[string]string{"theorem3.deadline": "refuted 3", "builtin.timelock": "refuted"}},
		{problem: "5", want: all("proved", "theorem3.forms.shape", "theorem3.forms.nolatereply")},
	}},
}

// ownSpec keeps a mutant out of the specification, where it would change the text that E15 replaces.
var ownSpec = edit{"specs/liberal-memory.bl", `import "memory.bl"`, `import "../original/specs/memory.bl"`}

func TestMutants(t *testing.T) {
	spectest.Slow(t)
	for _, mutant := range mutants {
		t.Run(mutant.name, func(t *testing.T) {
			t.Parallel()
			files := paperWith(t, mutant.edits...)
			for _, p := range mutant.probes {
				opts := lemmas.Options{Claims: slices.Collect(maps.Keys(p.want)), NoInference: true, Jobs: 1}
				if p.depth > 0 {
					opts.SearchOnly, opts.Depth, opts.Size, opts.Sizes = true, p.depth, 1, p.sizes
				}
				expect(t, decideClaims(t, lemmas.Config{FS: files, Files: []string{"proofs/problem" + p.problem + ".bl"}}, opts), p.want)
			}
		})
	}
}
