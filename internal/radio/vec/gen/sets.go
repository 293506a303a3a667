package main

import "math/bits"

const (
	setBlocks = 4 // vec.SetBlocks
	// The layout of vec.Term, whose Offset comes first.
	termWeightOffset = 4
	termSize         = 8
	// blockBitsSize is the size of the uint16 that has a bit for each lane of a block.
	blockBitsSize = 2
)

// scoreSets keeps the scores of setBlocks blocks in registers while it walks over the terms.
func (w writer) scoreSets() {
	dst := w.base("dst")
	membership := w.base("bits")
	firstTerm := w.base("terms")
	steps := w.shifted(w.length("dst"), -bits.TrailingZeros(setBlocks))
	peaks := w.zeros(len(w.parts()))
	w.repeat(steps, func() {
		scores := w.zeros(setBlocks * len(peaks))
		term := w.clone(firstTerm)
		w.repeat(w.length("terms"), func() {
			w.addTerm(scores, term, membership)
			w.advance(termSize, term)
		})
		for i, score := range scores {
			w.store(at(dst, i*w.width()), score)
			w.update(maximum, peaks[i%len(peaks)], score)
		}
		w.advance(setBlocks*realSize, dst)
		w.advance(setBlocks*blockBitsSize, membership)
	})
	peak := w.pointer("peak")
	for p, offset := range w.parts() {
		w.store(at(peak, offset), peaks[p])
	}
}

func (w writer) zeros(count int) []vector {
	vectors := make([]vector, count)
	for i := range vectors {
		vectors[i] = w.zero()
	}
	return vectors
}
