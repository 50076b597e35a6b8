package site

import (
	"cmp"
	"fmt"
	"html/template"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

// showable are the media types that every browser can put in a page.
var showable = []string{
	"image/png", "image/jpeg", "image/gif", "image/webp", "image/avif", "image/bmp", "image/svg+xml",
}

// A picture is a browse product.
type picture struct {
	URL        template.URL
	Title, Alt string
	Usage      string
	Format     string // the file's extension
	Showable   bool
	Host       string // "" unless the image is shown from a URL
	Href       string // as the STAC file has it
}

var usages = map[string]string{"primary": "Primary", "secondary": "Secondary", "overview": "Shared overview"}

func isBrowse(a stac.Asset) bool {
	return slices.Contains(a.Roles, "thumbnail") || slices.Contains(a.Roles, "overview")
}

// pictures returns a product's browse products, with the postcard first if
// it has one. The thumbnail is left out if it only repeats the postcard.
func (l linker) pictures(product string, assets map[string]stac.Asset) []picture {
	postcard := assets["browse"]
	isRepeated := slices.Contains(postcard.Roles, "thumbnail") && postcard.Extra[field.FileSize] != nil
	var thumbnails, others []picture
	for _, key := range published.AssetKeys(assets) {
		asset := assets[key]
		if !isBrowse(asset) {
			continue
		}
		p := l.picture(product, asset)
		switch {
		case p.URL == "":
		case key == "thumbnail" && isRepeated && asset.Title == cmp.Or(postcard.Title, "Preview"):
		case key == "thumbnail":
			thumbnails = slices.Insert(thumbnails, 0, p)
		case slices.Contains(asset.Roles, "thumbnail"):
			thumbnails = append(thumbnails, p)
		default:
			others = append(others, p)
		}
	}
	all := append(thumbnails, others...)
	if i := slices.IndexFunc(all, func(p picture) bool { return p.Showable }); i > 0 {
		postcard := all[i]
		all = slices.Insert(slices.Delete(all, i, i+1), 0, postcard)
	}
	return all
}

// thumbnail returns the asset of that key, or nil if there is none that a page can show.
func (l linker) thumbnail(title string, assets map[string]stac.Asset) *picture {
	asset, ok := assets["thumbnail"]
	if !ok {
		return nil
	}
	p := l.picture(title, asset)
	if !p.Showable || p.URL == "" {
		return nil
	}
	return &p
}

func (l linker) picture(product string, asset stac.Asset) picture {
	name := fileName(asset.Href)
	mediaType, _, _ := strings.Cut(asset.Type, ";")
	p := picture{
		URL:      l.resolve(asset.Href),
		Title:    cmp.Or(asset.Title, name),
		Alt:      cmp.Or(asset.Title, "Browse image"),
		Usage:    usages[asset.Extra.String(field.BrowseUsage)],
		Format:   shorten(strings.ToUpper(strings.TrimPrefix(path.Ext(name), ".")), 8),
		Showable: slices.Contains(showable, strings.ToLower(mediaType)),
		Href:     asset.Href,
	}
	if !strings.Contains(p.Alt, product) {
		p.Alt += " (" + product + ")"
	}
	if isPlainPath(asset.Href) {
		return p
	}
	if u, err := url.Parse(string(p.URL)); err != nil || u.Scheme == "ftp" {
		p.Showable = false // browsers have dropped FTP
	} else if p.Showable {
		p.Host = u.Host
	}
	return p
}

// A download is an asset in a list of files.
type download struct {
	link
	About, Size string
}

// downloads lists data first and browse products last.
func (l linker) downloads(assets map[string]stac.Asset) []download {
	var data, others, browse []download
	for _, key := range published.AssetKeys(assets) {
		asset := assets[key]
		d := download{link: link{fileName(asset.Href), l.resolve(asset.Href)}, About: cmp.Or(asset.Title, heading(key))}
		if size, ok := asset.Extra.Number(field.FileSize); ok {
			d.Size = byteSize(size)
		}
		switch {
		case slices.Contains(asset.Roles, "data"):
			data = append(data, d)
		case isBrowse(asset):
			d.About = "Browse"
			if key == "thumbnail" {
				d.Text = "Thumbnail" // Its file may be named by a digest.
			}
			browse = append(browse, d)
		default:
			others = append(others, d)
		}
	}
	return slices.Concat(data, others, browse)
}

func byteSize(size float64) string {
	if size < 1000 {
		return fmt.Sprintf("%.0f B", size)
	}
	size, unit := size/1000, 0
	for size >= 999.95 && unit < 3 { // which would be rounded to 1000.0
		size /= 1000
		unit++
	}
	return fmt.Sprintf("%.1f %cB", size, "kMGT"[unit])
}
