package mimo

import (
	"math"
	"slices"
	"time"

	"github.com/axsim/axsim/internal/radio/vec"
)

// mostDrift keeps the logarithm of 1 − drift finite when two reports have nothing in common.
const mostDrift = 0.999

// edgeTones is how far the tones of a PPDU may reach past its last feedback tone.
const edgeTones = 16

// Sounder carries channels through one feedback format into reports.
type Sounder struct {
	// Hardware, if set, tells the AP how much noise and phase error to expect in a report.
	Hardware *Hardware
	// Subset, if set, says which of the AP's antennas the format's are.
	Subset Subset

	format  FeedbackFormat
	codec   *Codec // nil for ideal feedback
	tones   []int  // those of the format that some sample tone is nearest to; the others cannot change a result
	places  []int  // of those among all the format's tones
	nearest []int  // for each sample tone, its place in tones
	// The format covers the sample tones from first to end−1. The others repeat the nearest of those.
	first, end int
	sounded    [MaxStationAntennas]mode // the rows of a subset's antennas

	used          Feedback // on tones
	svd           svd
	dot           [1]vec.Complex
	power, factor vec.Real
}

// NewSounder returns a sounder for the given sample tones. With ideal feedback the AP learns the
// exact modes on each of them.
func NewSounder(format FeedbackFormat, ideal bool, samples []int) *Sounder {
	s := &Sounder{format: format}
	covered := format.Tones()
	s.first, _ = slices.BinarySearch(samples, covered[0]-edgeTones)
	s.end, _ = slices.BinarySearch(samples, covered[len(covered)-1]+edgeTones+1)
	if ideal {
		covered = samples
	} else {
		s.codec = NewCodec(format)
	}
	place := 0
	for _, tone := range samples {
		for place+1 < len(covered) && covered[place+1]-tone < tone-covered[place] {
			place++
		}
		if len(s.places) == 0 || s.places[len(s.places)-1] != place {
			s.places = append(s.places, place)
			s.tones = append(s.tones, covered[place])
		}
		s.nearest = append(s.nearest, len(s.tones)-1)
	}
	return s
}

// Tones lists the tones on which Update needs the channel.
func (s *Sounder) Tones() []int { return s.tones }

// Update replaces a report by one of the channel h, measured on Tones a time gap after the last. snr·σ² is the SNR
// of a mode with singular value σ. The last report may have come from a sounder of another format, on the same sample
// tones.
func (s *Sounder) Update(r *Report, h *vec.Matrix, snr float64, gap time.Duration) {
	earlier := r.modes[:r.count]
	r.halfIsCurrent = false
	r.count = s.format.Nc()
	r.antennas = h.Antennas() / s.format.Antennas
	modes := r.modes[:r.count]
	for i := range max(len(earlier), len(modes)) {
		m := &r.modes[i]
		m.rows, m.previous = m.previous, m.rows
		if m.rows == nil {
			m.rows = vec.NewMatrix(len(s.nearest), max(s.format.Antennas, s.Subset.All))
			m.strength = make([]vec.Real, m.rows.Blocks())
		}
	}
	if s.Subset.IsWhole() {
		s.transfer(modes, h, snr)
	} else {
		s.transferSubset(modes, h, snr)
	}

	for i := range modes {
		m := &modes[i]
		for b := range m.strength {
			vec.Power(&m.strength[b], m.rows.Block(b))
		}
		earlierScatter := m.scatter
		s.assess(modes, i)
		if i >= len(earlier) { // a mode that is new is taken to age like the strongest
			m.ageing = modes[0].ageing
			continue
		}
		m.ageing = ageing{past: m.previous, gap: gap}
		if len(earlier) > 1 {
			m.past = s.align(m, earlier)
		}
		m.change = s.change(m)
		m.drift = min(max(m.change-(m.scatter+earlierScatter), 0), mostDrift)
		m.decay = math.Log1p(-m.drift)
	}
}

// Overlay writes what Update would learn from h into a report on all the feedback tones, so that a capture shows it.
// With ideal feedback it does nothing.
func (s *Sounder) Overlay(whole *Feedback, h *vec.Matrix, snr float64) {
	if s.codec == nil {
		return
	}
	s.codec.Encode(&s.used, h, snr)
	copy(whole.AverageSNR, s.used.AverageSNR)
	angles := len(s.used.Angles) / len(s.places)
	deltas := len(s.used.DeltaSNR) / len(s.places)
	for i, place := range s.places {
		copy(whole.Angles[place*angles:], s.used.Angles[i*angles:][:angles])
		copy(whole.DeltaSNR[place*deltas:], s.used.DeltaSNR[i*deltas:][:deltas])
	}
}

