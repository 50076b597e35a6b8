package crawl

import (
	"bytes"
	"errors"
	"fmt"
	"hash"
	"io"
	"maps"
	"net/http"
	"os"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/multihash"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/internal/storage/fetch"
)

func (e *exam) assetsOf(body map[string]any) {
	assets := jsonval.Object(body["assets"])
	for _, asset := range assets {
		if ref := jsonval.Text(jsonval.Object(asset)["href"]); strings.HasSuffix(ref, "json") {
			e.mention(e.space.resolve(e.document.at, ref))
		}
	}
	if e.Assets {
		for _, key := range slices.Sorted(maps.Keys(assets)) {
			e.verify(jsonval.Object(assets[key]), jsonval.Pointer("assets", key))
		}
	}
}

// verify compares an asset with its file.
func (e *exam) verify(asset map[string]any, pointer string) {
	ref := jsonval.Text(asset["href"])
	if ref == "" {
		return
	}
	at := e.space.resolve(e.document.at, ref)
	if location(ref).isWeb() && !isFile(string(at)) { // published beside the catalogue, but not kept with it
		at = location(ref)
	}
	if at == "" || (at.isWeb() && !e.Online) {
		f := diag.Warnf("asset-unchecked", e.file, 0, "the remote asset %s was not opened", jsonval.Quote(ref))
		f.Pointer = pointer + "/href"
		e.unopened = append(e.unopened, f.WithHint("--online verifies assets on web servers"))
		return
	}
	e.result.assets++

	stated, hasSize := asset[field.FileSize].(float64)
	sum, hasSum := multihash.Parse(jsonval.Text(asset[field.FileChecksum]))
	digest := sum.Hash()
	if hasSum && digest == nil {
		e.add(pointer+"/file:checksum", diag.Warnf("asset-unchecked", "", 0,
			"the checksum was not verified: function 0x%x is neither MD5 nor a SHA", sum.Code))
	}
	size, err := e.size(at)
	if errors.Is(err, published.ErrNotFile) && !hasSize && !hasSum && isFolder(string(at)) { // as a Zarr store is
		return
	}
	if err == nil && at.isWeb() && hasSize && float64(size) != stated { // the reply to a HEAD may be wrong
		size, err = e.rangedSize(at)
	}
	mustCount := size < 0 && hasSize
	isWrongSize := size >= 0 && hasSize && float64(size) != stated
	mustHash := digest != nil && !isWrongSize
	if err == nil && (mustCount || mustHash) {
		limit := int64(1) << 62
		if hasSize && stated >= 0 && stated < float64(limit) {
			limit = int64(stated) + 1 // enough to tell, even from a server that never stops
		}
		size, err = e.scan(at, digest, limit)
	}
	switch {
	case err != nil:
		e.add(pointer+"/href", diag.Errorf("asset-missing", "", 0, "%s cannot be read: %v", e.space.name(at), err))
	case hasSize && float64(size) != stated:
		e.add(pointer+"/file:size", diag.Errorf("asset-size", "", 0,
			"file:size is %.0f, but %d bytes were found in %s", stated, size, e.space.name(at)))
	case digest != nil && !bytes.HasPrefix(digest.Sum(nil), sum.Digest):
		e.add(pointer+"/file:checksum", diag.Errorf("asset-checksum", "", 0,
			"the digest of %s is %x, not %x", e.space.name(at), digest.Sum(nil), sum.Digest))
	}
}

func isFolder(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.IsDir()
}

// size returns -1 if a server does not say.
func (c *crawler) size(at location) (int64, error) {
	if at.isWeb() {
		return c.webSize(at)
	}
	size, err := published.FileSize(string(at))
	return size, bare(err)
}

// webSize does not trust a HEAD that fails: many servers refuse one, or answer 404, for a file that they serve.
func (c *crawler) webSize(at location) (size int64, err error) {
	err = c.Client.Do(c.ctx, http.MethodHead, string(at), fetch.AsStored(), func(reply *http.Response) error {
		size = reply.ContentLength
		return nil
	})
	if err != nil {
		return c.rangedSize(at)
	}
	return size, nil
}

// rangedSize asks for the first byte of a file, and takes its size from the reply.
func (c *crawler) rangedSize(at location) (size int64, err error) {
	header := fetch.AsStored()
	header.Set("Range", "bytes=0-0")
	err = c.Client.Do(c.ctx, http.MethodGet, string(at), header, func(reply *http.Response) error {
		size = reply.ContentLength
		if reply.StatusCode == http.StatusPartialContent {
			size = -1 // unless the whole length follows
			_, whole, _ := strings.Cut(reply.Header.Get("Content-Range"), "/")
			fmt.Sscan(whole, &size)
		}
		return nil
	})
	if errors.Is(err, fetch.StatusError(http.StatusRequestedRangeNotSatisfiable)) { // it has no first byte
		return 0, nil
	}
	return size, err
}

// scan counts up to limit bytes of a file, and feeds digest if there is one.
func (c *crawler) scan(at location, digest hash.Hash, limit int64) (size int64, err error) {
	read := func(content io.Reader) (err error) {
		sink := io.Discard
		if digest != nil {
			digest.Reset()
			sink = digest
		}
		size, err = storage.Copy(c.ctx, sink, io.LimitReader(content, limit))
		return bare(err)
	}
	if at.isWeb() {
		err = c.Client.Stream(c.ctx, string(at), read)
		return size, err
	}
	file, err := os.Open(string(at))
	if err != nil {
		return 0, bare(err)
	}
	defer file.Close()
	err = read(file)
	return size, err
}
