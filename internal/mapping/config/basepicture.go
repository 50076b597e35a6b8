package config

import (
	"fmt"
	"maps"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/href"
)

// A BasePicture lies under the site's maps of one body. It is equirectangular,
// and reaches from 180 degrees west to 180 east and from pole to pole.
type BasePicture struct {
	// An http or https URL, or a path from the catalogue's folder.
	Href string `yaml:"href" required:"true"`
	// Whose picture it is, which is shown under the search's map.
	Credit string `yaml:"credit"`
}

var browserImages = []string{".avif", ".bmp", ".gif", ".jpeg", ".jpg", ".png", ".svg", ".webp"}

// Validate refuses a picture that no page could show.
func (p *BasePicture) Validate() error {
	if p.isURL() {
		if parsed, err := url.Parse(p.Href); err != nil || parsed.Host == "" {
			return fmt.Errorf("%q is not the URL of a picture", p.Href)
		}
		return URL(p.Href).Validate()
	}
	name := path.Clean(p.Href)
	if strings.ContainsAny(name, `:\`) || path.IsAbs(name) || strings.HasPrefix(name, "../") {
		return fmt.Errorf("%q is neither an http or https URL nor a path within the catalogue's folder; "+
			"copy the picture there, and name it like maps/mars.jpg", p.Href)
	}
	if !slices.Contains(browserImages, strings.ToLower(path.Ext(name))) {
		return fmt.Errorf("a browser cannot show %q; use a JPEG or a PNG", p.Href)
	}
	return nil
}

func (p *BasePicture) isURL() bool {
	return strings.HasPrefix(p.Href, "http://") || strings.HasPrefix(p.Href, "https://")
}

// basePictures returns the pictures as the root catalogue lists them, each
// under the name that items give its body.
func (c *Config) basePictures() (list []any) {
	pictures := c.file.Catalog.BasePictures
	for _, name := range slices.Sorted(maps.Keys(pictures)) {
		picture := pictures[name]
		entry := map[string]any{"body": c.Bodies.Lookup(name, "").Name, "href": picture.Href}
		if !picture.isURL() {
			entry["href"] = href.Escape(path.Clean(picture.Href))
		}
		if picture.Credit != "" {
			entry["credit"] = oneLine(picture.Credit)
		}
		list = append(list, entry)
	}
	return list
}
