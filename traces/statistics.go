package traces

import (
	"math"
	"slices"
	"time"

	"github.com/axsim/axsim/internal/output/version"
	"github.com/axsim/axsim/records"
)

var directions = [...]records.Direction{records.Down, records.Up}

// Statistics is the observer that makes a Summary.
type Statistics struct {
	from, to     time.Duration // the measured time
	batchesPerNs float64       // of the settling tallies
	last         knownPart     // packets come in runs, as their A-MPDUs do
	stations     []stationState
	flows        []flowState
	airtimes     []airtimeTally // by BSS
	settling     [len(directions)]settlingTally

	scratch struct{ delays delaySeries }
}

// knownPart is one station's part in a flow, with its tally.
type knownPart struct {
	flow, station int
	direction     records.Direction
	tally         *packetTally
}

// stationState holds what is counted by station. An MPDU can hold packets of several flows.
type stationState struct {
	StationSetting
	mpdus [len(directions)]mpduTally
}

type flowState struct {
	name, model string
	transport   bool
	ac          records.AccessCategory
	saturated   bool
	parts       [len(directions)][]*packetTally // by station; nil where a station has no part in the flow
}

// NewStatistics returns statistics that have seen no record yet.
func NewStatistics(setting Setting) (*Statistics, error) {
	if err := setting.check(); err != nil {
		return nil, err
	}
	s := &Statistics{from: setting.From, to: setting.To, batchesPerNs: batches / float64(setting.To-setting.From)}
	s.growBSSs(0)
	for _, station := range setting.Stations {
		s.growBSSs(station.BSS)
		s.stations = append(s.stations, stationState{StationSetting: station})
	}
	for index, flow := range setting.Flows {
		s.flows = append(s.flows, flowState{
			name:      flow.Name,
			model:     flow.Model,
			ac:        flow.AC,
			saturated: flow.Saturated,
			transport: flow.Transport,
		})
		for _, station := range flow.Down {
			s.part(index, records.Down, station)
		}
		for _, station := range flow.Up {
			s.part(index, records.Up, station)
		}
	}
	return s, nil
}

// station returns the state of a station. One that the setting left out has no position.
func (s *Statistics) station(number int) *stationState {
	for len(s.stations) <= number {
		s.stations = append(s.stations, stationState{StationSetting: StationSetting{X: math.NaN(), Y: math.NaN()}})
	}
	return &s.stations[number]
}

// part returns the tally of one station's part in a flow, and starts it if there is none.
func (s *Statistics) part(flow int, direction records.Direction, station int) *packetTally {
	parts := &s.flows[flow].parts[direction]
	for len(*parts) <= station {
		*parts = append(*parts, nil)
	}
	if (*parts)[station] == nil {
		(*parts)[station] = &packetTally{saturated: s.flows[flow].saturated, transport: s.flows[flow].transport}
		s.station(station)
	}
	return (*parts)[station]
}

// Packet implements records.Observer.
func (s *Statistics) Packet(p *records.Packet) {
	delay := p.Finished - p.Created
	s.count(p, s.periodOf(p.Created, p.Finished), &delaySeries{each: []time.Duration{delay}, sum: delay})
}

// Packets is a faster Packet for packets that differ from the first only in their IDs and in two times.
// It takes both times of each packet. Neither may fall from one packet to the next.
func (s *Statistics) Packets(first *records.Packet, created, finished []time.Duration) {
	count := len(created)
	if count == 0 {
		return
	}
	finished = finished[:count]
	period := s.periodOf(created[0], finished[0])
	if count > longestSeries || period != s.periodOf(created[count-1], finished[count-1]) {
		s.Packets(first, created[:count/2], finished[:count/2])
		s.Packets(first, created[count/2:], finished[count/2:])
		return
	}
	s.scratch.delays.set(created, finished)
	s.count(first, period, &s.scratch.delays)
}

// period says where in a run the life of a packet lies.
type period struct {
	createdInTime, finishedInTime bool // in the measured time
	batch                         int  // of the settling tallies, in which it finished
}

func (s *Statistics) periodOf(created, finished time.Duration) period {
	return period{
		createdInTime:  created >= s.from,
		finishedInTime: finished >= s.from,
		batch:          min(int(float64(max(finished-s.from, 0))*s.batchesPerNs), batches-1),
	}
}

// count counts packets that are like one, but for the time that each took to meet its fate.
func (s *Statistics) count(p *records.Packet, period period, delays *delaySeries) {
	last := &s.last
	if last.tally == nil || last.station != p.Station || last.flow != p.Flow || last.direction != p.Direction {
		s.lookUp(p)
	}
	tally := last.tally
	bytes := int64(p.Bytes) * int64(len(delays.each))
	tally.countFates(p.Fate, int64(len(delays.each)), bytes, period)
	if p.Fate == records.Delivered && period.finishedInTime {
		s.settling[p.Direction][period.batch].count(bytes, delays, tally.saturated)
		tally.deliveredBytes += bytes
		tally.jitter.count(delays)
		tally.delays.Add(delays.each...)
	}
}

// lookUp finds the part that a packet belongs to.
func (s *Statistics) lookUp(p *records.Packet) {
	for len(s.flows) <= p.Flow {
		s.flows = append(s.flows, flowState{})
	}
	s.flows[p.Flow].ac = p.AC
	s.last = knownPart{p.Flow, p.Station, p.Direction, s.part(p.Flow, p.Direction, p.Station)}
	s.growBSSs(p.BSS)
	s.stations[p.Station].BSS = p.BSS
}

