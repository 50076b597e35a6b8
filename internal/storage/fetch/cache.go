package fetch

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
)

const (
	maxSchema = 16 << 20
	freshFor  = 7 * 24 * time.Hour
)

// Schema returns a JSON Schema from the cache in dir, or else from its server.
// An old copy stands in when the server fails. An empty dir is no cache.
func (c *Client) Schema(ctx context.Context, dir, address string) ([]byte, error) {
	name := filepath.Join(dir, fmt.Sprintf("%x.json", sha256.Sum256([]byte(address))))
	var cached []byte
	if info, err := os.Stat(name); err == nil && dir != "" {
		cached, _ = os.ReadFile(name)
		if json.Valid(cached) && time.Since(info.ModTime()) < freshFor {
			return cached, nil
		}
	}
	text, _, err := c.Get(ctx, address, maxSchema)
	if err == nil && !json.Valid(text) {
		err = errors.New("the reply is not JSON")
	}
	if err != nil {
		if json.Valid(cached) {
			return cached, nil
		}
		return nil, err
	}
	if dir != "" && os.MkdirAll(dir, 0o777) == nil {
		_ = atomicfile.WriteBytes(name, text) // a cache that cannot be written only costs time
	}
	return text, nil
}
