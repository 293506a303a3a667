package vec

// Piece is the part of a range of tones that lies in one block: lanes First to End−1.
type Piece struct{ Block, First, End int }

// masks holds each piece's mask, by First and End.
var masks = func() (masks [Lanes + 1][Lanes + 1]Real) {
	for first := range Lanes {
		for end := first; end <= Lanes; end++ {
			copy(masks[first][end][first:end], one[:])
		}
	}
	return masks
}()

// Mask returns a block with 1 in the piece's lanes, and 0 in the others. It may only be read.
func (p Piece) Mask() *Real { return &masks[p.First][p.End] }

// Pieces cuts half-open ranges of tones at the block boundaries.
func Pieces(ranges [][2]int) []Piece {
	var pieces []Piece
	for _, r := range ranges {
		for tone := r[0]; tone < r[1]; {
			block := tone / Lanes
			end := min(r[1], (block+1)*Lanes)
			pieces = append(pieces, Piece{block, tone % Lanes, end - block*Lanes})
			tone = end
		}
	}
	return pieces
}

// SumRanges adds the values in half-open ranges of tones.
func SumRanges(blocks []Real, ranges [][2]int) float32 {
	values := Flat(blocks)
	sum := float32(0)
	for _, r := range ranges {
		sum += Sum(values[r[0]:r[1]])
	}
	return sum
}
