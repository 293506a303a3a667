package mimo

import (
	"time"

	"github.com/axsim/axsim/internal/radio/vec"
)

// Expect appends the SINRs that the AP expects a target of Steer to get, stream by stream and tone by tone. It uses
// the station's report alone, which has the given age.
func (b *Beams) Expect(dst []float32, own Span, r *Report, age time.Duration, drive Drive) []float32 {
	drive = drive.estimating(min(b.streams, r.antennas))
	f := &b.forecast
	for i := range own.Count {
		o := b.outlook(own, i, r, age)
		// Isotropic errors and distortion both grow with the mode's power at each antenna.
		f.shares = f.shares[:0]
		for _, power := range b.chainPowers() {
			f.shares = append(f.shares, o.isotropic+drive.EVM*power)
		}
		// All is relative to the gain of a beam that has kept its aim.
		aged := Drive{Power: drive.Power * o.kept}
		for p, piece := range b.pieces {
			b.leak = vec.Real{}
			if o.directed > 0 {
				vec.Blend(&b.leak, &f.leaksOf(o.stream, own.Count)[p], &noLeak, o.directed/o.kept, 0)
			}
			vec.AddWeightedPower(&b.leak, o.mode.rows.Block(piece.Block), f.shares, 1/o.kept)
			b.signal = b.gains[p*b.streams+o.stream]
			dst = aged.appendSINRs(dst, piece, &b.signal, &b.leak)
		}
	}
	return dst
}

// outlook is what the errors of a report will do to one stream.
type outlook struct {
	mode      *mode
	stream    int     // among those on the RU
	kept      float32 // the share of the beam's gain that is left
	isotropic float32 // the share of the mode's power that leaks from other streams, whatever their weights
	directed  float32 // how much of what the mode's past would leak under these weights is expected now
}

// lostBeamMargin is the share of a random beam's gain on which the AP counts, in view of that beam's fades.
const lostBeamMargin = 0.5

// outlook judges the i-th of a station's streams.
//
// A station with R antennas separates R streams: its own, and then as many of the others as it has antennas to
// spare. Only the rest leak. Quantisation, noise and grouping errors point in no special direction, so each of those
// streams picks up 1/(N−1) of them. Drift does have a direction: what the previous report would leak under these
// weights shows it, and is scaled to the age of the present one. A beam that has lost its aim is a random one.
func (b *Beams) outlook(own Span, i int, r *Report, age time.Duration) outlook {
	m := &r.modes[:r.count][i]
	drifted := m.drifted(age)
	leaking := max(b.streams-r.antennas, 0)
	o := outlook{mode: m, stream: own.First + i}
	o.kept = float32(max(1-drifted-m.floor, lostBeamMargin/float64(b.antennas)))
	o.isotropic = float32(m.floor * float64(leaking) / float64(max(b.antennas-r.count, 1)))
	if drifted > 0 && leaking > 0 {
		share := float64(leaking) / float64(b.streams-own.Count)
		o.directed = float32(share * drifted / m.change)
	}
	return o
}
