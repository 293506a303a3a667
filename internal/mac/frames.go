package mac

import "time"

// Timing at 5 GHz.
const (
	slot = 9 * time.Microsecond
	sifs = 16 * time.Microsecond
	// nonHTTimeout is how long a sender waits for a non-HT response to begin: SIFS, a slot and the preamble.
	nonHTTimeout = sifs + slot + 20*time.Microsecond
	// longestNAV is the most that a Duration field can reserve.
	longestNAV     = 32767 * time.Microsecond
	beaconInterval = 102400 * time.Microsecond
	basicRate      = 6 // Mb/s
)

// MaxPacket is the most bytes above LLC/SNAP that an MSDU holds.
const MaxPacket = 2296

// Sizes in bytes, FCS included.
const (
	delimiterBytes = 4
	dataOverhead   = 38 // QoS header, LLC/SNAP and FCS
	ackBytes       = 14
	cfEndBytes     = 20
	barBytes       = 24
	beaconBytes    = 194
	reportOverhead = 35
	maxMPDUBytes   = 11454
	maxNonHTBytes  = 4095
	// embeddedBARBytes is a MU-BAR for one user, with two bytes of padding, inside an A-MPDU.
	embeddedBARBytes = delimiterBytes + 39
)

func ndpaBytes(stations int) int  { return 21 + 4*stations }
func bfrpBytes(stations int) int  { return 28 + 6*stations }
func muBARBytes(stations int) int { return 28 + 9*stations }

func blockAckBytes(window int) int {
	if window <= 64 {
		return 32
	}
	return 56
}

func padded(bytes int) int { return (bytes + 3) &^ 3 }

// subframeBytes returns what a packet takes in an A-MPDU, before padding.
func subframeBytes(payload int32) int { return delimiterBytes + dataOverhead + int(payload) }

// reportPSDU returns the size of the A-MPDU that carries a report, in as many segments as it needs.
func reportPSDU(report int) (bytes, segments int) {
	const full = maxMPDUBytes - reportOverhead
	whole := (report - 1) / full
	return whole*padded(delimiterBytes+maxMPDUBytes) + delimiterBytes + reportOverhead + report - whole*full, whole + 1
}
