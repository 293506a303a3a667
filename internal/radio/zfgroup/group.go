// Package zfgroup builds a zero-forcing group one station at a time, and knows at each step what
// every candidate would make of every member's rate. That rate is eq. (8) of the ProxySelect paper.
//
// On each tone it keeps the duals w of the members' rows (⟨h_j, w_k⟩ is 1 for j = k, else 0), the
// diagonal d of the inverse Gram matrix, and for each candidate c its couplings b_kc = ⟨h_c, w_k⟩ and
// the power ρ_c of its row outside the members' span. If c joins, member k's gain falls from 1/d_k to
// 1/(d_k + |b_kc|²/ρ_c), and c's own is ρ_c. Joining is a rank-one update; nothing is inverted.
//
// Each candidate has a slot. The members have the first ones, so that a step works on the others alone: the outsiders.
package zfgroup

import (
	"math"
	"slices"

	"github.com/axsim/axsim/internal/radio/vec"
)

// A row is taken to reach at least this far out of the members' span: a share of its power, which
// rounding hides anyway, and a floor for rows of zeros.
const (
	dependent = 1e-7
	leastRow  = 1e-18
)

// Group is a group and its candidates, on some blocks of tones. The zero value is ready for Reset.
type Group struct {
	candidates, antennas, capacity int
	blocks                         []block
	members                        []int // the same as the start of inSlot
	inSlot                         []int // the candidate in each slot
	slots                          []int // by candidate

	sums    []vec.Real    // [member][outsider]
	totals  []float32     // likewise
	rates   []float32     // [candidate][member]
	ones    []vec.Complex // by outsider
	spare   []vec.Complex // likewise
	roots   []complex64   // likewise
	turns   []int         // the members, in the order in which Polish tries to replace them
	row     []vec.Complex // the row that joins, and then its dual
	factors []vec.Complex // by member
	units   []float32     // 1 for each member

	// The kernels take pointers, so their arguments live here, where they do not cause an allocation.
	mask, norm, power, scale vec.Real
	zero                     vec.Real // never written
}

// block is the state on one block of tones. It holds ρ and b for the outsiders only.
type block struct {
	rows      []vec.Complex // [slot][antenna]
	residuals []vec.Real    // ρ, by slot
	couplings []vec.Complex // b, as [member][slot]
	duals     []vec.Complex // [member][antenna]
	inverses  []vec.Real    // d, by member
}

// Reset sizes the group. Load then gives each candidate's rows, and Empty starts the search.
func (g *Group) Reset(blocks, candidates, antennas, capacity int) {
	g.candidates = candidates
	g.antennas = antennas
	g.capacity = capacity
	g.blocks = slices.Grow(g.blocks[:0], blocks)[:blocks]
	for i := range g.blocks {
		b := &g.blocks[i]
		b.rows = vec.Resize(b.rows, candidates*antennas)
		b.residuals = vec.Resize(b.residuals, candidates)
		b.couplings = vec.Resize(b.couplings, capacity*candidates)
		b.inverses = vec.Resize(b.inverses, capacity)
		b.duals = vec.Resize(b.duals, capacity*antennas)
	}
	g.inSlot = vec.Resize(g.inSlot, candidates)
	g.slots = vec.Resize(g.slots, candidates)
	for c := range candidates {
		g.inSlot[c] = c
		g.slots[c] = c
	}
	g.sums = vec.Resize(g.sums, capacity*candidates)
	g.rates = vec.Resize(g.rates, capacity*candidates)
	g.totals = vec.Resize(g.totals, capacity*candidates)
	g.row = vec.Resize(g.row, antennas)
	g.factors = vec.Resize(g.factors, capacity)
	g.spare = vec.Resize(g.spare, max(candidates, capacity))
	for len(g.ones) < max(candidates, capacity) {
		g.ones = append(g.ones, vec.Complex{Re: vec.Filled(1)})
		g.units = append(g.units, 1)
	}
}

// Load gives a candidate a multiple of its channel, with one piece in each block. The other lanes
// are zero, and add nothing to any rate.
func (g *Group) Load(candidate int, h *vec.Matrix, pieces []vec.Piece, scale float32) {
	for i, piece := range pieces {
		vec.Blend(&g.mask, piece.Mask(), &g.zero, scale, 0)
		vec.Scale(g.rowIn(&g.blocks[i], g.slots[candidate]), h.Block(piece.Block), &g.mask)
	}
}

func (g *Group) rowIn(b *block, slot int) []vec.Complex { return b.rows[slot*g.antennas:][:g.antennas] }

// couplingsOf returns a member's couplings, from a slot on.
func (g *Group) couplingsOf(b *block, member, firstSlot int) []vec.Complex {
	return b.couplings[member*g.candidates:][firstSlot:g.candidates]
}

// Empty removes all members.
func (g *Group) Empty() {
	g.members = g.members[:0]
	for i := range g.blocks {
		b := &g.blocks[i]
		for slot := range b.residuals {
			vec.Power(&b.residuals[slot], g.rowIn(b, slot))
		}
	}
}

