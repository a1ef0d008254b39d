package lazy_test

import (
	"context"
	"sync/atomic"
	"testing"

	"github.com/blprove/blprove/internal/lazy"
)

func TestWorkGoesOnWhileAnyoneNeedsItAndThenStartsAfresh(t *testing.T) {
	var starts atomic.Int32
	finish := make(chan struct{})
	m := lazy.New(t.Context(), func(ctx context.Context, key int) (int, error) {
		starts.Add(1)
		select {
		case <-finish:
			return 2 * key, nil
		case <-ctx.Done():
			return 0, ctx.Err()
		}
	})
	job, first := m.Need(t.Context(), 3)
	same, second := m.Need(t.Context(), 3)
	first()
	first()
	if same != job || job.Finished() {
		t.Fatal("the job did not go on for the second caller")
	}
	second()
	<-job.Done
	if job.Err == nil {
		t.Fatal("the job was not stopped")
	}
	close(finish)
	for range 2 {
		if got, err := m.Get(t.Context(), 3); got != 6 || err != nil || starts.Load() != 2 {
			t.Errorf("got %d, %v, after %d starts", got, err, starts.Load())
		}
	}
}
