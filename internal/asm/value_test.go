package asm

import (
	"math/big"
	"testing"
)

func TestNumbersCompareAsRationalsDo(t *testing.T) {
	var numbers []*big.Rat
	parts := []int64{1, 2, 3, 1<<31 - 1, 1 << 31, 1<<32 + 1, 1<<63 - 1}
	for _, denominator := range parts {
		numbers = append(numbers, new(big.Rat))
		for _, numerator := range parts {
			numbers = append(numbers, big.NewRat(numerator, denominator), big.NewRat(-numerator, denominator))
		}
	}
	for _, x := range numbers {
		for _, y := range numbers {
			want := x.Cmp(y)
			if (Number{x}).Cmp(Number{y}) != want || Equal(Number{x}, Number{y}) != (want == 0) {
				t.Fatalf("%s and %s are compared wrongly", x, y)
			}
		}
	}
}
