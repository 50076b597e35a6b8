package convert

import (
	"bufio"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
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

func openDigestCache(cache Cache, volumeKey string) *digestCache {
	c := &digestCache{known: map[fileKey]string{}}
	if cache.Dir == "" {
		return c
	}
	name := filepath.Join(cache.Dir, "digests-"+volumeKey)
	if file, err := os.Open(name); err == nil {
		for lines := bufio.NewScanner(file); lines.Scan(); {
			// A line that was cut short lacks its full stop.
			text, whole := strings.CutSuffix(lines.Text(), ".")
			if raw, err := hex.DecodeString(text); whole && err == nil && len(raw) > len(fileKey{}) {
				c.known[fileKey(raw)] = string(raw[len(fileKey{}):])
			}
		}
		file.Close()
	}
	if !cache.ReadOnly && os.MkdirAll(cache.Dir, 0o777) == nil {
		c.file, _ = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	}
	return c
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
			fmt.Fprintf(c.file, "\n%x%s.", key, sum)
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
