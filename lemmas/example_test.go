package lemmas_test

import (
	"context"
	"fmt"
	"log"
	"testing/fstest"

	"github.com/blprove/blprove/lemmas"
)

// Load a machine, decide its claims, and read a counterexample.
func Example() {
	files := fstest.MapFS{"counter.bl": {Data: []byte(`
function n : Int = 0
module Counter
  if n < 3 then n := n + 1 endif

claim bounded  always n <= 3
claim small    always n < 2
`)}}
	project, err := lemmas.Load(lemmas.Config{Files: []string{"counter.bl"}, FS: files})
	if err != nil {
		log.Fatal(err)
	}
	report, err := project.Prove(context.Background(), lemmas.Options{Claims: []string{"bounded", "small"}})
	if err != nil {
		log.Fatal(err)
	}
	for _, result := range report.Claims {
		fmt.Println(result.ID, "is", result.Verdict)
		if result.Trace != nil {
			for _, step := range result.Trace.Steps {
				fmt.Println(" ", step.Agent, "sets", step.Changes[0].Location, "to", step.Changes[0].Value)
			}
		}
	}
	// Output:
	// bounded is proved
	// small is refuted
	//   Counter#1 sets n to 1
	//   Counter#1 sets n to 2
}
