package scheduler

import "math"

// Capacities are in bit/s/Hz.
const (
	// stepsPerBit and maxCapacity size a rateTable.
	stepsPerBit = 16
	maxCapacity = 24
	// rampWidth smooths each step from one MCS to the next, since a prediction is never exact.
	rampWidth = 0.8
	// headroom is how far above the top MCS's need a strong tone may still make up for weak ones.
	headroom = 2
	// narrowFade, about 9 dB, is how far a narrow RU may well lie below the mean of the band.
	narrowFade = 3
)

// capacity returns the Shannon capacity at the SNR that the MCS needs.
func (m MCS) capacity() float64 { return math.Log2(1 + m.SNR) }

// rateTable turns a stream's mean capacity into the bits per tone that rate control will choose, for one range
// of MCSs. The zero value gives no rate at all, as on an RU that a station cannot use.
type rateTable struct {
	bits [stepsPerBit*maxCapacity + 1]float32
	rateTerms
}

// rateTerms says which MCSs a station has on an RU.
type rateTerms struct {
	lowest, highest float64 // in bits per tone
	least           float32 // the bits that the station counts for alone, however weak it is
	// unseenFade is what a station without a report must have to spare, for a fade that covers the RU.
	unseenFade float32
}

// rateTerms returns the terms of a station on an RU that it can use.
//
// A station that is alone is always sent something. With a fixed MCS, however, rate control cannot follow a fade.
// The station is then sent on an RU narrower than its widest only if it is expected to decode there.
func (s *Snapshot) rateTerms(station, ru, widestRU int) rateTerms {
	lowest, highest := s.bitsRange(station, ru)
	if lowest == highest && s.RUs[ru].Tones < s.RUs[widestRU].Tones {
		return rateTerms{lowest: lowest, highest: highest, unseenFade: narrowFade}
	}
	return rateTerms{lowest: lowest, highest: highest, least: float32(lowest)}
}

func newRateTable(mcss []MCS, terms rateTerms) *rateTable {
	const rounding = 1e-6
	table := &rateTable{rateTerms: terms}
	bitsBelow := 0.0
	for _, mcs := range mcss {
		if mcs.Bits < terms.lowest-rounding || mcs.Bits > terms.highest+rounding {
			continue
		}
		needed := mcs.capacity()
		for step := range table.bits {
			capacity := float64(step) / stepsPerBit
			reached := min(max((capacity-needed)/rampWidth+0.5, 0), 1)
			table.bits[step] += float32((mcs.Bits - bitsBelow) * reached)
		}
		bitsBelow = mcs.Bits
	}
	return table
}

func (t *rateTable) bitsAt(capacity float32) float32 {
	return t.bits[min(max(int(capacity*stepsPerBit+0.5), 0), stepsPerBit*maxCapacity)]
}
