package cli

import "github.com/spf13/cobra"

func (a *app) asmetaCommands() []*cobra.Command { return nil }
