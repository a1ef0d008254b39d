package bmc

import (
	"fmt"
	"os"
	"time"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/smt"
)

func dbg(t time.Time, round int, s logic.Sequent, open []int, v *validity) {
	if os.Getenv("DBG") == "" {
		return
	}
	d := time.Since(t)
	var failed []string
	for i, g := range s.Goals {
		if !v.holds[open[i]] {
			failed = append(failed, fmt.Sprintf("%.30s", g.Label))
		}
	}
	text := smt.Script(nil, s)
	if d > 60*time.Millisecond {
		os.WriteFile(fmt.Sprintf("/tmp/q%d.smt2", d.Milliseconds()), []byte(text), 0o644)
	}
	fmt.Fprintf(os.Stderr, "r%d %5dms %5dKB goals=%d first=%.30s failed=%.150s\n", round, d.Milliseconds(), len(text)/1000, len(s.Goals), s.Goals[0].Label, fmt.Sprint(failed))
}
