package phy

// User is one user's part of an HE PPDU.
type User struct {
	Tones int // the size of its RU
	MCS   MCS
	Bytes int  // of the A-MPDU, before padding
	BCC   bool // the convolutional code; otherwise LDPC
	// Streams is N_SS, the user's number of spatial streams. 0 means 1.
	Streams int
}

// segmentsPerSymbol is the number of steps in which the last symbol of a data field is filled.
const segmentsPerSymbol = 4

// Length is the size of an HE data field.
type Length struct {
	Symbols  int  // N_SYM
	Segments int  // the pre-FEC padding factor a: how many quarters of the last symbol are filled, 1 to 4
	Extra    bool // the last of those is the LDPC extra symbol segment
}

// lengthOf returns the length of a field of so many segments.
func lengthOf(segments int) Length {
	symbols := ceilDiv(segments, segmentsPerSymbol)
	return Length{Symbols: symbols, Segments: segments - (symbols-1)*segmentsPerSymbol}
}

// segments is the inverse of lengthOf.
func (l Length) segments() int { return (l.Symbols-1)*segmentsPerSymbol + l.Segments }

// Initial returns the length without the extra segment, which holds no data.
func (l Length) Initial() Length {
	if !l.Extra {
		return l
	}
	return lengthOf(l.segments() - 1)
}

// DataLength returns the common length to which all users pad, with the LDPC extra segment if
// any of them needs it.
func DataLength(users []User) Length {
	var common Length
	// Neighbours are often alike, as in a round of block acks.
	isNew := func(i int) bool { return i == 0 || users[i] != users[i-1] }
	for i := range users {
		if !isNew(i) {
			continue
		}
		own := initialLength(&users[i])
		if own.segments() > common.segments() {
			common = own
		}
	}
	for i := range users {
		if isNew(i) && !users[i].BCC && codingOf(&users[i]).needsExtraSegment(common) {
			longer := lengthOf(common.segments() + 1)
			longer.Extra = true
			return longer
		}
	}
	return common
}

// coding is what a user's symbols hold. It has few enough fields to stay in registers, which User has not.
type coding struct {
	scheme
	all, short int // N_SD and N_SD,short, each summed over the streams
}

func codingOf(u *User) coding {
	all, short := dataTones(u.Tones)
	streams := max(u.Streams, 1)
	return coding{u.MCS.scheme(), all * streams, short * streams}
}

// SymbolBits returns N_DBPS: the data bits in one symbol, on all the user's streams.
func (u User) SymbolBits() int {
	c := codingOf(&u)
	return c.dataBits(c.all)
}

// initialLength returns N_SYM,init and a_init: the length that a user's own bits fill.
func initialLength(u *User) Length {
	c := codingOf(u)
	bits := 8*u.Bytes + serviceBits
	if u.BCC {
		bits += bccTailBits
	}
	perSymbol := c.dataBits(c.all)
	length := Length{Symbols: ceilDiv(bits, perSymbol), Segments: segmentsPerSymbol}
	excess := bits - (length.Symbols-1)*perSymbol
	if excess < perSymbol {
		length.Segments = min(ceilDiv(excess, c.dataBits(c.short)), segmentsPerSymbol)
	}
	return length
}

// fieldBits returns N_pld and N_avbits: the data bits and coded bits in a field of that length.
func (c coding) fieldBits(length Length) (data, coded int) {
	lastTones := c.short * length.Segments
	if length.Segments == segmentsPerSymbol {
		lastTones = c.all
	}
	fullSymbols := length.Symbols - 1
	data = fullSymbols*c.dataBits(c.all) + c.dataBits(lastTones)
	coded = (fullSymbols*c.all + lastTones) * c.bits
	return data, coded
}

// Capacity returns the most bytes that the user, with LDPC, can send before any extra segment.
func (u User) Capacity(length Length) int {
	data, _ := codingOf(&u).fieldBits(length)
	return max(0, data-serviceBits) / 8
}

// SymbolsFor returns how many symbols, of symbolBits data bits each, carry the first bytes of an A-MPDU.
func SymbolsFor(bytes, symbolBits int) int {
	return int(uint(8*bytes+serviceBits+symbolBits-1) / uint(symbolBits)) // every MPDU asks, and a sign would cost time
}

// needsExtraSegment reports whether LDPC would have to puncture more parity bits than the standard allows:
// over 30% of them, or over 10% while it shortens fewer than 1.2·punctured·R/(1 − R) bits.
func (c coding) needsExtraSegment(length Length) bool {
	payload, available := c.fieldBits(length)
	rate := c.twelfths
	total := codewordBits(payload, available, rate)
	shortened := max(0, total*rate/12-payload)
	punctured := max(0, total-available-shortened)
	parity := total * (12 - rate) / 12
	if 10*punctured > 3*parity {
		return true
	}
	littleShortened := 10*shortened*(12-rate) < 12*punctured*rate
	return 10*punctured > parity && littleShortened
}

// The lengths of an LDPC codeword, in bits.
const (
	shortCodeword  = 648
	mediumCodeword = 1296
	longCodeword   = 1944
)

// codewordBits returns N_CW·L_LDPC, the bits in all codewords, for a code rate in twelfths. The thresholds and
// margins are the standard's PPDU encoding parameters, as MATLAB's WLAN Toolbox has them.
func codewordBits(payload, available, rate int) int {
	// The longer codeword is taken if available ≥ payload + margin·(1 − R).
	choose := func(margin, longer, shorter int) int {
		if 12*(available-payload) >= margin*(12-rate) {
			return longer
		}
		return shorter
	}
	switch {
	case available <= shortCodeword:
		return choose(912, mediumCodeword, shortCodeword)
	case available <= mediumCodeword:
		return choose(1464, longCodeword, mediumCodeword)
	case available <= longCodeword:
		return longCodeword
	case available <= 2*mediumCodeword:
		return 2 * choose(2916, longCodeword, mediumCodeword)
	}
	return longCodeword * ceilDiv(12*payload, longCodeword*rate)
}
