package main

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
