package convert

import (
	"bufio"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/singleflight"
)

// A digestCache remembers the digests of a volume's files by name and change
// token. Each is appended as soon as it is known, so a killed run loses none.
type digestCache struct {
	flights singleflight.Group
	mu      sync.Mutex
	known   map[fileKey]string // raw digests
	file    *os.File           // nil if nothing is kept
}

type fileKey [12]byte

// openDigestCache takes the digests in the first of the files at sources that is there,
// and keeps them and all new ones in own.
func openDigestCache(sources []string, own cacheFile) *digestCache {
	c := &digestCache{known: map[fileKey]string{}}
	first := slices.IndexFunc(sources, c.load)
	if own.target == "" || os.MkdirAll(filepath.Dir(own.target), 0o777) != nil {
		return c
	}
	c.file, _ = os.OpenFile(own.target, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if c.file == nil || first < 0 || sources[first] == own.target {
		return c
	}
	lines := bufio.NewWriter(c.file)
	for key, raw := range c.known {
		lines.WriteString(digestLine(key, raw))
	}
	if lines.Flush() == nil && own.target == own.path {
		os.Remove(sources[first]) // It is that of a folder which the volume has left.
	}
	return c
}

func (c *digestCache) load(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	for lines := bufio.NewScanner(file); lines.Scan(); {
		if key, raw, ok := parseDigestLine(lines.Text()); ok {
			c.known[key] = raw
		}
	}
	return true
}

// digestLine ends with a checksum, so that a damaged digest is never published.
func digestLine(key fileKey, raw string) string {
	text := fmt.Sprintf("%x%x", key, raw)
	return "\n" + text + ":" + sealOf(text) + "."
}

func sealOf(text string) string { return fmt.Sprintf("%08x", crc32.ChecksumIEEE([]byte(text))) }

// parseDigestLine also takes the lines of earlier releases, which have no checksum.
func parseDigestLine(line string) (key fileKey, raw string, ok bool) {
	line, isWhole := strings.CutSuffix(line, ".") // A line that was cut short lacks its full stop.
	text, seal, isSealed := strings.Cut(line, ":")
	both, err := hex.DecodeString(text)
	if !isWhole || isSealed && seal != sealOf(text) || err != nil || len(both) <= len(key) {
		return key, "", false
	}
	return fileKey(both), string(both[len(key):]), true
}

// get returns a file's digest in hexadecimal, calling compute at most once for
// it, however many products share the file.
func (c *digestCache) get(name, token string, compute func() (string, error)) (string, error) {
	identity := sha256.Sum256([]byte(token + " " + name))
	key := fileKey(identity[:])
	sum, err, _ := c.flights.Do(name, func() (any, error) {
		c.mu.Lock()
		raw, ok := c.known[key]
		c.mu.Unlock()
		if ok {
			return hex.EncodeToString([]byte(raw)), nil
		}
		sum, err := compute()
		if err != nil {
			return "", err
		}
		decoded, _ := hex.DecodeString(sum)
		c.mu.Lock()
		defer c.mu.Unlock()
		c.known[key] = string(decoded)
		if c.file != nil {
			c.file.WriteString(digestLine(key, string(decoded)))
		}
		return sum, nil
	})
	return sum.(string), err
}

func (c *digestCache) close() {
	if c != nil && c.file != nil {
		c.file.Close()
	}
}
