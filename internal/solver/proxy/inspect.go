package proxy

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// fewStations is the most stations whose set fits one word, and placeBits are the bits of a place among so many.
const (
	fewStations = 1 << placeBits
	placeBits   = 6
)

// order is an order of labels. Word b holds the labels whose place has a 0 as its bit b, counted from the highest.
type order [placeBits]uint64

// labelling numbers a few stations anew, at random.
type labelling struct {
	stations   [fewStations]uint16 // by label
	compatible [fewStations]uint64 // by label, as a set of labels
	all        uint64
}

// inspect finds T maximal groups of a few stations.
//
// Shuffling takes longer than inspecting. So the T random orders are drawn once, as orders of labels, and each call
// only deals the labels to the stations anew. The groups of one call are still independent.
func (s *sampler) inspect(eligible, compatible []uint64, found func([]uint16)) {
	if s.orders == nil {
		s.drawOrders()
	}
	var labels labelling
	labels.deal(&dice{source: s.settings.Random}, eligible, compatible)
	growth := &s.scratch.growth
	for orders := range slices.Chunk(s.orders, sideBySide) {
		growth.grow(orders, &labels, min(s.settings.MaxGroup, fewStations))
		for group := range orders {
			found(growth.members[group][:growth.sizes[group]])
		}
	}
}

func (s *sampler) drawOrders() {
	d := dice{source: s.settings.Random}
	s.orders = make([]order, s.settings.Samples)
	var places [fewStations]uint8 // by label
	labels := min(s.settings.Stations, fewStations)
	for i := range s.orders {
		for label := range labels {
			other := d.roll(label + 1)
			places[label] = places[other]
			places[other] = uint8(label)
		}
		s.orders[i] = orderOf(&places)
	}
}

// orderOf transposes the bits of the places, for eight labels at a time.
func orderOf(places *[fewStations]uint8) (o order) {
	const (
		lowBits  = 0x0101010101010101 // of each byte
		gatherer = 0x0102040810204080 // moves those bits into the highest byte of a product
	)
	for first := 0; first < fewStations; first += 8 {
		eight := ^binary.LittleEndian.Uint64(places[first:])
		for b := range o {
			o[b] |= (eight >> (placeBits - 1 - b) & lowBits) * gatherer >> 56 << first
		}
	}
	return o
}

// deal gives the eligible stations the first labels.
func (l *labelling) deal(d *dice, eligible, compatible []uint64) {
	count := 0
	for i, word := range eligible {
		for ; word != 0; word &= word - 1 {
			label := d.roll(count + 1)
			l.stations[count] = l.stations[label]
			l.stations[label] = uint16(64*i + bits.TrailingZeros64(word))
			count++
		}
	}
	l.all = 1<<count - 1
	for label, station := range l.stations[:count] {
		row := compatible[int(station)*len(eligible):]
		var set uint64
		for other, partner := range l.stations[:count] {
			set |= (row[partner/64] >> (partner % 64) & 1) << (other % fewStations)
		}
		l.compatible[label] = set
	}
}
