package engine

import (
	"context"
	"errors"
	"iter"
	"sync/atomic"

	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/smt"
)

// A coroutine runs a search that pauses whenever its budget is spent.
type coroutine struct {
	resume func() (struct{}, bool)
	stop   func()
	pause  func(struct{}) bool
	// ctx is that of the present step. Spent and allowed add up all steps.
	ctx     context.Context
	spent   atomic.Int64
	allowed smt.Work

	err  error
	done bool
}

func newCoroutine(run func() error) *coroutine {
	c := &coroutine{}
	c.resume, c.stop = iter.Pull(func(pause func(struct{}) bool) {
		c.pause = pause
		c.err = attempt(run)
	})
	return c
}

// step lets the search do so much more work.
func (c *coroutine) step(ctx context.Context, work smt.Work) error {
	c.ctx = meter.CountIn(ctx, &c.spent)
	c.allowed += work
	_, paused := c.resume()
	c.done = !paused && ctx.Err() == nil
	return c.err
}

var errEnded = errors.New("the search was ended")

// wait pauses the search until there is work left, and returns how much.
func (c *coroutine) wait() (smt.Work, error) {
	for smt.Work(c.spent.Load()) >= c.allowed {
		if !c.pause(struct{}{}) {
			return 0, errEnded
		}
	}
	return c.allowed - smt.Work(c.spent.Load()), nil
}

// Close ends the search.
func (c *coroutine) Close() { c.stop() }
