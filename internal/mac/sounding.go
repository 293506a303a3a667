package mac

import (
	"cmp"
	"slices"
	"time"

	"github.com/axsim/axsim/internal/channelmodel"
	"github.com/axsim/axsim/internal/phy"
	"github.com/axsim/axsim/internal/vec"
	"github.com/axsim/axsim/records"
)

// maxAnnounced is the most stations that one NDPA can name.
const maxAnnounced = (maxNonHTBytes - 21) / 4

// sounder keeps the AP's reports fresh. A pass covers all stations that are due, in as many
// exchanges as the TXOP limit makes it take.
type sounder struct {
	net            *Network
	codec          *phy.Sounder
	tones          *channelmodel.Tones
	measured       *vec.Matrix
	feedback       phy.Feedback
	psdu, segments int

	pass     []*station // still to be sounded, strongest first
	dataSent bool       // since the last pass began
	rounds   []round
	users    []phy.User
}

// round is one BFRP trigger and its reports.
type round struct {
	stations []*station
	rus      []phy.RU
	reports  time.Duration
}

func newSounder(n *Network) *sounder {
	config := n.config.Sounding
	format := phy.FeedbackFormat{MHz: n.radio.MHz, Antennas: n.radio.Antennas, Grouping: config.Grouping, Coarse: config.Coarse}
	s := &sounder{net: n, codec: phy.NewSounder(format, config.Ideal, n.radio.samples)}
	s.tones = channelmodel.NewTones(s.codec.Tones(), phy.ToneSpacing)
	s.measured = vec.NewMatrix(len(s.codec.Tones()), n.radio.Antennas)
	s.psdu, s.segments = reportPSDU(format.Bytes())
	return s
}

// beginPass starts a pass if a station with a backlog has no fresh report. Stations that have had
// traffic within the interval, and are three quarters through it, come along: otherwise they would
// drift apart into many small exchanges. Data goes out between passes, however short the interval.
func (s *sounder) beginPass(queues []*queue, now time.Duration) {
	interval := s.net.config.Sounding.Interval
	due := func(q *queue) bool {
		return q.length() > 0 && (q.station.reports == 0 || s.dataSent && now-q.station.soundedAt > interval)
	}
	if !slices.ContainsFunc(queues, due) {
		return
	}
	active := func(q *queue) bool { return q != nil && (q.length() > 0 || now-q.lastArrival <= interval) }
	for i := range s.net.stations {
		st := &s.net.stations[i]
		if (st.reports == 0 || s.dataSent && now-st.soundedAt > interval*3/4) && slices.ContainsFunc(st.queues[:], active) {
			s.pass = append(s.pass, st)
		}
	}
	s.dataSent = false
	slices.SortFunc(s.pass, func(a, b *station) int { return cmp.Or(cmp.Compare(b.gain, a.gain), a.index-b.index) })
}

// sound runs one sounding exchange, if one is due and fits.
//
//	AP        NDPA | SIFS | NDP | SIFS | BFRP |      |                | SIFS | BFRP | ...
//	stations                                  | SIFS | HE TB: reports |
func (s *sounder) sound(t *txop, queues []*queue, deadline time.Duration) outcome {
	if len(s.pass) == 0 {
		s.beginPass(queues, t.now)
	}
	r, count := s.net.radio, s.planRounds(deadline-t.now, t.fresh())
	if count == 0 {
		return skipped
	}
	if !t.send(s.announcement(s.pass[:count]), records.ForSounding) || !t.gap() {
		return failed
	}
	t.open(phy.NDP, records.NDP, records.Down, records.ForSounding)
	t.addUser(records.None, nil, 0, 0).MPDUs = 0
	t.air(r.Timing.NDPAirtime(r.Antennas))
	t.close()
	measuredAt := t.now
	for _, round := range s.rounds {
		if !t.send(s.trigger(round.stations), records.ForSounding) || !t.gap() {
			return failed
		}
		t.open(phy.HETB, records.Report, records.Up, records.ForSounding)
		for i, st := range round.stations {
			t.addUser(st.index, &round.rus[i], r.uplinkMCS(st, round.rus[i].Tones), s.psdu).MPDUs = s.segments
		}
		t.air(round.reports)
		t.close()
		for _, st := range round.stations {
			s.update(st, measuredAt)
		}
	}
	s.pass = slices.Delete(s.pass, 0, count)
	return succeeded
}

func (s *sounder) update(st *station, at time.Duration) {
	r := s.net.radio
	r.Channel.Response(s.measured, st.index, at, s.tones)
	s.codec.Update(&st.report, &s.feedback, s.measured, r.toneSNR, at-st.soundedAt)
	st.soundedAt = at
	st.reports++
	view := &s.net.snapshot.Stations[st.index]
	view.Channel, view.Reports = st.report.Rows, st.reports
}

func (s *sounder) announcement(stations []*station) control {
	weakest := stations[len(stations)-1]
	return control{records.NDPA, records.Down, records.None, ndpaBytes(len(stations)), s.net.radio.controlRate(weakest)}
}

func (s *sounder) trigger(stations []*station) control {
	c := s.announcement(stations)
	c.frame, c.bytes = records.Trigger, bfrpBytes(len(stations))
	return c
}

// planRounds fills the time with rounds for the first stations of the pass, and returns how many
// they cover. The first exchange of a TXOP may overrun the limit to sound one station.
func (s *sounder) planRounds(left time.Duration, mayOverrun bool) (count int) {
	s.rounds = s.rounds[:0]
	r, waiting := s.net.radio, s.pass[:min(len(s.pass), maxAnnounced)]
	left -= sifs + r.Timing.NDPAirtime(r.Antennas)
	for count < len(waiting) {
		var best round
		var least time.Duration
		for _, rus := range r.plan.Sizes { // the RU size that takes least time per station
			next := round{stations: waiting[count:min(len(waiting), count+len(rus))], rus: rus}
			next.reports = s.reportsAirtime(next)
			cost := sifs + s.trigger(next.stations).airtime() + sifs + next.reports
			fits := cost+s.announcement(waiting[:count+len(next.stations)]).airtime() <= left && next.reports <= phy.MaxPPDU
			forced := count == 0 && len(rus) == 1 && mayOverrun
			if (fits || forced) && (best.rus == nil || cost*time.Duration(len(best.stations)) < least*time.Duration(len(next.stations))) {
				best, least = next, cost
			}
		}
		if best.rus == nil {
			break
		}
		s.rounds, count, left = append(s.rounds, best), count+len(best.stations), left-least
	}
	return count
}

func (s *sounder) reportsAirtime(r round) time.Duration {
	s.users = s.users[:0]
	for _, st := range r.stations {
		s.users = append(s.users, phy.User{Tones: r.rus[0].Tones, MCS: s.net.radio.uplinkMCS(st, r.rus[0].Tones), Bytes: s.psdu})
	}
	return s.net.radio.Timing.TBAirtime(s.users)
}
