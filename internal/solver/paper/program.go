package paper

import (
	"io"
	"math"
	"slices"

	"github.com/axsim/axsim/internal/solver/ilp"
	"github.com/axsim/axsim/internal/solver/proxy"
	"github.com/axsim/axsim/sim"
)

// defaultWork is the solver's budget, about a second. The paper's problems are proved in a hundredth of it.
const defaultWork = 3e8

// solveILP is ProxySelect: it solves eq. (11). With groups of one it is the optimal pure OFDMA, baseline 1 of
// section IV-A.
func (d *Decider) solveILP(maxGroup int) (err error) {
	if d.solve == nil || d.solverName != d.settings.Solver {
		if d.solve, err = ilp.New(d.Context, d.settings.Solver); err != nil {
			return err
		}
		d.solverName = d.settings.Solver
	}
	d.sample(maxGroup)
	d.listColumns()
	solution, err := d.solve(&d.problem, nil, int(defaultWork*d.settings.Budget))
	for _, column := range solution.Columns {
		ru, _, members := d.problem.Column(column)
		stations := make([]int, len(members))
		for i, station := range members {
			stations[i] = int(station)
		}
		d.assign(&d.h.Band.RUs[ru], stations)
	}
	d.decision.Objective = &solution.Value
	d.decision.Optimal = solution.Optimal
	return err
}

func (d *Decider) sample(maxGroup int) {
	config := proxy.Config{
		RUs:      d.h.Band.RUs,
		Scales:   slices.Repeat([]float32{1}, len(d.h.Band.RUs)),
		Stations: len(d.h.Stations),
		MaxGroup: maxGroup,
		Alpha:    d.settings.Alpha,
		Samples:  d.settings.Samples,
		Power:    d.settings.Power,
		MaxBits:  math.MaxFloat32,
		Random:   sim.Stream(d.settings.Seed, "scheduler"),
	}
	d.catalogue = proxy.NewCatalogue(config)
	for station, h := range d.h.Stations {
		d.catalogue.SetChannel(station, h)
	}
	d.catalogue.Refresh()
}

// listColumns offers on each RU every station alone, and every sampled group.
func (d *Decider) listColumns() {
	p := &d.problem
	rus := d.h.Band.RUs
	p.Stations = len(d.h.Stations)
	p.RUs = d.catalogue.Spans()
	singles := len(rus) * p.Stations
	sampled := d.catalogue.SharedRUs() * d.settings.Samples
	p.Reserve(singles+sampled, singles+sampled*min(d.h.antennas(), p.Stations))
	for ru := range rus {
		for station, rate := range d.catalogue.Rates(ru, 1) {
			p.Add(ru, float64(rate), uint16(station))
		}
	}
	for ru := range d.catalogue.SharedRUs() {
		groups := &d.groups
		d.catalogue.Sample(groups, ru)
		d.rates = d.rates[:0]
		for size := 1; size <= d.h.antennas(); size++ {
			d.rates = append(d.rates, d.catalogue.Rates(ru, size))
		}
		for group := range groups.Len() {
			members := groups.Members(group)
			p.AddSum(ru, d.rates[len(members)-1], members)
		}
	}
}

// WriteLP writes the ILP of the last decision that had one.
func (d *Decider) WriteLP(to io.Writer) error { return ilp.WriteLP(to, &d.problem) }
