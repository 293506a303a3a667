// Package proxy computes, from the stations' channels, what ProxySelect (arXiv 2510.15452) chooses among:
//
//   - each station's proxy rate for every RU and group size (section III-A; rates.go);
//   - the pairs of stations that are α-compatible on each RU (eqs. (5) and (6); correlator.go and pairs.go);
//   - T sampled groups for each RU (section III-C; sampler.go).
//
// A Catalogue keeps all of that until a channel changes. An RU is shared if it may carry MU-MIMO.
package proxy

import (
	"math/rand/v2"

	"github.com/axsim/axsim/internal/radio/mimo"
	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/internal/solver/packing"
)

// Config describes the band and the algorithm.
type Config struct {
	RUs []mimo.BandRU // the shared ones first
	// Scales turns, for each RU, a sum of bit/s/Hz over its rows into the caller's unit of rate.
	Scales   []float32
	Stations int
	MaxGroup int // 1 for pure OFDMA
	Alpha    float64
	Samples  int // T
	// Power·‖h‖² is the SNR of a station served alone. In the paper each member of a group gets
	// the same; with SplitPower the members divide it.
	Power      float64
	SplitPower bool
	MaxBits    float32 // caps a tone's rate, in bit/s/Hz
	MinBits    float32 // is the least rate of a station served alone
	Random     *rand.Rand
	Keeping    Keeping

	// These two may be nil, as in the paper. Only NewCatalogue calls them.
	MayShare   func(station, ru int) bool // whether the station may be in a group on the RU
	GroupLimit func(station int) int      // the largest group that the station may be in
}

// Catalogue holds the candidates for every RU.
type Catalogue struct {
	config  Config
	shared  int // the number of shared RUs
	rates   rateTable
	pairs   pairTable
	groups  []Groups // by shared RU
	current []bool   // by shared RU: no station has been admitted or forgotten since its groups were drawn
	sampler sampler
	keeper  keeper
	allowed [][]uint64 // by shared RU: the set of stations that may be in its groups

	waiting int // how many stations wait

	scratch struct {
		newcomers []int
		eligible  []uint64
		power     []vec.Real // ‖h‖² by tone
	}
}

// NewCatalogue returns a catalogue in which no station has a channel.
func NewCatalogue(config Config) *Catalogue {
	c := &Catalogue{config: config}
	for config.MaxGroup > 1 && c.shared < len(config.RUs) && config.RUs[c.shared].Shared {
		c.shared++
	}
	c.rates = newRateTable(&c.config, c.shared)
	c.pairs = newPairTable(config.RUs[:c.shared], config.Stations, config.Alpha)
	c.groups = make([]Groups, c.shared)
	c.current = make([]bool, c.shared)
	c.keeper = newKeeper(config.Keeping, config.Stations)
	c.sampler = newSampler(&c.config)
	for ru := range c.shared {
		allowed := make([]uint64, c.pairs.words)
		for station := range config.Stations {
			if config.MayShare == nil || config.MayShare(station, ru) {
				setBit(allowed, station)
			}
		}
		c.allowed = append(c.allowed, allowed)
	}
	return c
}

// SetChannel replaces a station's channel. Its rates change at once, the groups at the next Admit,
// unless it keeps its pairs.
// The catalogue keeps h, which must stay as it is until it is replaced.
func (c *Catalogue) SetChannel(station int, h *vec.Matrix) {
	power := vec.Resize(c.scratch.power, h.Blocks())
	c.scratch.power = power
	for b := range power {
		vec.Power(&power[b], h.Block(b))
	}
	c.rates.update(station, power)
	if c.shared == 0 || !(vec.Sum(vec.Flat(power)[:h.Tones()]) > 0) { // a channel of zeros has no direction
		c.Forget(station)
		return
	}
	waited := c.waits(station)
	c.pairs.correlator.channels[station] = h
	if waited || hasBit(c.pairs.judged, station) && c.keeper.keeps(station, h) {
		return
	}
	c.waiting++
	clearBit(c.pairs.judged, station)
}

