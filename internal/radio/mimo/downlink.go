package mimo

import (
	"math"

	"github.com/axsim/axsim/internal/radio/vec"
)

// Downlink is a station's linear MMSE receiver for streams that the AP sends through Beams.
// The zero value is ready, and reuses its memory from one station to the next.
//
// The HE-LTFs train every stream on the RU, so the station knows G = H·W. For stream s it combines its antennas by
// u ∝ (G·Gᴴ + C)⁻¹·g_s, where C is the covariance of noise and distortion. The combined row uᴴ·H then receives as a
// single antenna does.
type Downlink struct {
	beams    *Beams
	own      Span
	antennas int // of the station
	drive    Drive

	combiners []vec.Complex // [piece][own stream][station antenna]: conj(u), of unit norm
	outputs   [MaxStationAntennas]output
	drift     float64

	inverter       inverter
	rows, combined []vec.Complex
	factor         vec.Real
}

// train returns the channel h on one piece, and finds its combiners. The first piece comes first.
func (d *Downlink) train(piece int, h BlockSource, drive Drive) []vec.Complex {
	b := d.beams
	block := h.Block(b.pieces[piece].Block)
	if piece+1 < len(b.pieces) {
		h.Prefetch(b.pieces[piece+1].Block)
	}
	if piece == 0 {
		d.antennas = len(block) / b.antennas
		d.drive = drive.estimating(min(b.streams, d.antennas))
		d.combiners = vec.Resize(d.combiners, len(b.pieces)*d.own.Count*d.antennas)
	}
	if d.antennas > 1 {
		d.design(piece, block)
	}
	return block
}

func (d *Downlink) begin(beams *Beams, own Span) {
	d.beams = beams
	d.own = own
	for s := range own.Count {
		d.outputs[s].resize(len(beams.pieces))
	}
}

// Receive appends the SINRs of a station's streams, stream by stream and tone by tone, for a PPDU in which the
// channel h holds still. own is the station's streams, at most one for each of its antennas.
func (d *Downlink) Receive(dst []float32, beams *Beams, own Span, h BlockSource, drive Drive) []float32 {
	d.begin(beams, own)
	for i := range beams.pieces {
		block := d.train(i, h, drive)
		for s := range own.Count {
			o := &d.outputs[s]
			d.hear(&o.now[i], &o.others[i], i, s, block)
			vec.Power(&o.signal[i], o.now[i:i+1])
		}
	}
	undistorted := Drive{Power: d.drive.Power}
	for s := range own.Count {
		for i, piece := range beams.pieces {
			dst = undistorted.appendSINRs(dst, piece, &d.outputs[s].signal[i], &d.outputs[s].others[i])
		}
	}
	return dst
}

// hear finds what one of the station's streams gets after its combiner: its own amplitude, and the power of the other
// streams and of the distortion.
func (d *Downlink) hear(amplitude *vec.Complex, others *vec.Real, piece, s int, h []vec.Complex) {
	b := d.beams
	stream := d.own.First + s
	combined := d.combine(piece, s, h)
	b.couple(piece, combined)
	*amplitude = b.dots[stream]
	b.leakAround(others, Span{stream, 1})
	vec.AddWeightedPower(others, combined, b.chainPowers(), d.drive.EVM)
}

// Estimate trains the receiver on the channel h at the HE-LTFs, for a PPDU in which the channel changes.
// The beams must stay as they are while the receiver is in use.
func (d *Downlink) Estimate(beams *Beams, own Span, h BlockSource, drive Drive) {
	d.begin(beams, own)
	for i := range beams.pieces {
		block := d.train(i, h, drive)
		for s := range own.Count {
			weights := row(beams.weightsOf(i), own.First+s, beams.antennas)
			vec.Dots(d.outputs[s].estimate[i:i+1], weights, d.combine(i, s, block))
		}
	}
}

func (d *Downlink) combiner(piece, stream int) []vec.Complex {
	return row(d.combiners, piece*d.own.Count+stream, d.antennas)
}

// design finds the combiners of one piece. Each antenna gets a row of all that it hears: the streams, each chain's
// distortion, and its own noise. With those rows as A, G·Gᴴ + C is A·Aᴴ, and u is column s of A's dual basis.
// The rows are conjugated, as couple and distort give them, and so is the result.
func (d *Downlink) design(piece int, h []vec.Complex) {
	b := d.beams
	length := b.streams + b.antennas + d.antennas
	d.rows = vec.Resize(d.rows, d.antennas*length)
	d.factor = vec.Filled(float32(math.Sqrt(float64(d.drive.EVM))))
	for r := range d.antennas {
		heard := row(d.rows, r, length)
		distortion := heard[b.streams:][:b.antennas]
		noise := heard[b.streams+b.antennas:]
		vec.Dots(heard[:b.streams], b.weightsOf(piece), row(h, r, b.antennas))
		b.distort(distortion, row(h, r, b.antennas))
		vec.Scale(distortion, distortion, &d.factor)
		clear(noise)
		noise[r].Re = vec.Filled(d.drive.noiseAmplitude())
	}
	d.inverter.invert(d.rows, length)
	for s := range d.own.Count {
		combiner := d.combiner(piece, s)
		for r := range combiner {
			combiner[r] = d.rows[r*length+d.own.First+s]
		}
		d.inverter.normalise(combiner, combiner)
	}
}

// combine returns the row through which one of the station's streams hears the AP's antennas, but for its sign.
func (d *Downlink) combine(piece, stream int, h []vec.Complex) []vec.Complex {
	if d.antennas == 1 {
		return h
	}
	d.combined = vec.Resize(d.combined, d.beams.antennas)
	clear(d.combined)
	combiner := d.combiner(piece, stream)
	for r := range combiner {
		vec.Subtract(d.combined, combiner[r:r+1], row(h, r, d.beams.antennas))
	}
	return d.combined
}

// SINRs appends the SINRs of the station's streams, stream by stream and tone by tone, when the channel has become h.
func (d *Downlink) SINRs(dst []float32, h BlockSource) []float32 {
	b := d.beams
	for i, piece := range b.pieces {
		block := h.Block(piece.Block)
		for s := range d.own.Count {
			d.hear(&d.outputs[s].now[i], &d.outputs[s].others[i], i, s, block)
		}
	}
	d.drift = 0
	for s := range d.own.Count {
		var drift float64
		dst, drift = d.outputs[s].appendSINRs(dst, b.pieces, Drive{Power: d.drive.Power})
		d.drift = max(d.drift, drift)
	}
	return dst
}

// Drift returns the interference that ageing had added at the last call of SINRs, as a share of the signal. The
// receiver sees how far its own stream has drifted, and each other stream is taken to leak as much again.
func (d *Downlink) Drift() float64 { return d.drift * float64(d.beams.streams) }
