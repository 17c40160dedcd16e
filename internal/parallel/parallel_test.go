package parallel

import (
	"slices"
	"strings"
	"testing"
)

func TestEveryStepRunsOnce(t *testing.T) {
	counts := make([]int, 1000)
	loop := NewLoop(3, func(_, step int) { counts[step]++ })
	loop.Run(len(counts))
	loop.Run(len(counts))
	if slices.Min(counts) != 2 || slices.Max(counts) != 2 {
		t.Errorf("two runs gave %d to %d calls a step", slices.Min(counts), slices.Max(counts))
	}
}

func TestAWorkersPanicBecomesAnError(t *testing.T) {
	err := Catch(func() error {
		For(4, 100, func(_, _ int) { panic("oops") })
		return nil
	})
	if err == nil || !strings.Contains(err.Error(), "oops") {
		t.Errorf("got %v", err)
	}
}
