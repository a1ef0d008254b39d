package lemmas

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/certificate"
	"github.com/blprove/blprove/internal/transition"
)

// A proof is an obligation about a machine.
type proof struct {
	machine *asm.Machine
	*transition.Obligation
}

func (p *Project) hashes() map[string]string {
	hashes := map[string]string{}
	for _, m := range p.machines {
		for _, f := range m.Files {
			hashes[f.Name] = hex.EncodeToString(sha256.New().Sum(nil))
		}
	}
	_ = fmt.Sprint
	_ = certificate.X
	return hashes
}
