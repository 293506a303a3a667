package vec

// Matrix is one station's channel: a complex number per tone and antenna.
// Lanes past the last tone hold any finite value.
type Matrix struct {
	tones, antennas int
	data            []Complex // [block][antenna]
}

// NewMatrix returns a matrix of zeros.
func NewMatrix(tones, antennas int) *Matrix {
	return &Matrix{tones, antennas, make([]Complex, Blocks(tones)*antennas)}
}

// Tones returns the number of tones.
func (m *Matrix) Tones() int { return m.tones }

// Antennas returns the number of antennas.
func (m *Matrix) Antennas() int { return m.antennas }

// Blocks returns the number of blocks of tones.
func (m *Matrix) Blocks() int { return Blocks(m.tones) }

// Block returns a block of tones, one element per antenna.
func (m *Matrix) Block(b int) []Complex { return m.data[b*m.antennas : (b+1)*m.antennas] }

// Prefetch starts to load a block into the cache.
func (m *Matrix) Prefetch(b int) { Prefetch(m.Block(b)) }

// All returns every block, one after the other.
func (m *Matrix) All() []Complex { return m.data }

// At returns one entry. Like Set, it divides unsigned numbers, which takes one shift.
func (m *Matrix) At(tone, antenna int) complex64 {
	c := &m.data[uint(tone)/Lanes*uint(m.antennas)+uint(antenna)]
	return complex(c.Re[uint(tone)%Lanes], c.Im[uint(tone)%Lanes])
}

// Set writes one entry.
func (m *Matrix) Set(tone, antenna int, value complex64) {
	c := &m.data[uint(tone)/Lanes*uint(m.antennas)+uint(antenna)]
	c.Re[uint(tone)%Lanes] = real(value)
	c.Im[uint(tone)%Lanes] = imag(value)
}

// Halve copies tones 1, 3, 5 and so on. It reuses dst, which is nil or an earlier result for a matrix of this shape.
func (m *Matrix) Halve(dst *Matrix) *Matrix {
	if dst == nil {
		dst = NewMatrix(m.tones/2, m.antennas)
	}
	for b := range min(m.Blocks(), 2*dst.Blocks()) {
		from := m.Block(b)
		to := dst.Block(b / 2)[:len(from)]
		first := b % 2 * (Lanes / 2)
		for a := range from {
			oddLanes((*[Lanes / 2]float32)(to[a].Re[first:]), &from[a].Re)
			oddLanes((*[Lanes / 2]float32)(to[a].Im[first:]), &from[a].Im)
		}
	}
	return dst
}

// oddLanes is written out, since the compiler unrolls no loop.
func oddLanes(dst *[Lanes / 2]float32, src *Real) {
	dst[0] = src[1]
	dst[1] = src[3]
	dst[2] = src[5]
	dst[3] = src[7]
	dst[4] = src[9]
	dst[5] = src[11]
	dst[6] = src[13]
	dst[7] = src[15]
}

// MeanPower returns the mean of ‖h‖² over the tones.
func (m *Matrix) MeanPower() (mean float64) {
	for tone := range m.tones {
		for antenna := range m.antennas {
			x := complex128(m.At(tone, antenna))
			mean += real(x)*real(x) + imag(x)*imag(x)
		}
	}
	return mean / float64(m.tones)
}
