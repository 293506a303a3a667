package proxy

import "math/bits"

// fewStations is the most stations whose set fits one word.
const fewStations = 64

// order is an order of labels. Its length is rounded up, by labels that no station has.
type order [][labelsPerStep]uint8

// labelsPerStep is how many labels a step of inspection takes, since the compiler unrolls no loop.
const labelsPerStep = 4

// labelling numbers a few stations anew, at random. Any byte indexes its tables, which spares the checks of bounds.
type labelling struct {
	stations [256]uint16 // by label
	alone    [256]uint64 // by label: the set of it alone, or none if no station has it
	partners [256]uint64 // by label: the set of it, and of the labels that are compatible with it
	all      uint64
}

// inspect finds T maximal groups of a few stations.
//
// Shuffling takes longer than inspecting. So the T random orders are drawn once, as orders of labels, and each call
// only deals the labels to the stations anew. The groups of one call are still independent.
func (s *sampler) inspect(eligible, compatible []uint64, found func([]uint16)) {
	if s.orders == nil {
		s.drawOrders()
	}
	labels := &s.scratch.labels
	labels.deal(&dice{source: s.settings.Random}, eligible, compatible)
	members := s.scratch.members
	for _, order := range s.orders {
		group := labels.inspect(order)
		if s.limits == nil && bits.OnesCount64(group) <= s.settings.MaxGroup {
			members = labels.appendStations(members[:0], group)
		} else { // the group will be cut down to its first members
			members = labels.appendInOrder(members[:0], group, order, s.settings.MaxGroup)
		}
		found(members)
	}
	s.scratch.members = members
}

func (s *sampler) drawOrders() {
	d := dice{source: s.settings.Random}
	labels := min(s.settings.Stations, fewStations)
	steps := (labels + labelsPerStep - 1) / labelsPerStep
	memory := make(order, s.settings.Samples*steps)
	s.orders = make([]order, s.settings.Samples)
	var places [fewStations]uint8 // by label
	for label := range places {
		places[label] = uint8(label)
	}
	for i := range s.orders {
		for label := range labels {
			other := d.roll(label + 1)
			places[label] = places[other]
			places[other] = uint8(label)
		}
		s.orders[i] = memory[i*steps:][:steps]
		for label, place := range places[:steps*labelsPerStep] {
			s.orders[i][place/labelsPerStep][place%labelsPerStep] = uint8(label)
		}
	}
}

// deal gives the eligible stations the first labels.
func (l *labelling) deal(d *dice, eligible, compatible []uint64) {
	count := 0
	for i, word := range eligible {
		for ; word != 0; word &= word - 1 {
			label := d.roll(count + 1)
			l.stations[count] = l.stations[label]
			l.stations[label] = uint16(64*i + bits.TrailingZeros64(word))
			count++
		}
	}
	l.all = 1<<count - 1
	clear(l.alone[count:fewStations])
	for label, station := range l.stations[:count] {
		row := compatible[int(station)*len(eligible):]
		set := uint64(1) << label
		l.alone[label] = set
		for other, partner := range l.stations[:count] {
			set |= (row[partner/64] >> (partner % 64) & 1) << (other % fewStations)
		}
		l.partners[label] = set
	}
}

// inspect returns the labels that are each compatible with all that were kept before them.
func (l *labelling) inspect(order order) uint64 {
	left := l.all
	for i := range order {
		step := &order[i]
		left = l.keep(left, step[0])
		left = l.keep(left, step[1])
		left = l.keep(left, step[2])
		left = l.keep(left, step[3])
	}
	return left
}

// keep takes from a set what is incompatible with a label, if the set still holds that label.
func (l *labelling) keep(left uint64, label uint8) uint64 {
	narrowed := left & l.partners[label] // outside the condition, so that there is no branch to mispredict
	if left&l.alone[label] != 0 {
		left = narrowed
	}
	return left
}

// appendStations appends the stations of some labels.
func (l *labelling) appendStations(dst []uint16, labels uint64) []uint16 {
	for ; labels != 0; labels &= labels - 1 {
		dst = append(dst, l.stations[bits.TrailingZeros64(labels)])
	}
	return dst
}

// appendInOrder is appendStations for at most so many of the labels, as they come in an order.
func (l *labelling) appendInOrder(dst []uint16, labels uint64, order order, most int) []uint16 {
	most = min(most, bits.OnesCount64(labels))
	var first [fewStations + labelsPerStep]uint16
	count := 0
	for i := 0; count < most; i++ {
		for _, label := range order[i] {
			first[count] = l.stations[label]
			count += int(labels >> (label % fewStations) & 1)
		}
	}
	return append(dst, first[:most]...)
}
