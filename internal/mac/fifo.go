package mac

import (
	"time"

	"github.com/axsim/axsim/internal/dot11"
)

// packet is an MSDU.
type packet struct {
	id      int64
	tag     int64 // for its flow's Sink
	created time.Duration
	bytes   int32
	flow    int32  // in Config.Flows
	before  uint32 // in a fifo: the A-MPDU bytes of all packets pushed before it, modulo 2³²
}

// fifo holds packets that have never been sent.
type fifo struct {
	ring       []packet // its length is a power of two
	head, size int
	pushed     uint32
}

func (f *fifo) at(i int) *packet { return &f.ring[(f.head+i)&(len(f.ring)-1)] }

// push adds a place for a packet of the given size, and returns it.
func (f *fifo) push(bytes int32) *packet {
	if f.size == len(f.ring) {
		grown := make([]packet, max(8, 2*f.size))
		copy(grown[copy(grown, f.ring[f.head:]):], f.ring[:f.head])
		f.ring, f.head = grown, 0
	}
	p := f.at(f.size)
	p.bytes, p.before = bytes, f.pushed
	f.size++
	f.pushed += uint32(dot11.Padded(subframeBytes(bytes)))
	return p
}

// pop removes the first packet. It stays valid until the next push.
func (f *fifo) pop() *packet {
	p := f.at(0)
	f.head, f.size = (f.head+1)&(len(f.ring)-1), f.size-1
	return p
}

// bytesOfFirst returns what up to n packets would take in an A-MPDU.
func (f *fifo) bytesOfFirst(n int) int {
	switch {
	case f.size == 0:
		return 0
	case n >= f.size:
		return int(f.pushed - f.at(0).before)
	}
	return int(f.at(n).before - f.at(0).before)
}
