package main

// This file has the operations of neon that cross lanes.

func (m *neon) storeTotal(dst, src register) {
	low := m.load(at(src, 0)).(pair)
	high := m.load(at(src, m.width())).(pair)
	total := low[0]
	m.encode(fadd, total, low[0], low[1])
	m.encode(fadd, high[0], high[0], high[1])
	m.encode(fadd, total, total, high[0])
	m.encode(faddp, total, total, total) // neighbours
	m.encode(faddp, total, total, total) // and then pairs
	m.emit("FMOVS F%d, (R%d)", total, dst)
}

// addTerm gives each lane a whole byte of the mask, from which the lane picks out its own bit.
func (m *neon) addTerm(sums []vector, term, bits register) {
	offset := m.general("MOVW (R%d)", term)
	masks := m.general("ADD R%d<<1, R%d", offset, bits) // an offset counts uint16s
	weight := m.broadcast(at(term, termWeightOffset))
	laneBits := m.load(m.tableEntry(pairContent{1, 2, 4, 8, 16, 32, 64, 128})).(pair)
	for _, sum := range sums {
		mask := newQuad()
		m.emit("VLD1R.P 1(R%d), [V%d.B16]", masks, mask)
		selected := newPair()
		for half := range selected {
			m.emit("VCMTST V%d.S4, V%d.S4, V%d.S4", laneBits[half], mask, selected[half])
		}
		m.update(and, selected, weight)
		m.update(add, sum, selected)
	}
}

// skipOverlapping tests eight sets a step. Within the step that has a disjoint set, it tests them one by one.
func (m *neon) skipOverlapping() {
	sets := m.base("sets")
	other := m.pointer("other")
	others := newQuad()
	m.emit("VDUP R%d, V%d.D2", other, others)
	skipped := m.counter()
	// overlaps has all ones in the place of each of four sets that shares an element with the other set.
	overlaps := func(offset int) pair {
		four := m.load(at(sets, offset)).(pair)
		for _, two := range four {
			m.emit("VCMTST V%d.D2, V%d.D2, V%d.D2", others, two, two)
		}
		return four
	}
	m.repeatBy(m.length("sets"), 8, func() {
		all := overlaps(0)
		m.update(and, all, overlaps(m.width()))
		m.emit(neonFormats[and], all[1], all[0], all[0])
		low := m.general("VMOV V%d.D[0]", all[0])
		high := m.general("VMOV V%d.D[1]", all[0])
		m.emit("TST R%d, R%d", low, high)
		m.emit("BEQ oneByOne")
		m.advance(8*wordSize, sets)
		m.advance(8, skipped)
	})
	m.emit("B found")
	m.openLoop("oneByOne")
	set := m.general("MOVD.P %d(R%d)", wordSize, sets)
	m.emit("TST R%d, R%d", other, set)
	m.emit("BEQ found")
	m.advance(1, skipped)
	m.closeLoop("B", "oneByOne")
	m.emit("found:")
	m.emit("MOVD R%d, ret+%d(FP)", skipped, m.frame.offsets["ret"])
}
