package mimo

import (
	"math"

	"github.com/axsim/axsim/internal/radio/vec"
)

// Beams holds the AP's weights for the streams on one RU.
// The zero value is ready, and reuses its memory from one group to the next.
type Beams struct {
	pieces            []vec.Piece
	streams, antennas int
	weights           []vec.Complex // [piece][stream][antenna]: conj(w), of unit norm
	gains             []vec.Real    // [piece][stream]: |h·w|² = 1/[G⁻¹]kk, with G the Gram matrix of the rows
	chains            []float32     // by antenna: its mean power; empty until first needed
	chainRoots        []float32     // the roots of those; likewise

	forecast forecast

	inverter     inverter
	dots         []vec.Complex
	norms, roots []vec.Real
	signal, leak vec.Real
}

// Span is the consecutive streams of one station, among those on an RU.
type Span struct{ First, Count int }

func (b *Beams) resize(pieces []vec.Piece, streams, antennas int) {
	b.pieces = pieces
	b.streams = streams
	b.antennas = antennas
	b.weights = vec.Resize(b.weights, len(pieces)*streams*antennas)
	b.dots = vec.Resize(b.dots, streams)
	b.chains = b.chains[:0]
	b.chainRoots = b.chainRoots[:0]
}

func (b *Beams) weightsOf(piece int) []vec.Complex {
	return row(b.weights, piece, b.streams*b.antennas)
}

// Steer computes zero-forcing weights: one stream for each row, with a null at every other row.
// A station that gets several streams gives as many of its modes, from the strongest, one after another.
// Expect needs the targets: the stations that the rows come from, in the same order.
func (b *Beams) Steer(pieces []vec.Piece, rows []BlockSource, targets ...Target) {
	b.resize(pieces, len(rows), len(rows[0].Block(pieces[0].Block)))
	b.gains = vec.Resize(b.gains, len(pieces)*b.streams)
	b.roots = vec.Resize(b.roots, b.streams)
	b.forecast.begin(targets, b.streams, len(pieces))
	for i, piece := range pieces {
		weights := b.weightsOf(i)
		for k, source := range rows {
			vec.Copy(row(weights, k, b.antennas), source.Block(piece.Block))
			if i == 0 {
				b.forecast.prefetchPast(k, piece.Block)
			}
		}
		b.inverter.invert(weights, b.antennas)
		for k := range rows {
			vec.Power(&b.roots[k], row(weights, k, b.antennas))
		}
		vec.InverseRoots(b.roots, b.roots)
		vec.Squares(b.gains[i*b.streams:][:b.streams], b.roots)
		for k, source := range rows {
			if i+1 < len(pieces) {
				source.Prefetch(pieces[i+1].Block)
			}
			vec.Scale(row(weights, k, b.antennas), row(weights, k, b.antennas), &b.roots[k])
		}
		b.leakPasts(i)
	}
}

// MapDirectly sets weights that need no report, for several streams to one station. Each stream leaves from one
// antenna, and these lie as far apart in number as they can, so on different heads. A chain's distortion then arrives
// along with its stream, and the station separates the two together. Spreading the streams over all antennas would
// add distortion that it cannot separate.
func (b *Beams) MapDirectly(pieces []vec.Piece, antennas, streams int) {
	b.resize(pieces, streams, antennas)
	b.gains = b.gains[:0] // there are no rows to have a gain on
	clear(b.weights)
	for i := range pieces {
		for stream := range streams {
			row(b.weightsOf(i), stream, antennas)[stream*antennas/streams].Re = ones
		}
	}
}

// Streams returns the number of streams on the RU.
func (b *Beams) Streams() int { return b.streams }

// Gains appends |h·w|² for a stream on each tone of the RU, on the row given to Steer.
func (b *Beams) Gains(dst []float32, stream int) []float32 {
	for i, piece := range b.pieces {
		dst = append(dst, b.gains[i*b.streams+stream][piece.First:piece.End]...)
	}
	return dst
}

// couple sets b.dots to the conjugate of what the row h gets from each stream on one piece.
func (b *Beams) couple(piece int, h []vec.Complex) { vec.Dots(b.dots, b.weightsOf(piece), h) }

// leakAround sets dst to the power that the last row given to couple gets from all streams outside a span.
func (b *Beams) leakAround(dst *vec.Real, own Span) {
	clear(b.dots[own.First:][:own.Count])
	vec.Power(dst, b.dots)
}

// chainPowers returns the power of each antenna, in units of one stream's. Each antenna's chain adds distortion of its
// own, in proportion to that power, so the beams' nulls do not remove it. The power is the mean over the RU, because an
// amplifier distorts the signal as a whole and not tone by tone.
func (b *Beams) chainPowers() []float32 {
	if len(b.chains) == 0 {
		b.measureChains()
	}
	return b.chains
}

// distort sets dst[a] to conj(h[a]) times the root of antenna a's power.
func (b *Beams) distort(dst, h []vec.Complex) {
	if len(b.chainRoots) == 0 {
		for _, power := range b.chainPowers() {
			b.chainRoots = append(b.chainRoots, float32(math.Sqrt(float64(power))))
		}
	}
	vec.WeighConjugates(dst, h, b.chainRoots)
}

func (b *Beams) measureChains() {
	b.norms = vec.Resize(b.norms, b.antennas)
	clear(b.norms)
	tones := 0
	for i, piece := range b.pieces {
		tones += piece.End - piece.First
		for stream := range b.streams {
			vec.AddPowers(b.norms, row(b.weightsOf(i), stream, b.antennas), piece.Mask())
		}
	}
	b.chains = vec.Resize(b.chains, b.antennas)
	vec.Totals(b.chains, b.norms)
	perTone := 1 / float32(tones)
	for a, total := range b.chains {
		b.chains[a] = total * perTone
		if math.IsNaN(float64(total)) { // from dependent rows on some tone
			b.chains[a] = float32(b.streams) / float32(b.antennas)
		}
	}
}
