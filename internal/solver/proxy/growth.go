package proxy

import "math/bits"

// sideBySide is how many groups grow together. Each step in a group waits for the one before it, and the other groups
// fill that wait.
const sideBySide = 64

// growth holds some groups while they grow.
type growth struct {
	orders  [sideBySide]order
	members [sideBySide][fewStations]uint16
	open    [sideBySide]uint64 // the labels that are compatible with every member so far
	first   [sideBySide]uint64 // the first of those
	sizes   [sideBySide]uint8
	growing [sideBySide]uint8 // the groups that have any
}

// grow makes a group of at most so many members for each order.
func (g *growth) grow(orders []order, labels *labelling, most int) {
	count := copy(g.orders[:], orders)
	for group := range count {
		g.open[group] = labels.all
		g.growing[group] = uint8(group)
	}
	for size := 0; size < most && count > 0; size++ {
		count = g.step(labels, count, uint8(size))
	}
}

// step adds to each of so many growing groups the open label that comes first in its order. Each word of the order
// halves the places which that label can have. step returns how many groups can grow further. Nothing in it could be
// predicted, so it has no branch.
func (g *growth) step(labels *labelling, count int, size uint8) (left int) {
	for _, group := range g.growing[:count] {
		group %= sideBySide // spares the checks of bounds
		order := &g.orders[group]
		few := earlier(earlier(earlier(g.open[group], order[0]), order[1]), order[2])
		g.first[group] = earlier(earlier(earlier(few, order[3]), order[4]), order[5])
	}
	// In one loop, the compiler would use branches above, since the label leads to an address.
	for _, group := range g.growing[:count] {
		group %= sideBySide
		label := uint(bits.TrailingZeros64(g.first[group] | 1<<63)) // the extra bit spares the case of none
		open := g.open[group] & labels.compatible[label%fewStations]
		g.members[group][size%fewStations] = labels.stations[label%fewStations]
		g.sizes[group] = size + 1
		g.open[group] = open
		g.growing[uint(left)%sideBySide] = group
		left += int((open | -open) >> 63) // 1 unless it is empty
	}
	return left
}

// earlier returns the part of a set that lies in a half, or all of the set if there is none.
func earlier(set, half uint64) uint64 {
	if set&half != 0 {
		set &= half
	}
	return set
}
