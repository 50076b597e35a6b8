package store

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"io"
	"math"
	"os"
	"slices"
	"sync"

	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

// A log is a file of records, each followed by its item's text or by nothing.
// It is safe for concurrent use.
type log struct {
	mu   sync.Mutex
	file *os.File
	size int64
	sum  uint32 // the CRC-32 of the whole log

	pending []byte // the end of the log, not yet written
	spare   []byte // a block that has been written, to be filled again
	err     error  // of the first write that failed
}

// A stored record is one that was read from a log.
type stored struct {
	*ledger.Record
	ref  ledger.Ref
	text []byte // empty if none was stored
}

const (
	headerSize = 8 // Each record opens with its own length and that of its text.
	blockSize  = 256 << 10
)

func createLog(name string) (*log, error) {
	file, err := os.Create(name)
	if err != nil {
		return nil, err
	}
	return &log{file: file}, nil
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

// buffers are reused, since every record passes through the log several times.
var buffers = sync.Pool{New: func() any { return new([]byte) }}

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
	l.pending = append(append(l.pending, data...), text...)
	isFull := len(l.pending) >= blockSize
	l.mu.Unlock()
	if isFull {
		return ref, l.flush()
	}
	return ref, nil
}

// flush writes out what was appended. Others may go on appending while it waits
// for the disk. After one failure, every later flush fails too.
func (l *log) flush() error {
	l.mu.Lock()
	block, end := l.pending, l.size
	l.pending, l.spare = l.spare, nil
	l.mu.Unlock()

	_, err := l.file.WriteAt(block, end-int64(len(block)))

	l.mu.Lock()
	defer l.mu.Unlock()
	l.spare = block[:0]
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
func (l *log) scan(visit func(stored) bool) error {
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
		next, err := readStored(reader, ref, nil)
		if err != nil || !visit(next) {
			return err
		}
	}
	return nil
}

// load reads the record at ref, and as much text as ref asks for. The text
// overwrites room, which may be nil.
func (l *log) load(ref ledger.Ref, room []byte) (stored, error) {
	return readStored(io.NewSectionReader(l.file, ref.Offset, math.MaxUint32), ref, room)
}

func readStored(reader io.Reader, ref ledger.Ref, room []byte) (stored, error) {
	buffer := buffers.Get().(*[]byte)
	defer buffers.Put(buffer)
	size := int(ref.RecordLength) + int(ref.TextLength)
	data := slices.Grow((*buffer)[:0], size)[:size]
	*buffer = data
	if _, err := io.ReadFull(reader, data); err != nil {
		return stored{}, err
	}
	r, err := ledger.Decode(data[:ref.RecordLength])
	return stored{r, ref, append(room[:0], data[ref.RecordLength:]...)}, err
}
