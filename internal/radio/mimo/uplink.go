package mimo

import (
	"math"

	"github.com/axsim/axsim/internal/radio/vec"
)

// Sender is a station that sends on an RU. It steers no beam: stream i leaves from its antenna i.
type Sender struct {
	Channel BlockSource
	Streams int
	Drive   Drive // of each of its streams
}

// Uplink is the AP's linear MMSE receiver for the stations on one RU. With one stream that is maximum-ratio combining.
// The zero value is ready, and reuses its memory from one RU to the next.
//
// A station's distortion arrives along the same row as its stream, so the AP nulls the two together.
type Uplink struct {
	pieces            []vec.Piece
	streams, antennas int
	filters           []vec.Complex // [piece][stream][antenna], of unit norm
	outputs           []output
	sinrs             []float32 // [stream][tone]
	spans             []Span    // by sender
	drift             float64

	inverter              inverter
	rows, augmented, dots []vec.Complex
	ratios                []vec.Real // [stream][piece]: the SINR without distortion
	factor                vec.Real
}

// admit numbers the senders' streams.
func (u *Uplink) admit(pieces []vec.Piece, antennas int, senders []Sender) {
	u.pieces = pieces
	u.antennas = antennas
	u.streams = 0
	u.spans = u.spans[:0]
	for _, sender := range senders {
		u.spans = append(u.spans, Span{u.streams, sender.Streams})
		u.streams += sender.Streams
	}
	u.rows = vec.Resize(u.rows, u.streams*antennas)
}

// Receive computes the SINRs at an AP with so many antennas, for a PPDU in which the channels hold still.
//
// A stream's SINR is 1/MSE − 1, where MSE is its entry on the diagonal of (G·Gᴴ + I)⁻¹. That is the power of its row
// in the dual basis of [G I].
func (u *Uplink) Receive(pieces []vec.Piece, antennas int, senders []Sender) {
	u.admit(pieces, antennas, senders)
	u.ratios = vec.Resize(u.ratios, u.streams*len(pieces))
	for i, piece := range pieces {
		u.gather(piece.Block, senders)
		if u.streams == 1 {
			vec.Power(&u.ratios[i], u.rows)
			continue
		}
		duals := u.invert()
		for k := range u.streams {
			vec.Power(&u.factor, row(duals, k, antennas+u.streams))
			ratio := &u.ratios[k*len(pieces)+i]
			for l, meanSquareError := range &u.factor {
				ratio[l] = 0
				if meanSquareError < 1 { // rounding can take it past 1 where there is no signal
					ratio[l] = 1/meanSquareError - 1
				}
			}
		}
	}
	u.sinrs = u.sinrs[:0]
	for sender, span := range u.spans {
		drive := senders[sender].afterFilter()
		for k := span.First; k < span.First+span.Count; k++ {
			for i, piece := range pieces {
				u.sinrs = drive.appendSINRs(u.sinrs, piece, &u.ratios[k*len(pieces)+i], &noLeak)
			}
		}
	}
}

// afterFilter returns the drive of a stream that is scaled to the noise. Of all the streams' distortion, a filter
// passes only its own. So that rises by one estimate's error alone.
func (s *Sender) afterFilter() Drive { return Drive{Power: 1, EVM: s.Drive.estimating(1).EVM} }

// Estimate trains the receiver on the senders' channels at the HE-LTFs, for a PPDU in which they change.
func (u *Uplink) Estimate(pieces []vec.Piece, antennas int, senders []Sender) {
	u.admit(pieces, antennas, senders)
	u.filters = vec.Resize(u.filters, len(pieces)*u.streams*antennas)
	u.dots = vec.Resize(u.dots, u.streams)
	for len(u.outputs) < u.streams {
		u.outputs = append(u.outputs, output{})
	}
	for k := range u.streams {
		u.outputs[k].resize(len(pieces))
	}
	for i, piece := range pieces {
		u.gather(piece.Block, senders)
		u.design(i)
		for k := range u.streams {
			vec.Dots(u.outputs[k].estimate[i:i+1], row(u.rows, k, antennas), u.filter(i, k))
		}
	}
}

func (u *Uplink) filter(piece, stream int) []vec.Complex {
	return row(u.filters, piece*u.streams+stream, u.antennas)
}

// gather sets rows to each stream's channel on one block, scaled so that the noise has unit power.
func (u *Uplink) gather(block int, senders []Sender) {
	for i, sender := range senders {
		rows := u.rows[u.spans[i].First*u.antennas:][:sender.Streams*u.antennas]
		u.factor = vec.Filled(float32(math.Sqrt(float64(sender.Drive.estimating(u.streams).Power))))
		vec.Scale(rows, sender.Channel.Block(block), &u.factor)
	}
}

// design finds the filters of one piece. They are the rows of (G·Gᴴ + I)⁻¹·G, which is the first part of the dual
// basis of the rows [G I].
func (u *Uplink) design(piece int) {
	if u.streams == 1 {
		u.inverter.normalise(u.filter(piece, 0), u.rows)
		return
	}
	duals := u.invert()
	for k := range u.streams {
		u.inverter.normalise(u.filter(piece, k), row(duals, k, u.antennas+u.streams)[:u.antennas])
	}
}

// invert returns the dual basis of [G I], where G is what gather left.
func (u *Uplink) invert() []vec.Complex {
	length := u.antennas + u.streams
	u.augmented = vec.Resize(u.augmented, u.streams*length)
	for k := range u.streams {
		augmented := row(u.augmented, k, length)
		copy(augmented, row(u.rows, k, u.antennas))
		clear(augmented[u.antennas:])
		augmented[u.antennas+k].Re = ones
	}
	u.inverter.invert(u.augmented, length)
	return u.augmented
}

// Track computes the SINRs of the senders given to Estimate, in the same order, with the channels that they now have.
func (u *Uplink) Track(senders []Sender) {
	for i, piece := range u.pieces {
		u.gather(piece.Block, senders)
		for k := range u.streams {
			vec.Dots(u.dots, u.rows, u.filter(i, k))
			u.outputs[k].now[i] = u.dots[k]
			u.dots[k] = vec.Complex{}
			vec.Power(&u.outputs[k].others[i], u.dots)
		}
	}
	u.sinrs = u.sinrs[:0]
	u.drift = 0
	for i, span := range u.spans {
		drive := senders[i].afterFilter()
		for k := span.First; k < span.First+span.Count; k++ {
			var drift float64
			u.sinrs, drift = u.outputs[k].appendSINRs(u.sinrs, u.pieces, drive)
			u.drift += drift
		}
	}
}

// SINRs returns one sender's SINRs from the last call of Receive or Track, stream by stream and tone by tone.
func (u *Uplink) SINRs(sender int) []float32 {
	tones := len(u.sinrs) / u.streams
	span := u.spans[sender]
	return u.sinrs[span.First*tones:][:span.Count*tones]
}

// Drift returns the interference that ageing had added at the last call of Track, as a share of a stream's signal.
// Each stream is taken to leak into the others as much as it has drifted itself.
func (u *Uplink) Drift() float64 { return u.drift }
