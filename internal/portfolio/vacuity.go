package portfolio

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/claims"
	"github.com/blprove/blprove/internal/engine"
	"github.com/blprove/blprove/internal/kernel"
)

// A doubt is a fact that would make a claim vacuous. Because says so, and Lacking what a run that denies it meets.
type doubt struct {
	fact             kernel.Fact
	because, lacking string
	// shared is set if it is the same for all claims of the machine.
	shared bool
}

// doubts lists what has to be denied for a proof to say something.
func (j *judgment) doubts() []doubt {
	m := j.n.Machine
	var all []doubt
	if j.win.Method == engine.NoDeadline {
		return nil
	}
	if len(m.Assumptions) > 0 {
		all = append(all,
			doubt{kernel.NoRun, "the assumptions allow no initial state", "the assumptions", true},
			doubt{kernel.NoMove, "the assumptions allow no move", "the assumptions", true})
	}
	if _, safety := j.n.Claim.Property.(*asm.Safety); safety && m.FaultsEndRuns {
		all = append(all, doubt{kernel.NoCompletion, "it holds only because every first move is faulty, and so ends the run", "a move without a fault", true})
	}
	if _, temporal := j.n.Claim.Property.(*asm.Temporal); temporal && j.win.Method == engine.GraphMethod {
		return nil // the graph has shown a fair path
	}
	for _, f := range kernel.Premises(m, j.n.Claim) {
		if f.Kind == kernel.NeverFair {
			all = append(all, doubt{f, "no run that meets its start is fair and lets time diverge", "its start and is fair", false})
		} else {
			all = append(all, doubt{f, "no run reaches its premise", "its premise", false})
		}
	}
	return all
}

// substantiate gives a claim that holds a run for each doubt, or finds that it is vacuous. If neither
// can be done, also for want of time, the proof stands with a note.
func (j *judgment) substantiate(ctx context.Context) (kernel.Verdict, error) {
	if slices.ContainsFunc(kernel.FactsOf(j.lemmas...), func(f kernel.Fact) bool { return f.Kind == kernel.NoFairPath }) {
		return kernel.Vacuous, nil
	}
	for _, d := range j.doubts() {
		found, err := j.examine(ctx, d)
		switch {
		case err != nil && ctx.Err() == nil:
			return "", err
		case found == nil:
			j.out.Witness = nil
			j.out.note("it may be vacuous: no run was found that meets %s, and no proof that there is none", d.lacking)
			return kernel.Proved, nil
		case !found.Denies:
			j.lemmas = append(j.lemmas, found.Theorems...)
			j.out.Reason, j.out.Witness, j.out.Assumptions = d.because, nil, assumptions(j.n.Machine, found)
			if d.fact == kernel.NoCompletion {
				j.out.Spoilers = j.n.Faults
			}
			return kernel.Vacuous, nil
		case d.shared || d.fact.Kind == kernel.NeverFair:
			continue
		case j.out.Witness == nil:
			j.out.Witness = found.Run
		}
		if err := j.crossCheck(ctx, found); err != nil {
			return "", err
		}
	}
	return kernel.Proved, nil
}

// crossCheck has the interpreter confirm that a witness does not break what was proved.
func (j *judgment) crossCheck(ctx context.Context, witness *engine.Finding) error {
	for _, f := range goalsOf(j.n) {
		breach, known := f.Breach()
		if !known {
			continue
		}
		if broken, _ := witness.Run.Earliest(ctx, breach); broken != nil {
			return fmt.Errorf("%w: %s was proved, and the interpreter breaks it in %d moves", engine.ErrInternal, f.Name, len(broken.Steps))
		}
	}
	return nil
}

