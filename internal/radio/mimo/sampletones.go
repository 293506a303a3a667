package mimo

import "github.com/axsim/axsim/phy"

// The spacings of sample tones. They are odd, and so meet every distance to the nearest feedback tone
// equally often: the samples see the error of tone grouping.
const (
	SparseTones = 9
	DenseTones  = 3 // for long delay spreads
	AllTones    = 1 // for Ng 16, where the few tones farthest from a feedback tone decide
)

// SampleTones returns the tones on which a run evaluates precoding and SINR. Within each 26-tone RU they are
// spacing tones apart, and centred.
func SampleTones(p *phy.TonePlan, spacing int) []int {
	var samples []int
	for _, slot := range p.Sizes[len(p.Sizes)-1] {
		tones := slot.ToneIndices()
		margin := (slot.Tones - 1) % spacing / 2
		for i := margin; i < len(tones); i += spacing {
			samples = append(samples, tones[i])
		}
	}
	return samples
}

// HalveTones returns the tones that [vec.Matrix.Halve] keeps.
func HalveTones(samples []int) (half []int) {
	for i := 1; i < len(samples); i += 2 {
		half = append(half, samples[i])
	}
	return half
}

// HalfWillDo reports whether every second of the SparseTones gives the effective SINR of beams on an RU as well as all
// of them do on a narrower one. The SINR of a beam varies the less from tone to tone, the more antennas the AP has
// beyond the RU's streams.
func HalfWillDo(ruTones, spareAntennas int) bool {
	switch {
	case ruTones >= 996:
		return true
	case ruTones >= 484:
		return spareAntennas >= 4
	}
	return ruTones >= 242 && spareAntennas >= 8
}
