package bundle

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"sort"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"

	"github.com/pds3stac/pds3stac/internal/storage"
)

// marks are the places in a gzip file from which it can be unpacked.
type marks struct {
	kept   io.ReaderAt // has their windows, and the starts of the members
	places []mark
}

type mark struct {
	Packed, Unpacked int64
	Bit              uint8
	WindowAt         int64 // the bytes that came before, which those after may repeat
	Window           int
}

// spacing is how far apart marks are. It grows, so that 100 GB have about 5,000.
func spacing(unpacked int64) int64 { return 1<<20 + unpacked/1024 }

// An inflater unpacks gzip data, which may be several streams in a row.
type inflater struct {
	source   io.Reader
	read     int64 // of source
	input    *bufio.Reader
	stream   io.Reader // nil between two
	unpacked int64

	// The first pass leaves marks, and verifies each stream.
	marks     *marks
	spool     *storage.Spool
	sum, size uint32
	err       error
}

// unpack starts the first pass.
func (m *marks) unpack(source io.Reader, spool *storage.Spool) *inflater {
	in := &inflater{source: source, marks: m, spool: spool}
	in.input = bufio.NewReaderSize(readerFunc(in.readSource), 256<<10)
	return in
}

// resume returns the unpacked bytes from an offset on.
func (m *marks) resume(file io.ReaderAt, offset int64) (io.Reader, error) {
	from := m.places[sort.Search(len(m.places), func(i int) bool { return m.places[i].Unpacked > offset })-1]
	window := make([]byte, from.Window)
	if _, err := m.kept.ReadAt(window, from.WindowAt); err != nil {
		return nil, err
	}
	in := &inflater{unpacked: from.Unpacked}
	in.input = bufio.NewReaderSize(io.NewSectionReader(file, from.Packed, math.MaxInt64-from.Packed), 64<<10)
	checkpoint := flate.InflateCheckpoint{BitOffset: from.Bit, Window: window}
	in.stream = flate.NewReaderOpts(in.input, flate.WithResumeFrom(checkpoint))
	if _, err := io.CopyN(io.Discard, in, offset-from.Unpacked); err != nil {
		return nil, fmt.Errorf("the bundle cannot be read again: %w", err)
	}
	return in, nil
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(buffer []byte) (int, error) { return f(buffer) }

func (in *inflater) readSource(buffer []byte) (int, error) {
	n, err := in.source.Read(buffer)
	in.read += int64(n)
	return n, err
}

func (in *inflater) Read(buffer []byte) (n int, err error) {
	for n == 0 && len(buffer) > 0 && in.err == nil {
		if in.stream == nil {
			in.fail(in.begin())
			continue
		}
		n, err = in.stream.Read(buffer)
		in.unpacked += int64(n)
		in.sum, in.size = crc32.Update(in.sum, crc32.IEEETable, buffer[:n]), in.size+uint32(n)
		if err == io.EOF {
			err = in.end()
		}
		in.fail(err)
	}
	return n, in.err
}

func (in *inflater) fail(err error) {
	_, isCorrupt := errors.AsType[flate.CorruptInputError](err)
	switch {
	case err == nil:
	case err == io.ErrUnexpectedEOF:
		in.err = errCut
	case isCorrupt, err == gzip.ErrChecksum, err == gzip.ErrHeader:
		in.err = fmt.Errorf("the bundle is damaged: %v", err)
	default:
		in.err = err
	}
}

// begin reads the header of a stream. Whatever follows the last one is padding.
func (in *inflater) begin() error {
	magic, err := in.input.Peek(2)
	if err != nil {
		return err
	}
	if string(magic) != "\x1f\x8b" {
		return io.EOF
	}
	if _, err := gzip.NewReader(in.input); err != nil {
		return err
	}
	in.sum, in.size = 0, 0
	if in.marks == nil {
		in.stream = flate.NewReader(in.input)
		return nil
	}
	packed, unpacked := in.read-int64(in.input.Buffered()), in.unpacked
	leaveMark := func(at flate.InflateCheckpoint) {
		in.fail(in.marks.add(in.spool, packed+at.CompressedOffset, unpacked+at.UncompressedOffset, at))
	}
	leaveMark(flate.InflateCheckpoint{})
	in.stream = flate.NewReaderOpts(in.input, flate.WithEobCallback(leaveMark))
	return nil
}

func (m *marks) add(spool *storage.Spool, packed, unpacked int64, at flate.InflateCheckpoint) error {
	if at.Final || len(m.places) > 0 && unpacked < m.places[len(m.places)-1].Unpacked+spacing(unpacked) {
		return nil
	}
	offset, err := spool.Append(at.Window)
	m.places = append(m.places, mark{packed, unpacked, at.BitOffset, offset, len(at.Window)})
	return err
}

// end reads the checksum and the length that close a stream.
func (in *inflater) end() error {
	in.stream = nil
	var trailer [8]byte
	if _, err := io.ReadFull(in.input, trailer[:]); err == io.EOF {
		return errCut
	} else if err != nil {
		return err
	}
	sum, size := binary.LittleEndian.Uint32(trailer[:]), binary.LittleEndian.Uint32(trailer[4:])
	if in.marks != nil && (sum != in.sum || size != in.size) {
		return gzip.ErrChecksum
	}
	return nil
}
