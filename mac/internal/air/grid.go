package air

import (
	"github.com/axsim/axsim/internal/radio/mimo"
	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/mac/internal/sensing"
	"github.com/axsim/axsim/phy"
)

// Grid lists the sample tones: those on which a run computes beams and SINRs.
type Grid struct {
	Plan        *phy.TonePlan
	Tones       []int
	pieces      [][]vec.Piece // by RU
	subchannels [][]uint8     // by RU, and then by sample tone; each is listed when first needed
	half        *Grid         // every second tone; nil if that never does
}

// NewGrid takes tones so far apart.
func NewGrid(plan *phy.TonePlan, spacing int) *Grid {
	g := gridOf(plan, mimo.SampleTones(plan, spacing))
	if spacing == mimo.SparseTones {
		g.half = gridOf(plan, mimo.HalveTones(g.Tones))
	}
	return g
}

func gridOf(plan *phy.TonePlan, tones []int) *Grid {
	g := &Grid{Plan: plan, Tones: tones}
	for _, ru := range plan.RUs {
		g.pieces = append(g.pieces, vec.Pieces(ru.Rows(g.Tones)))
	}
	g.subchannels = make([][]uint8, len(plan.RUs))
	return g
}

// ForBeams returns the grid for beams on an RU that leave so many of the AP's antennas spare: this one, or that of
// every second tone.
func (g *Grid) ForBeams(ru *phy.RU, spareAntennas int) *Grid {
	if g.half != nil && mimo.HalfWillDo(ru.Tones, spareAntennas) {
		return g.half
	}
	return g
}

// Pieces returns the sample tones of an RU, block by block.
func (g *Grid) Pieces(ru *phy.RU) []vec.Piece { return g.pieces[ru.Place] }

// subchannelAt returns the 20 MHz subchannel at an offset from the carrier, in Hz.
func (g *Grid) subchannelAt(offset float64) uint8 {
	return uint8((offset/1e6 + float64(g.Plan.MHz)/2) / 20)
}

// subchannelsOf returns the subchannel of each sample tone of an RU. An RU can pass the edge of its subchannels by two
// tones, which count as inside.
func (g *Grid) subchannelsOf(ru *phy.RU) []uint8 {
	list := &g.subchannels[ru.Place]
	if *list != nil {
		return *list
	}
	under := sensing.Under(ru)
	first := uint8(under.First())
	last := first + uint8(under.Count()) - 1
	for _, rows := range ru.Rows(g.Tones) {
		for _, tone := range g.Tones[rows[0]:rows[1]] {
			*list = append(*list, min(max(g.subchannelAt(float64(tone)*phy.ToneSpacing), first), last))
		}
	}
	return *list
}
