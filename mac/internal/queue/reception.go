package queue

import (
	"math/rand/v2"
	"time"

	"github.com/axsim/axsim/internal/radio/dot11"
	"github.com/axsim/axsim/mac/internal/blockack"
	"github.com/axsim/axsim/phy"
	"github.com/axsim/axsim/records"
)

// Reception describes how the A-MPDU in flight reached its receiver, in a PPDU that has just ended.
type Reception struct {
	Start      time.Duration // of the PPDU
	DataStart  time.Duration // of its data field
	End        time.Duration // of the PPDU, or of the run if that came first
	Timing     phy.Timing
	Length     phy.Length // of its data field
	SymbolBits int        // N_DBPS
	Stretches  []Stretch  // at least one; the last reaches to the end of the A-MPDU
}

// Stretch is a part of an A-MPDU that has one error rate.
type Stretch struct {
	End       int // in bytes from the start of the A-MPDU
	ErrorRate phy.ErrorRate
}

// lossAcross returns the chance of losing the bytes from first to end − 1, which begin in the first stretch.
func lossAcross(stretches []Stretch, first, end int) float64 {
	survival := 1.0
	for ; len(stretches) > 1 && stretches[0].End < end; stretches = stretches[1:] {
		if stretches[0].End > first {
			survival *= 1 - stretches[0].ErrorRate.ForBytes(stretches[0].End-first)
			first = stretches[0].End
		}
	}
	return 1 - survival*(1-stretches[0].ErrorRate.ForBytes(end-first))
}

// hazard gives the chances of loss along an A-MPDU.
type hazard struct {
	stretches []Stretch // from that of the last MPDU on
	size      int32     // of the last MPDU that lay within the first of those, or 0
	chance    float64   // of losing it
}

// next returns the chance of losing an MPDU at an offset in the A-MPDU. It also returns how many MPDUs of that size in
// a row have this chance, up to a limit.
func (h *hazard) next(m *blockack.MPDU, offset, limit int) (chance float64, count int) {
	end := offset + int(m.Size)
	if len(h.stretches) > 1 && h.stretches[0].End < end {
		chance = lossAcross(h.stretches, offset+dot11.DelimiterBytes, end)
		h.size = 0
		for len(h.stretches) > 1 && h.stretches[0].End < end {
			h.stretches = h.stretches[1:]
		}
		return chance, 1
	}
	if m.Size != h.size {
		h.size = m.Size
		h.chance = h.stretches[0].ErrorRate.ForBytes(int(m.Size) - dot11.DelimiterBytes)
	}
	if len(h.stretches) > 1 {
		limit = min(limit, 1+(h.stretches[0].End-end)/m.PaddedSize())
	}
	return h.chance, limit
}

// survivors returns how many of some MPDUs arrive before the first is lost.
func survivors(mpdus int, chance float64, random *rand.Rand) int {
	if chance == 1 {
		return 0
	}
	for i := 0; chance > 0 && i < mpdus; i++ {
		if random.Float64() < chance {
			return i
		}
	}
	return mpdus
}

// Receive decides the fate on the air of each MPDU in flight, and returns the MPDUs and the bytes that were lost.
func (q *Queue) Receive(r *Reception, random *rand.Rand) (lost, lostBytes int) {
	hazard := hazard{stretches: r.Stretches}
	offset := 0 // in the A-MPDU
	for seq, mpdus := range q.Originator.Series {
		blockack.NoteAttempt(mpdus, r.Start)
		subframe := mpdus[0].PaddedSize()
		for len(mpdus) > 0 {
			chance, count := hazard.next(&mpdus[0], offset, len(mpdus))
			done := survivors(count, chance, random)
			if done > 0 {
				q.accept(r, seq, mpdus[:done], offset)
			}
			if done < count {
				lost++
				lostBytes += subframe
				done++
			}
			offset += done * subframe
			seq = seq.Plus(done)
			mpdus = mpdus[done:]
		}
	}
	return lost, lostBytes
}

// accept hands the recipient some MPDUs of a series that the air has spared, unless the run ends before they arrive.
func (q *Queue) accept(r *Reception, seq blockack.Sequence, mpdus []blockack.MPDU, offset int) {
	arrivals := q.ledger.finishTimes(len(mpdus))
	r.arrivals(arrivals, &mpdus[0], offset)
	for len(mpdus) > 0 && arrivals[len(mpdus)-1] > r.End {
		mpdus = mpdus[:len(mpdus)-1]
	}
	switch {
	case len(mpdus) == 0:
	case q.recipient.Passes(seq, mpdus):
		q.finishSeries(mpdus, records.Delivered, arrivals[:len(mpdus)])
	default:
		for i := range mpdus {
			q.recipient.Accept(seq.Plus(i), &mpdus[i], arrivals[i])
		}
	}
}

// arrivals sets the times at which MPDUs like the first arrive, from an offset in the A-MPDU on. An MPDU arrives at the
// end of the OFDM symbol that completes it.
func (r *Reception) arrivals(dst []time.Duration, first *blockack.MPDU, offset int) {
	end := offset + int(first.Size)
	subframe := first.PaddedSize()
	if r.Timing.Midambles.Period > 0 {
		for i := range dst {
			dst[i] = r.DataStart + r.Timing.Elapsed(phy.SymbolsFor(end+i*subframe, r.SymbolBits), r.Length)
		}
		return
	}
	// The usual PPDU is spared a call for each MPDU.
	start := r.DataStart
	symbol := r.Timing.Symbol()
	symbolBits := r.SymbolBits
	for i := range dst {
		dst[i] = start + symbol*time.Duration(phy.SymbolsFor(end, symbolBits))
		end += subframe
	}
}
