package store

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"io"
	"os"
	"slices"
	"sync"

	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

// A log is a file of records, each followed by its item's text or by nothing.
// It is safe for concurrent use.
type log struct {
	mu      sync.Mutex
	file    *os.File
	pending *[]byte // the end of the log, not yet written
	size    int64
	sum     uint32 // the CRC-32 of the whole log
	err     error  // of the first write that failed
}

const (
	headerSize = 8 // Each record opens with its own length and that of its text.
	blockSize  = 256 << 10
)

var (
	blocks  = sync.Pool{New: newBuffer}
	buffers = sync.Pool{New: newBuffer} // for one record or item
)

func newBuffer() any { return new([]byte) }

func createLog(name string) (*log, error) {
	file, err := os.Create(name)
	if err != nil {
		return nil, err
	}
	return &log{file: file, pending: new([]byte)}, nil
}

// openLog opens a finished log. It returns nil unless the file has that checksum.
func openLog(name string, sum uint32) *log {
	file, err := os.Open(name)
	if err != nil {
		return nil
	}
	hash := crc32.NewIEEE()
	size, err := io.Copy(hash, file)
	if err != nil || hash.Sum32() != sum {
		file.Close()
		return nil
	}
	return &log{file: file, size: size, sum: sum}
}

// append adds a record, which can be read after the next flush.
func (l *log) append(r *ledger.Record, text []byte) (ledger.Ref, error) {
	buffer := buffers.Get().(*[]byte)
	defer buffers.Put(buffer)
	data := r.Append(append((*buffer)[:0], make([]byte, headerSize)...))
	*buffer = data
	ref := ledger.Ref{RecordLength: uint32(len(data) - headerSize), TextLength: uint32(len(text))}
	binary.LittleEndian.PutUint32(data, ref.RecordLength)
	binary.LittleEndian.PutUint32(data[4:], ref.TextLength)

	l.mu.Lock()
	ref.Offset = l.size + headerSize
	l.size += int64(len(data) + len(text))
	l.sum = crc32.Update(crc32.Update(l.sum, crc32.IEEETable, data), crc32.IEEETable, text)
	*l.pending = append(append(*l.pending, data...), text...)
	full := len(*l.pending) >= blockSize
	l.mu.Unlock()
	if full {
		return ref, l.flush()
	}
	return ref, nil
}

// flush writes out what was appended, provided that every append has returned.
// Others may go on appending while it waits for the disk.
func (l *log) flush() error {
	l.mu.Lock()
	block, end := l.pending, l.size
	l.pending = blocks.Get().(*[]byte)
	l.mu.Unlock()

	_, err := l.file.WriteAt(*block, end-int64(len(*block)))
	*block = (*block)[:0]
	blocks.Put(block)

	l.mu.Lock()
	defer l.mu.Unlock()
	l.err = cmp.Or(l.err, err)
	return l.err
}

// close closes the file, without flushing. Closing no log does nothing.
func (l *log) close() error {
	if l == nil {
		return nil
	}
	return l.file.Close()
}

// scan calls visit with each record until it returns false.
func (l *log) scan(visit func(ledger.Ref, *ledger.Record) bool) error {
	reader := bufio.NewReaderSize(io.NewSectionReader(l.file, 0, l.size), blockSize)
	var header [headerSize]byte
	for offset := int64(0); offset < l.size; {
		if _, err := io.ReadFull(reader, header[:]); err != nil {
			return err
		}
		ref := ledger.Ref{
			Offset:       offset + headerSize,
			RecordLength: binary.LittleEndian.Uint32(header[:]),
			TextLength:   binary.LittleEndian.Uint32(header[4:]),
		}
		offset = ref.Offset + int64(ref.RecordLength) + int64(ref.TextLength)
		if offset > l.size {
			return ledger.ErrDamaged
		}
		data := make([]byte, ref.RecordLength)
		if _, err := io.ReadFull(reader, data); err != nil {
			return err
		}
		if _, err := reader.Discard(int(ref.TextLength)); err != nil {
			return err
		}
		r, err := ledger.Decode(data)
		if err != nil || !visit(ref, r) {
			return err
		}
	}
	return nil
}

// record reads a record without its text.
func (l *log) record(ref ledger.Ref) (*ledger.Record, error) {
	buffer := buffers.Get().(*[]byte)
	defer buffers.Put(buffer)
	ref.TextLength = 0
	r, grown, err := l.load(ref, *buffer)
	*buffer = grown
	return r, err
}

// load reads a record and its text, which is empty if none was stored. The text
// overwrites buffer, which may be nil.
func (l *log) load(ref ledger.Ref, buffer []byte) (r *ledger.Record, text []byte, err error) {
	length := int(ref.RecordLength + ref.TextLength)
	data := slices.Grow(buffer[:0], length)[:length]
	if _, err := l.file.ReadAt(data, ref.Offset); err != nil {
		return nil, nil, err
	}
	r, err = ledger.Decode(data[:ref.RecordLength])
	return r, append(data[:0], data[ref.RecordLength:]...), err
}
