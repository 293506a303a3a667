package mac

import (
	"slices"
	"time"

	"github.com/axsim/axsim/mac/internal/medium"
	"github.com/axsim/axsim/mac/internal/ratecontrol"
	"github.com/axsim/axsim/records"
	"github.com/axsim/axsim/sim"
)

// accessPoint holds the AP's parts, and builds them. Its EDCA functions decide which part uses a TXOP.
type accessPoint struct {
	settings *settings
	peers    []peer
	queues   [categories][]*downlinkQueue // of the stations that never sleep, each in order of station
	roster   *roster
	average  *movingAverage
	backlog  uplinkBacklog
	grouper  *uplinkGrouper

	planner  *planner
	downlink *downlinkPPDU
	recovery *blockAckRecovery
	sounder  *sounder     // nil if the scheduler needs no reports
	uplink   *uplinkOFDMA // nil if there is nothing to trigger
	keeper   *sleepKeeper // nil if no station sleeps
}

func newAccessPoint(config *Config, settings *settings, links []ratecontrol.Link, phase time.Duration) *accessPoint {
	ap := &accessPoint{
		settings: settings,
		peers:    newPeers(settings.profiles, links),
		average:  newMovingAverage(config.Stations),
	}
	ap.roster = newRoster(ap.peers, &config.PowerSave)
	ap.keeper = newSleepKeeper(ap, config, phase)
	sounds := config.Scheduler.UsesChannel()
	ap.grouper = newUplinkGrouper(settings, sounds && config.UplinkMUMIMO)
	ap.planner = newPlanner(config, settings, ap.peers)
	for i := range links {
		ap.planner.snapshot.Stations[i].MaxStreams = links[i].MaxStreams
	}
	ap.downlink = newDownlinkPPDU(settings, ap.peers, ap.grouper)
	ap.recovery = &blockAckRecovery{trigger: trigger{settings: settings}}
	if sounds {
		ap.sounder = newSounder(config.Sounding, settings, ap.roster, ap.grouper, &ap.backlog)
		ap.sounder.onReport = ap.planner.noteReport
		ap.planner.sounder = ap.sounder
	}
	return ap
}

func (ap *accessPoint) addQueue(station int, ac records.AccessCategory) *downlinkQueue {
	q := &downlinkQueue{peer: &ap.peers[station], average: ap.average}
	q.peer.queues[ac] = q
	if q.peer.sleep != nil {
		return q
	}
	place, _ := slices.BinarySearchFunc(ap.queues[ac], station, func(q *downlinkQueue, station int) int {
		return q.peer.index - station
	})
	ap.queues[ac] = slices.Insert(ap.queues[ac], place, q)
	ap.roster.addQueue(q)
	return q
}

// addUplinkOFDMA lets the AP trigger uplink data, if its configuration or a TWT agreement asks for that.
func (ap *accessPoint) addUplinkOFDMA(config *Config, stations []station) {
	if config.UplinkOFDMA == nil && !slices.ContainsFunc(config.PowerSave.Stations, Sleep.isTriggered) {
		return
	}
	rules := valueOr(config.UplinkOFDMA, UplinkOFDMA{}) // without any, the only triggers are those of service periods
	ap.uplink = newUplinkOFDMA(&rules, ap.settings, ap.roster, ap.grouper, &ap.backlog)
	for i := range stations {
		if config.PowerSave.of(i).isTriggered() {
			ap.uplink.expectReports(&stations[i])
		}
	}
	for i := range stations {
		stations[i].uora.start(&rules.UORA, sim.Stream(config.Seed, "uora", i))
	}
}

// addFunctions puts the AP on the medium: its beacons, and an EDCA function for each access category in use.
func (ap *accessPoint) addFunctions(seat seat, config *Config, site *site) {
	channel := seat.medium
	txop := seat.txop
	channel.Add(newBeacons(config, txop, site, ap.keeper), apNode, beaconAccess, sim.Stream(config.Seed, "beacon"))
	for ac, queues := range slices.Backward(ap.queues[:]) {
		f := &apFunction{
			category: category{ac: records.AccessCategory(ac), edca: config.APEDCA[ac], queues: queues},
			ap:       ap,
			txop:     txop,
		}
		for _, above := range slices.Backward(ap.queues[ac+1:]) {
			f.higher = append(f.higher, above...)
		}
		sendsInIt := func(s station) bool { return s.queues[ac] != nil }
		f.triggers = ap.uplink != nil && slices.ContainsFunc(txop.stations, sendsInIt)
		keepsSleepers := ap.keeper != nil && f.ac == records.Voice
		hasQueue := func(p peer) bool { return p.queues[ac] != nil }
		if !slices.ContainsFunc(ap.peers, hasQueue) && !f.triggers && !keepsSleepers {
			continue
		}
		contender := channel.Add(f, apNode, f.edca.parameters(), sim.Stream(config.Seed, "backoff", apNode, ac))
		for i := range ap.peers {
			if q := ap.peers[i].queues[ac]; q != nil {
				q.contender = contender
			}
		}
		if keepsSleepers {
			ap.keeper.voice = contender
		}
		if f.triggers {
			ap.uplink.contenders[ac] = contender
			ap.uplink.medium = channel
		}
	}
}

