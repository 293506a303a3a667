package mimo

import (
	"fmt"
	"math"

	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/phy"
)

// The SNRs of a report, in dB: the average is 22 + code/4, and a tone's difference from it lies from −8 to 7.
const (
	averageSNRBase  = 22
	averageSNRSteps = 4
	leastDeltaSNR   = -8
	mostDeltaSNR    = 7
)

// Codec turns a channel into quantised Givens angles, as a station does, and back, as the AP does.
//
// The first column v of V is turned so that its last entry is real. Its angles are then φ_l = arg v_l and
// ψ_l = atan2(|v_l|, ‖v_1…v_{l−1}‖). They describe a rotation that takes v to the first axis. That rotation leaves
// the first entry of every other column zero, so the next column is coded in the same way with one entry fewer.
type Codec struct {
	format           FeedbackFormat
	phiSteps, psiTop int
	phiTable         []complex64 // e^{−jφ} by index: the AP wants the row vᴴ
	psiTable         []complex64 // cos ψ + j·sin ψ by index
	amplitudes       [mostDeltaSNR - leastDeltaSNR + 1]float32

	svd          svd
	strength     []vec.Real // [column][block]: σ²
	turns, steps []vec.Real
	pairs        []vec.Complex
}

// ones is 1 on every tone.
var ones = vec.Filled(1)

// NewCodec returns a codec for one format. It is not safe for concurrent use.
func NewCodec(format FeedbackFormat) *Codec {
	phiBits, psiBits := format.AngleBits()
	c := &Codec{
		format: format, phiSteps: 1 << phiBits, psiTop: 1<<psiBits - 1,
		turns: make([]vec.Real, format.Antennas), steps: make([]vec.Real, 2*format.Antennas),
		pairs: make([]vec.Complex, format.Antennas),
	}
	for k := range c.phiSteps {
		sin, cos := math.Sincos((float64(k) + 0.5) * 2 * math.Pi / float64(c.phiSteps))
		c.phiTable = append(c.phiTable, complex(float32(cos), float32(-sin)))
		if k <= c.psiTop { // ψ covers a quarter turn with two bits fewer, so its steps are φ's
			c.psiTable = append(c.psiTable, complex(float32(cos), float32(sin)))
		}
	}
	for i := range c.amplitudes {
		c.amplitudes[i] = float32(math.Sqrt(phy.FromDB(float64(i + leastDeltaSNR))))
	}
	return c
}

// checkShape panics unless a station with the channel h can report in the format.
func (f FeedbackFormat) checkShape(h *vec.Matrix) {
	rows := h.Antennas() / f.Antennas
	if f.Nc() > min(rows, f.Antennas) {
		panic(fmt.Sprintf("mimo: a %d×%d channel has no %d columns to report", rows, f.Antennas, f.Nc()))
	}
}

// Encode fills dst from the channel h on some or all of the feedback tones. snr·σ² is the SNR of a mode with singular
// value σ.
func (c *Codec) Encode(dst *Feedback, h *vec.Matrix, snr float64) {
	c.format.checkShape(h)
	columns := c.format.Nc()
	antennas := c.format.Antennas
	perTone := c.format.anglesBefore(columns)
	dst.Angles = vec.Resize(dst.Angles, h.Tones()*perTone)
	c.strength = vec.Resize(c.strength, columns*h.Blocks())
	for b := range h.Blocks() {
		modes := c.svd.modes(h.Block(b), antennas)
		lanes := min(vec.Lanes, h.Tones()-b*vec.Lanes)
		for column := range columns {
			vec.Power(&c.strength[column*h.Blocks()+b], row(modes, column, antennas))
		}
		for column := range min(columns, antennas-1) {
			angles := dst.Angles[b*vec.Lanes*perTone+c.format.anglesBefore(column):]
			c.encodeAngles(angles, perTone, row(modes, column, antennas)[column:], lanes)
			for later := column + 1; later < columns; later++ {
				for l := range lanes {
					c.rotate(row(modes, later, antennas)[column:], l, angles[l*perTone:])
				}
			}
		}
	}
	c.encodeSNRs(dst, h.Tones(), snr)
}

// encodeAngles writes the φs and then the ψs of the row h. Those of one tone are stride apart from the next one's.
func (c *Codec) encodeAngles(dst []uint16, stride int, h []vec.Complex, lanes int) {
	last := len(h) - 1
	steps := float32(c.phiSteps)
	phis := c.steps[:last]
	psis := c.steps[last:][:last]
	vec.Turns(c.turns[:len(h)], h)
	vec.Blend(&c.turns[last], &c.turns[last], &ones, 1, 1) // keeps each φ positive, so that truncation rounds down
	for a := range phis {
		vec.Blend(&phis[a], &c.turns[last], &c.turns[a], steps, -steps)
	}
	vec.Spreads(c.pairs[:last], h)
	vec.Turns(psis, c.pairs)
	for l := range lanes {
		c.quantise(dst[l*stride:][:2*last], phis, psis, uint(l))
	}
}

// quantise writes one tone's φs, which are given in steps, and its ψs, which are given in turns.
func (c *Codec) quantise(dst []uint16, phis, psis []vec.Real, lane uint) {
	steps := float32(c.phiSteps)
	wrap := uint16(c.phiSteps - 1)
	top := int32(c.psiTop)
	lane %= vec.Lanes
	phiCodes := dst[:len(phis)]
	psiCodes := dst[len(phis):][:len(phis)]
	psis = psis[:len(phis)]
	for a := range phis {
		phiCodes[a] = uint16(int32(phis[a][lane])) & wrap
		psiCodes[a] = uint16(min(int32(psis[a][lane]*steps), top))
	}
}

