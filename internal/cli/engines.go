package cli

import "github.com/spf13/cobra"

// engineCommands are those that question the proofs or the machines.
func (a *app) engineCommands() []*cobra.Command {
	return []*cobra.Command{a.recheck(), a.mutate(), a.export(), a.synth(), a.hints()}
}
