package pdap

import (
	"encoding/hex"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/multihash"
	"github.com/pds3stac/pds3stac/internal/search/index"
)

// A location says whether a client can get a file.
type location string

const (
	here   location = "here"
	remote location = "remote"
	absent location = "absent"
)

func (v *view) locate(p *index.Product, ref string) location {
	switch {
	case href.IsRemote(ref):
		return remote
	case ref != "" && v.Files.Holds(p.Path, ref):
		return here
	}
	return absent
}

// distinctFiles lists each file once, though an attached label is two assets.
func distinctFiles(p *index.Product) (list []index.File) {
	seen := map[string]bool{}
	for _, f := range p.Files {
		if !seen[f.Href] {
			list = append(list, f)
		}
		seen[f.Href] = true
	}
	return list
}

// mainFile returns a product's first data file, else its label, else a file with no name or size.
func mainFile(p *index.Product) index.File {
	for _, role := range []string{"data", "metadata"} {
		for _, f := range p.Files {
			if slices.Contains(f.Roles, role) {
				return f
			}
		}
	}
	return index.File{Size: -1}
}

// totalSize returns the bytes of all a product's files, or -1 unless each one's are known.
func totalSize(p *index.Product) int64 {
	if len(p.Files) == 0 {
		return -1
	}
	var total int64
	for _, f := range distinctFiles(p) {
		if f.Size < 0 {
			return -1
		}
		total += f.Size
	}
	return total
}

func sizeCell(size int64) cell {
	if size < 0 {
		return nil
	}
	return cell{strconv.FormatInt(size, 10)}
}

// fileCells returns a file's name, size, checksum and the type of that.
func fileCells(f index.File) [4]cell {
	var name string
	if address, err := url.Parse(f.Href); err == nil && address.Path != "" {
		name = path.Base(address.Path)
	}
	digest, function := checksum(f.Checksum)
	return [...]cell{text(name), sizeCell(f.Size), text(digest), text(function)}
}

// checksum spells a multihash as md5sum or sha256sum would print it. Any other stays a multihash.
func checksum(multi string) (digest, function string) {
	sum, ok := multihash.Parse(multi)
	if !ok {
		return "", ""
	}
	digest = hex.EncodeToString(sum.Digest)
	prefix := strings.ToLower(multi[:len(multi)-len(digest)])
	switch prefix {
	case multihash.MD5Prefix:
		return digest, "MD5"
	case multihash.SHA256Prefix:
		return digest, "SHA-256"
	}
	return multi, "multihash"
}
