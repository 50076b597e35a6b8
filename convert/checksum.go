package convert

import (
	"context"
	"crypto"
	"maps"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/multihash"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/stac"
)

// An algorithm is a hash function and what opens its multihash.
type algorithm struct {
	prefix   string
	function crypto.Hash
}

var algorithms = map[string]algorithm{
	"md5":    {multihash.MD5Prefix, crypto.MD5},
	"sha256": {multihash.SHA256Prefix, crypto.SHA256},
}

// A checksummer gives assets their file:checksum.
type checksummer struct {
	volume    *volume.Volume
	table     *volume.Checksums // empty unless the mode takes MD5s from it
	algorithm algorithm
	digests   *digestCache // nil unless the mode hashes
}

func newChecksummer(mode string, v *volume.Volume, at site, report diag.Reporter) *checksummer {
	c := &checksummer{volume: v, table: &volume.Checksums{}, algorithm: algorithms[mode]}
	if mode == "archive" || mode == "md5" {
		c.table = v.Checksums(report)
	}
	if c.algorithm.function != 0 {
		c.digests = at.digests(mode)
	}
	return c
}

func (c *checksummer) add(ctx context.Context, p *volume.Product, assets map[string]stac.Asset) error {
	if c.digests == nil && len(c.table.Tables) == 0 {
		return nil
	}
	altered := c.digests == nil && c.isAltered(ctx, p)
	// A stated checksum is believed unless the product looks altered, or has no
	// label to judge by. Then a small file is read to settle the doubt.
	believed := func(name, stated string, size float64) bool {
		if size > maxVerified {
			return !altered
		}
		vouchedFor := p.Label != nil && !altered
		return vouchedFor || c.hasMD5(ctx, name, stated)
	}
	var withheld, hashed []string
	for _, key := range slices.Sorted(maps.Keys(assets)) {
		asset := assets[key]
		if !href.IsRelative(asset.Href) {
			continue
		}
		name := href.Unescape(asset.Href)
		size, onDisk := asset.Extra.Number(field.FileSize)
		var sum string
		if onDisk && c.digests != nil {
			var err error
			sum, err = c.compute(ctx, name)
			if err != nil {
				return err
			}
			if !slices.Contains(hashed, name) { // A label may be two assets.
				hashed = append(hashed, name)
				c.compare(p, name, sum)
			}
		} else if stated, ok := c.table.MD5(name); ok {
			sum = multihash.MD5Prefix + stated
			if onDisk && !believed(name, stated, size) {
				sum, withheld = "", append(withheld, name)
			}
		}
		if sum != "" {
			if asset.Extra == nil {
				asset.Extra = stac.Fields{}
				assets[key] = asset
			}
			asset.Extra[field.FileChecksum] = sum
		}
	}
	if len(withheld) > 0 {
		p.Report(diag.Warnf("checksum-stale", p.Path, 0,
			"the product has changed since the volume's checksum table was made, so there is no checksum for %s",
			strings.Join(withheld, ", ")).
			WithHint("--checksum md5 hashes the files as they are"))
	}
	return nil
}

// compare warns of a file whose MD5, as a multihash, is not the one in the volume's table.
func (c *checksummer) compare(p *volume.Product, name, sum string) {
	stated, ok := c.table.MD5(name)
	actual, isMD5 := strings.CutPrefix(sum, multihash.MD5Prefix)
	if ok && isMD5 && actual != stated {
		p.Report(diag.Warnf("checksum-mismatch", name, 0,
			"its MD5 is %s, but the volume's checksum table says %s", actual, stated).
			WithHint("transfer the file again, in binary mode, or renew the table"))
	}
}

// maxVerified is the largest file that is read to settle a doubt.
const maxVerified = 1 << 20

// isAltered looks, without reading data, for signs that a mirror has changed a
// product, as a transfer in text mode does.
func (c *checksummer) isAltered(ctx context.Context, p *volume.Product) bool {
	stated, ok := c.table.MD5(p.LabelFile.Path)
	if ok && p.LabelFile.OnDisk && !c.hasMD5(ctx, p.LabelFile.Path, stated) {
		return true
	}
	if p.Label == nil || len(p.Files) != 1 || !p.Files[0].OnDisk {
		return false
	}
	kind, _ := p.Label.Get("RECORD_TYPE")
	length, _ := p.Label.Get("RECORD_BYTES")
	count, _ := p.Label.Get("FILE_RECORDS")
	bytes, hasLength := length.Int()
	records, hasCount := count.Int()
	// A label that merely miscounts must not cost a large file its checksum.
	return strings.EqualFold(kind.Text(), "FIXED_LENGTH") && hasLength && hasCount &&
		p.Files[0].Size != bytes*records && p.Files[0].Size <= maxVerified
}

func (c *checksummer) hasMD5(ctx context.Context, name, stated string) bool {
	sum, err := c.volume.FS.Digest(ctx, name, crypto.MD5)
	return err == nil && sum == stated
}

func (c *checksummer) compute(ctx context.Context, name string) (string, error) {
	info, err := c.volume.FS.Describe(name)
	var sum string
	if err == nil {
		read := func() (string, error) { return c.volume.FS.Digest(ctx, name, c.algorithm.function) }
		sum, err = c.digests.get(name, info.Token(), read)
	}
	if err != nil && ctx.Err() == nil {
		return "", Rejection{diag.Errorf("checksum-unreadable", name, 0, "the file cannot be hashed: %v", err).
			WithHint("make it readable, or convert with --checksum archive")}
	}
	return c.algorithm.prefix + sum, err
}
