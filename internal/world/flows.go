package world

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/axsim/axsim/internal/traffic"
	"github.com/axsim/axsim/internal/traffic/replay"
	"github.com/axsim/axsim/internal/traffic/tcp"
	"github.com/axsim/axsim/mac"
	"github.com/axsim/axsim/records"
	"github.com/axsim/axsim/scenarios"
	"github.com/axsim/axsim/sim"
)

var categories = map[string]records.AccessCategory{
	"bk": records.Background, "be": records.BestEffort, "vi": records.Video, "vo": records.Voice,
}

var directions = map[string][]records.Direction{
	"down": {records.Down},
	"up":   {records.Up},
	"both": {records.Down, records.Up},
}

// Run is what flows need of the run that they are in.
type Run struct {
	Engine *sim.Engine
	Fail   func(error)
	// Frame and Transfer learn what became of an application's frame, and of a file or page.
	Frame    func(flow *mac.Flow, budget, arrived time.Duration, fate records.Fate, at time.Duration)
	Transfer func(flow *mac.Flow, began, completed time.Duration)
	// Payload learns of the bytes that TCP has delivered in order.
	Payload func(flow *mac.Flow, bytes int64, at time.Duration)
}

// Flows returns each station's part of each flow.
func Flows(s *scenarios.Scenario, run *Run) ([]mac.Flow, error) {
	b := &flowBuilder{Run: run, scenario: s}
	for index := range s.Traffic {
		if err := b.addFlow(index); err != nil {
			return nil, err
		}
	}
	return b.parts, nil
}

// flowBuilder collects the parts of the scenario's flows. A part has one station and one direction.
type flowBuilder struct {
	*Run
	scenario *scenarios.Scenario
	parts    []mac.Flow
}

