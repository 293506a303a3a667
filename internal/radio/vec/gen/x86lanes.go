package main

import (
	"math/bits"

	avo "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// This file has the operations of x86 that cross lanes.

func (x86) storeTotal(dst, src register) {
	const (
		xmmSize        = 16
		swapNeighbours = 0b10_11_00_01 // VPERMILPS takes the source of each lane from two bits
		swapPairs      = 0b01_00_11_10
	)
	quarter := func(i int) op.Op { return x86Operand(at(src, i*xmmSize)) }
	low := avo.XMM()
	high := avo.XMM()
	swapped := avo.XMM()
	avo.VMOVUPS(quarter(0), low)
	avo.VMOVUPS(quarter(2), high)
	avo.VADDPS(quarter(1), low, low)
	avo.VADDPS(quarter(3), high, high)
	avo.VADDPS(high, low, low)
	for _, swap := range []op.U8{swapNeighbours, swapPairs} {
		avo.VPERMILPS(swap, low, swapped)
		avo.VADDPS(swapped, low, low)
	}
	avo.VMOVSS(low, x86Operand(at(dst, 0)))
}

func (m x86) addTerm(sums []vector, term, masks register) {
	offset := avo.GP64()
	avo.MOVLQSX(x86Operand(at(term, 0)), offset)
	weight := m.broadcast(at(term, termWeightOffset))
	table := avo.GP64()
	if m.vectorSize == ymmSize {
		avo.LEAQ(x86Table("maskLanes", 256*ymmSize, maskLane), table)
	}
	maskSize := m.vectorSize / float32Size / 8
	for i, sum := range sums {
		mask := op.Mem{Base: masks.(reg.Register), Index: offset, Scale: blockBitsSize, Disp: i * maskSize}
		m.addWhere(sum, weight, mask, table)
	}
}

// maskLane describes a table with a vector of eight lanes for each mask. A lane is 1 if its bit is set, or else 0.
func maskLane(i int) uint32 {
	mask := i / 8
	lane := i % 8
	return uint32(constant(float64(mask >> lane & 1)))
}

// addWhere adds weight to the lanes of sum whose bit is set in the mask.
func (m x86) addWhere(sum, weight vector, mask op.Mem, table register) {
	if m.vectorSize == zmmSize {
		maskRegister := avo.K()
		avo.KMOVW(mask, maskRegister)
		x86Emit(avo.VADDPS, weight, sum, maskRegister, sum)
		return
	}
	// AVX2 has no mask registers. The mask picks a vector of ones and zeros from a table.
	index := avo.GP64()
	avo.MOVBLZX(mask, index.As32())
	avo.SHLL(op.U8(bits.TrailingZeros(ymmSize)), index.As32())
	x86Emit(avo.VFMADD231PS, op.Mem{Base: table.(reg.Register), Index: index, Scale: 1}, weight, sum)
}

// skipOverlapping tests eight sets a step. It uses 256-bit registers under AVX-512 too, since most searches end
// within a few steps.
func (m x86) skipOverlapping() {
	const setSize = 8
	sets := m.base("sets").(reg.Register)
	skipped := avo.GP64()
	other := avo.YMM()
	zero := avo.YMM()
	scalar := avo.XMM()
	avo.VMOVQ(avo.Load(avo.Param("other"), avo.GP64()), scalar)
	avo.VPBROADCASTQ(scalar, other)
	avo.VPXOR(zero, zero, zero)
	avo.XORQ(skipped, skipped)
	m.repeatBy(m.length("sets"), 8, func() {
		low := avo.YMM()
		high := avo.YMM()
		lowDisjoint := avo.GP32()
		disjoint := avo.GP64() // a bit for each of the eight sets
		avo.VPAND(op.Mem{Base: sets, Index: skipped, Scale: setSize}, other, low)
		avo.VPAND(op.Mem{Base: sets, Index: skipped, Scale: setSize, Disp: ymmSize}, other, high)
		avo.VPCMPEQQ(zero, low, low)
		avo.VPCMPEQQ(zero, high, high)
		avo.VMOVMSKPD(low, lowDisjoint)
		avo.VMOVMSKPD(high, disjoint.As32())
		avo.SHLL(op.U8(4), disjoint.As32())
		avo.ORL(lowDisjoint, disjoint.As32())
		avo.JZ(op.LabelRef("next"))
		avo.BSFL(disjoint.As32(), disjoint.As32())
		avo.ADDQ(disjoint, skipped)
		avo.JMP(op.LabelRef("found"))
		avo.Label("next")
		avo.ADDQ(op.U8(8), skipped)
	})
	avo.Label("found")
	avo.Store(skipped, avo.ReturnIndex(0))
}
