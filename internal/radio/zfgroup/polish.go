package zfgroup

import (
	"math"
	"slices"

	"github.com/axsim/axsim/internal/radio/vec"
)

// Remove takes out the member at a place in Members, by the reverse of the update that added it.
func (g *Group) Remove(place int) {
	last := len(g.members) - 1
	n := g.antennas
	for i := range g.blocks {
		b := &g.blocks[i]
		factors := g.factors[:last]
		scale := &g.scale
		g.swapRows(b, place, last)

		// The member becomes the first outsider. So far it lies in the span, and couples to its own dual alone.
		own := g.spare[:g.candidates-last]
		copy(own, g.couplingsOf(b, place, last))
		vec.Dots(own[:1], g.row, b.duals[place*n:][:n]) // 1, but 0 for a row of zeros
		b.residuals[last] = vec.Real{}
		copy(g.couplingsOf(b, place, last), g.couplingsOf(b, last, last))
		for k := range last {
			g.couplingsOf(b, k, last)[0] = vec.Complex{}
		}
		copy(g.row, b.duals[place*n:][:n])
		copy(b.duals[place*n:][:n], b.duals[last*n:])
		b.inverses[place] = b.inverses[last]

		vec.Power(&g.norm, g.row)
		vec.InvertResidual(scale, &g.norm, &g.zero, 0, leastRow)
		vec.Dots(factors, b.duals, g.row)
		vec.Scale(factors, factors, scale)
		vec.Subtract(b.duals, factors, g.row)
		g.subtractCouplings(b, factors, own)
		vec.AddPowers(b.residuals[last:], own, scale)
		for k := range last {
			vec.Power(&g.norm, b.duals[k*n:][:n])
			for l, norm := range &g.norm {
				if norm > 0 { // a row of zeros has no dual, and keeps its inverse
					b.inverses[k][l] = norm
				}
			}
		}
	}
	g.swapSlots(place, last)
	g.members[place] = g.members[last]
	g.members = g.members[:last]
}

// Grow is Sieve, except that it stops once maxMisses new members in a row have not raised the worth.
func (g *Group) Grow(best *Choice, link Link, worth Worth, maxMisses int) {
	best.set(nil, nil, 0)
	g.Empty()
	var present float32 // the members' worth
	for size := 1; size <= min(g.capacity, g.candidates); size++ {
		candidate, value := g.bestFrom(present, &link, worth)
		present = value
		if value < 0 { // that may stand for a group that is impossible, and so bounds nothing
			present = math.MaxFloat32
		}
		g.keepIfBetter(best, candidate, value)
		if size-len(best.Members) >= maxMisses || size == g.capacity {
			return
		}
		g.Add(candidate)
	}
}

// Extend starts from some candidates, and adds others while each raises the worth. It keeps all of those first
// candidates, whatever they are worth.
func (g *Group) Extend(best *Choice, link Link, worth Worth, first []int) {
	g.Empty()
	next := first[len(first)-1]
	for _, candidate := range first[:len(first)-1] {
		g.Add(candidate)
	}
	g.Try(link)
	best.set(first, g.Rates(next), worth(first, g.Rates(next)))
	for len(best.Members) < min(g.capacity, g.candidates) {
		g.Add(next)
		var value float32
		next, value = g.Best(link, worth)
		if value <= 0 || !g.keepIfBetter(best, next, value) {
			return
		}
	}
}

// leastGain is the relative gain below which a difference in worth may be only rounding.
const leastGain = 1e-5

// keepIfBetter makes the members and the candidate the best group, if they are worth more than it.
func (g *Group) keepIfBetter(best *Choice, candidate int, worth float32) bool {
	better := candidate >= 0 && worth > best.Worth*(1+leastGain)
	if better {
		best.set(g.members, g.Rates(candidate), worth)
		best.Members = append(best.Members, candidate)
	}
	return better
}

// Polish improves a group for some rounds. In each, every member in turn leaves and the best candidate
// takes its place, which may be itself. Then it tries a group of one more, and of one less.
func (g *Group) Polish(best *Choice, link Link, worth Worth, rounds int) {
	for improved := len(best.Members) > 0; improved && rounds > 0; rounds-- {
		g.Empty()
		for _, candidate := range best.Members {
			g.Add(candidate)
		}
		g.turns = append(g.turns[:0], best.Members...)
		improved = false
		for _, member := range slices.Backward(g.turns) {
			g.Remove(slices.Index(g.members, member))
			candidate, value := g.Best(link, worth)
			if g.keepIfBetter(best, candidate, value) {
				improved = true
				member = candidate
			}
			g.Add(member)
		}
		if len(g.members) < g.capacity {
			candidate, value := g.Best(link, worth)
			if g.keepIfBetter(best, candidate, value) {
				improved = true
				continue
			}
		}
		improved = g.shrink(best, link, worth) || improved
	}
}

// shrink takes out the two members of lowest rate, and lets the best candidate in.
func (g *Group) shrink(best *Choice, link Link, worth Worth) bool {
	if len(best.Members) < 2 {
		return false
	}
	g.rates = append(g.rates[:0], best.Rates...)[:len(g.rates)]
	for range 2 {
		rates := g.rates[:len(best.Rates)]
		weakest := slices.Index(rates, slices.Min(rates))
		rates[weakest] = math.MaxFloat32
		g.Remove(slices.Index(g.members, best.Members[weakest]))
	}
	candidate, value := g.Best(link, worth)
	return g.keepIfBetter(best, candidate, value)
}

// Spread returns up to count rows, evenly spaced over some ranges.
func Spread(ranges [][2]int, count int) (rows []int) {
	var all []int
	for _, r := range ranges {
		for row := r[0]; row < r[1]; row++ {
			all = append(all, row)
		}
	}
	count = min(count, len(all))
	for i := range count {
		rows = append(rows, all[(2*i+1)*len(all)/(2*count)]) // the middle of the i-th part
	}
	return rows
}

// Gather copies some rows of a channel into the first tones of dst.
func Gather(dst, h *vec.Matrix, rows []int) {
	for i, row := range rows {
		to := dst.Block(i / vec.Lanes)
		from := h.Block(row / vec.Lanes)
		toLane := i % vec.Lanes
		fromLane := uint(row) % vec.Lanes
		for a := range to {
			to[a].Re[toLane] = from[a].Re[fromLane]
			to[a].Im[toLane] = from[a].Im[fromLane]
		}
	}
}
