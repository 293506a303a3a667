package mac

import (
	"slices"

	"github.com/axsim/axsim/internal/radio/dot11"
	"github.com/axsim/axsim/mac/internal/sensing"
	"github.com/axsim/axsim/phy"
)

// width is the part of the BSS's channel that PPDUs use: all of it, a narrower primary channel, or a punctured one.
//
// Exchanges name every RU as the whole channel has it. A narrower PPDU has a tone plan of its own, whose tones lie a
// few places from those. Only the PPDU's signalling uses that plan.
type width struct {
	on     sensing.Subchannels
	layout *phy.TonePlan // as the PPDU's preamble describes it; each RU has the Place of its twin in the whole channel
	rus    ruOffer       // without those that are punctured
	band   *phy.RU       // the widest of them

	punctured bool
}

// widthOn returns the width for some subchannels of the channel.
func (s *settings) widthOn(on sensing.Subchannels) *width {
	if known := s.widths[on]; known != nil {
		return known
	}
	w := &width{on: on, layout: phy.NewTonePlan(on.MHz()), punctured: on != on.Whole()}
	for _, rus := range w.layout.Sizes {
		twins := s.whole.RUs[s.whole.RU(rus[0].Tones, 1).Place:]
		first := slices.IndexFunc(twins, func(ru phy.RU) bool { return on.Whole().Covers(sensing.Under(&ru)) })
		for i := range rus {
			rus[i].Place = twins[first+i].Place
		}
	}
	w.rus = newRUOffer(s.whole).only(w.holds)
	w.band = w.rus.sizes[0][0]
	s.widths[on] = w
	return w
}

func (w *width) holds(ru *phy.RU) bool { return w.on.Covers(sensing.Under(ru)) }

// slots returns the number of 26-tone RUs.
func (w *width) slots() int { return len(w.rus.smallest()) }

// own returns an RU as the PPDU's own tone plan has it.
func (w *width) own(ru *phy.RU) *phy.RU {
	if len(w.layout.RUs) > ru.Place && w.layout.RUs[ru.Place].Place == ru.Place {
		return &w.layout.RUs[ru.Place]
	}
	return w.layout.RU(ru.Tones, 1+ru.Place-w.layout.RU(ru.Tones, 1).Place)
}

// centre returns the tone of the channel at the middle of the width.
func (w *width) centre() int {
	ranges := w.band.Ranges
	return (ranges[0][0] + ranges[len(ranges)-1][1]) / 2
}

// wider returns the wider of two widths. The first may be nil.
func wider(a, b *width) *width {
	if a == nil || b.on.Covers(a.on) {
		return b
	}
	return a
}

// use makes the exchanges that follow use some subchannels.
func (s *settings) use(on sensing.Subchannels) {
	if on != s.on {
		s.width = *s.widthOn(on)
	}
}

// within returns the part of the TXOP's width that lies in another.
func (s *settings) within(other *width) *width {
	if other.on.Covers(s.on) {
		return &s.width
	}
	return s.widthOn(s.on & other.on)
}

// primary returns the subchannels of the primary channel of a width, or all if the BSS is no wider.
func (s *settings) primary(mhz int) sensing.Subchannels {
	return (sensing.Subchannels(1) << s.channel.Primary).Around(min(mhz, s.channel.MHz) / 20)
}

func (s *settings) primaryWidth(mhz int) *width { return s.widthOn(s.primary(mhz)) }

// filledBy returns the width of a PPDU that holds nothing but one RU and is no wider, or nil if the AP sends no such
// PPDU. A BSS alone sends only the widths that its stations have.
func (s *settings) filledBy(ru *phy.RU) *width {
	for _, w := range s.fillable {
		if w.band.Place == ru.Place {
			return w
		}
	}
	return nil
}

// ppduWidth returns the width of a PPDU, from its first and last RU and from its widest station.
func (s *settings) ppduWidth(first, last *phy.RU, widest *width) *width {
	if filled := s.filledBy(first); filled != nil && first == last {
		return filled
	}
	return s.within(widest)
}

// narrowed reports whether PPDUs use less than the whole channel.
func (s *settings) narrowed() bool { return s.on != s.channel.All() }

// tonesIn20MHz is the size of the RU that fills a subchannel.
const tonesIn20MHz = 242

// boost returns the AP's power on a tone if it uses only so many, relative to that with the whole channel in use.
func (s *settings) boost(tones int) float64 {
	return min(float64(s.whole.RUs[0].Tones)/float64(tones), s.maxBoost)
}

// underDensity returns a power, or less if a limit on density does not allow it on the whole channel.
func (r *Radio) underDensity(power phy.DBm, density phy.Milliwatt) phy.DBm {
	return min(power, phy.DBm(phy.ToDB(float64(density)*float64(r.MHz))))
}

// fullPowerMHz returns the width from which a station may use a power, or 0 if its density has no limit.
func (r *Radio) fullPowerMHz(power phy.DBm) float64 {
	if r.StationDensity == 0 {
		return 0
	}
	return float64(power.Milliwatt() / r.StationDensity)
}

// spectrum describes a width for a capture.
func (s *settings) spectrum(w *width) dot11.Spectrum {
	spectrum := dot11.Spectrum{CarrierMHz: s.channel.CentreOf(w.on), Channel: s.whole, Plan: w.layout}
	switch {
	case !w.punctured:
	case w.on.Covers(s.primary(40)):
		spectrum.Puncturing = dot11.WithPrimary40
	default:
		spectrum.Puncturing = dot11.WithoutSecondary20
	}
	return spectrum
}
