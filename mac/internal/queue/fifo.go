package queue

import (
	"time"

	"github.com/axsim/axsim/internal/radio/dot11"
	"github.com/axsim/axsim/internal/radio/vec"
)

// sizeBits hold any size up to MaxMSDU. The other bits of a word are left for the flow.
const sizeBits = 12

// MaxFlows is the most flows in a ledger.
const MaxFlows = 1 << (32 - sizeBits)

// entry is a packet in a fifo. It is small, since a long backlog takes most of a run's memory.
type entry struct {
	id          int64
	created     time.Duration
	flowAndSize uint32
	before      uint32 // the A-MPDU bytes of all packets that were pushed before it, modulo 2³²
}

func (e *entry) flow() int32  { return int32(e.flowAndSize >> sizeBits) }
func (e *entry) bytes() int32 { return int32(e.flowAndSize & (1<<sizeBits - 1)) }

const (
	pageBits = 7
	pageSize = 1 << pageBits
	pageMask = pageSize - 1
)

type page [pageSize]entry

// fifo holds the packets that have never been sent. It grows by pages, so that a long queue is never copied.
type fifo struct {
	head        int // the position of the first packet, which only rises
	size        int
	first, last *page  // those of the first and the last packet
	payload     int64  // the bytes of its packets
	pushed      uint32 // the A-MPDU bytes of all packets so far, modulo 2³²

	pages []*page // a ring, whose length is a power of two
	spare []*page
}

func (f *fifo) pageOf(position int) **page { return &f.pages[(position>>pageBits)&(len(f.pages)-1)] }

// front returns the first packet. The fifo must not be empty.
func (f *fifo) front() *entry { return &f.first[f.head&pageMask] }

// push appends packets of one flow and size, with IDs from firstID on.
func (f *fifo) push(firstID int64, created []time.Duration, flow, bytes int32) {
	flowAndSize := uint32(flow<<sizeBits | bytes)
	subframe := uint32(dot11.Padded(SubframeBytes(int(bytes))))
	f.payload += int64(bytes) * int64(len(created))
	for len(created) > 0 {
		place := (f.head + f.size) & pageMask
		if place == 0 {
			f.addPage()
		}
		count := min(len(created), pageSize-place)
		entries := f.last[place:][:count]
		before := f.pushed
		for i, at := range created[:count] {
			e := &entries[i]
			e.id = firstID + int64(i)
			e.created = at
			e.flowAndSize = flowAndSize
			e.before = before
			before += subframe
		}
		f.pushed = before
		f.size += count
		firstID += int64(count)
		created = created[count:]
	}
}

func (f *fifo) addPage() {
	first := f.head &^ pageMask
	end := f.head + f.size
	if (end-first)>>pageBits == len(f.pages) {
		old := *f
		f.pages = make([]*page, max(2, 2*len(old.pages)))
		for position := first; position < end; position += pageSize {
			*f.pageOf(position) = *old.pageOf(position)
		}
	}
	if spares := len(f.spare); spares > 0 {
		f.last = f.spare[spares-1]
		f.spare = f.spare[:spares-1]
	} else {
		f.last = new(page)
	}
	if f.size > 0 { // the page will soon fill
		vec.Prefetch(f.last[:])
	}
	*f.pageOf(end) = f.last
	f.first = *f.pageOf(f.head)
}

// pop removes the first packet, which has so many bytes.
func (f *fifo) pop(bytes int32) {
	f.payload -= int64(bytes)
	f.head++
	f.size--
	if f.head&pageMask == 0 || f.size == 0 {
		f.dropPage()
	}
}

// dropPage gives up the first page. An emptied fifo thus starts its page anew, which keeps it in the cache.
func (f *fifo) dropPage() {
	f.spare = append(f.spare, f.first)
	f.head = (f.head + pageMask) &^ pageMask
	f.first = *f.pageOf(f.head)
	if f.size > pageSize { // a long backlog has left the cache
		vec.Prefetch((*f.pageOf(f.head + pageSize))[:])
	}
}

// bytesOfFirst returns what up to n packets would take in an A-MPDU.
func (f *fifo) bytesOfFirst(n int) int {
	if f.size == 0 {
		return 0
	}
	end := f.pushed
	if n < f.size {
		position := f.head + n
		end = (*f.pageOf(position))[position&pageMask].before
	}
	return int(end - f.front().before)
}
