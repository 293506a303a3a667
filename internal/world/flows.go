package world

import (
	"github.com/axsim/axsim/internal/mac"
	"github.com/axsim/axsim/internal/sim"
	"github.com/axsim/axsim/internal/traffic"
	"github.com/axsim/axsim/records"
	"github.com/axsim/axsim/scenarios"
)

var categories = map[string]records.AccessCategory{
	"bk": records.Background, "be": records.BestEffort, "vi": records.Video, "vo": records.Voice,
}

func flows(s *scenarios.Scenario) (all []mac.Flow) {
	for index, f := range s.Traffic {
		for _, station := range f.Stations.Indices(s.Stations.Count) {
			flow := mac.Flow{Index: index, Station: station, AC: categories[f.AC], Bytes: int(f.Size)}
			if f.Direction == "up" {
				flow.Direction = records.Up
			}
			switch rng, rate := sim.Stream(s.Seed, "traffic", station, index), float64(f.Rate); f.Model {
			case "cbr":
				flow.Source = traffic.NewCBR(rate, flow.Bytes, rng)
			case "poisson":
				flow.Source = traffic.NewPoisson(rate, flow.Bytes, rng)
			case "on-off":
				flow.Source = traffic.NewOnOff(rate, flow.Bytes, f.OnTime, f.OffTime, rng)
			}
			all = append(all, flow)
		}
	}
	return all
}