// category is one of the AP's access categories.
type category struct {
	ac     records.AccessCategory
	edca   EDCA
	queues []*downlinkQueue
	higher []*downlinkQueue // those of the categories above, the highest first
}

// accessTime returns the mean time from the end of one exchange to the start of the next.
func (c *category) accessTime() time.Duration {
	if c.edca.TXOPLimit > 0 {
		return sifs
	}
	return sifs + time.Duration(2*c.edca.AIFSN+c.edca.CWMin)*slot/2 // AIFS, and half the contention window
}

// apFunction is the sender behind one of the AP's EDCA functions.
type apFunction struct {
	category
	ap       *accessPoint
	txop     *txop
	triggers bool // it also sends the triggers for its category's uplink data
	turn     turn // the last one taken
}

// turn is one of the things that a function with triggers does in rotation.
type turn int

const (
	uplinkData turn = iota
	downlinkData
	bufferStatusPoll
	turns
)

// ReadyAt implements medium.Sender.
func (f *apFunction) ReadyAt(now time.Duration) time.Duration {
	earliest := f.ap.keeper.readyAt(f.ac, now)
	if f.triggers {
		earliest = min(earliest, f.ap.uplink.readyAt(f.ac))
	}
	for i := 0; i < len(f.queues) && earliest > now; i++ {
		earliest = min(earliest, f.queues[i].ReadyAt(now))
	}
	return earliest
}

// Transmit implements medium.Sender.
func (f *apFunction) Transmit(won *medium.TXOP) bool {
	return f.txop.run(won, f, records.None, f.edca.TXOPLimit)
}

func (f *apFunction) exchange(t *txop) outcome {
	if f.ap.keeper != nil {
		return f.ap.keeper.exchange(t, f)
	}
	return f.serve(t)
}

// serve runs the roster's most urgent exchange: block-ack requests, then sounding, and then data or triggers.
func (f *apFunction) serve(t *txop) outcome {
	weighsBacklogs := f.ap.sounder != nil && f.ap.sounder.policy != nil // as automatic sounding does
	for _, q := range f.queues {
		if weighsBacklogs {
			q.CatchUp(t.Now())
		} else {
			q.CatchUpFront(t.Now())
		}
	}
	if result := f.ap.recovery.request(t, f.queues); result != skipped {
		return result
	}
	if sounder := f.ap.sounder; sounder != nil {
		if result := sounder.sound(t, f.queues, f.ap.backlog.inCategory[f.ac] > 0); result != skipped {
			return result
		}
		sounder.allowNextPass()
	}
	if !f.triggers {
		return f.sendData(t)
	}
	for range turns {
		f.turn = (f.turn + 1) % turns
		if result := f.takeTurn(t); result != skipped {
			return result
		}
	}
	return skipped
}

func (f *apFunction) takeTurn(t *txop) outcome {
	switch f.turn {
	case uplinkData:
		return f.ap.uplink.collectData(t, &f.category)
	case bufferStatusPoll:
		return f.ap.uplink.pollBufferStatus(t, f.ac)
	default:
		return f.sendData(t)
	}
}

// sendData runs one downlink data exchange.
//
//	AP        [RTS |]     HE SU: A-MPDU |      |
//	station          [CTS]              | SIFS | Ack or block ack
//
//	AP        [MU-RTS |]  HE MU: A-MPDUs |
//	stations           [CTS]             | see downlinkPPDU.collectAcks
func (f *apFunction) sendData(t *txop) outcome {
	if t.puncture(f.queues) {
		defer t.endPuncturing()
	}
	planner := f.ap.planner
	ppdu := f.ap.downlink
	if !planner.decide(t, &f.category) || !ppdu.build(t, &f.category, &planner.snapshot, &planner.plan) {
		return skipped
	}
	if f.ap.sounder != nil {
		f.ap.sounder.noteDecision(&planner.snapshot, ppdu.hasGroups(), ppdu.duration)
	}
	t.Reserve(ppdu.protectionTime() + ppdu.duration + ppdu.ackTime)
	if !ppdu.protect(t) {
		ppdu.abandon(t)
		return failed
	}
	if !ppdu.transmit(t) {
		return failed
	}
	acknowledged := ppdu.collectAcks(t)
	planner.snapshot.Last = ppdu.resolve(t, planner.snapshot.Last)
	f.ap.keeper.notePollsAnswered(t, planner.snapshot.Last)
	return outcomeOf(acknowledged, succeeded)
}