func (c *Codec) encodeSNRs(dst *Feedback, tones int, snr float64) {
	columns := c.format.Nc()
	dst.AverageSNR = vec.Resize(dst.AverageSNR, columns)
	dst.DeltaSNR = dst.DeltaSNR[:0]
	if !c.format.SingleUser {
		dst.DeltaSNR = vec.Resize(dst.DeltaSNR, tones*columns)
	}
	for column := range columns {
		levels := vec.Flat(c.strength[column*vec.Blocks(tones):])[:tones]
		mean := 0.0
		for t, strength := range levels {
			levels[t] = float32(phy.ToDB(max(snr*float64(strength), 1e-10)))
			mean += float64(levels[t]) / float64(tones)
		}
		code := math.Round(averageSNRSteps * (mean - averageSNRBase))
		dst.AverageSNR[column] = int8(min(max(code, math.MinInt8), math.MaxInt8))
		if c.format.SingleUser {
			continue
		}
		for t, level := range levels {
			delta := math.Round(float64(level) - mean)
			dst.DeltaSNR[t*columns+column] = int8(min(max(delta, leastDeltaSNR), mostDeltaSNR))
		}
	}
}

// rotate applies to one tone of the row x the rotation that an earlier column's angles describe. The angles are the
// quantised ones, so that the AP's inverse is exact and their error does not add to this column's.
func (c *Codec) rotate(x []vec.Complex, lane int, angles []uint16) {
	last := len(x) - 1
	phase := c.phiTable[angles[0]]
	pivotRe, pivotIm := multiply(x[0].Re[lane], x[0].Im[lane], real(phase), -imag(phase))
	for a := 1; a <= last; a++ {
		re := x[a].Re[lane]
		im := x[a].Im[lane]
		if a < last {
			phase = c.phiTable[angles[a]]
			re, im = multiply(re, im, real(phase), -imag(phase))
		}
		psi := c.psiTable[angles[last+a-1]]
		pivotRe, x[a].Re[lane] = multiply(pivotRe, re, real(psi), -imag(psi))
		pivotIm, x[a].Im[lane] = multiply(pivotIm, im, real(psi), -imag(psi))
	}
}

// rotateBack is the inverse of rotate, for a row whose first entry is zero.
func (c *Codec) rotateBack(x []vec.Complex, lane int, angles []uint16) {
	last := len(x) - 1
	var pivotRe, pivotIm, re, im float32
	for a := last; a > 0; a-- {
		psi := c.psiTable[angles[last+a-1]]
		pivotRe, re = multiply(pivotRe, x[a].Re[lane], real(psi), imag(psi))
		pivotIm, im = multiply(pivotIm, x[a].Im[lane], real(psi), imag(psi))
		if a < last {
			phase := c.phiTable[angles[a]]
			re, im = multiply(re, im, real(phase), imag(phase))
		}
		x[a].Re[lane] = re
		x[a].Im[lane] = im
	}
	phase := c.phiTable[angles[0]]
	x[0].Re[lane], x[0].Im[lane] = multiply(pivotRe, pivotIm, real(phase), imag(phase))
}

// multiply turns the point (x, y) by an angle. Go's complex64 product would go through float64, which is slower.
func multiply(x, y, cos, sin float32) (turnedX, turnedY float32) { return x*cos - y*sin, x*sin + y*cos }

// Decode sets tone i of dst to the row √SNR·v̂ᴴ of one column, as reported for feedback tone nearest[i].
func (c *Codec) Decode(dst *vec.Matrix, feedback *Feedback, column int, nearest []int) {
	columns := c.format.Nc()
	perTone := c.format.anglesBefore(columns)
	averageDB := averageSNRBase + float64(feedback.AverageSNR[column])/averageSNRSteps
	average := float32(math.Sqrt(phy.FromDB(averageDB)))
	for i, tone := range nearest {
		block := dst.Block(i / vec.Lanes)
		lane := i % vec.Lanes
		angles := feedback.Angles[tone*perTone:]
		size := average
		if !c.format.SingleUser {
			size *= c.amplitudes[feedback.DeltaSNR[tone*columns+column]-leastDeltaSNR]
		}
		c.decodeAngles(block[column:], lane, angles[c.format.anglesBefore(column):], size)
		for earlier := column - 1; earlier >= 0; earlier-- {
			c.rotateBack(block[earlier:], lane, angles[c.format.anglesBefore(earlier):])
		}
	}
}

// decodeAngles is the inverse of encodeAngles on one tone, for a row of the given norm.
func (c *Codec) decodeAngles(x []vec.Complex, lane int, angles []uint16, norm float32) {
	last := len(x) - 1
	phis := angles[:last]
	psis := angles[last:][:last]
	rest := norm // of entries 0…a
	phase := complex64(1)
	for a := last; a > 0; a-- {
		psi := c.psiTable[psis[a-1]]
		size := rest * imag(psi)
		x[a].Re[lane] = size * real(phase)
		x[a].Im[lane] = size * imag(phase)
		rest *= real(psi)
		phase = c.phiTable[phis[a-1]]
	}
	x[0].Re[lane] = rest * real(phase)
	x[0].Im[lane] = rest * imag(phase)
}
