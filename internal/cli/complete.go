package cli

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/blprove/blprove/lemmas"
)

// complete teaches the shell the values of a command's flags and, for the paper's claims, its arguments.
func complete(cmd *cobra.Command) {
	claims := claimIDs
	switch name := cmd.Name(); name {
	case "audit":
		claims = defectIDs
	case "lemma", "theorem":
		claims = func([]string) []cobra.Completion { return claimIDs(nil) }
		cmd.ValidArgsFunction = offer(func([]string) (numbers []cobra.Completion) {
			for _, c := range claimIDs(nil) {
				number, statement, _ := strings.Cut(strings.TrimPrefix(c, name), "\t")
				if _, err := strconv.Atoi(number); err == nil {
					numbers = append(numbers, cobra.CompletionWithDesc(number, statement))
				}
			}
			return numbers
		})
	}
	solvers := func([]string) []cobra.Completion { return []string{"z3", "cvc5"} }
	for flag, values := range map[string]func([]string) []cobra.Completion{"claim": claims, "defect": defectIDs, "solver": solvers} {
		_ = cmd.RegisterFlagCompletionFunc(flag, offer(values)) // not every command has every flag
	}
	_ = cmd.MarkFlagDirname("out")
}

func offer(values func(args []string) []cobra.Completion) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
		return slices.DeleteFunc(values(args), func(c string) bool { return !strings.HasPrefix(c, typed) }), cobra.ShellCompDirectiveNoFileComp
	}
}

func claimIDs(files []string) (ids []cobra.Completion) {
	p, err := lemmas.Load(lemmas.Config{Files: files})
	if err != nil {
		return nil
	}
	claims, _ := p.Claims() // only an unknown id is an error
	for _, c := range claims {
		ids = append(ids, cobra.CompletionWithDesc(c.ID, strings.Join(strings.Fields(c.Statement), " ")))
	}
	return ids
}

func defectIDs(files []string) []cobra.Completion {
	ids, _ := lemmas.Defects(lemmas.Config{Files: files}) // files with errors offer nothing
	return ids
}
