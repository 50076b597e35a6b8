package convert

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/mediatype"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/storage/remote"
	"github.com/pds3stac/pds3stac/stac"
)

// pathCases are the values of [Options.PathCase].
var pathCases = map[string]func(string) string{
	"":      func(path string) string { return path },
	"lower": strings.ToLower,
	"upper": strings.ToUpper,
}

// respell mends the hrefs of a product that only a row tells of, to files that have not been seen.
func (r *run) respell(volumeID string, assets map[string]stac.Asset) {
	for key, asset := range assets {
		if !href.IsRelative(asset.Href) || asset.Extra[field.FileSize] != nil {
			continue
		}
		path := href.Unescape(asset.Href)
		if strings.Contains(r.options.AssetBase, "{") { // The base ends at the volume's root.
			path = withinVolume(path, volumeID)
		}
		asset.Href = href.Escape(pathCases[r.options.PathCase](path))
		assets[key] = asset
	}
}

// withinVolume drops the folders of the data set and the volume, with which the paths
// of some cumulative indexes start.
func withinVolume(path, volumeID string) string {
	const mostAbove = 3
	folders := strings.Split(path, "/")
	above := folders[:min(len(folders)-1, mostAbove)]
	at := slices.IndexFunc(above, func(folder string) bool {
		return filename.Equal(folder, volumeID) || filename.Equal(folder, "DATA")
	})
	if at < 0 || !filename.Equal(above[at], volumeID) {
		return path
	}
	return strings.Join(folders[at+1:], "/")
}

// hrefDir returns the folder from which the relative hrefs of a volume's items count.
func hrefDir(v *volume.Volume) string {
	if location, _ := v.Bundle(); location != "" && !remote.IsURL(location) {
		return filepath.Dir(location)
	}
	return v.Root
}

// typeGzipped gives a file that stands for its content its own type.
func typeGzipped(assets map[string]stac.Asset) {
	for key, asset := range assets {
		if href.IsRelative(asset.Href) && filename.Gzipped(asset.Href) {
			asset.Type = mediatype.Of(asset.Href)
			assets[key] = asset
		}
	}
}

// pointIntoBundle makes the relative hrefs of a document the bundle's own. Each says
// which member it means, and no more of that member's type, size and checksum, which
// a client would take for the bundle's.
func (r *run) pointIntoBundle(v *volume.Volume, links []stac.Link, assets map[string]stac.Asset) {
	location, root := v.Bundle()
	mediaType := mediatype.Of(location)
	if !remote.IsURL(location) { // It counts from the HrefDir.
		location = href.Escape(filepath.Base(location))
	}
	withMember := func(fields stac.Fields, ref string) stac.Fields {
		own := stac.Fields{field.Member: filename.Join(root, href.Unescape(ref))}
		for name, value := range fields {
			if name != field.FileSize && name != field.FileChecksum {
				own[name] = value
			}
		}
		return own
	}
	for i, l := range links {
		if href.IsRelative(l.Href) {
			links[i].Href, links[i].Type, links[i].Extra = location, mediaType, withMember(l.Extra, l.Href)
		}
	}
	for key, asset := range assets {
		if href.IsRelative(asset.Href) && !(r.localBrowse && field.IsBrowseFile(asset.Extra)) {
			asset.Href, asset.Type, asset.Extra = location, mediaType, withMember(asset.Extra, asset.Href)
			if slices.Contains(asset.Roles, "thumbnail") || slices.Contains(asset.Roles, "overview") {
				asset.Roles = []string{"archive"} // No client could show it.
			}
			assets[key] = asset
		}
	}
}
