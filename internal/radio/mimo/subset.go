package mimo

import "github.com/axsim/axsim/internal/radio/vec"

// Subset is the AP's antennas that send an NDP, to stations that take fewer streams than the AP has antennas.
// They are spread evenly, so that each head takes part, and so that a subset of 4 lies within that of 8.
// The other antennas stay silent in a beam to such a station.
type Subset struct{ Sounded, All int }

// IsWhole reports whether every antenna is sounded, which also holds of the zero value.
func (s Subset) IsWhole() bool { return s.Sounded == s.All }

func (s Subset) antenna(i int) int { return i * s.All / s.Sounded }

// Select copies the part of a station's channel that it measures. It reuses dst, which may be nil, if that fits.
func (s Subset) Select(dst, h *vec.Matrix) *vec.Matrix {
	receivers := h.Antennas() / s.All
	if dst == nil || dst.Tones() != h.Tones() || dst.Antennas() != receivers*s.Sounded {
		dst = vec.NewMatrix(h.Tones(), receivers*s.Sounded)
	}
	for b := range h.Blocks() {
		for r := range receivers {
			from := row(h.Block(b), r, s.All)
			to := row(dst.Block(b), r, s.Sounded)
			for i := range to {
				to[i] = from[s.antenna(i)]
			}
		}
	}
	return dst
}

// transferSubset is transfer for rows of all the AP's antennas. The entries of those that were not sounded stay zero.
func (s *Sounder) transferSubset(modes []mode, h *vec.Matrix, snr float64) {
	sounded := s.sounded[:len(modes)]
	for i := range sounded {
		if sounded[i].rows == nil {
			sounded[i].rows = vec.NewMatrix(len(s.nearest), s.format.Antennas)
		}
	}
	s.transfer(sounded, h, snr)
	for i := range modes {
		for b := range modes[i].rows.Blocks() {
			from := sounded[i].rows.Block(b)
			for a := range from {
				modes[i].rows.Block(b)[s.Subset.antenna(a)] = from[a]
			}
		}
	}
}

// Restricted is a mode as the antennas of a subset alone reach it. The rows of one group must all have the same
// antennas, since the AP cannot place a null with an antenna whose channel it does not know.
type Restricted struct {
	Subset
	Mode  BlockSource
	block []vec.Complex
}

// Block implements BlockSource. The result is valid until the next call.
func (r *Restricted) Block(b int) []vec.Complex {
	r.block = vec.Resize(r.block, r.All)
	clear(r.block)
	whole := r.Mode.Block(b)
	for i := range r.Sounded {
		r.block[r.antenna(i)] = whole[r.antenna(i)]
	}
	return r.block
}

// Prefetch implements BlockSource.
func (r *Restricted) Prefetch(b int) { r.Mode.Prefetch(b) }
