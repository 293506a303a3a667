package queue

import (
	"sort"
	"time"

	"github.com/axsim/axsim/internal/radio/dot11"
	"github.com/axsim/axsim/mac/internal/blockack"
)

// sizeBits hold any size up to MaxMSDU. The other bits of a word are left for the flow.
const sizeBits = 12

// MaxFlows is the most flows in a ledger.
const MaxFlows = 1 << (32 - sizeBits)

// span is a series in a fifo: packets that follow each other, with one flow, one size and consecutive IDs.
// It is described by its end, which stays true while its first packets leave.
type span struct {
	end         int // the packets that had been pushed with its last
	endID       int64
	endBytes    uint32 // what those packets take in A-MPDUs, modulo 2³²
	flowAndSize uint32
}

func (s *span) flow() int32  { return int32(s.flowAndSize >> sizeBits) }
func (s *span) bytes() int32 { return int32(s.flowAndSize & (1<<sizeBits - 1)) }

// bytesBefore is endBytes for the packets before one of the series.
func (s *span) bytesBefore(packet int) uint32 {
	return s.endBytes - uint32((s.end-packet)*paddedSubframe(s.bytes()))
}

func paddedSubframe(payload int32) int { return dot11.Padded(SubframeBytes(int(payload))) }

// fifo holds the packets that have never been sent. A long backlog takes most of a run's memory, so a packet has only
// its arrival to itself, and shares the rest with its series.
type fifo struct {
	size int
	// The AP looks at every queue before each PPDU, so these spare it a look at the pages.
	frontCreated time.Duration // of the first packet, if there is one
	frontBytes   int32         // likewise
	asked        int           // the last question to bytesOfFirst that took a search, or 0
	answer       int

	payload     int64  // the bytes of its packets
	popped      int    // packets so far
	poppedBytes uint32 // like span.endBytes
	pushedBytes uint32 // likewise

	series  pages[span]
	created pages[time.Duration]
}

// front returns the first packet without its tag, and the arrivals of it and of some more of its series.
func (f *fifo) front() (first blockack.MSDU, created []time.Duration) {
	s := f.series.front()
	left := s.end - f.popped
	created = f.created.frontPage()
	first = blockack.MSDU{ID: s.endID - int64(left), Created: created[0], Bytes: s.bytes(), Flow: s.flow()}
	return first, created[:min(len(created), left)]
}

// push appends packets of one flow and size, with IDs from firstID on.
func (f *fifo) push(firstID int64, created []time.Duration, flow, bytes int32) {
	flowAndSize := uint32(flow<<sizeBits | bytes)
	if f.size == 0 || f.series.back().endID != firstID || f.series.back().flowAndSize != flowAndSize {
		f.series.grow(1)
	}
	if f.size == 0 {
		f.frontCreated = created[0]
		f.frontBytes = bytes
	}
	f.size += len(created)
	f.payload += int64(bytes) * int64(len(created))
	f.pushedBytes += uint32(len(created) * paddedSubframe(bytes))
	*f.series.back() = span{
		end:         f.popped + f.size,
		endID:       firstID + int64(len(created)),
		endBytes:    f.pushedBytes,
		flowAndSize: flowAndSize,
	}
	for len(created) > 0 {
		copied := copy(f.created.grow(len(created)), created)
		created = created[copied:]
	}
}

// pop removes so many of the packets that front returns.
func (f *fifo) pop(count int) {
	s := f.series.front()
	f.size -= count
	f.payload -= int64(count) * int64(s.bytes())
	f.popped += count
	f.poppedBytes = s.bytesBefore(f.popped)
	f.created.drop(count)
	if f.popped == s.end {
		f.series.drop(1)
	}
	f.asked = 0
	f.answer = 0
	if f.size > 0 {
		f.frontCreated = *f.created.front()
		f.frontBytes = f.series.front().bytes()
	}
}

// bytesOfFirst returns what up to n packets would take in an A-MPDU.
func (f *fifo) bytesOfFirst(n int) int {
	if n >= f.size {
		return int(f.pushedBytes - f.poppedBytes)
	}
	if n != f.asked {
		f.search(n)
	}
	return f.answer
}

// search answers bytesOfFirst for fewer packets than the fifo holds.
func (f *fifo) search(n int) {
	end := f.popped + n
	// The last of those packets is mostly in one of the first series, so the search starts there and gallops.
	holder := 0
	for stride := 1; f.series.at(holder).end < end; stride *= 2 {
		holder = min(holder+stride, f.series.len()-1)
	}
	holder = sort.Search(holder, func(i int) bool { return f.series.at(i).end >= end })
	f.asked = n
	f.answer = int(f.series.at(holder).bytesBefore(end) - f.poppedBytes)
}
