// Package pcapfile streams the frames of a pcap or pcapng file. The IETF drafts draft-ietf-opsawg-pcap and
// draft-ietf-opsawg-pcapng describe the two formats.
//
// gopacket's readers are not used, since they refuse the older versions of pcap that Wireshark opens, and allocate
// whatever length a damaged file claims.
package pcapfile

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"
)

// maxFrameBytes is far more than any link carries, so that a longer frame means damage.
const maxFrameBytes = 16 << 20

// Frame is one record of a capture.
type Frame struct {
	At   time.Duration // since 1970
	Link int           // the link type, as tcpdump.org/linktypes.html numbers it
	// Data is valid until the next frame is read. It is shorter than WireBytes if the frame was cut.
	Data      []byte
	WireBytes int
}

// Reader reads a capture.
type Reader interface {
	// Next fills in the next frame. It returns io.EOF after the last, and an error that matches
	// io.ErrUnexpectedEOF if the file ends in the middle of one.
	Next(*Frame) error
}

// ErrNoCapture says that a file starts as neither pcap nor pcapng does.
var ErrNoCapture = errors.New("not a pcap or pcapng file")

// Open reads a capture's header. If it returns ErrNoCapture, it has consumed nothing.
func Open(from *bufio.Reader) (Reader, error) {
	head, _ := from.Peek(4) // a failure shows again on reading
	if len(head) < 4 {
		return nil, ErrNoCapture
	}
	if binary.BigEndian.Uint32(head) == sectionHeader {
		return &pcapngReader{from: from, order: binary.BigEndian}, nil
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if kind, known := pcapKinds[order.Uint32(head)]; known {
			r := &pcapReader{from: from, order: order, pcapKind: kind}
			return r, r.readHeader()
		}
	}
	return nil, ErrNoCapture
}

// stream reads the parts of a file into one buffer.
type stream struct {
	from   *bufio.Reader
	order  binary.ByteOrder
	buffer []byte
}

// start reads the beginning of a record. It returns io.EOF if the file ends before it.
func (s *stream) start(bytes int) ([]byte, error) {
	s.buffer = slices.Grow(s.buffer[:0], bytes)[:bytes]
	_, err := io.ReadFull(s.from, s.buffer)
	return s.buffer, err
}

// rest reads a later part of a record, over the earlier one.
func (s *stream) rest(bytes int) ([]byte, error) {
	if bytes < 0 || bytes > maxFrameBytes {
		return nil, fmt.Errorf("it claims a length of %d bytes", bytes)
	}
	data, err := s.start(bytes)
	return data, unexpectedIfEOF(err)
}

func unexpectedIfEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

func (s *stream) uint16At(data []byte, at int) int { return int(s.order.Uint16(data[at:])) }
func (s *stream) uint32At(data []byte, at int) int { return int(s.order.Uint32(data[at:])) }
