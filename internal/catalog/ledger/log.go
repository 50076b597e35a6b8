package ledger

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"os"
	"slices"
	"sync"
)

// A Log is a file of records, each followed by its item's text or by nothing.
// It is safe for concurrent use.
type Log struct {
	mu      sync.Mutex
	file    *os.File
	pending *[]byte // the end of the log, not yet written
	size    int64
	sum     uint32
	err     error // of the first write that failed
}

// A Ref is where a record lies.
type Ref struct {
	log          *Log
	offset       int64
	record, body uint32 // lengths
}

// Each record opens with its two lengths.
const headerSize = 8

// Create starts a log in a new file.
func Create(name string) (*Log, error) {
	file, err := os.Create(name)
	if err != nil {
		return nil, err
	}
	return &Log{file: file, pending: new([]byte)}, nil
}

// Open opens a finished log, and fails unless it has the given [Log.Sum].
func Open(name string, sum uint32) (*Log, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	hash := crc32.NewIEEE()
	size, err := io.Copy(hash, file)
	if err == nil && hash.Sum32() != sum {
		err = errDamaged
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &Log{file: file, size: size, sum: sum}, nil
}

// Append adds a record, which can be read after the next [Log.Flush].
func (l *Log) Append(r *Record, body []byte) (Ref, error) {
	buffer := scratch.Get().(*[]byte)
	defer scratch.Put(buffer)
	c := codec{data: append((*buffer)[:0], make([]byte, headerSize)...)}
	r.visit(&c)
	*buffer = c.data
	ref := Ref{log: l, record: uint32(len(c.data) - headerSize), body: uint32(len(body))}
	binary.LittleEndian.PutUint32(c.data, ref.record)
	binary.LittleEndian.PutUint32(c.data[4:], ref.body)

	l.mu.Lock()
	ref.offset = l.size + headerSize
	l.size += int64(len(c.data) + len(body))
	l.sum = crc32.Update(crc32.Update(l.sum, crc32.IEEETable, c.data), crc32.IEEETable, body)
	*l.pending = append(append(*l.pending, c.data...), body...)
	full := len(*l.pending) >= blockSize
	l.mu.Unlock()
	if full {
		return ref, l.Flush()
	}
	return ref, nil
}

// Flush writes out what was appended, provided that every Append has returned.
// Others may go on appending while it waits for the disk.
func (l *Log) Flush() error {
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

const blockSize = 256 << 10

var (
	blocks  = sync.Pool{New: newBuffer}
	scratch = sync.Pool{New: newBuffer} // for one record
)

func newBuffer() any { return new([]byte) }

// Sum returns the checksum of the whole log.
func (l *Log) Sum() uint32 { return l.sum }

// Close closes the file, without flushing. Closing no log does nothing.
func (l *Log) Close() error {
	if l == nil {
		return nil
	}
	return l.file.Close()
}

// Scan calls visit with each record until it returns false.
func (l *Log) Scan(visit func(Ref, *Record) bool) error {
	reader := bufio.NewReaderSize(io.NewSectionReader(l.file, 0, l.size), 256<<10)
	var header [headerSize]byte
	for offset := int64(0); offset < l.size; {
		if _, err := io.ReadFull(reader, header[:]); err != nil {
			return err
		}
		ref := Ref{l, offset + headerSize, binary.LittleEndian.Uint32(header[:]), binary.LittleEndian.Uint32(header[4:])}
		if offset = ref.offset + int64(ref.record) + int64(ref.body); offset > l.size {
			return errDamaged
		}
		data := make([]byte, ref.record)
		if _, err := io.ReadFull(reader, data); err != nil {
			return err
		}
		if _, err := reader.Discard(int(ref.body)); err != nil {
			return err
		}
		r, err := decode(data)
		if err != nil || !visit(ref, r) {
			return err
		}
	}
	return nil
}

// Record reads the record.
func (ref Ref) Record() (*Record, error) {
	buffer := scratch.Get().(*[]byte)
	defer scratch.Put(buffer)
	ref.body = 0
	r, rest, err := ref.Load(*buffer)
	*buffer = rest
	return r, err
}

// Load reads the record and the item's text, which is empty if none was stored.
// The text overwrites buffer, which may be nil.
func (ref Ref) Load(buffer []byte) (r *Record, body []byte, err error) {
	length := int(ref.record + ref.body)
	data := slices.Grow(buffer[:0], length)[:length]
	if _, err = ref.log.file.ReadAt(data, ref.offset); err == nil {
		r, err = decode(data[:ref.record])
	}
	return r, append(data[:0], data[ref.record:]...), err
}
