// Package blockack holds the two ends of a block-ack agreement. The [Originator] numbers MPDUs, and keeps each
// until it is acknowledged or discarded. The [Recipient] puts MPDUs back in order. Neither has a clock.
package blockack

import (
	"math/bits"
	"time"

	"github.com/axsim/axsim/internal/radio/dot11"
	"github.com/axsim/axsim/records"
)

// Sequence is a sequence number, which wraps at 4096.
type Sequence uint16

const (
	sequenceBits = 12
	sequences    = 1 << sequenceBits
)

// Plus returns the number n places later.
func (s Sequence) Plus(n int) Sequence { return (s + Sequence(n)) % sequences }

// Since returns how many places s lies after another number, from 0 to 4095.
func (s Sequence) Since(from Sequence) int { return int((s - from) % sequences) }

// MSDU is one packet.
type MSDU struct {
	ID      int64
	Tag     int64 // comes back to its flow with its fate
	Created time.Duration
	Bytes   int32 // above LLC/SNAP
	Flow    int32
}

// MPDU is an MSDU, or an A-MSDU of several, that has a sequence number.
type MPDU struct {
	MSDU             // the first
	More      []MSDU // the others of an A-MSDU
	FirstSent time.Duration
	Size      int32 // of its A-MPDU subframe, before padding
	Attempts  int32 // the PPDUs that have carried it
	// Received is the MPDU's bit in the recipient's scoreboard (IEEE 802.11-2016, 10.24.7.3).
	// The originator acts on it only when an acknowledgment arrives.
	Received bool

	outstanding bool  // neither acknowledged nor discarded
	series      int16 // the length of the series in flight that it leads
	failures    int32 // an unanswered RTS counts too (IEEE 802.11-2020, 10.23.2.12.1)
}

// PaddedSize returns what the MPDU takes in an A-MPDU when another subframe follows it.
func (m *MPDU) PaddedSize() int { return dot11.Padded(int(m.Size)) }

// beginSeries makes new MPDUs of one packet each. They keep the memory of earlier A-MSDUs.
func beginSeries(mpdus []MPDU, first *MSDU, created []time.Duration, size int) {
	for i, at := range created[:len(mpdus)] {
		m := &mpdus[i]
		m.MSDU = *first
		m.ID = first.ID + int64(i)
		m.Created = at
		m.More = m.More[:0]
		m.FirstSent = records.None
		m.Size = int32(size)
		m.Attempts = 0
		m.Received = false
		m.outstanding = true
		m.series = 0
		m.failures = 0
	}
	mpdus[0].series = int16(len(mpdus))
}

// NoteAttempt counts a PPDU that carried a series.
func NoteAttempt(series []MPDU, start time.Duration) {
	attempts := series[0].Attempts + 1
	if attempts > 1 {
		start = series[0].FirstSent
	}
	for i := range series {
		series[i].Attempts = attempts
		series[i].FirstSent = start
	}
}

func (m *MPDU) payloadBytes() int64 {
	bytes := int64(m.Bytes)
	for i := range m.More {
		bytes += int64(m.More[i].Bytes)
	}
	return bytes
}

// ring holds a window of MPDUs by sequence number. Its length is a power of two, and so divides 4096.
type ring []MPDU

// ringBits returns the logarithm of the length of a window's ring.
func ringBits(window int) int { return bits.Len(uint(window - 1)) }

func newRing(window int) ring { return make(ring, 1<<ringBits(window)) }

func (r ring) at(seq Sequence) *MPDU { return &r[int(seq)&(len(r)-1)] }

// from returns the places from that of a number to the end of the ring.
func (r ring) from(seq Sequence) []MPDU { return r[int(seq)&(len(r)-1):] }

// Pool lends rings to originators, or to recipients. Most windows are empty between PPDUs, so a few rings serve
// them all, and stay in the processor's cache. The zero value is ready for use.
type Pool struct {
	spare [sequenceBits][]ring // by ringBits
}

func (p *Pool) take(window int) ring {
	spare := &p.spare[ringBits(window)]
	last := len(*spare) - 1
	if last < 0 {
		return newRing(window)
	}
	taken := (*spare)[last]
	*spare = (*spare)[:last]
	return taken
}

func (p *Pool) give(r ring) {
	spare := &p.spare[ringBits(len(r))]
	*spare = append(*spare, r)
}
