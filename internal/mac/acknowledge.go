package mac

import (
	"slices"
	"time"

	"github.com/axsim/axsim/internal/phy"
	"github.com/axsim/axsim/records"
)

// poll asks one station for a block ack in a TB PPDU.
type poll struct {
	queue   *queue
	ru      *phy.RU
	answers bool
}

// polls is one TB PPDU of block acks.
type polls struct {
	list  []poll
	users []phy.User
}

// spread gives the polls equal RUs.
func (p *polls) spread(plan *phy.TonePlan) {
	rus := plan.EqualRUs(len(p.list))
	for i := range p.list {
		p.list[i].ru = &rus[i]
	}
}

// airtime returns how long the answers take. They go at MCS 5 at most, and with BCC where it is allowed.
func (p *polls) airtime(n *Network) time.Duration {
	p.users = p.users[:0]
	for _, entry := range p.list {
		tones := entry.ru.Tones
		p.users = append(p.users, phy.User{
			Tones: tones, MCS: min(n.radio.uplinkMCS(entry.queue.station, tones), 5),
			Bytes: delimiterBytes + blockAckBytes(n.config.Window), BCC: tones <= 242,
		})
	}
	return n.radio.Timing.TBAirtime(p.users)
}

// trigger returns the MU-BAR that asks for the answers in a PPDU of its own.
func (p *polls) trigger(r *radio) control {
	c := control{records.Trigger, records.Down, records.None, muBARBytes(len(p.list)), phy.MaxMCS.ControlRate()}
	for _, entry := range p.list {
		c.mbps = min(c.mbps, r.controlRate(entry.queue.station))
	}
	return c
}

// collect delivers the requests, which have just ended, and waits for the answers.
// It reports whether any came.
func (p *polls) collect(n *Network, t *txop) bool {
	duration, answered := p.airtime(n), false
	for _, entry := range p.list {
		if answered = answered || entry.answers; entry.answers {
			entry.queue.announceStart(entry.queue.window.start, t.now)
		}
	}
	if !answered {
		t.wait(sifs + slot + n.radio.Timing.Triggered().Preamble(phy.HETB, 1, 0))
		return false
	}
	if !t.gap() {
		return false
	}
	t.open(phy.HETB, records.BlockAck, records.Up, records.ForControl)
	for i, entry := range p.list {
		if entry.answers {
			t.addUser(entry.queue.station.index, entry.ru, p.users[i].MCS, p.users[i].Bytes)
		}
	}
	defer t.close()
	return t.air(duration)
}

// pollRound fills the network's polls for one round of members. Without MU-MIMO each answers on
// the RU that it was served on.
func (b *burst) pollRound(members []*member) *polls {
	p := &b.net.polls
	p.list = p.list[:0]
	for _, m := range members {
		p.list = append(p.list, poll{m.queue, m.ru, m.heard || m.trailer == 0})
	}
	if len(b.members) > len(b.groups) {
		p.spread(b.net.radio.plan)
	}
	return p
}

// response returns the answer to an HE SU PPDU.
func (b *burst) response(lone bool) control {
	m := b.members[0]
	c := control{records.BlockAck, records.Up, m.queue.station.index, blockAckBytes(b.net.config.Window), 0}
	if c.mbps = min(m.mcs.ControlRate(), b.net.radio.controlRate(m.queue.station)); lone {
		c.frame, c.bytes = records.Ack, ackBytes
	}
	return c
}

// answerTime returns how long the acknowledgments will take, from the end of the PPDU.
func (b *burst) answerTime() (total time.Duration) {
	if b.format == phy.HESU {
		return sifs + b.response(b.members[0].view.Backlog == b.members[0].view.Head).airtime()
	}
	for round := range slices.Chunk(b.members, b.net.radio.plan.Slots) {
		p := b.pollRound(round)
		if total += sifs + p.airtime(b.net); round[0].trailer == 0 {
			total += sifs + p.trigger(b.net.radio).airtime()
		}
	}
	return total
}

// acknowledge collects the answers to the burst. Members beyond the number of 26-tone RUs are
// asked in further rounds, each with a MU-BAR.
func (b *burst) acknowledge(t *txop) outcome {
	if b.format == phy.HESU {
		m := b.members[0]
		if m.heard {
			t.send(b.response(len(m.queue.window.flight) == 1), records.ForControl)
		} else {
			t.wait(nonHTTimeout)
		}
		b.settle(m, m.heard, t)
		return outcomeOf(m.heard)
	}
	answered := true
	for round := range slices.Chunk(b.members, b.net.radio.plan.Slots) {
		p := b.pollRound(round)
		answered = answered && (round[0].trailer > 0 || t.send(p.trigger(b.net.radio), records.ForControl)) && p.collect(b.net, t)
		for i, m := range round {
			b.settle(m, answered && p.list[i].answers, t)
		}
	}
	return outcomeOf(answered)
}

func outcomeOf(answered bool) outcome {
	if answered {
		return succeeded
	}
	return failed
}

func (b *burst) settle(m *member, acknowledged bool, t *txop) {
	if !t.over {
		b.net.radio.learn(m.loop, m.mcs, m.queue.resolve(acknowledged, t.now))
	}
}

// requestBlockAcks tells receivers to stop waiting for MPDUs that the AP has given up.
//
//	one station:  BAR | SIFS | block ack        several:  MU-BAR | SIFS | HE TB: block acks
func (d *downlink) requestBlockAcks(t *txop, deadline time.Duration) outcome {
	n, p := d.net, &d.net.polls
	p.list = p.list[:0]
	for _, q := range d.queues {
		if q.window.skipped && len(p.list) < n.radio.plan.Slots {
			p.list = append(p.list, poll{queue: q, answers: !t.jammed})
		}
	}
	if len(p.list) == 0 {
		return skipped
	}
	if len(p.list) > 1 {
		p.spread(n.radio.plan)
		if trigger := p.trigger(n.radio); t.now+trigger.airtime()+sifs+p.airtime(n) <= deadline {
			return outcomeOf(t.send(trigger, records.ForControl) && p.collect(n, t))
		}
	}
	q := p.list[0].queue
	rate := n.radio.controlRate(q.station)
	request := control{records.BlockAckRequest, records.Down, q.station.index, barBytes, rate}
	answer := control{records.BlockAck, records.Up, q.station.index, blockAckBytes(n.config.Window), rate}
	if !t.fresh() && t.now+request.airtime()+sifs+answer.airtime() > deadline {
		return skipped
	}
	if !t.send(request, records.ForControl) || t.jammed {
		t.wait(nonHTTimeout)
		return failed
	}
	q.announceStart(q.window.start, t.now)
	return outcomeOf(t.send(answer, records.ForControl))
}
