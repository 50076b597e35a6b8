package remote

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/rawfile"
	"github.com/pds3stac/pds3stac/internal/storage"
)

// A cache keeps what has been fetched: in a folder, one file for each value, or
// else in a spool until the run ends. It only saves requests, so its own failures
// are silent. Each value carries a checksum, and one that a killed run left
// unfinished is not there.
type cache struct {
	dir      string // "" for none
	writable bool
	doubted  map[key]bool // what earlier runs read, but is to be read again

	mu      sync.Mutex
	spooled map[key]spooled
	spool   storage.Spool
}

type key [12]byte

type spooled struct {
	extent
	lasting, doubtful bool // what is to be done once there is a folder to write in
}

func keyOf(url string, block int64) key {
	sum := sha256.Sum256(strconv.AppendInt([]byte(url+" "), block, 10))
	return key(sum[:])
}

func (c *cache) path(k key) string {
	name := hex.EncodeToString(k[:])
	return filepath.Join(c.dir, name[:2], name[2:])
}

func (c *cache) doubtPath(k key) string {
	return filepath.Join(c.dir, "doubts", hex.EncodeToString(k[:]))
}

func (c *cache) attach(dir string, readOnly bool) {
	if dir != c.dir {
		c.dir = dir
		c.loadDoubts()
	}
	c.writable = !readOnly
	if readOnly {
		return
	}
	for k, s := range c.spooled {
		if s.lasting {
			value := c.get(k)
			delete(c.spooled, k)
			c.put(k, value, s.doubtful)
		}
	}
}

// A file that is read in the very minute or second of its last change may change
// again without its listing, or even its ETag, showing it. Such a file is in doubt,
// and the next run reads it again. If many are, an upload was under way, and they
// are given some time to settle first.
const (
	fewDoubts    = 50
	settlingTime = 5 * time.Minute
)

func (c *cache) loadDoubts() {
	c.doubted = map[key]bool{}
	marks, _ := os.ReadDir(filepath.Dir(c.doubtPath(key{})))
	for _, mark := range marks {
		k, _ := hex.DecodeString(mark.Name())
		info, err := mark.Info()
		if err == nil && len(k) == len(key{}) && (len(marks) <= fewDoubts || time.Since(info.ModTime()) > settlingTime) {
			c.doubted[key(k)] = true
		}
	}
}

func (c *cache) doubts(url func() string) bool {
	return len(c.doubted) > 0 && c.doubted[keyOf(url(), 0)]
}

// get returns nil for a value that is not there.
func (c *cache) get(k key) []byte {
	c.mu.Lock()
	s, ok := c.spooled[k]
	c.mu.Unlock()
	if ok {
		value := make([]byte, s.size)
		if _, err := c.spool.ReadAt(value, s.offset); err != nil {
			return nil
		}
		return value
	}
	if c.dir == "" {
		return nil
	}
	stored, _ := os.ReadFile(c.path(k))
	if len(stored) <= crc32.Size || binary.BigEndian.Uint32(stored) != crc32.ChecksumIEEE(stored[crc32.Size:]) {
		return nil
	}
	return stored[crc32.Size:]
}

// put keeps a value for later runs, or failing that for this one.
func (c *cache) put(k key, value []byte, doubtful bool) {
	stored := append(binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(value)), value...)
	c.mu.Lock()
	_, inSpool := c.spooled[k]
	c.mu.Unlock()
	written := c.writable && !inSpool && (!doubtful || write(c.doubtPath(k), nil)) && write(c.path(k), stored)
	switch {
	case !written:
		c.hold(k, value, spooled{lasting: true, doubtful: doubtful})
	case !doubtful && c.doubted[k]:
		os.Remove(c.doubtPath(k))
	}
}

// hold keeps a value for this run.
func (c *cache) hold(k key, value []byte, s spooled) {
	offset, err := c.spool.Append(value)
	if err != nil {
		return
	}
	s.extent = extent{offset, int64(len(value))}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.spooled == nil {
		c.spooled = map[key]spooled{}
	}
	c.spooled[k] = s
}

// drop forgets a value that has turned out to be wrong.
func (c *cache) drop(k key) {
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.spooled, k)
	if c.writable {
		os.Remove(c.path(k))
	}
}

func write(name string, data []byte) bool {
	err := rawfile.Write(name, data)
	if errors.Is(err, fs.ErrNotExist) && os.MkdirAll(filepath.Dir(name), 0o777) == nil {
		err = rawfile.Write(name, data)
	}
	return err == nil
}
