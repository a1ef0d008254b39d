package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/blprove/blprove/internal/jsonfile"
	"github.com/blprove/blprove/internal/report"
)

func (a *app) hints() *cobra.Command {
	return a.command(&cobra.Command{
		Use:     "hints [FILE...]",
		Short:   "Name the hints that no proof needs",
		Long:    "Hints decides the claims, and names hints that can all be removed together. The exit code is that of prove.",
		Example: "  blprove hints lock.bl",
	}, func(ctx context.Context, files []string) (exitCode, error) {
		p, err := a.load(files)
		if err != nil {
			return 0, err
		}
		review, err := p.ReviewHints(ctx, a.opts)
		switch {
		case review == nil:
			return 0, err
		case ctx.Err() != nil:
			a.complain("blprove: the review of the hints did not finish")
			return exitUndecided, err
		case a.json:
			err = cmp.Or(err, jsonfile.Write(a.stdout, review))
		case err == nil:
			(&report.Text{Out: a.stdout}).HintReview(review)
		}
		return verdictCode(review.Claims), err
	}, claimFlag, loadFlags, searchFlags, jsonFlag)
}
