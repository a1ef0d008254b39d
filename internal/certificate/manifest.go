// Package certificate stores proofs, and checks them again. A proof is stored as its proposals, from which the
// kernel can derive its obligations afresh, and as those obligations in SMT-LIB, for people and other tools.
package certificate

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/atomicfile"
	"github.com/blprove/blprove/internal/jsonfile"
	"github.com/blprove/blprove/internal/project"
)

// Format is the version of the manifest. Format 1 has no Load and no Proofs, and is still read.
const Format = 2

// Folder is the folder of the certificates within an output folder.
const Folder = "certificates"

const manifestName = "manifest.json"

// A Manifest ties certificates to claims and to sources.
type Manifest struct {
	Format int `json:"format"`
	// Solver found the proofs. Variation holds the flags that changed the machines.
	Solver    string   `json:"solver"`
	Variation []string `json:"variation,omitempty"`
	// Load says how to make the machines of the sources.
	Load    *project.Config `json:"load,omitempty"`
	Sources []Source        `json:"sources"`
	Claims  []Claim         `json:"claims"`
	// Proofs holds the proposals by their ids.
	Proofs map[string]*Proof `json:"proofs,omitempty"`
	// Files maps the name of each certificate, relative to the manifest, to its hash.
	Files map[string]string `json:"files"`
}

// A Source is a file that the proofs are about.
type Source struct {
	// Name is as it was given. Path leads to it from the manifest's folder; it is empty for a built-in file.
	Name   string `json:"name"`
	Path   string `json:"path,omitempty"`
	SHA256 string `json:"sha256"`
}

// A Claim lists all the certificates that a verdict rests on.
type Claim struct {
	ID        string         `json:"id"`
	Statement string         `json:"statement"`
	Verdict   string         `json:"verdict"`
	Sizes     map[string]int `json:"sizes,omitempty"`
	Files     []string       `json:"files"`
	// Proofs are the ids of the conclusions on the properties that it consists of.
	Proofs []string `json:"proofs,omitempty"`
	// Defect is set if the id is that of a repair, which is switched off.
	Defect *Defect `json:"defect,omitempty"`
}

// A Defect names the claim that an audit has decided, and its file.
type Defect struct {
	File  string `json:"file"`
	Claim string `json:"claim"`
}

// Hash returns the SHA-256 of a text in hexadecimal.
func Hash(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:])
}

// Name returns the name of a certificate. It depends on the content, so that writing new certificates
// never changes those that an older manifest lists.
func Name(machine, title, script string) string {
	return path.Join(slug(machine), slug(title)+"-"+Hash(script)[:10]+".smt2")
}

// slug keeps of a text only what is safe in a file name everywhere.
func slug(text string) string {
	const longest = 60
	words := strings.FieldsFunc(text, func(r rune) bool {
		return !strings.ContainsRune("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_", r)
	})
	joined := strings.Join(words, "-")
	if joined == "" {
		return "_"
	}
	return joined[:min(len(joined), longest)]
}

// Save writes scripts and then the manifest into dir, and removes the certificates that only the
// manifest before it listed. Without Load, the manifest has format 1.
func Save(dir string, m *Manifest, scripts map[string]string) error {
	old, _ := load(dir) // without an old manifest nothing is known to be ours
	m.Format, m.Files = Format, map[string]string{}
	if m.Load == nil {
		m.Format = 1
	}
	for name, script := range scripts {
		m.Files[name] = Hash(script)
		if err := atomicfile.Write(filepath.Join(dir, name), []byte(script)); err != nil {
			return err
		}
	}
	var data bytes.Buffer
	if err := jsonfile.Write(&data, m); err != nil {
		return err
	}
	err := atomicfile.Write(filepath.Join(dir, manifestName), data.Bytes())
	if err != nil || old == nil {
		return err
	}
	for name, hash := range old.Files {
		file := filepath.Join(dir, name)
		if data, readErr := os.ReadFile(file); readErr == nil && m.Files[name] == "" && Hash(string(data)) == hash {
			err = errors.Join(err, os.Remove(file))
		}
	}
	return err
}

// Open reads the manifest in dir or in its folder of certificates, and returns the folder that has it.
func Open(dir string) (m *Manifest, folder string, err error) {
	folder = filepath.Join(dir, Folder)
	if m, err = load(folder); errors.Is(err, fs.ErrNotExist) {
		if m, err = load(dir); errors.Is(err, fs.ErrNotExist) {
			err = fmt.Errorf("%s: there is no %s; write one with prove --out", dir, path.Join(Folder, manifestName))
		}
		folder = dir
	}
	return m, folder, err
}

func load(dir string) (*Manifest, error) {
	file := filepath.Join(dir, manifestName)
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	var m Manifest
	if err := json.Unmarshal(data, &m); err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	if m.Format < 1 || m.Format > Format {
		return nil, fmt.Errorf("%s: this blprove reads formats 1 to %d, not %d", file, Format, m.Format)
	}
	if m.Format > 1 && (m.Load == nil || len(m.Load.Files) == 0) {
		return nil, fmt.Errorf("%s: it does not say which files to load", file)
	}
	for _, name := range slices.Sorted(maps.Keys(m.Files)) {
		if !filepath.IsLocal(name) {
			return nil, fmt.Errorf("%s: %q is outside the folder", file, name)
		}
	}
	return &m, nil
}
