package axsim

import (
	"bytes"
	"cmp"
	"io"
	"slices"
	"time"

	"github.com/axsim/axsim/internal/output/assumptions"
	"github.com/axsim/axsim/internal/output/energy"
	"github.com/axsim/axsim/internal/output/outdir"
	"github.com/axsim/axsim/internal/output/report"
	"github.com/axsim/axsim/internal/output/throughput"
	"github.com/axsim/axsim/internal/series"
	"github.com/axsim/axsim/mac"
	"github.com/axsim/axsim/records"
	"github.com/axsim/axsim/scenarios"
	"github.com/axsim/axsim/sim"
	"github.com/axsim/axsim/traces"
)

// observers passes each record to all of its elements.
type observers []records.Observer

func (all observers) Packet(p *records.Packet) {
	for _, observer := range all {
		observer.Packet(p)
	}
}

func (all observers) Packets(first *records.Packet, created, finished []time.Duration) {
	for _, observer := range all {
		series.Report(observer, first, created, finished)
	}
}

func (all observers) PPDU(p *records.PPDU) {
	for _, observer := range all {
		observer.PPDU(p)
	}
}

// summarizer is the observer behind the summary. Most runs have no other, and then the MAC calls it directly.
type summarizer struct {
	*traces.Statistics
	bsss  []assumptions.Run
	meter *energy.Meter // nil where each node senses for itself, since each BSS then reports to its own
}

func (s *summarizer) PPDU(p *records.PPDU) {
	s.Statistics.PPDU(p)
	s.bsss[p.BSS].PPDU(p)
	if s.meter != nil {
		s.meter.PPDU(p)
	}
}

func (s *summarizer) PowerChange(change records.PowerChange) {
	if s.meter != nil {
		s.meter.PowerChange(change)
	}
}

func (all observers) PowerChange(change records.PowerChange) {
	for _, observer := range all {
		if wants, is := observer.(records.PowerObserver); is {
			wants.PowerChange(change)
		}
	}
}

// output is the folder of a run. The zero value stands for a run that writes no files.
type output struct {
	dir        *outdir.Dir
	throughput *throughput.Log
	report     *report.Run
	unwanted   []string // trace files that this run does not write, but an earlier one may have left
}

// setting describes the run to the statistics.
func (r *run) setting() traces.Setting {
	setting := traces.Setting{From: r.scenario.Warmup, To: r.engine.End()}
	for _, b := range r.site.BSSs {
		for _, position := range b.Stations {
			setting.Stations = append(setting.Stations, traces.StationSetting{X: position[0], Y: position[1], BSS: b.Index})
		}
	}
	for _, flow := range r.scenario.Traffic {
		setting.Flows = append(setting.Flows, traces.FlowSetting{
			Name:      flow.Name,
			Model:     flow.Model,
			Saturated: flow.Model == "saturated",
			Transport: flow.Model == "tcp" || flow.Model == "web",
		})
	}
	for _, name := range r.ownFlows {
		setting.Flows = append(setting.Flows, traces.FlowSetting{Name: name, Model: "custom"})
	}
	for i, b := range r.site.BSSs {
		for _, part := range r.configs[i].Flows {
			flow := &setting.Flows[part.Index]
			flow.AC = part.AC
			if part.Direction == records.Down {
				flow.Down = append(flow.Down, b.First+part.Station)
			} else {
				flow.Up = append(flow.Up, b.First+part.Station)
			}
		}
	}
	return setting
}

// openOutput opens the files that are written as the run goes, and adds their observers.
func (r *run) openOutput(setting traces.Setting) error {
	dir, err := outdir.Open(r.outPath, r.force)
	if err != nil {
		return err
	}
	r.output.dir = dir
	file, err := dir.Create("throughput.csv")
	if err != nil {
		return err
	}
	r.output.throughput = throughput.NewLog(file, setting, r.scenario.ThroughputBin)
	r.output.report = report.NewRun(r.scenario, r.site, r.configs)
	r.observers = append(r.observers, r.output.throughput, r.output.report)

	for _, trace := range []struct {
		key, name string
		start     func(file io.Writer)
	}{
		{"packets", "packets.csv", func(file io.Writer) { r.observers = append(r.observers, traces.NewPacketLog(file)) }},
		{"ppdus", "ppdus.csv", func(file io.Writer) { r.observers = append(r.observers, traces.NewPPDULog(file)) }},
		{"pcap", "capture.pcapng", r.startCapture},
	} {
		if !slices.Contains(r.scenario.Traces, trace.key) {
			r.output.unwanted = append(r.output.unwanted, trace.name)
			continue
		}
		file, err := dir.Create(trace.name)
		if err != nil {
			return err
		}
		trace.start(file)
	}
	return nil
}

func (r *run) startCapture(file io.Writer) {
	s := r.scenario
	capture := &mac.Capture{
		To:         file,
		From:       s.Capture.Start,
		Until:      s.Capture.Start + cmp.Or(s.Capture.Duration, sim.Never/2),
		SnapLength: int(s.Capture.SnapLength),
		CarrierHz:  float64(r.site.BSSs[0].Scenario.Radio.Carrier),
	}
	if !s.IsStandard() {
		capture.Comment = report.BeyondStandard(report.ProfileBeyond(s))
	}
	for i := range r.configs {
		r.configs[i].Capture = capture
	}
}

// err returns the first failure to write a file.
func (o *output) err() error {
	if o.dir == nil {
		return nil
	}
	return o.dir.Err()
}

// commit writes the remaining files, and makes them all appear.
func (o *output) commit(s *scenarios.Scenario, result *Result) error {
	o.throughput.Close()
	var stations, flows, page bytes.Buffer
	result.WriteStations(&stations)
	result.WriteFlows(&flows)
	if err := o.report.Write(&page, result); err != nil {
		return err
	}
	for _, file := range []struct {
		name    string
		content []byte
	}{
		{"stations.csv", stations.Bytes()},
		{"flows.csv", flows.Bytes()},
		{"report.html", page.Bytes()},
		{"scenario.yaml", s.YAML()},
		{"summary.json", result.JSON()}, // last, because it marks a finished run
	} {
		if err := o.dir.Add(file.name, file.content); err != nil {
			return err
		}
	}
	return o.dir.Commit(o.unwanted...)
}

func (o *output) release() {
	if o.dir != nil {
		o.dir.Release()
	}
}
