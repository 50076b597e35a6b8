package remote

import (
	"io"
	"io/fs"
	"regexp"
	"sync"
	"sync/atomic"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/internal/storage/fetch"
)

const (
	// maxAhead is how many blocks one request fetches of a file that is being read through.
	maxAhead = 64
	// tableBlocks are fetched at a time of an index, all of which is going to be read.
	tableBlocks = 1 << 24
)

var indexName = regexp.MustCompile(`(?i)INDE?X`)

// A file is an open object. It makes no request until it is read.
type file struct {
	*object
	next    int64       // where Read goes on
	isTable atomic.Bool // it has been asked for its size, as a table is and a label is not

	mu       sync.Mutex
	expected int64 // the block after those that were fetched last
	ahead    int64 // how many those were
}

func (f *file) Stat() (fs.FileInfo, error) {
	f.isTable.Store(true)
	if f.isIndex() { // The reply tells the size too.
		if _, err := f.block(0); err != nil {
			return nil, err
		}
	}
	return f.Describe()
}

func (f *file) Close() error { return nil }

func (f *file) Read(buffer []byte) (int, error) {
	n, err := f.readBlock(buffer, f.next)
	f.next += int64(n)
	return n, err
}

func (f *file) ReadAt(buffer []byte, offset int64) (done int, err error) {
	for done < len(buffer) && err == nil {
		var n int
		n, err = f.readBlock(buffer[done:], offset+int64(done))
		done += n
	}
	return done, err
}

func (f *file) readBlock(buffer []byte, offset int64) (int, error) {
	if offset < 0 {
		return 0, fs.ErrInvalid
	}
	number := blockAt(offset)
	data, err := f.block(number)
	if err != nil {
		return 0, err
	}
	within := offset - startOf(number)
	if within >= int64(len(data)) {
		return 0, io.EOF
	}
	return copy(buffer, data[within:]), nil
}

func (f *file) block(number int64) ([]byte, error) {
	if data, ok := f.recent.get(blockKey{f.name, number}); ok {
		return data, nil
	}
	blocks, err := f.load(number)
	if err != nil {
		return nil, f.fail(err)
	}
	for i, data := range blocks {
		f.recent.put(blockKey{f.name, number + int64(i)}, data)
	}
	return blocks[0], nil
}

// recentBlocks holds the blocks that were loaded last, in two generations.
type recentBlocks struct {
	mu         sync.Mutex
	young, old map[blockKey][]byte
}

func (r *recentBlocks) get(key blockKey) ([]byte, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if data, ok := r.young[key]; ok {
		return data, true
	}
	data, ok := r.old[key]
	return data, ok
}

func (r *recentBlocks) put(key blockKey, data []byte) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.young == nil || len(r.young) >= DefaultLanes*maxAhead {
		r.young, r.old = map[blockKey][]byte{}, r.young
	}
	r.young[key] = data
}

// load returns a block, and any that were fetched with it.
func (f *file) load(number int64) ([][]byte, error) {
	if number > 0 && f.known.Load() == nil {
		if _, err := f.load(0); err != nil {
			return nil, err
		}
	}
	turn := number
	if f.ignoresRanges.Load() || f.isIndex() { // One request brings what the others want.
		turn = min(number, 1)
	}
	defer f.locks.lock(f.name, turn)()
	if err := f.recall(); err != nil {
		return nil, err
	}
	if data, ok := f.cached(number); ok {
		return [][]byte{data}, nil
	}
	if number < 2 || !f.ignoresRanges.Load() {
		return f.fetchBlocks(number, number+f.window(number))
	}
	// Every reply starts at the top, so each goes much further than the last.
	if _, err := f.fetchBlocks(1, 8*number+f.window(number)); err != nil {
		return nil, err
	}
	if data, ok := f.cached(number); ok {
		return [][]byte{data}, nil
	}
	return f.fetchBlocks(number, number+1)
}

// window returns how many blocks to ask for. It grows while a file is read in order.
func (f *file) window(number int64) int64 {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch {
	case f.isIndex():
		f.ahead = tableBlocks
	case number == 0 && isText(f.name):
		f.ahead = 2
	case number == f.expected && number > 1:
		f.ahead = min(2*max(f.ahead, 1), maxAhead)
	default:
		f.ahead = 1
	}
	f.expected = number + f.ahead
	return f.ahead
}

func (f *file) isIndex() bool {
	dir, base := filename.Split(f.name)
	_, folder := filename.Split(dir)
	return isText(base) && (filename.Equal(folder, "INDEX") || f.isTable.Load() && indexName.MatchString(base))
}

// Stream implements [storage.Streamer]. It takes one request, and keeps nothing.
func (f *file) Stream(w io.Writer) (int64, error) {
	unlock := f.locks.lock(f.name, 0)
	err := f.recall()
	unlock()
	if err != nil {
		return 0, f.fail(err)
	}
	if f.size() <= blockSize {
		return io.Copy(w, io.NewSectionReader(f, 0, f.size()))
	}
	sink := &sink{Writer: w}
	n, err := f.copy(sink, 0, whole)
	switch {
	case sink.err != nil:
		return n, sink.err
	case err != nil:
		return n, f.fail(err)
	}
	return n, nil
}

// A sink keeps the errors of a writer apart from those of the server.
type sink struct {
	io.Writer
	err error
}

func (s *sink) Write(data []byte) (int, error) {
	n, err := s.Writer.Write(data)
	if err != nil {
		s.err = err
		return n, fetch.Final(storage.Failure{Err: err})
	}
	return n, nil
}
