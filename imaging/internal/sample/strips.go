package sample

import "github.com/prslev/prslev/internal/parallel"

// EncodeStrips encodes strips on every core, and emits them in order. It holds only a few at a time.
func EncodeStrips[S any](count int, encode func(strip int) S, emit func(strip int, encoded S) error) error {
	wave := make([]S, min(count, 8*parallel.Workers(0)))
	for first := 0; first < count; first += len(wave) {
		n := min(len(wave), count-first)
		parallel.For(0, n, func(_, i int) { wave[i] = encode(first + i) })
		for i, encoded := range wave[:n] {
			if err := emit(first+i, encoded); err != nil {
				return err
			}
		}
	}
	return nil
}
