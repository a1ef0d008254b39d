// Man writes the manual pages of blprove to the folder that its argument names.
package main

import (
	"log"
	"os"
	"strings"

	"github.com/spf13/cobra/doc"

	"github.com/blprove/blprove/internal/cli"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: man DIR")
	}
	root := cli.Commands()
	root.DisableAutoGenTag = true
	// The generator reads the texts as Markdown, in which these would be markup.
	plain := strings.NewReplacer("*", `\*`, "<", `\<`)
	for _, cmd := range append(root.Commands(), root) {
		cmd.Long = plain.Replace(cmd.Long)
	}
	if err := doc.GenManTree(root, &doc.GenManHeader{Section: "1", Source: "blprove", Manual: "blprove manual"}, os.Args[1]); err != nil {
		log.Fatal(err)
	}
}
