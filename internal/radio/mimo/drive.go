package mimo

import (
	"math"

	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/phy"
)

// BlockSource gives a channel on one block of sample tones: one element for each antenna of the AP, in one row for
// each antenna of the station.
type BlockSource interface {
	Block(block int) []vec.Complex
	// Prefetch says that a block will soon be asked for. See [vec.Prefetch].
	Prefetch(block int)
}

// Drive is how a stream is sent and received.
type Drive struct {
	// Power is the stream's power on one tone, in units that make Power·|h·w|² an SNR.
	Power float32
	// EVM is the distortion of each of the transmitter's antennas, as a share of that antenna's power.
	EVM float32
	// Training is the number of noisy measurements that the receiver averages for its estimate of a stream on a
	// tone. [Hardware.Training] gives it. With 0, the estimate has no noise.
	Training float32
}

// Under returns the drive at a receiver that also gets white interference, of so many times its noise.
func (d Drive) Under(interference float64) Drive {
	d.Power /= float32(1 + interference)
	return d
}

// estimating returns the drive that has the same effect with a perfect estimate, for a receiver that separates so
// many streams. The error in the estimate of each carries 1/Training of the noise and distortion into the data.
func (d Drive) estimating(streams int) Drive {
	if d.Training == 0 {
		return d
	}
	rise := 1 + float32(streams)/d.Training
	return Drive{Power: d.Power / rise, EVM: d.EVM * rise}
}

// noiseAmplitude returns the gain of a channel on which the stream is as strong as the noise.
func (d Drive) noiseAmplitude() float32 { return float32(1 / math.Sqrt(float64(d.Power))) }

// FlatSINR returns the SINR, in dB, of one stream on a flat channel of the given power gain.
func (d Drive) FlatSINR(gain float64) float64 {
	d = d.estimating(1)
	return -phy.ToDB(1/(float64(d.Power)*gain) + float64(d.EVM))
}

// appendSINRs appends P·s / (1 + P·i + EVM·P·(s + i)) for the piece's tones, and 0 for the NaN that
// dependent rows can leave. It uses up signal.
func (d Drive) appendSINRs(dst []float32, piece vec.Piece, signal, leak *vec.Real) []float32 {
	vec.Ratios(signal, signal, leak, d.Power, d.EVM)
	return append(dst, signal[piece.First:piece.End]...)
}

// noLeak is 0 on every tone.
var noLeak vec.Real
