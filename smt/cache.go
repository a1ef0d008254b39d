package smt

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"

	"github.com/blprove/blprove/internal/cache"
)

// Remember makes the pool keep its answers in store, and reuse them. It returns the key that stands
// for the solver. Only the programs z3 and cvc5 are remembered: what is behind a command line or a
// script may change while its name and version stay the same. Call it before the first dialogue.
func (p *Pool) Remember(store *cache.Store) (solver cache.Key, ok bool) {
	size, native := programSize(p.argv[0])
	if !p.known || !native {
		return cache.Key{}, false
	}
	p.store, p.key = store, cache.Key{}.With(p.version, strconv.FormatInt(size, 10)).With(p.argv...)
	return p.key, true
}

func programSize(name string) (size int64, native bool) {
	path, _ := exec.LookPath(name) // opening fails too
	f, err := os.Open(path)
	if err != nil {
		return 0, false
	}
	defer func() { _ = f.Close() }()
	var start [2]byte
	if _, err := io.ReadFull(f, start[:]); err != nil || string(start[:]) == "#!" {
		return 0, false
	}
	size, err = f.Seek(0, io.SeekEnd)
	return size, err == nil
}

// A turn is one command of a dialogue, with the declarations and assertions before it, and its reply.
type turn struct {
	context, command string
	reply            sexpr
	key              cache.Key
}

func (t turn) reads() bool { return strings.HasPrefix(t.command, "(get-") }

func decided(reply sexpr) bool { return reply.atom == "sat" || reply.atom == "unsat" }

// A transcript is what a dialogue has taken from the cache, and what it has to add. The key of a turn
// covers all text and all replies before it, so the values that follow an answer are of one model.
type transcript struct {
	key             cache.Key
	recalled, fresh []turn
	// pinned is set while the process has an extra scope that holds recalled values.
	pinned bool
}

// converse answers from the cache until the first miss, and from a process after it.
func (s *Solver) converse(ctx context.Context, t turn) (reply sexpr, err error) {
	store, past := s.pool.store, &s.transcript
	t.key = past.key.With(t.context, t.command)
	if s.proc == nil {
		data, _ := store.Get(t.key) // a miss is empty, and so no reply
		if t.reply, err = readReply(bufio.NewReaderSize(bytes.NewReader(data), len(data))); err == nil {
			store.Hits.Add(1)
			past.key, past.recalled = t.key.With(string(data)), append(past.recalled, t)
			return t.reply, nil
		}
		if err := s.catchUp(ctx, t.reads()); err != nil {
			return sexpr{}, err
		}
	}
	store.Misses.Add(1)
	text := t.context + t.command + "\n"
	if past.pinned && !t.reads() {
		past.pinned, text = false, "(pop 1)\n"+text
	}
	if t.reply, err = s.send(ctx, text); err != nil {
		return sexpr{}, err
	}
	if past.key = t.key.With(t.reply.String()); decided(t.reply) || t.reads() {
		past.fresh = append(past.fresh, t)
	}
	return t.reply, nil
}

// catchUp takes a process through the recalled turns. If the next one reads the model, that model is
// first made to agree with the values that were recalled.
func (s *Solver) catchUp(ctx context.Context, reads bool) error {
	var check turn
	var answer sexpr
	var text, pins string
	for _, t := range s.transcript.recalled {
		if text += t.context; t.reads() {
			for _, pair := range t.reply.list {
				if len(pair.list) == 2 && !isWatched(pair.list[0]) {
					pins += "(assert (= " + pair.list[0].String() + " " + pair.list[1].String() + "))\n"
				}
			}
			continue
		}
		var err error
		if answer, err = s.send(ctx, text+t.command+"\n"); err != nil {
			return err
		}
		if check, text, pins = t, "", ""; decided(answer) && answer.atom != t.reply.atom {
			return s.contradicts(answer, t.reply)
		}
	}
	if reads && pins != "" {
		var err error
		s.transcript.pinned = true
		if answer, err = s.send(ctx, text+"(push 1)\n"+pins+check.command+"\n"); err != nil {
			return err
		}
	}
	if reads && answer.atom != check.reply.atom {
		return s.contradicts(answer, check.reply)
	}
	return nil
}

func (s *Solver) contradicts(answer, recalled sexpr) error {
	return s.unexpected("it answers " + answer.brief() + " where the cache has " + recalled.brief() + "; try --no-cache")
}

// memorize stores the new turns, unless the solver has failed and so may have been wrong all along.
func (s *Solver) memorize() {
	for i := 0; i < len(s.transcript.fresh) && !s.failed; i++ {
		s.pool.store.Put(s.transcript.fresh[i].key, []byte(s.transcript.fresh[i].reply.String()))
	}
}
