package arrayfile

import (
	"archive/zip"
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

const (
	npyMagic     = "\x93NUMPY"
	maxNPYHeader = 1 << 16
)

var (
	npyType    = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([a-zA-Z])(\d*)[^'"]*['"]`)
	npyFortran = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*True`)
	npyShape   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\sL,]*)\)`)
)

// npyHeader is what precedes the data of a .npy file. NumPy's numpy.lib.format describes it.
type npyHeader struct {
	Array
	encoding
	unsupported string // what the array holds, if not numbers that we read
}

func readNPYHeader(r io.Reader) (*npyHeader, error) {
	start := make([]byte, 12)
	if _, err := io.ReadFull(r, start[:10]); err != nil {
		return nil, err
	}
	if string(start[:6]) != npyMagic {
		return nil, errors.New("it is not a .npy array")
	}
	if start[6] > 1 { // later versions have a length of four bytes
		if _, err := io.ReadFull(r, start[10:]); err != nil {
			return nil, err
		}
	}
	length := binary.LittleEndian.Uint32(start[8:])
	text := make([]byte, min(length, maxNPYHeader))
	if _, err := io.ReadFull(r, text); err != nil {
		return nil, err
	}
	shape := npyShape.FindSubmatch(text)
	dtype := npyType.FindSubmatch(text)
	if shape == nil || length > maxNPYHeader {
		return nil, fmt.Errorf("the .npy header is damaged: %.80q; save the array again", text)
	}
	h := &npyHeader{Fortran: npyFortran.Match(text), unsupported: "records"}
	for _, field := range strings.FieldsFunc(string(shape[1]), func(c rune) bool { return c < '0' || c > '9' }) {
		n, _ := strconv.Atoi(field) // the greatest int if too large, which count refuses
		h.Shape = append(h.Shape, n)
		if len(h.Shape) > maxAxes {
			return nil, fmt.Errorf("the array has more than %d axes", maxAxes)
		}
	}
	if dtype == nil {
		return h, nil
	}
	h.kind = dtype[2][0]
	h.order = binary.LittleEndian
	h.unsupported = ""
	if string(dtype[1]) == ">" {
		h.order = binary.BigEndian
	}
	h.size, _ = strconv.Atoi(string(dtype[3]))
	if h.kind == 'c' {
		h.kind = 'f'
		h.size /= 2
		h.Interleaved = true
	}
	if !h.valid() {
		h.unsupported = "values of type " + string(dtype[2]) + string(dtype[3])
	}
	return h, nil
}

// readNPY reads an array from a stream of at most size bytes.
func readNPY(r io.Reader, size int64) (*Array, error) {
	h, err := readNPYHeader(r)
	if err != nil {
		return nil, err
	}
	if h.unsupported != "" {
		return nil, fmt.Errorf("the array holds %s; save it as numpy.asarray(H, dtype=numpy.complex64)", h.unsupported)
	}
	if err := h.allocate(h.Interleaved, h.size, size); err != nil {
		return nil, err
	}
	return &h.Array, h.read(r, h.Values)
}

func readNPZ(file io.ReaderAt, size int64, variable string) (*Array, error) {
	archive, err := zip.NewReader(file, size)
	if err != nil {
		return nil, errTruncated
	}
	var entries []entry
	for _, member := range archive.File {
		name, isArray := strings.CutSuffix(member.Name, ".npy")
		if !isArray || strings.HasPrefix(name, "__MACOSX/") {
			continue
		}
		e := entry{name: name}
		err := inMember(member, func(r io.Reader) error {
			h, err := readNPYHeader(r)
			if err == nil {
				e.shape = h.Shape
				e.kind = h.unsupported
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		e.read = func() (*Array, error) { return readMember(member, name, size) }
		entries = append(entries, e)
	}
	chosen, err := choose(entries, variable)
	if err != nil {
		return nil, err
	}
	return chosen.read()
}

func readMember(member *zip.File, name string, fileSize int64) (array *Array, err error) {
	err = inMember(member, func(r io.Reader) error {
		array, err = readNPY(r, maxInflation*int64(min(member.CompressedSize64, uint64(fileSize))))
		if err != nil {
			return err
		}
		array.Name = name
		_, err = io.CopyN(io.Discard, r, 1) // reaching the end checks the checksum
		if errors.Is(err, io.EOF) {
			return nil
		}
		return err
	})
	return array, err
}

func inMember(member *zip.File, use func(io.Reader) error) error {
	r, err := member.Open()
	if err == nil {
		err = errors.Join(use(bufio.NewReader(r)), r.Close())
	}
	if err != nil {
		return fmt.Errorf("%q: %w", member.Name, err)
	}
	return nil
}

// WriteNPYHeader starts a complex64 array in C order. Its values follow, by binary.Write in little-endian order.
func WriteNPYHeader(w io.Writer, shape []int) error {
	text := fmt.Sprintf("{'descr': '<c8', 'fortran_order': False, 'shape': %s, }", FormatShape(shape))
	const prefixBytes = 10 // the magic, the version and the length of the text
	const alignment = 64   // of the values
	text += strings.Repeat(" ", alignment-1-(prefixBytes+len(text))%alignment) + "\n"
	prefix := binary.LittleEndian.AppendUint16([]byte(npyMagic+"\x01\x00"), uint16(len(text)))
	_, err := w.Write(append(prefix, text...))
	return err
}
