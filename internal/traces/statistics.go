package traces

import (
	"io"
	"iter"
	"math"
	"time"

	"github.com/axsim/axsim/internal/csvout"
	"github.com/axsim/axsim/internal/version"
	"github.com/axsim/axsim/records"
)

var directions = [...]records.Direction{records.Down, records.Up}

// Setting is what the statistics must know of a run.
type Setting struct {
	From, To  time.Duration // the measured time
	Positions [][3]float64  // by station
	HasFlow   [len(directions)][]bool
}

// carries reports whether any station has a flow in a direction.
func (s *Setting) carries(direction records.Direction) bool {
	for _, has := range s.HasFlow[direction] {
		if has {
			return true
		}
	}
	return false
}

// tally counts a set of packets.
type tally struct {
	packets            Packets
	offered, delivered int64 // bytes in the measured time
	mpdus, lost        int64
	delays             histogram
}

func (t *tally) count(p *records.Packet, setting *Setting) {
	if t.packets.Offered++; p.Created >= setting.From {
		t.offered += int64(p.Bytes)
	}
	switch p.Fate {
	case records.Delivered:
		if t.packets.Delivered++; p.Finished >= setting.From {
			t.delivered += int64(p.Bytes)
			t.delays.add(p.Finished - p.Created)
		}
	case records.Pending:
		t.packets.Pending++
	default:
		t.packets.Dropped++
	}
}

func (t *tally) merge(other *tally) {
	a, b := t.packets, other.packets
	t.packets = Packets{a.Offered + b.Offered, a.Delivered + b.Delivered, a.Dropped + b.Dropped, a.Pending + b.Pending}
	t.offered, t.delivered = t.offered+other.offered, t.delivered+other.delivered
	t.mpdus, t.lost = t.mpdus+other.mpdus, t.lost+other.lost
	t.delays.merge(&other.delays)
}

func mbps(bytes int64, span time.Duration) float64 { return 8e3 * float64(bytes) / float64(span) }

func (t *tally) traffic(span time.Duration) Traffic {
	return Traffic{
		Offered: Figure(mbps(t.offered, span)), Goodput: Figure(mbps(t.delivered, span)), Jain: Figure(math.NaN()),
		MPDUErrorRate: Figure(float64(t.lost) / float64(t.mpdus)), Delay: t.delays.delay(), Packets: t.packets,
	}
}

// Statistics is the observer that makes the Summary.
type Statistics struct {
	setting   *Setting
	tallies   [len(directions)][]tally // by station
	airtime   [records.InCollision + 1]time.Duration
	busyUntil time.Duration
}

// NewStatistics returns empty statistics.
func NewStatistics(setting *Setting) *Statistics {
	s := &Statistics{setting: setting, busyUntil: setting.From}
	for direction := range s.tallies {
		s.tallies[direction] = make([]tally, len(setting.Positions))
	}
	return s
}

// Packet implements records.Observer.
func (s *Statistics) Packet(p *records.Packet) { s.tallies[p.Direction][p.Station].count(p, s.setting) }

// PPDU implements records.Observer.
func (s *Statistics) PPDU(p *records.PPDU) {
	if end := min(p.Start+p.Duration, s.setting.To); end > s.busyUntil { // colliding PPDUs count once
		s.airtime[p.Use] += end - max(p.Start, s.busyUntil)
		s.busyUntil = end
	}
	if p.Frame == records.Data && p.Start >= s.setting.From {
		for i := range p.Users {
			if u := &p.Users[i]; !u.Null {
				t := &s.tallies[p.Direction][u.Station]
				t.mpdus, t.lost = t.mpdus+int64(u.MPDUs), t.lost+int64(u.Lost)
			}
		}
	}
}

// Fill writes the measured figures into a summary.
func (s *Statistics) Fill(summary *Summary) {
	span := s.setting.To - s.setting.From
	summary.Version, summary.Axsim, summary.Duration = SummaryVersion, version.String(), span.Seconds()
	summary.Down, summary.Up = s.direction(records.Down, summary), s.direction(records.Up, summary)
	idle := span
	share := func(use records.Use) Figure {
		idle -= s.airtime[use]
		return Figure(float64(s.airtime[use]) / float64(span))
	}
	summary.Airtime = Airtime{
		Data: share(records.ForData), Sounding: share(records.ForSounding),
		Control: share(records.ForControl), Collision: share(records.InCollision),
	}
	summary.Airtime.Idle = Figure(float64(idle) / float64(span))
}

func (s *Statistics) direction(direction records.Direction, summary *Summary) Traffic {
	span, listed := s.setting.To-s.setting.From, s.setting.carries(direction)
	var all tally
	var stations, squares float64
	for i := range s.tallies[direction] {
		own, at := &s.tallies[direction][i], s.setting.Positions[i]
		if all.merge(own); s.setting.HasFlow[direction][i] {
			stations, squares = stations+1, squares+float64(own.delivered)*float64(own.delivered)
		}
		if listed {
			summary.Stations = append(summary.Stations, Station{i, direction.String(), at[0], at[1], own.traffic(span)})
		}
	}
	total := all.traffic(span)
	total.Jain = Figure(float64(all.delivered) * float64(all.delivered) / (stations * squares))
	return total
}

// DelayCurve yields shares of a direction's delivered packets, and the delays in ms below which they lie.
func (s *Statistics) DelayCurve(direction records.Direction) iter.Seq2[float64, float64] {
	var all tally
	for i := range s.tallies[direction] {
		all.merge(&s.tallies[direction][i])
	}
	return func(yield func(share, ms float64) bool) {
		const steps = 200
		for step := 0; all.delays.total > 0 && step <= steps; step++ {
			share := min((1-math.Cos(math.Pi*float64(step)/steps))/2, 1-1e-12) // closer together in the tails
			if !yield(share, float64(all.delays.quantile(share))) {
				return
			}
		}
	}
}

// WriteStations writes stations.csv.
func (s *Summary) WriteStations(to io.Writer) {
	w := csvout.New(to, "station,direction,x_m,y_m,offered_mbps,goodput_mbps,delay_mean_ms,delay_p99_ms,dropped,delivered,pending,mpdu_error_rate")
	for _, row := range s.Stations {
		w.Int(row.Station).Word(row.Direction).Float(row.X, 6).Float(row.Y, 6)
		for _, figure := range [...]Figure{row.Offered, row.Goodput, row.Delay.Mean, row.Delay.P99} {
			w.Float(float64(figure), 6)
		}
		w.Count(row.Packets.Dropped).Count(row.Packets.Delivered).Count(row.Packets.Pending).Float(float64(row.MPDUErrorRate), 6).End()
	}
}
