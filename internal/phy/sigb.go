package phy

// MaxSigBMCS is the highest MCS of HE-SIG-B.
const MaxSigBMCS MCS = 5

const (
	maxSlots      = 74
	slotsPer242   = 9
	slotsPer996   = 37
	centreOf996   = 18
	userFieldBits = 21
)

// Allocation is an RU in use and its number of users.
type Allocation struct {
	RU    *RU
	Users int
}

// SigB describes the HE-SIG-B field of an MU PPDU.
type SigB struct {
	Symbols    int
	Compressed bool // one MU-MIMO RU spans the band, so there is no common field
}

// slotUse is what starts at a slot.
type slotUse struct{ tones, users int }

// SigB sizes the field. Users of RUs of 484 tones or more are split to balance the two
// content channels.
func (p *TonePlan) SigB(allocations []Allocation, mcs MCS) SigB {
	var slots [maxSlots]slotUse
	var fields [2]int // user fields that must go in each content channel
	movable := 0
	for _, a := range allocations {
		if a.RU.Tones >= 484 {
			movable += a.Users
		} else {
			slots[a.RU.First] = slotUse{a.RU.Tones, a.Users}
		}
	}
	for i := range p.MHz / 20 {
		first := i*slotsPer242 + (i+2)/4 // skipping the centre of each 80 MHz
		fields[i%2] += userFields(slots[first : first+slotsPer242])
	}
	for i := range p.MHz / 80 {
		fields[i] += slots[i*slotsPer996+centreOf996].users
	}
	most := max(fields[0], fields[1], ceilDiv(fields[0]+fields[1]+movable, 2))

	bits := most*userFieldBits + 10*ceilDiv(most, 2) // a CRC and tail for each pair
	whole := allocations[0]
	compressed := whole.RU.Tones == p.RUs[0].Tones && whole.Users > 1
	if !compressed {
		bits += 8*max(1, p.MHz/40) + min(1, p.MHz/80) + 10
	}
	return SigB{ceilDiv(bits, mcs.dataBits(52)), compressed}
}

// userFields counts the user fields of one 20 MHz under its cheapest allocation code.
// An RU that the code names but nobody uses still costs a field.
func userFields(slots []slotUse) int {
	if slots[0].tones == 242 {
		return slots[0].users
	}
	if [slotsPer242]slotUse(slots) == [slotsPer242]slotUse{} {
		return 0
	}
	low, lowPlain := halfFields(slots[:4])
	high, highPlain := halfFields(slots[5:])
	// Only these layouts have a code without the centre RU, and that for 106 + 106 stops at 4 users each.
	both106 := isOne106(slots[:4]) && isOne106(slots[5:])
	if slots[4].users == 0 && lowPlain && highPlain && (!both106 || max(low, high) <= 4) {
		return low + high
	}
	return low + high + 1
}

func isOne106(half []slotUse) bool { return half[0].tones == 106 || [4]slotUse(half) == [4]slotUse{} }

// halfFields counts the fields of four slots, and reports whether they hold no 26-tone RU.
func halfFields(half []slotUse) (fields int, plain bool) {
	if isOne106(half) {
		return max(1, half[0].users), true
	}
	fields = 2
	for pair := 0; pair < 4; pair += 2 {
		if half[pair].tones == 26 || half[pair+1].tones == 26 {
			fields++
		}
	}
	return fields, fields == 2
}
