package main

import "math/bits"

// unrolled is how many elements of an inner product one pass of a loop takes.
const unrolled = 4

// products holds the four real sums of a complex inner product Σ a·b. They are kept apart so that no multiply-add
// waits for the one before it.
type products struct{ reRe, imIm, imRe, reIm vector }

// newProducts returns zeroed sums for each of the parts.
func (w writer) newProducts(parts []int) []products {
	sums := make([]products, len(parts))
	for i := range sums {
		sums[i] = products{w.zero(), w.zero(), w.zero(), w.zero()}
	}
	return sums
}

// accumulate adds the products of one part of the Complex at a with b.
func (w writer) accumulate(sum products, a register, offset int, bRe, bIm vector) {
	aRe, aIm := w.loadComplex(a, offset)
	w.addProduct(sum.reRe, aRe, bRe)
	w.addProduct(sum.imIm, aIm, bIm)
	w.addProduct(sum.imRe, aIm, bRe)
	w.addProduct(sum.reIm, aRe, bIm)
}

// dots takes as many rows at a time as the tile has, so that they share each load of the probe.
func (w writer) dots() {
	dst := w.base("dst")
	rows := w.base("rows")
	rowSize := w.shifted(w.length("probe"), bits.TrailingZeros(complexSize))
	var tiles []int
	for count := w.dotsTile.rows; count > 0; count-- {
		tiles = append(tiles, count)
	}
	w.repeatInTiles(w.length("dst"), tiles, func(count int) {
		for first := 0; first < realSize; first += w.dotsTile.bytes {
			pointers := []register{w.clone(rows)}
			for len(pointers) < count {
				next := w.clone(pointers[len(pointers)-1])
				w.advanceBy(rowSize, next)
				pointers = append(pointers, next)
			}
			w.dotTile(dst, pointers, first)
		}
		for range count {
			w.advanceBy(rowSize, rows)
		}
		w.advance(count*complexSize, dst)
	})
}

// dotTile stores the product of each row with the probe, from first bytes into each Real. It uses up the rows.
func (w writer) dotTile(dst register, rows []register, first int) {
	parts := w.partsBetween(first, first+w.dotsTile.bytes)
	sums := make([][]products, len(rows))
	for r := range rows {
		sums[r] = w.newProducts(parts)
	}
	probe := w.base("probe")
	w.repeatInTiles(w.length("probe"), []int{unrolled, 1}, func(elements int) {
		for element := range elements {
			for p, offset := range parts {
				offset += element * complexSize
				probeRe, probeIm := w.loadComplex(probe, offset)
				for r, row := range rows {
					w.accumulate(sums[r][p], row, offset, probeRe, probeIm)
				}
			}
		}
		w.advance(elements*complexSize, rows...)
		w.advance(elements*complexSize, probe)
	})
	for r := range rows {
		for p, offset := range parts {
			sum := sums[r][p]
			offset += r * complexSize
			w.store(at(dst, offset), w.compute(add, sum.reRe, sum.imIm)) // the probe is conjugated
			w.store(imaginaryAt(dst, offset), w.compute(sub, sum.imRe, sum.reIm))
		}
	}
}

func (w writer) mix() {
	dst := w.base("dst")
	factors := w.base("factors")
	w.repeat(w.length("dst"), func() {
		sums := w.newProducts(w.parts())
		src := w.base("src")
		w.repeatInTiles(w.length("src"), []int{unrolled, 1}, func(elements int) {
			for element := range elements {
				factorRe, factorIm := w.broadcastComplex(at(factors, element*complex64Size))
				for p, offset := range w.parts() {
					w.accumulate(sums[p], src, element*complexSize+offset, factorRe, factorIm)
				}
			}
			w.advance(elements*complexSize, src)
			w.advance(elements*complex64Size, factors)
		})
		for p, offset := range w.parts() {
			w.store(at(dst, offset), w.compute(sub, sums[p].reRe, sums[p].imIm))
			w.store(imaginaryAt(dst, offset), w.compute(add, sums[p].imRe, sums[p].reIm))
		}
		w.advance(complexSize, dst)
	})
}

func (w writer) subtract() {
	rows := w.base("rows")
	factors := w.base("factors")
	w.repeat(w.length("factors"), func() {
		factorRe := map[int]vector{} // by offset
		factorIm := map[int]vector{}
		for _, offset := range w.parts() {
			factorRe[offset], factorIm[offset] = w.loadComplex(factors, offset)
		}
		direction := w.base("direction")
		w.repeat(w.length("direction"), func() {
			for _, offset := range w.parts() {
				directionRe, directionIm := w.loadComplex(direction, offset)
				rowRe, rowIm := w.loadComplex(rows, offset)
				w.subtractProduct(rowRe, factorRe[offset], directionRe)
				w.addProduct(rowRe, factorIm[offset], directionIm)
				w.subtractProduct(rowIm, factorRe[offset], directionIm)
				w.subtractProduct(rowIm, factorIm[offset], directionRe)
				w.store(at(rows, offset), rowRe)
				w.store(imaginaryAt(rows, offset), rowIm)
			}
			w.advance(complexSize, rows, direction)
		})
		w.advance(complexSize, factors)
	})
}

// combineTile is how many elements combine keeps in registers.
const combineTile = 4

// combine walks down the rows once for each tile of dst, so that it stores each element only once.
func (w writer) combine() {
	for _, offset := range w.parts() {
		dst := w.base("dst")
		column := w.base("rows")
		length := w.length("dst")
		rowSize := w.shifted(length, bits.TrailingZeros(complexSize))
		w.repeatInTiles(length, []int{combineTile, 1}, func(count int) {
			w.combineElements(dst, column, rowSize, count, offset)
		})
	}
}

// combineElements does the work of combine for one part of so many elements. It moves dst and column past them.
func (w writer) combineElements(dst, column, rowSize register, count, offset int) {
	sumRe := make([]vector, count)
	sumIm := make([]vector, count)
	for i := range count {
		sumRe[i], sumIm[i] = w.loadComplex(dst, i*complexSize+offset)
	}
	row := w.clone(column)
	factors := w.base("factors")
	w.repeat(w.length("factors"), func() {
		factorRe, factorIm := w.loadComplex(factors, offset)
		for i := range count {
			re, im := w.loadComplex(row, i*complexSize+offset)
			w.subtractProduct(sumRe[i], factorRe, re)
			w.subtractProduct(sumIm[i], factorRe, im)
			w.subtractProduct(sumRe[i], factorIm, im)
			w.addProduct(sumIm[i], factorIm, re)
		}
		w.advanceBy(rowSize, row)
		w.advance(complexSize, factors)
	})
	for i := range count {
		w.store(at(dst, i*complexSize+offset), sumRe[i])
		w.store(imaginaryAt(dst, i*complexSize+offset), sumIm[i])
	}
	w.advance(count*complexSize, dst, column)
}