func (b *flowBuilder) addFlow(index int) error {
	f := &b.scenario.Traffic[index]
	stations := f.Stations.Indices(b.scenario.Stations.Count)
	for place, station := range stations {
		for _, direction := range directions[f.Direction] {
			part := &mac.Flow{
				Index:     index,
				Station:   station,
				Direction: direction,
				AC:        categories[f.AC],
				Bytes:     int(f.Size),
			}
			if f.Model != "replay" {
				b.addModel(f, part)
			} else if err := b.addReplay(f, part, place, len(stations)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *flowBuilder) addModel(f *scenarios.Flow, part *mac.Flow) {
	rng := sim.Stream(b.scenario.Seed, "traffic", part.Station, part.Index, int(part.Direction))
	meanRate, hasRate := f.MeanRate()
	rate := float64(meanRate)
	up := part.Direction == records.Up
	if hasRate && rate == 0 {
		part.Source = traffic.Silence{}
		b.parts = append(b.parts, *part)
		return
	}
	switch f.Model {
	case "saturated": // the MAC fills the queue of a part that has no source
		part.Start = f.Start
		part.Stop = f.Stop
	case "cbr":
		setPackets(f, part, traffic.NewCBR(rate, part.Bytes, rng))
	case "poisson":
		setPackets(f, part, traffic.NewPoisson(rate, part.Bytes, rng))
	case "on-off":
		setPackets(f, part, traffic.NewOnOff(rate, part.Bytes, f.OnTime, f.OffTime, rng))
	case "voip":
		b.setFrames(f, part, traffic.NewVoIP(rng), traffic.VoIPDelay(rng), f.Budget)
	case "video", "video-call":
		b.setFrames(f, part, traffic.NewVideo(rate, rng), traffic.VideoDelay(rng), f.Budget)
	case "gaming":
		b.setFrames(f, part, traffic.NewGaming(up, rng), nil, f.Budget)
	case "xr":
		if up {
			b.setFrames(f, part, traffic.NewXRPose(rng), nil, f.Budget)
		} else {
			b.setFrames(f, part, traffic.NewXRVideo(rate, rng), nil, f.Budget)
		}
	case "tcp", "web":
		b.addConnection(f, part, rng)
		return
	}
	b.parts = append(b.parts, *part)
}

// setPackets gives a part its packets, from the flow's start to its stop.
func setPackets(f *scenarios.Flow, part *mac.Flow, packets traffic.Source) {
	part.Source = traffic.Until(traffic.Delayed(packets, f.Start), f.Stop)
}

// setFrames does the same with an application's frames. The wired network's delay applies only
// to the downlink. Without a budget, the frames are not counted.
func (b *flowBuilder) setFrames(
	f *scenarios.Flow, part *mac.Flow, frames traffic.Source, wiredDelay func() time.Duration, budget time.Duration,
) {
	var log traffic.FrameLog
	if budget > 0 {
		log = func(arrived time.Duration, fate records.Fate, at time.Duration) {
			b.Frame(part, budget, arrived, fate, at)
		}
	}
	if part.Direction == records.Up {
		wiredDelay = nil
	}
	framed := traffic.NewFramed(traffic.Delayed(frames, f.Start), part.Bytes, wiredDelay, log)
	part.Source = traffic.Until(framed, f.Stop)
	part.Sink = framed
}

// addConnection adds a TCP connection as two parts: the one that carries the data, and its reverse.
func (b *flowBuilder) addConnection(f *scenarios.Flow, data *mac.Flow, rng *rand.Rand) {
	ports := [2]*mac.Port{{}, {}}
	connection := tcp.New(tcp.Config{
		Engine:   b.Engine,
		ID:       2*data.Index + int(data.Direction),
		MTU:      data.Bytes,
		RTT:      f.RTT,
		Ports:    [2]tcp.Port{ports[records.Down], ports[records.Up]},
		Captured: slices.Contains(b.scenario.Traces, "pcap"),
	})
	for direction, link := range connection.Links {
		part := *data
		part.Direction = records.Direction(direction)
		part.Port = ports[direction]
		part.Sink = link
		connection.OnPayload(part.Direction, func(bytes int64) { b.Payload(&part, bytes, b.Engine.Now()) })
		b.parts = append(b.parts, part)
	}
	session := tcp.Session{
		Start:  f.Start,
		Stop:   f.Stop,
		Pause:  f.ThinkTime,
		Random: rng,
		Log:    func(began, completed time.Duration) { b.Transfer(data, began, completed) },
	}
	if f.Model == "web" {
		connection.Browse(session)
	} else {
		connection.SendFiles(data.Direction, int64(f.FileSize), session)
	}
}

// addReplay adds a part that plays the flow's file, unless the file has no packets for it.
// The part's station has a place from 0 among the flow's stations.
func (b *flowBuilder) addReplay(f *scenarios.Flow, part *mac.Flow, place, stations int) error {
	trace, err := replay.Read(replay.Source{
		Path:              f.Path,
		Client:            f.Client,
		MTU:               int(f.Size),
		TimeColumn:        f.TimeColumn,
		SizeColumn:        f.SizeColumn,
		SourceColumn:      f.SourceColumn,
		DestinationColumn: f.DestinationColumn,
		DirectionColumn:   f.DirectionColumn,
		StationColumn:     f.StationColumn,
		TimeUnit:          f.TimeUnit,
		SizeUnit:          f.SizeUnit,
		TimeKind:          f.TimeKind,
		Uplink:            f.Uplink,
		LinkHeader:        f.LinkHeader,
		FrameInterval:     f.FrameInterval,
	})
	if err != nil {
		return err
	}
	stagger := time.Duration(f.Stagger)
	if f.Stagger == scenarios.Auto {
		stagger = time.Duration(float64(trace.Period) * f.TimeScale / float64(stations))
	}
	recorded := part.Direction
	budget := time.Duration(0)
	if trace.Frames {
		budget = f.Budget
		if f.Direction == "up" { // a list of frames is stored as going down
			recorded = records.Down
		}
	}
	player := trace.Play(part.Station, recorded, replay.Playback{
		Loop:      f.Loop,
		TimeScale: f.TimeScale,
		SizeScale: f.SizeScale,
		Offset:    time.Duration(place) * stagger,
		Fail:      b.Fail,
	})
	if player != nil {
		b.setFrames(f, part, player, nil, budget)
		b.parts = append(b.parts, *part)
	}
	return nil
}
