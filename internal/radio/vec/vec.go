// Package vec holds the vector kernels. Each works on blocks of 16 tones, one tone per lane, so
// the same small matrix operation runs on 16 tones at once.
//
// Every kernel has a pure-Go twin in portable.go, and AVX2, AVX-512 and NEON forms, which the program in gen/
// writes. At start-up the package chooses the fastest set that the processor can run. The assembly forms all give the
// same bits, and the twin rounds differently. GODEBUG=cpu.avx512f=off,cpu.avx2=off selects the twins on amd64, and
// GODEBUG=cpu.asimd=off on arm64.
package vec

//go:generate go run -C gen . -out ../kernels_amd64.s

import "unsafe"

// Lanes is the number of tones in a block.
const Lanes = 16

// Real holds one real number per tone of a block.
type Real [Lanes]float32

// Complex holds one complex number per tone of a block.
type Complex struct{ Re, Im Real }

// Blocks returns how many blocks hold the given number of tones.
func Blocks(tones int) int { return (tones + Lanes - 1) / Lanes }

// Flat views blocks as one number per tone.
func Flat(blocks []Real) []float32 {
	return unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(blocks))), len(blocks)*Lanes)
}

// Filled returns a block with the same value on every tone.
func Filled(value float32) (block Real) {
	for l := range block {
		block[l] = value
	}
	return block
}

// Total adds the lanes of a block. The order is that of the assembly kernels, so Totals gives the same bits.
func (r *Real) Total() float32 {
	a := (r[0] + r[4]) + (r[8] + r[12])
	b := (r[1] + r[5]) + (r[9] + r[13])
	c := (r[2] + r[6]) + (r[10] + r[14])
	d := (r[3] + r[7]) + (r[11] + r[15])
	return (a + b) + (c + d)
}

// Resize returns s with length n, reusing its memory where it can. The content is unspecified.
func Resize[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return make([]T, n, n+n/4) // with room to grow
}

// Sum adds numbers in a fixed order. It keeps four sums, so that no addition waits for the one before it.
func Sum(values []float32) float32 {
	var a, b, c, d float32
	for ; len(values) >= 4; values = values[4:] {
		a += values[0]
		b += values[1]
		c += values[2]
		d += values[3]
	}
	for _, v := range values {
		a += v
	}
	return (a + b) + (c + d)
}

// Normalise sets dst to src at unit norm on each tone, and to 0 where src is. dst may be src. It overwrites scratch[0].
func Normalise(dst, src []Complex, scratch []Real) {
	Power(&scratch[0], src)
	InverseRoots(scratch[:1], scratch)
	Scale(dst, src, &scratch[0])
}
