package queue

import (
	"time"

	"github.com/axsim/axsim/internal/radio/dot11"
	"github.com/axsim/axsim/mac/internal/blockack"
)

// Sizes in bytes. Those of A-MPDU subframes count the delimiter.
const (
	// MaxMSDU is the most that an MSDU holds above LLC/SNAP.
	MaxMSDU = 2296
	// EmptySubframe is a subframe without a body, such as that of a QoS Null.
	EmptySubframe = dot11.DelimiterBytes + dot11.QoSBytes
	// BARSubframe is the subframe of a block-ack request.
	BARSubframe = dot11.DelimiterBytes + dot11.BARBytes

	amsduHeader = dot11.AMSDUBytes + dot11.LLCBytes // before each packet of an A-MSDU
)

// SubframeBytes returns what a packet takes in an A-MPDU, before padding.
func SubframeBytes(payload int) int { return EmptySubframe + dot11.LLCBytes + payload }

// Appended returns the size of an A-MPDU once a subframe follows it. A subframe of 0 bytes is none.
func Appended(ampdu, subframe int) int {
	if subframe == 0 {
		return ampdu
	}
	return dot11.Padded(ampdu) + subframe
}

// packetsPerMPDU returns how many packets of a size go into one MPDU.
func (q *Queue) packetsPerMPDU(bytes int32) int {
	if q.limits.MaxAMSDU == 0 {
		return 1
	}
	return max(1, q.limits.MaxAMSDU/dot11.Padded(amsduHeader+int(bytes)))
}

// HeadBytes returns the padded size of the first subframe. The queue must not be empty.
func (q *Queue) HeadBytes() int {
	if o := &q.Originator; o.Packets() > 0 {
		return o.At(o.Start()).PaddedSize()
	}
	return paddedSubframe(q.unsent.frontBytes)
}

// Backlog returns the most bytes that an A-MPDU could take now, and those of its first subframe.
// With A-MSDUs the first figure is a little too high. The queue must not be empty.
func (q *Queue) Backlog() (all, head int) {
	packets := q.Originator.Free()
	most := q.limits.MaxAMPDU
	if q.limits.MaxAMSDU > 0 && q.unsent.size > 0 {
		packets *= q.packetsPerMPDU(q.unsent.frontBytes)
		most = max(most, EmptySubframe+q.limits.MaxAMSDU)
	}
	head = q.HeadBytes()
	all = min(q.Originator.RetryBytes()+q.unsent.bytesOfFirst(packets), most)
	return max(all, head), head
}

// HeldUpBytes returns what the backlog would gain if acknowledged MPDUs took no room in the window.
func (q *Queue) HeldUpBytes() int {
	o := &q.Originator
	if o.Packets() == 0 || q.unsent.size == 0 {
		return 0
	}
	perMPDU := q.packetsPerMPDU(q.unsent.frontBytes)
	fitNow := o.Free() * perMPDU
	wouldFit := max(o.Size()*perMPDU-o.Packets(), fitNow)
	return q.unsent.bytesOfFirst(wouldFit) - q.unsent.bytesOfFirst(fitNow)
}

// HeldUpShare returns the share of a next A-MPDU of so many MPDUs that has packets, but no room in the window.
func (q *Queue) HeldUpShare(mpdus int) float64 {
	o := &q.Originator
	if o.Packets() == 0 {
		return 0
	}
	fresh := min(q.unsent.size/q.packetsPerMPDU(o.At(o.Start()).Bytes), mpdus-o.Packets())
	return float64(max(fresh-o.Free(), 0)) / float64(mpdus)
}

// QueueSize returns a station's buffer status report: all that waits, apart from the MPDUs in flight.
func (q *Queue) QueueSize() dot11.QueueSize {
	if len(q.saturated) > 0 {
		return dot11.MoreThanItCanSay
	}
	const enough = 1 << 16 // packets, to pass the largest size that the field can hold
	bytes := q.Originator.RetryBytes() + q.unsent.bytesOfFirst(min(q.unsent.size, enough))
	if q.Originator.HasDiscarded() {
		bytes += BARSubframe
	}
	return dot11.NewQueueSize(bytes)
}

// Load puts an A-MPDU of at most capacity bytes in flight, retries first, and returns its size. It always takes the
// first MPDU. The trailer is the size of a control subframe that follows the data, or 0.
func (q *Queue) Load(capacity, trailer int, now time.Duration) int {
	o := &q.Originator
	q.recipient.Resynchronise(o.Start(), now)
	room := roomBefore(trailer, min(capacity, q.limits.MaxAMPDU))
	bytes, allRetries := o.Resend(room)
	if !allRetries {
		return Appended(bytes, trailer)
	}
	for o.Free() > 0 && q.unsent.size > 0 {
		used := dot11.Padded(bytes)
		size := SubframeBytes(int(q.unsent.frontBytes))
		if bytes > 0 && used+size > room {
			break
		}
		most := 1
		if q.limits.MaxAMSDU == 0 && used+size < room {
			most = min(1+(room-used-size)/dot11.Padded(size), o.Free())
		}
		first, created := q.takeUnsent(most)
		m := o.Send(&first, created, size)
		switch {
		case q.limits.MaxAMSDU == 0:
		case bytes == 0: // the limit on A-MPDUs does not bind a lone MPDU
			q.aggregate(m, roomBefore(trailer, capacity))
		default:
			q.aggregate(m, room-used)
		}
		bytes = used + (len(created)-1)*dot11.Padded(size) + int(m.Size)
	}
	return Appended(bytes, trailer)
}

// roomBefore returns the room for data in an A-MPDU that ends with a trailer, which starts on a multiple of 4 bytes.
func roomBefore(trailer, capacity int) int {
	if trailer == 0 {
		return capacity
	}
	return (capacity - trailer) &^ 3
}

// aggregate makes an A-MSDU of a new MPDU, as far as its subframe stays within the room.
func (q *Queue) aggregate(m *blockack.MPDU, room int) {
	most := min(q.limits.MaxAMSDU, room-EmptySubframe)
	body := amsduHeader + int(m.Bytes)
	for q.unsent.size > 0 {
		body = dot11.Padded(body) + amsduHeader + int(q.unsent.frontBytes)
		if body > most {
			return
		}
		packet, _ := q.takeUnsent(1)
		q.Originator.Aggregate(m, &packet, EmptySubframe+body)
	}
}
