package mimo

import "github.com/axsim/axsim/internal/radio/vec"

// Target is a station that gets so many streams, along the strongest modes of its report.
type Target struct {
	Report  *Report
	Streams int
}

// forecast holds what the pasts of the targets' modes would leak under the beams. Steer finds that piece by piece,
// while the weights are in the first-level cache.
type forecast struct {
	drifting []driftingStream
	// leaks is by [stream][the station's streams − 1][piece], since a station may be judged on fewer streams than it has.
	leaks  []vec.Real
	most   int // the most streams of a station
	pieces int
	shares []float32 // by antenna of the AP; scratch
}

// driftingStream is a stream whose mode has changed since the report before.
type driftingStream struct {
	stream int
	own    Span
	past   *vec.Matrix
}

func (f *forecast) begin(targets []Target, streams, pieces int) {
	f.drifting = f.drifting[:0]
	f.most = 0
	f.pieces = pieces
	var own Span
	for _, target := range targets {
		own = Span{own.First + own.Count, target.Streams}
		f.most = max(f.most, own.Count)
		for i := range own.Count {
			m := &target.Report.modes[i]
			if m.drift > 0 && streams > target.Report.antennas {
				f.drifting = append(f.drifting, driftingStream{own.First + i, own, m.past})
			}
		}
	}
	f.leaks = vec.Resize(f.leaks, streams*f.most*pieces)
}

// leaksOf returns, by piece, what a stream's past gets from all streams but the first so many of its own station.
func (f *forecast) leaksOf(stream, ownStreams int) []vec.Real {
	return f.leaks[(stream*f.most+ownStreams-1)*f.pieces:][:f.pieces]
}

// prefetchPast starts to load the past of the i-th stream that drifts, if there are so many.
func (f *forecast) prefetchPast(i, block int) {
	if i < len(f.drifting) {
		f.drifting[i].past.Prefetch(block)
	}
}

// leakPasts fills the forecast on one piece.
func (b *Beams) leakPasts(piece int) {
	f := &b.forecast
	for i, d := range f.drifting {
		if piece+1 < len(b.pieces) {
			f.prefetchPast(i, b.pieces[piece+1].Block)
		}
		b.couple(piece, d.past.Block(b.pieces[piece].Block))
		for count := 1; count <= d.own.Count; count++ {
			b.leakAround(&f.leaksOf(d.stream, count)[piece], Span{d.own.First, count})
		}
	}
}
