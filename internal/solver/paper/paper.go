// Package paper makes one decision in the model of the ProxySelect paper (arXiv 2510.15452): the
// channel is known exactly, queues are full, each stream has the same power, and rates are Shannon's.
package paper

import (
	"context"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/axsim/axsim/internal/input/badinput"
	"github.com/axsim/axsim/internal/input/suggest"
	"github.com/axsim/axsim/internal/radio/mimo"
	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/internal/radio/zfgroup"
	"github.com/axsim/axsim/internal/solver/ilp"
	"github.com/axsim/axsim/internal/solver/packing"
	"github.com/axsim/axsim/internal/solver/proxy"
	"github.com/axsim/axsim/phy"
)

// Channel is H, by station, on the tones of a band.
type Channel struct {
	Band     *mimo.Band
	Stations []*vec.Matrix
}

func (c *Channel) antennas() int { return c.Stations[0].Antennas() }

// Gain returns the mean of ‖h‖² over tones and stations.
func (c *Channel) Gain() float64 {
	sum := 0.0
	for _, h := range c.Stations {
		sum += h.MeanPower()
	}
	return sum / float64(len(c.Stations))
}

// Clone returns a copy.
func (c *Channel) Clone() *Channel {
	clone := &Channel{Band: c.Band}
	for i, h := range c.Stations {
		clone.Stations = append(clone.Stations, vec.NewMatrix(h.Tones(), h.Antennas()))
		copy(clone.Stations[i].All(), h.All())
	}
	return clone
}

// Scale multiplies H.
func (c *Channel) Scale(factor float64) {
	block := vec.Filled(float32(factor))
	for _, h := range c.Stations {
		vec.Scale(h.All(), h.All(), &block)
	}
}

// maxSNRDB bounds the mean SNR. Beyond it the kernels' single precision decides the rates.
const maxSNRDB = 120

// Normalize scales H, exactly, by the power of two that brings its mean gain near 1, where single
// precision has most room. It returns the power per stream that keeps the SNR.
func (c *Channel) Normalize(snrDB float64) (power float64, err error) {
	gain := c.Gain()
	meanDB := snrDB + phy.ToDB(gain)
	if math.IsNaN(snrDB) || math.IsInf(snrDB, 0) || meanDB > maxSNRDB {
		return 0, badinput.Errorf("at %g dB the mean SNR on this channel is %.0f dB, and the limit is %d dB",
			snrDB, meanDB, maxSNRDB)
	}
	if gain == 0 {
		return 1, nil
	}
	const maxHalvings = 120 // keeps the factor within single precision
	halvings := min(max(math.Round(math.Log2(gain)/2), -maxHalvings), maxHalvings)
	c.Scale(math.Exp2(-halvings))
	return phy.FromDB(snrDB) * math.Exp2(2*halvings), nil
}

// Settings are those of a decision.
type Settings struct {
	Scheduler string
	Power     float64 // per stream, over unit noise
	Alpha     float64
	Samples   int
	Budget    float64
	Solver    string
	Seed      uint64
}

// Decision is a schedule and its worth. axsim.Decision is its public form, and documents the fields.
type Decision struct {
	Scheduler   string       `json:"scheduler"`
	SumRate     float64      `json:"sum_rate"`
	Objective   *float64     `json:"objective"`
	Optimal     bool         `json:"optimal"`
	Seconds     float64      `json:"seconds"`
	Assignments []Assignment `json:"assignments"`
}

// Assignment is one RU and its group.
type Assignment struct {
	Tones    [][2]int `json:"tones"` // half-open ranges of rows
	Stations []int    `json:"stations"`
	SumRate  float64  `json:"sum_rate"` // its part of the decision's
}

// Decider makes decisions one after another, reusing its memory. The zero value is ready.
type Decider struct {
	Context context.Context // if not nil, its end kills the HiGHS program

	h        *Channel
	settings Settings
	decision Decision

	problem    packing.Problem
	solve      ilp.Solve
	solverName string
	catalogue  *proxy.Catalogue
	groups     proxy.Groups
	rates      [][]float32 // on one RU, by the size of the group less one
	group      zfgroup.Group
	choice     zfgroup.Choice
	beams      mimo.Beams
}

var schedulers = []struct {
	name   string
	decide func(*Decider) error
}{
	{"proxyselect", func(d *Decider) error { return d.solveILP(d.h.antennas()) }},
	{"refined", (*Decider).polishedGreedy},
	{"ofdma", func(d *Decider) error { return d.solveILP(1) }},
	{"sequential", (*Decider).sequential},
	{"wideband", (*Decider).wideband},
	{"unconstrained", (*Decider).unconstrained},
}

// Names lists the schedulers.
func Names() (names []string) {
	for _, s := range schedulers {
		names = append(names, s.name)
	}
	return names
}

// Decide schedules a channel whose mean gain is near 1.
func (d *Decider) Decide(h *Channel, settings Settings) (Decision, error) {
	index := slices.Index(Names(), settings.Scheduler)
	if index < 0 {
		return Decision{}, badinput.Errorf("the paper's model has no scheduler %q; the nearest is %s, of %s",
			settings.Scheduler, suggest.Nearest(settings.Scheduler, Names()), strings.Join(Names(), ", "))
	}
	d.h = h
	d.settings = settings
	d.decision = Decision{Scheduler: settings.Scheduler, Assignments: []Assignment{}}
	began := time.Now()
	err := schedulers[index].decide(d)
	d.decision.Seconds = time.Since(began).Seconds()
	slices.SortFunc(d.decision.Assignments, func(a, b Assignment) int { return a.Tones[0][0] - b.Tones[0][0] })
	for i := range d.decision.Assignments {
		a := &d.decision.Assignments[i]
		slices.Sort(a.Stations)
		a.SumRate = d.trueRate(a)
		d.decision.SumRate += a.SumRate
	}
	return d.decision, err
}

func (d *Decider) assign(ru *mimo.BandRU, stations []int) {
	if len(stations) > 0 {
		d.decision.Assignments = append(d.decision.Assignments, Assignment{Tones: ru.Rows, Stations: stations})
	}
}

// trueRate returns the zero-forcing rate of eq. (8), summed over the members and tones, per tone of the band.
// That is Σ log₂(1 + P/[G⁻¹]ₖₖ), where G is the members' Gram matrix.
func (d *Decider) trueRate(a *Assignment) float64 {
	var rows []mimo.BlockSource
	for _, station := range a.Stations {
		rows = append(rows, d.h.Stations[station])
	}
	d.beams.Steer(vec.Pieces(a.Tones), rows)
	var gains []float32
	sum := 0.0
	for member := range rows {
		gains = d.beams.Gains(gains[:0], member)
		for _, gain := range gains {
			sum += math.Log1p(d.settings.Power * float64(gain))
		}
	}
	return sum * math.Log2E / float64(len(d.h.Band.Tones))
}
