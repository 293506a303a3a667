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

// The layout of vec.Queues, whose weights come first.
const (
	backlogOffset = realSize
	headOffset    = 2 * realSize
	queuesSize    = 3 * realSize
)

const fitSlack = 1 + 1e-5 // vec.FitSlack

func (w writer) values() {
	dst := w.base("dst")
	durations := w.base("durations")
	w.repeat(w.length("durations"), func() {
		duration := w.broadcast(at(durations, 0))
		queues := w.base("queues")
		rates := w.base("rates")
		w.repeat(w.length("queues"), func() {
			for _, offset := range w.parts() {
				room := w.compute(mul, duration, at(rates, offset))
				value := w.compute(mul, w.compute(minimum, room, at(queues, backlogOffset+offset)), at(queues, offset))
				spare := w.compute(sub, w.compute(mul, room, constant(fitSlack)), at(queues, headOffset+offset))
				tooSmall := w.shiftLanes(spare, -31) // all ones where it is negative
				w.store(at(dst, offset), w.compute(xor, value, w.compute(and, value, tooSmall)))
			}
			w.advance(realSize, dst, rates)
			w.advance(queuesSize, queues)
		})
		w.advance(float32Size, durations)
	})
}