// Members lists the candidates that have joined, in that order.
func (g *Group) Members() []int { return g.members }

// Add lets a candidate join.
func (g *Group) Add(candidate int) {
	size := len(g.members)
	slot := g.slots[candidate]
	for i := range g.blocks {
		b := &g.blocks[i]
		g.swapRows(b, slot, size)
		b.residuals[slot] = b.residuals[size]
		for k := range size {
			couplings := g.couplingsOf(b, k, 0)
			couplings[slot] = couplings[size]
		}
		g.join(b)
	}
	g.swapSlots(slot, size)
	g.members = append(g.members, candidate)
}

// swapRows swaps the rows in two slots, and leaves in g.row the one that came from the first.
func (g *Group) swapRows(b *block, first, second int) {
	vec.Copy(g.row, g.rowIn(b, first))
	if first != second {
		vec.Copy(g.rowIn(b, first), g.rowIn(b, second))
		vec.Copy(g.rowIn(b, second), g.row)
	}
}

func (g *Group) swapSlots(first, second int) {
	g.inSlot[first], g.inSlot[second] = g.inSlot[second], g.inSlot[first]
	g.slots[g.inSlot[first]] = first
	g.slots[g.inSlot[second]] = second
}

// join makes a member of the first outsider on one block. g.row must be a copy of its row.
func (g *Group) join(b *block) {
	size := len(g.members)
	n := g.antennas
	factors := g.factors[:size]
	duals := b.duals[:size*n]
	residual := &g.norm
	inverse := &b.inverses[size]

	// Take the members' span out of the row. What is left has power ρ.
	vec.Power(&g.power, g.row)
	vec.Dots(factors, duals, g.row)
	vec.Combine(g.row, b.rows, factors)
	vec.Power(residual, g.row)
	vec.InvertResidual(inverse, residual, &g.power, dependent, leastRow)

	// That remainder over ρ is the new member's dual. The other duals, d, b and ρ follow by rank-one updates.
	dual := b.duals[size*n:][:n]
	own := g.couplingsOf(b, size, size+1)
	vec.Scale(dual, g.row, inverse)
	vec.Dots(own, b.rows[(size+1)*n:], dual)
	vec.Subtract(duals, factors, dual)
	vec.AddPowers(b.inverses[:size], factors, inverse)
	vec.Blend(residual, residual, &g.zero, -1, 0)
	vec.AddPowers(b.residuals[size+1:], own, residual)
	g.subtractCouplings(b, factors, own)
}

// subtractCouplings takes conj(factors[k])·own from member k's couplings in the last slots. It uses up the factors.
func (g *Group) subtractCouplings(b *block, factors, own []vec.Complex) {
	vec.WeighConjugates(factors, factors, g.units)
	for k := range factors {
		vec.Subtract(g.couplingsOf(b, k, g.candidates-len(own)), factors[k:k+1], own)
	}
}

// Try works out the rates that each outsider's joining would give, in bit/s/Hz summed over the tones.
func (g *Group) Try(link Link) { g.try(&link, len(g.members), g.candidates) }

// try is Try for the outsiders in the slots from first to end − 1.
func (g *Group) try(link *Link, first, end int) {
	size := len(g.members) + 1
	outsiders := g.inSlot[first:end]
	sums := g.sums[:size*len(outsiders)]
	own := g.ones[:len(outsiders)]
	clear(sums)
	if link.Gains != nil { // an outsider's power goes in as the coupling that has the same effect
		g.roots = g.roots[:0]
		for _, c := range outsiders {
			g.roots = append(g.roots, complex(1/float32(math.Sqrt(float64(link.power(c, size)))), 0))
		}
		own = g.spare[:len(outsiders)]
		vec.Mix(own, g.ones[:1], g.roots)
	}
	for i := range g.blocks {
		g.addRates(&g.blocks[i], first, len(outsiders), link, own)
	}
	vec.Totals(g.totals[:len(sums)], sums)
	for i, c := range outsiders {
		rates := g.Rates(c)
		for k := range rates {
			rates[k] = g.totals[k*len(outsiders)+i]
		}
	}
}

// addRates adds one block's rates to g.sums, in which the members lie stride apart. It takes an outsider for each of
// their own couplings, from a slot on.
func (g *Group) addRates(b *block, first, stride int, link *Link, own []vec.Complex) {
	size := len(g.members)
	residuals := b.residuals[first:][:len(own)]
	for k, member := range g.members {
		sums := g.sums[k*stride:][:len(residuals)]
		vec.AddRates(sums, g.couplingsOf(b, k, first), residuals, &b.inverses[k], link.power(member, size+1), link.MaxBits)
	}
	ownPower := float32(1)
	if link.Gains == nil {
		ownPower = link.power(0, size+1)
	}
	vec.AddRates(g.sums[size*stride:][:len(residuals)], own, residuals, &g.zero, ownPower, link.MaxBits)
}

// Rates returns what Try found for an outsider: each member's rate, and then its own.
func (g *Group) Rates(candidate int) []float32 {
	return g.rates[candidate*g.capacity:][:len(g.members)+1]
}