// examine returns a run that denies a doubt, a proof of it, or nil.
func (j *judgment) examine(ctx context.Context, d doubt) (*engine.Finding, error) {
	m, facts := j.n.Machine, []kernel.Fact{d.fact}
	byGraph := j.win.Method == engine.GraphMethod && d.fact != kernel.NoRun
	if d.shared && !byGraph {
		return j.sanity.Get(ctx, machineFact{m, d.fact})
	}
	l := j.newLineup(m, j.n.ID+" (witness)", briefRounds)
	q := engine.Question{Title: j.n.Claim.ID + " premise", Facts: facts, Given: j.given}
	if _, refinement := j.n.Claim.Property.(*asm.Refinement); !refinement {
		q.Given = append(slices.Clip(q.Given), j.win.Finding)
	}
	switch {
	case byGraph:
		l.rounds.graph = j.rounds.graph
	case d.fact.Kind == kernel.NeverFair:
		l.addResponse(q)
	default:
		l.addReachability(q)
	}
	if d.fact.Kind == kernel.Never {
		l.addGraph(j.n.Claim, facts)
	}
	return l.finding(ctx)
}

func (l *lineup) finding(ctx context.Context) (*engine.Finding, error) {
	w, err := l.run(ctx)
	switch {
	case w != nil:
		return w.Finding, nil
	case engine.Limited(err):
		return nil, nil
	}
	return nil, err
}

type machineFact struct {
	m    *asm.Machine
	fact kernel.Fact
}

// sane examines a doubt about a whole machine.
func (p *Portfolio) sane(ctx context.Context, about machineFact) (*engine.Finding, error) {
	l := p.newLineup(about.m, about.m.Name+" ("+about.fact.Name+")", briefRounds)
	l.addReachability(engine.Question{Title: about.fact.Name, Facts: []kernel.Fact{about.fact}})
	return l.finding(ctx)
}

// qualify says with a proof what else may make it say less than it seems to.
func (j *judgment) qualify(ctx context.Context) (err error) {
	_, builtin := j.n.Claim.Property.(asm.Builtin)
	switch {
	case j.n.Machine.FaultsEndRuns:
		// Here the assumptions are written among the properties, and their author may think that they are checked.
		if j.out.Reason == "" && len(j.out.Assumptions) > 0 {
			j.out.note("it holds of the runs that meet: %s", strings.Join(j.out.Assumptions, "; "))
		}
		if !builtin {
			err = j.mentionFaults(ctx)
		}
	case !builtin && j.n.Timelock != nil:
		err = j.mentionTimelock(ctx)
	}
	if ctx.Err() != nil {
		return nil
	}
	return err
}

// mentionFaults is for a machine in which a fault is the proper end of a run.
func (j *judgment) mentionFaults(ctx context.Context) error {
	for _, check := range j.n.Faults {
		found, err := j.upTo(ctx, check, 0)
		if err != nil {
			return err
		}
		if found != nil && found.Denies {
			j.out.note("it holds only as far as runs go: a faulty move ends some, as %s shows", check.ID)
			return nil
		}
	}
	return nil
}

// mentionTimelock takes a first look at the check on time, even if that is not asked for.
func (j *judgment) mentionTimelock(ctx context.Context) error {
	check := j.n.Timelock
	found, err := j.upTo(ctx, check, 0)
	if found == nil && !j.states[check].wanted {
		j.out.note("it may hold only because time stops: --claim %s looks for a timelock", check.ID)
	}
	if found == nil || !found.Denies {
		return err
	}
	outrun, err := j.w.Outrun(ctx, found.Run.Run(), goalsOf(j.n))
	if !outrun {
		j.out.note("it holds only as far as time goes: %s finds a timelock", check.ID)
		return err
	}
	if j.w.TimePassesSomewhere(ctx, found.Run.World.Sizes) {
		j.out.note("for some values of the constants it holds only because time stops: %s finds a timelock", check.ID)
		return nil
	}
	j.out.Verdict, j.out.Spoilers = claims.Vacuous, append(j.out.Spoilers, check)
	j.out.Reason = fmt.Sprintf("it holds only because a timelock stops time; see %s", check.ID)
	return nil
}