// transfer sets the rows of each mode to what the AP learns of h.
func (s *Sounder) transfer(modes []mode, h *vec.Matrix, snr float64) {
	if s.codec != nil {
		s.codec.Encode(&s.used, h, snr)
		for i := range modes {
			s.codec.Decode(modes[i].rows, &s.used, i, s.nearest)
		}
		return
	}
	s.format.checkShape(h)
	s.factor = vec.Filled(float32(math.Sqrt(snr)))
	for b := range h.Blocks() {
		exact := s.svd.modes(h.Block(b), s.format.Antennas)
		for i := range modes {
			vec.Scale(modes[i].rows.Block(b), row(exact, i, s.format.Antennas), &s.factor)
		}
	}
}

// assess estimates the errors of a fresh mode, from the format and the report alone.
func (s *Sounder) assess(modes []mode, i int) {
	m := &modes[i]
	m.scatter = 0
	phase := 0.0
	if s.Hardware != nil {
		m.scatter = s.Hardware.reportError(vec.Flat(m.strength)[s.first:s.end], len(modes))
		phase = s.Hardware.phaseLoss()
	}
	m.floor = 0
	if s.codec != nil {
		m.scatter += s.format.quantisationError()
		m.floor = s.groupingError(modes, i)
	}
	m.scatter += phase // the heads are off in the NDP, and anew in each PPDU
	m.floor = min(m.floor+m.scatter+phase, 1)
}

// align returns the mode's projection on the previous report's modes, at the mode's own strength. Two modes of like
// strength mix quickly while the space that they span hardly moves, so they cannot be compared one by one.
func (s *Sounder) align(m *mode, earlier []mode) *vec.Matrix {
	if m.aligned == nil {
		m.aligned = vec.NewMatrix(m.rows.Tones(), m.rows.Antennas())
	}
	for b := range m.strength {
		projection := m.aligned.Block(b)
		clear(projection)
		for i := range earlier { // these are orthogonal; the sum gets a minus sign, which does not matter
			direction := earlier[i].previous.Block(b)
			vec.Dots(s.dot[:], m.rows.Block(b), direction)
			vec.Power(&s.power, direction)
			for l, power := range &s.power {
				s.factor[l] = 1 / (power + tiny)
			}
			vec.Scale(s.dot[:], s.dot[:], &s.factor)
			vec.Subtract(projection, s.dot[:], direction)
		}
		vec.Power(&s.power, projection)
		for l, power := range &s.power {
			s.factor[l] = float32(math.Sqrt(float64(m.strength[b][l]) / float64(power+tiny)))
		}
		vec.Scale(projection, projection, &s.factor)
	}
	return m.aligned
}

// change returns the mean over the tones of 1 − |v̂ᴴv̂′|², between a mode and its past.
func (s *Sounder) change(m *mode) float64 {
	sum := 0.0
	for b := range m.strength {
		vec.Dots(s.dot[:], m.rows.Block(b), m.past.Block(b))
		vec.Power(&s.power, m.past.Block(b))
		for l := max(s.first-b*vec.Lanes, 0); l < min(vec.Lanes, s.end-b*vec.Lanes); l++ {
			re := float64(s.dot[0].Re[l])
			im := float64(s.dot[0].Im[l])
			if norms := float64(s.power[l]) * float64(m.strength[b][l]); norms > 0 {
				sum += 1 - (re*re+im*im)/norms
			}
		}
	}
	return sum / float64(s.end-s.first)
}

// groupingError estimates what using the nearest feedback tone costs one mode, from how much neighbouring
// feedback tones differ. The difference grows with the square of the distance, and a tone is on
// average (Ng² + 2)/12 squared tones from its nearest feedback tone.
func (s *Sounder) groupingError(modes []mode, i int) float64 {
	const probes = 16 // pairs of tones, spread over the band
	var difference, distance float64
	next := 1
	for tone := 1; tone < len(s.nearest); tone++ {
		apart := s.tones[s.nearest[tone]] - s.tones[s.nearest[tone-1]]
		if tone < next || apart == 0 {
			continue
		}
		next = tone + (s.end-s.first)/probes
		shared := 0.0
		for j := range modes {
			shared += likeness(modes[i].rows, tone, modes[j].rows, tone-1)
		}
		difference += 1 - shared - 2*modes[i].scatter
		distance += float64(apart * apart)
	}
	return max(difference, 0) / distance * float64(s.format.Grouping*s.format.Grouping+2) / 12
}

// likeness returns the squared cosine between one tone of x and one of y.
func likeness(x *vec.Matrix, xTone int, y *vec.Matrix, yTone int) float64 {
	var dot complex128
	var xPower, yPower float64
	for a := range x.Antennas() {
		xEntry := complex128(x.At(xTone, a))
		yEntry := complex128(y.At(yTone, a))
		dot += xEntry * complex(real(yEntry), -imag(yEntry))
		xPower += squared(xEntry)
		yPower += squared(yEntry)
	}
	return squared(dot) / (xPower * yPower)
}

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