// PPDU implements records.Observer.
func (s *Statistics) PPDU(p *records.PPDU) {
	s.growBSSs(p.BSS)
	s.airtimes[p.BSS].count(p, s.to)
	if p.Frame != records.Data || p.Start < s.from {
		return
	}
	for i := range p.Users {
		user := &p.Users[i]
		if !user.Null && user.Station != records.None {
			s.station(user.Station).mpdus[p.Direction].count(user)
		}
	}
}

// Summary returns the figures of the records so far. It leaves to the caller what records do not hold: Name,
// Scheduler, Standard, Assumes, Seed, Solver, OutOfReach, the stations' SNR, the BSSs' schedulers and channels,
// and the applications' Frames and Transfers.
func (s *Statistics) Summary() Summary {
	span := s.to - s.from
	airtime, spanOfAll := s.totalAirtime()
	summary := Summary{
		Version:       summaryVersion,
		Axsim:         version.String(),
		Duration:      span.Seconds(),
		Airtime:       airtime.shares(spanOfAll),
		AirtimeDetail: airtime.detail(spanOfAll),
		BSS:           s.bsss(),
		Solver:        Solver{MeanGap: none},
		Energy:        noEnergy,
		PowerSave:     Sleepers{Energy: noEnergy, Delay: none},
		Flows:         []Flow{},
		Categories:    map[string]BothWays{},
	}
	for index, flow := range s.flows {
		own := s.bothWays(s.flows[index : index+1])
		summary.Flows = append(summary.Flows, Flow{Name: flow.name, Model: flow.model, AC: flow.ac.String(), BothWays: own})
	}
	for ac := records.Background; ac <= records.Voice; ac++ {
		flows := s.flowsWhere(func(flow flowState) bool { return flow.ac == ac })
		if both := s.bothWays(flows); both != (BothWays{}) {
			summary.Categories[ac.String()] = both
		}
	}
	summary.Down = s.direction(records.Down, &summary.Stations)
	summary.Up = s.direction(records.Up, &summary.Stations)
	summary.Distributions = Distributions{Down: s.distribution(records.Down), Up: s.distribution(records.Up)}
	summary.Unsettled = slices.Concat(s.drifts(records.Down, &summary.Down), s.drifts(records.Up, &summary.Up))
	unsaturated := s.bothWays(s.unsaturatedFlows())
	if summary.Down.Saturated {
		summary.Unsaturated.Down = unsaturated.Down
	}
	if summary.Up.Saturated {
		summary.Unsaturated.Up = unsaturated.Up
	}
	return summary
}

func (s *Statistics) distribution(direction records.Direction) *Distribution {
	goodputs := s.sum(s.flows, direction).goodputs(s.to - s.from)
	return newDistribution(goodputs, &s.sum(s.unsaturatedFlows(), direction).total)
}

func (s *Statistics) drifts(direction records.Direction, total *Traffic) []Drift {
	delayKey := direction.String() + ".delay_ms.mean"
	if total.Saturated {
		delayKey = "unsaturated." + delayKey
	}
	return s.settling[direction].drifts(direction.String()+".goodput_mbps", delayKey, s.to-s.from)
}

func (s *Statistics) unsaturatedFlows() []flowState {
	return s.flowsWhere(func(flow flowState) bool { return !flow.saturated })
}

func (s *Statistics) flowsWhere(wanted func(flowState) bool) []flowState {
	return slices.DeleteFunc(slices.Clone(s.flows), func(flow flowState) bool { return !wanted(flow) })
}

// sum adds up some flows in one direction.
func (s *Statistics) sum(flows []flowState, direction records.Direction) *group {
	total := &group{byStation: make([]*packetTally, len(s.stations))}
	for _, flow := range flows {
		for station, part := range flow.parts[direction] {
			if part != nil {
				total.add(station, part)
			}
		}
	}
	return total
}

func (s *Statistics) bothWays(flows []flowState) BothWays {
	traffic := func(direction records.Direction) *Traffic {
		total := s.sum(flows, direction)
		if total.stations == 0 {
			return nil
		}
		return new(total.traffic(s.to - s.from))
	}
	return BothWays{Down: traffic(records.Down), Up: traffic(records.Up)}
}

// direction sums up all flows in a direction. If there are any, it also appends a row for every station.
func (s *Statistics) direction(direction records.Direction, rows *[]Station) Traffic {
	span := s.to - s.from
	all := s.sum(s.flows, direction)
	total := all.traffic(span)
	isIdleRun := len(s.flows) == 0 && direction == records.Down // whose stations still spend energy
	if all.stations == 0 && !isIdleRun {
		return total
	}
	var mpdus mpduTally
	for number, station := range s.stations {
		packets := all.byStation[number]
		if packets == nil {
			packets = new(packetTally)
		}
		row := Station{Station: number, Direction: direction.String(), X: station.X, Y: station.Y, BSS: station.BSS}
		row.Traffic = packets.traffic(span)
		row.MPDUErrorRate = station.mpdus[direction].errorRate()
		row.SNR = none
		row.Energy = noEnergy
		row.MeanMCS = station.mpdus[direction].meanMCS()
		row.MeanStreams = station.mpdus[direction].meanStreams()
		row.Jitter = packets.jitter.meanMs()
		*rows = append(*rows, row)
		mpdus.merge(&station.mpdus[direction])
	}
	total.MPDUErrorRate = mpdus.errorRate()
	return total
}
