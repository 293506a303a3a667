package main

// This file has the kernels that take each element once.

// power takes two elements a step, so that it has four sums which do not wait for each other.
func (w writer) power() {
	dst := w.pointer("dst")
	src := w.base("src")
	length := w.length("src")
	sums := w.zeros(len(w.partsBetween(0, 2*complexSize)))
	addSquares := func(elements int) {
		for p, offset := range w.partsBetween(0, elements*complexSize) {
			value := w.load(at(src, offset))
			w.addProduct(sums[p], value, value)
		}
		w.advance(elements*complexSize, src)
	}
	w.repeatInTiles(length, []int{2, 1}, addSquares)
	parts := len(w.parts())
	for p, offset := range w.parts() {
		even := w.compute(add, sums[p], sums[parts+p])
		odd := w.compute(add, sums[2*parts+p], sums[3*parts+p])
		w.store(at(dst, offset), w.compute(add, even, odd))
	}
}

func (w writer) addWeightedPower() {
	dst := w.pointer("dst")
	src := w.base("src")
	weights := w.base("weights")
	sums := w.zeros(len(w.parts()))
	w.repeat(w.length("src"), func() {
		weight := w.broadcast(at(weights, 0))
		for p, offset := range w.parts() {
			w.addProduct(sums[p], w.squaredMagnitude(src, offset), weight)
		}
		w.advance(complexSize, src)
		w.advance(float32Size, weights)
	})
	factor := w.broadcastParameter("factor")
	for p, offset := range w.parts() {
		total := w.load(at(dst, offset))
		w.addProduct(total, sums[p], factor)
		w.store(at(dst, offset), total)
	}
}

func (w writer) blend() {
	dst := w.pointer("dst")
	a := w.pointer("a")
	b := w.pointer("b")
	aWeight := w.broadcastParameter("aWeight")
	bWeight := w.broadcastParameter("bWeight")
	for _, offset := range w.parts() {
		sum := w.compute(mul, aWeight, at(a, offset))
		w.addProduct(sum, bWeight, at(b, offset))
		w.store(at(dst, offset), sum)
	}
}

func (w writer) squares() {
	dst := w.base("dst")
	src := w.base("src")
	w.repeat(w.length("dst"), func() {
		for _, offset := range w.parts() {
			value := w.load(at(src, offset))
			w.store(at(dst, offset), w.compute(mul, value, value))
		}
		w.advance(realSize, dst, src)
	})
}

// cacheLine is the size in bytes of the shortest cache line of these processors.
const cacheLine = 64

func (w writer) prefetchAll() {
	src := w.base("src")
	w.repeat(w.length("src"), func() {
		for offset := 0; offset < complexSize; offset += cacheLine {
			w.prefetch(at(src, offset))
		}
		w.advance(complexSize, src)
	})
}

func (w writer) weighConjugates() {
	dst := w.base("dst")
	src := w.base("src")
	weights := w.base("weights")
	w.repeat(w.length("dst"), func() {
		weight := w.broadcast(at(weights, 0))
		opposite := w.compute(sub, w.zero(), weight)
		for _, offset := range w.parts() {
			w.store(at(dst, offset), w.compute(mul, weight, at(src, offset)))
			w.store(imaginaryAt(dst, offset), w.compute(mul, opposite, imaginaryAt(src, offset)))
		}
		w.advance(complexSize, dst, src)
		w.advance(float32Size, weights)
	})
}

func (w writer) scale() {
	dst := w.base("dst")
	src := w.base("src")
	factor := w.pointer("factor")
	factors := map[int]vector{} // by offset
	for _, offset := range w.parts() {
		factors[offset] = w.load(at(factor, offset))
	}
	w.repeatInTiles(w.length("dst"), []int{2, 1}, func(elements int) {
		for _, offset := range w.partsBetween(0, elements*complexSize) {
			w.store(at(dst, offset), w.compute(mul, factors[offset%realSize], at(src, offset)))
		}
		w.advance(elements*complexSize, dst, src)
	})
}

// The layout of vec.Pull, whose slice comes first.
const (
	pullFractionOffset = sliceSize
	pullSize           = sliceSize + wordSize
)

// lerp keeps some elements in registers while it walks over the pulls.
func (w writer) lerp() {
	dst := w.base("dst")
	from := w.base("from")
	firstPull := w.base("pulls")
	done := w.counter() // the bytes of each slice
	w.repeatInTiles(w.length("dst"), []int{2, 1}, func(elements int) {
		offsets := w.partsBetween(0, elements*complexSize)
		var values []vector
		for _, offset := range offsets {
			values = append(values, w.load(at(from, offset)))
		}
		pull := w.clone(firstPull)
		w.repeat(w.length("pulls"), func() {
			to := w.pointerAt(pull)
			w.advanceBy(done, to)
			fraction := w.broadcast(at(pull, pullFractionOffset))
			for i, offset := range offsets {
				w.addProduct(values[i], w.compute(sub, w.load(at(to, offset)), values[i]), fraction)
			}
			w.advance(pullSize, pull)
		})
		for i, offset := range offsets {
			w.store(at(dst, offset), values[i])
		}
		w.advance(elements*complexSize, dst, from, done)
	})
}

// squaredMagnitude returns |c|² for one part of the Complex at c.
func (w writer) squaredMagnitude(c register, offset int) vector {
	re, im := w.loadComplex(c, offset)
	square := w.compute(mul, re, re)
	w.addProduct(square, im, im)
	return square
}

// addWeighted describes dst[i] += weight·term(src[i]).
func (w writer) addWeighted(term func(c register, offset int) vector) {
	dst := w.base("dst")
	src := w.base("src")
	weight := w.pointer("weight")
	w.repeat(w.length("dst"), func() {
		for _, offset := range w.parts() {
			sum := w.load(at(dst, offset))
			w.addProduct(sum, term(src, offset), at(weight, offset))
			w.store(at(dst, offset), sum)
		}
		w.advance(realSize, dst)
		w.advance(complexSize, src)
	})
}

func (w writer) addMagnitudes() {
	w.addWeighted(func(c register, offset int) vector { return w.sqrt(w.squaredMagnitude(c, offset)) })
}

func (w writer) addPowers() { w.addWeighted(w.squaredMagnitude) }

func (w writer) totals() {
	dst := w.base("dst")
	src := w.base("src")
	w.repeat(w.length("dst"), func() {
		w.storeTotal(dst, src)
		w.advance(float32Size, dst)
		w.advance(realSize, src)
	})
}

func (w writer) spreads() {
	for _, offset := range w.parts() {
		dst := w.base("dst")
		src := w.base("src")
		total := w.squaredMagnitude(src, offset)
		w.repeat(w.length("dst"), func() {
			w.advance(complexSize, src)
			next := w.squaredMagnitude(src, offset)
			w.store(at(dst, offset), w.sqrt(total))
			w.store(imaginaryAt(dst, offset), w.sqrt(next))
			w.update(add, total, next)
			w.advance(complexSize, dst)
		})
	}
}
