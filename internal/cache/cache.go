// Package cache keeps small entries in a folder that several processes may share.
//
// Each entry carries a checksum of its key and its content, so one that is damaged, half-written or
// in the wrong place is a miss. A cache that cannot be read or written only makes a run slower.
package cache

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"io"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/blprove/blprove/internal/atomicfile"
)

// A Key names an entry by all that its content depends on.
type Key [sha256.Size]byte

// With returns the key that also depends on more texts, and on where each ends.
func (k Key) With(texts ...string) Key {
	h := sha256.New()
	h.Write(k[:])
	for _, text := range texts {
		h.Write(binary.BigEndian.AppendUint64(nil, uint64(len(text))))
		_, _ = io.WriteString(h, text) // a hash takes everything
	}
	return Key(h.Sum(nil))
}

// A Store is a folder of entries. It is safe for concurrent use.
type Store struct {
	dir string
	// Hits and Misses count the queries that were answered from the store, and by a solver.
	Hits, Misses atomic.Int64
}

const (
	day      = 24 * time.Hour
	lifetime = 30 * day
)

// Open returns the store in dir. Once a day it removes the entries that were not used for a month.
func Open(dir string) *Store {
	s := &Store{dir: filepath.Join(dir, "v1")}
	stamp := filepath.Join(s.dir, "trimmed")
	if age(stamp) > day && atomicfile.Write(stamp, nil) == nil {
		s.trim()
	}
	return s
}

func age(file string) time.Duration {
	info, err := os.Stat(file)
	if err != nil {
		return 2 * lifetime
	}
	return time.Since(info.ModTime())
}

func (s *Store) trim() {
	folders, _ := os.ReadDir(s.dir)
	for _, folder := range folders {
		entries, _ := os.ReadDir(filepath.Join(s.dir, folder.Name()))
		for _, e := range entries {
			if k, err := hex.DecodeString(e.Name()); err == nil && len(k) == len(Key{}) && age(s.path(Key(k))) > lifetime {
				_ = os.Remove(s.path(Key(k))) // another run may have been first
			}
		}
	}
}

func (s *Store) path(k Key) string {
	name := hex.EncodeToString(k[:])
	return filepath.Join(s.dir, name[:2], name)
}

func checksum(k Key, content []byte) []byte {
	sum := k.With(string(content))
	return hex.AppendEncode(nil, sum[:])
}

// Get returns the content of an entry, if it is whole.
func (s *Store) Get(k Key) (content []byte, ok bool) {
	file := s.path(k)
	data, _ := os.ReadFile(file) // what cannot be read has no checksum
	sum, content, _ := bytes.Cut(data, []byte("\n"))
	if !bytes.Equal(sum, checksum(k, content)) {
		return nil, false
	}
	if age(file) > day {
		_ = os.Chtimes(file, time.Time{}, time.Now()) // at worst it is trimmed early
	}
	return content, true
}

// Put writes an entry, if it can.
func (s *Store) Put(k Key, content []byte) {
	_ = atomicfile.Write(s.path(k), append(append(checksum(k, content), '\n'), content...))
}
