package proxy

import "math/bits"

// A set of stations has a bit for each, in a slice of words.

func hasBit(set []uint64, i int) bool { return set[uint(i)/64]>>(uint(i)%64)&1 == 1 }
func setBit(set []uint64, i int)      { set[uint(i)/64] |= 1 << (uint(i) % 64) }
func clearBit(set []uint64, i int)    { set[uint(i)/64] &^= 1 << (uint(i) % 64) }

func countBits(set []uint64) (count int) {
	for _, word := range set {
		count += bits.OnesCount64(word)
	}
	return count
}

// intersect keeps in a set only what another holds.
func intersect(set, other []uint64) {
	for i, word := range other[:len(set)] {
		set[i] &= word
	}
}

// narrow is intersect, and returns how many members are left. It notes how many of those lie before each word.
func narrow(set, other []uint64, before []int) (count int) {
	other = other[:len(set)]
	before = before[:len(set)]
	for i, word := range set {
		word &= other[i]
		set[i] = word
		before[i] = count
		count += bits.OnesCount64(word)
	}
	return count
}

// nthMember returns the member of the given rank, by the notes of narrow.
func nthMember(set []uint64, before []int, rank int) int {
	word := 0
	for span := len(before); span > 1; span -= span / 2 {
		beyond := (rank - before[word+span/2]) >> 63 // all ones or 0, since a branch would be mispredicted
		word += span / 2 &^ beyond
	}
	return 64*word + nthBit(set[word], uint64(rank-before[word]))
}

// nthBit returns the position of the set bit of the given rank, without a branch
// (Vigna, "Broadword implementation of rank/select queries", 2008).
func nthBit(word, rank uint64) int {
	const (
		lowBits  = 0x0101010101010101 // of each byte
		highBits = 0x8080808080808080
	)
	perPair := word - word>>1&0x5555555555555555
	perNibble := perPair&0x3333333333333333 + perPair>>2&0x3333333333333333
	perByte := (perNibble + perNibble>>4) & 0x0f0f0f0f0f0f0f0f
	upToByte := perByte * lowBits // the set bits up to and including each byte
	bytesBelow := bits.OnesCount64(((rank*lowBits | highBits) - upToByte) & highBits)
	shift := 8 * bytesBelow & 63
	rankInByte := (rank - upToByte<<8>>shift) & 7
	return shift + int(nthBitOfByte[uint8(word>>shift)][rankInByte])
}

var nthBitOfByte = func() (table [256][8]uint8) {
	for value := range table {
		rank := 0
		for bit := range uint8(8) {
			if value>>bit&1 == 1 {
				table[value][rank] = bit
				rank++
			}
		}
	}
	return table
}()
