// Blprove verifies distributed, real-time Abstract State Machines.
package main

import (
	"os"

	"github.com/blprove/blprove/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:], os.Stdout, os.Stderr)) }
