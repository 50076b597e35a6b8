package parallel

import (
	"context"
	"errors"
	"runtime"
	"testing"
)

func naturals(yield func(int) bool) {
	for n := 0; yield(n); n++ {
	}
}

func TestOrderAndFirstError(t *testing.T) {
	enough := errors.New("enough")
	for _, workers := range []int{0, 1, 7} {
		next := 0
		err := Map(t.Context(), workers, naturals, func(n int) (int, error) {
			if n%3 == 0 {
				runtime.Gosched()
			}
			return 2 * n, nil
		}, func(double int) error {
			if double != 2*next {
				t.Errorf("result %d is %d", next, double)
			}
			if next++; next == 5000 {
				return enough
			}
			return nil
		})
		if err != enough {
			t.Errorf("error %v", err)
		}
	}
}

func TestCancellingStopsEndlessInput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := Each(ctx, 3, naturals, func(n int) error {
		if n == 100 {
			cancel()
		}
		return nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("error %v", err)
	}
}