// SetUnsounded gives a station a flat channel of the given strength, and keeps it out of all groups.
func (c *Catalogue) SetUnsounded(station int, strength float32) {
	cuts := c.rates.all.cuts
	power := vec.Resize(c.scratch.power, vec.Blocks(cuts[len(cuts)-1]))
	c.scratch.power = power
	for b := range power {
		power[b] = vec.Filled(strength)
	}
	c.rates.update(station, power)
	c.Forget(station)
}

// Forget keeps a station out of all groups until it gets a channel again. Its rates stay.
func (c *Catalogue) Forget(station int) {
	if c.pairs.correlator.channels[station] == nil {
		return
	}
	if c.waits(station) {
		c.waiting--
	}
	clearBit(c.pairs.judged, station)
	c.pairs.correlator.channels[station] = nil
	clear(c.current)
}

// Adjust replaces each of a station's rates by a function of it. The next channel that it is given undoes that.
func (c *Catalogue) Adjust(station int, adjusted func(ru, groupSize int, rate float32) float32) {
	for ru, rates := range c.rates.byRU {
		for size := 1; size*c.rates.blocks <= len(rates); size++ {
			rate := &c.rates.of(ru, size)[station]
			*rate = adjusted(ru, size, *rate)
		}
	}
}

// waits reports whether a station has a channel that has not been compared with the others' yet.
func (c *Catalogue) waits(station int) bool {
	return c.pairs.correlator.channels[station] != nil && !hasBit(c.pairs.judged, station)
}

// StopKeeping makes the stations wait that have kept their pairs with a new channel.
func (c *Catalogue) StopKeeping() {
	for station, times := range c.keeper.times {
		if times > 0 && hasBit(c.pairs.judged, station) {
			clearBit(c.pairs.judged, station)
			c.waiting++
		}
	}
}

// Judged returns how many stations have been compared with each other.
func (c *Catalogue) Judged() int { return countBits(c.pairs.judged) }

// Refresh is Admit for all the stations that wait.
func (c *Catalogue) Refresh() {
	c.scratch.newcomers = c.AppendWaiting(c.scratch.newcomers[:0])
	c.Admit(c.scratch.newcomers)
}

// AppendWaiting lists the stations that wait.
func (c *Catalogue) AppendWaiting(dst []int) []int {
	for station := 0; c.waiting > 0 && station < c.config.Stations; station++ {
		if c.waits(station) {
			dst = append(dst, station)
		}
	}
	return dst
}

// Admit compares some stations that wait with each other, and with all that have been compared.
func (c *Catalogue) Admit(stations []int) {
	if len(stations) == 0 {
		return
	}
	c.pairs.judge(stations)
	for _, station := range stations {
		c.keeper.note(station, c.pairs.correlator.channels[station])
	}
	c.waiting -= len(stations)
	clear(c.current)
}

// Sample replaces g by new groups for a shared RU. It leaves out the stations that wait.
func (c *Catalogue) Sample(g *Groups, ru int) {
	c.scratch.eligible = append(c.scratch.eligible[:0], c.pairs.judged...)
	intersect(c.scratch.eligible, c.allowed[ru])
	c.sampler.sample(g, c.scratch.eligible, c.pairs.compatible[ru])
}

// Spans returns the RUs as a packing.Problem takes them.
func (c *Catalogue) Spans() []packing.Span {
	spans := make([]packing.Span, len(c.config.RUs))
	for i, ru := range c.config.RUs {
		spans[i] = packing.Span{First: ru.First, End: ru.End}
	}
	return spans
}

// SharedRUs returns how many RUs, counted from the first, have groups.
func (c *Catalogue) SharedRUs() int { return c.shared }

// Groups returns the groups of a shared RU. It samples them anew if a station has been admitted or forgotten since
// the last time.
func (c *Catalogue) Groups(ru int) *Groups {
	if !c.current[ru] {
		c.Sample(&c.groups[ru], ru)
		c.current[ru] = true
	}
	return &c.groups[ru]
}

// Rates returns each station's proxy rate on an RU, as a member of a group of the given size.
func (c *Catalogue) Rates(ru, size int) []float32 { return c.rates.of(ru, size) }

// RateBlocks is Rates in blocks of stations.
func (c *Catalogue) RateBlocks(ru, size int) []vec.Real { return c.rates.inBlocks(ru, size) }
