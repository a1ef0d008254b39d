package starts

import (
	"context"
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

const (
	// trial is the number of the batch that only tells whether there is a solution.
	trial     = 0
	batchSize = 4
	// queryWork bounds each query.
	queryWork smt.Work = 2_000_000
)

// A batch is some solutions of a group at some sizes.
type batch struct {
	solutions  [][]asm.Assignment
	impossible bool
	// gaveUp says why there are fewer than were asked for.
	gaveUp string
	work   smt.Work
}

type batchKey struct {
	g *group
	// sizes has two bytes for each universe of the group.
	sizes  string
	number int
}

func (g *group) key(sizes asm.Sizes, number int) batchKey {
	var packed []byte
	for _, u := range g.universes {
		packed = binary.BigEndian.AppendUint16(packed, uint16(sizes[u]))
	}
	return batchKey{g, string(packed), number}
}

func (k batchKey) unpack() asm.Sizes {
	sizes := k.g.m.Fill(nil, 1)
	for i, u := range k.g.universes {
		sizes[u] = int(binary.BigEndian.Uint16([]byte(k.sizes[2*i:])))
	}
	return sizes
}

func (k batchKey) solve(ctx context.Context, pool *smt.Pool) (*batch, error) {
	seed := uint64(k.number)
	d := drawing{m: k.g.m, sizes: k.unpack(), rand: rand.New(rand.NewPCG(seed, 0))}
	d.values = sim.NewExplorer(d.m, d.sizes, seed)
	if k.number == trial && d.byChance() {
		return &d.batch, nil
	}
	ctx, spent := meter.Count(ctx)
	err := d.bySolver(ctx, pool, min(k.number, 1)*batchSize)
	d.work = smt.Work(spent.Load())
	if err != nil && ctx.Err() == nil && !errors.Is(err, smt.ErrSolver) {
		// What cannot be encoded or evaluated only leaves the question open.
		d.gaveUp, d.work, err = err.Error(), d.work+queryWork/8, nil
	}
	return &d.batch, err
}

// A drawing makes a batch.
type drawing struct {
	batch
	m      *asm.Machine
	sizes  asm.Sizes
	rand   *rand.Rand
	values *sim.Explorer

	encoding *encode.Encoding
	path     *transition.Path
	solver   *smt.Solver
}

// byChance reports whether one of a few random draws is a solution.
func (d *drawing) byChance() bool {
	const draws = 30
	for range draws {
		err := sim.NewWorld(d.m, d.sizes, func(loc asm.Location) asm.Value { return d.values.Draw(loc.Func.Result) }).Begins()
		if !errors.Is(err, sim.ErrExcluded) {
			return err == nil
		}
	}
	return false
}

func (d *drawing) bySolver(ctx context.Context, pool *smt.Pool, count int) (err error) {
	d.encoding, err = encode.New(ctx, d.m, d.sizes)
	if err != nil {
		return err
	}
	sys := d.encoding.System()
	d.path = sys.FromInit(nil)
	return pool.With(ctx, sys.B, smt.Options{Work: queryWork}, func(solver *smt.Solver) error {
		d.solver = solver
		for _, f := range d.path.Facts(0, sys.Always, sys.Initially) {
			solver.Assert(f.Term)
		}
		result, err := solver.Check()
		d.impossible = result == smt.Unsat
		for result == smt.Sat && err == nil && len(d.solutions) < count {
			result, err = d.grant(d.wishes())
			if result == smt.Sat {
				err = d.record()
			}
		}
		d.gaveUp = solver.Reason()
		return err
	})
}

// wishes draws a value for each free location. Left to itself, a solver would give the same dull solution each time.
func (d *drawing) wishes() []*logic.Term {
	const mostOfEach = 256
	var wishes []*logic.Term
	for _, f := range d.m.Functions {
		if f.Init != nil {
			continue
		}
		// A relation may be sparse or dense.
		usual, lean := d.values.Draw(f.Result), d.rand.IntN(3)
		for _, args := range d.arguments(f, mostOfEach) {
			value := d.values.Draw(f.Result)
			if f.Result.Same(asm.BoolType) && d.rand.IntN(4) < lean {
				value = usual
			}
			formula := asm.Apply(asm.Eq, &asm.Read{Func: f, Args: args}, asm.Constant(value))
			if _, list := value.(asm.List); !list {
				wishes = append(wishes, d.path.At(0, d.encoding.Condition(f.Name, asm.Condition{Formula: formula}).Term))
			}
		}
	}
	return wishes
}

// arguments lists the tuples of a function's domain, or a random selection if there are too many.
func (d *drawing) arguments(f *asm.Function, most int) [][]asm.Term {
	tuples := [][]asm.Term{nil}
	for _, p := range f.Params {
		values, _ := p.Type.Values(d.sizes)
		var longer [][]asm.Term
		for _, tuple := range tuples {
			for _, v := range values[:min(len(values), most)] {
				longer = append(longer, append(slices.Clip(tuple), asm.Constant(v)))
			}
		}
		d.rand.Shuffle(len(longer), func(i, j int) { longer[i], longer[j] = longer[j], longer[i] })
		tuples = longer[:min(len(longer), most)]
	}
	return tuples
}

// grant finds a model with many of the wishes. It gives up one of each set that conflicts, and more as it goes on.
func (d *drawing) grant(wishes []*logic.Term) (smt.Result, error) {
	const patience = 12
	for round := 0; ; round++ {
		result, err := d.solver.Check(wishes...)
		if result != smt.Unsat || len(wishes) == 0 {
			return result, err
		}
		core, err := d.solver.Core()
		if err != nil {
			return smt.Unknown, err
		}
		var conflict, kept []*logic.Term
		for i, wish := range wishes {
			if core[i] {
				conflict = append(conflict, wish)
			} else if round < patience || d.rand.IntN(4) > 0 {
				kept = append(kept, wish)
			}
		}
		if conflict != nil {
			i := d.rand.IntN(len(conflict))
			kept = append(kept, slices.Delete(conflict, i, i+1)...)
		}
		wishes = kept
	}
}

// record keeps as much of the solver's model as the interpreter reads to confirm the assumptions.
func (d *drawing) record() error {
	run, fill := d.encoding.Decode(transition.Trace{Open: true, Value: func(k int, t *logic.Term) *logic.Term {
		value, err := d.solver.Value(d.path.At(k, t))
		if err != nil {
			logic.Abort(err)
		}
		return value
	}})
	x, err := sim.Replay(d.m, run, fill)
	if err == nil {
		d.solutions = append(d.solutions, x.World.Start())
	}
	return err
}
