package proxy

import (
	"math"
	"slices"

	"github.com/axsim/axsim/internal/radio/mimo"
)

// pairTable knows which pairs of stations are α-compatible on each shared RU. A pair is compatible if its
// correlation, eq. (5), has a mean over the RU's tones, eq. (6), of at most α. Sets of stations are bit sets.
//
// A station is judged once it has been compared with all that were judged before it. A new channel undoes that.
type pairTable struct {
	alpha      float32
	words      int        // in a set of stations
	judged     []uint64   // the stations whose pairs with each other are up to date
	compatible [][]uint64 // [ru][station][word]; it holds only among the judged stations
	correlator correlator

	scratch struct {
		order []int    // the stations that were judged already, and then the newcomers
		fresh []uint64 // the newcomers
	}
}

func newPairTable(rus []mimo.BandRU, stations int, alpha float64) pairTable {
	t := pairTable{alpha: float32(alpha), words: (stations + 63) / 64, correlator: newCorrelator(rus, stations)}
	t.judged = make([]uint64, t.words)
	t.scratch.fresh = make([]uint64, t.words)
	for range rus {
		t.compatible = append(t.compatible, make([]uint64, stations*t.words))
	}
	return t
}

// judge compares each of the newcomers with the judged stations, and with the newcomers before it.
func (t *pairTable) judge(newcomers []int) {
	order := t.scratch.order[:0]
	for station := range t.correlator.channels {
		if hasBit(t.judged, station) {
			order = append(order, station)
		}
	}
	t.clearPairs(newcomers, order)
	for stations := range slices.Chunk(newcomers, batch) {
		for others := range slices.Chunk(order, batch) {
			t.compare(stations, others)
		}
		t.compare(stations, nil)
		order = append(order, stations...)
	}
	for _, station := range newcomers {
		setBit(t.judged, station)
	}
	t.scratch.order = order
}

// clearPairs makes the newcomers incompatible with each other, and with the other stations.
func (t *pairTable) clearPairs(newcomers, others []int) {
	fresh := t.scratch.fresh
	clear(fresh)
	for _, station := range newcomers {
		setBit(fresh, station)
	}
	for _, compatible := range t.compatible {
		for _, station := range newcomers {
			clear(compatible[station*t.words:][:t.words])
		}
		for _, station := range others {
			row := compatible[station*t.words:][:len(fresh)]
			for word, bits := range fresh {
				row[word] &^= bits
			}
		}
	}
}

// compare marks the compatible pairs of a station and another. With no others, it pairs the stations themselves.
func (t *pairTable) compare(stations, others []int) {
	c := &t.correlator
	c.correlate(stations, others)
	for ru, compatible := range t.compatible {
		sums := c.sumsOver(ru)
		limit := t.alpha * float32(c.rows[ru]) // eq. (6)
		for i, a := range stations {
			partners := others
			if others == nil {
				partners = stations[:i]
			}
			markFits(compatible, t.words, a, partners, sums[:len(partners)], limit)
			sums = sums[len(partners):]
		}
	}
}

// markFits marks a station and each partner as compatible, if their sum is within the limit.
func markFits(compatible []uint64, words, station int, partners []int, sums []float32, limit float32) {
	row := compatible[station*words:][:words]
	column := compatible[station/64:]
	own := uint64(1) << (uint(station) % 64)
	sums = sums[:len(partners)]
	word := uint(0) // of the row
	marks := uint64(0)
	for j, partner := range partners {
		if uint(partner)/64 != word {
			row[word] |= marks
			word = uint(partner) / 64
			marks = 0
		}
		var fits uint64 // as a mask, since a branch would be mispredicted for half of the pairs
		if sums[j] <= limit {
			fits = math.MaxUint64
		}
		marks |= fits & (1 << (uint(partner) % 64))
		column[partner*words] |= fits & own
	}
	row[word] |= marks
}
