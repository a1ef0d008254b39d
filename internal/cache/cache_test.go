package cache

import (
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestDamageIsAMiss(t *testing.T) {
	s, key, other := Open(t.TempDir()), Key{}.With("a", "b"), Key{}.With("ab")
	s.Put(key, []byte("unsat"))
	s.Put(other, []byte("sat"))
	if got, ok := s.Get(key); !ok || string(got) != "unsat" {
		t.Fatalf("got %q, %v", got, ok)
	}
	whole, err := os.ReadFile(s.path(key))
	must(t, err)
	misplaced, err := os.ReadFile(s.path(other))
	must(t, err)
	damaged := [][]byte{misplaced, []byte("unsat"), append(whole[:len(whole):len(whole)], 'x')}
	for i := range whole {
		flipped := []byte(string(whole))
		flipped[i] ^= 1
		damaged = append(damaged, whole[:i], flipped)
	}
	for _, data := range damaged {
		must(t, os.WriteFile(s.path(key), data, 0o644))
		if got, ok := s.Get(key); ok {
			t.Fatalf("the entry %q was read as %q", data, got)
		}
	}
}

func TestSharing(t *testing.T) {
	dir := t.TempDir()
	var group sync.WaitGroup
	for _, letter := range []string{"a", "b", "c"} {
		group.Go(func() {
			s := Open(dir)
			for range 50 {
				s.Put(Key{}, []byte(strings.Repeat(letter, 10000)))
				if got, ok := s.Get(Key{}); !ok || strings.Count(string(got), string(got[:1])) != 10000 {
					t.Errorf("a reader saw a torn entry")
				}
			}
		})
	}
	group.Wait()
}

func TestTrimRemovesOnlyOldEntries(t *testing.T) {
	dir := t.TempDir()
	s, old, used := Open(dir), Key{}.With("old"), Key{}.With("used")
	s.Put(old, nil)
	s.Put(used, nil)
	foreign := filepath.Join(filepath.Dir(s.path(old)), "notes.txt")
	must(t, os.WriteFile(foreign, nil, 0o644))
	for _, file := range []string{s.path(old), s.path(used), foreign, filepath.Join(s.dir, "trimmed")} {
		must(t, os.Chtimes(file, time.Time{}, time.Now().Add(-lifetime-day)))
	}
	s.Get(used)
	s = Open(dir)
	_, keptOld := s.Get(old)
	_, keptUsed := s.Get(used)
	if _, err := os.Stat(foreign); keptOld || !keptUsed || err != nil {
		t.Errorf("old kept: %v, used kept: %v, foreign file: %v", keptOld, keptUsed, err)
	}
}
