package export

import (
	"net/url"
	"path"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/stac"
)

// A home is where a document lives, which its relative hrefs count from.
type home struct {
	path string   // from the catalogue's folder, escaped
	url  *url.URL // nil where the catalogue has no address
}

func (e *Exporter) homeOf(name string, links []stac.Link) home {
	h := home{path: href.Escape(name)}
	if e.base != nil {
		h.url = e.base.JoinPath(h.path)
		return h
	}
	for _, link := range links {
		if link.Rel != "self" {
			continue
		}
		if self, err := url.Parse(link.Href); err == nil && self.IsAbs() {
			h.url = self
		}
	}
	return h
}

// resolve makes ref independent of its document: absolute if it can be, else
// relative to the catalogue's folder.
func (h home) resolve(ref string) (resolved string, absolute bool) {
	target, err := url.Parse(ref)
	switch {
	case err != nil || target.IsAbs():
		return ref, err == nil
	case h.url != nil && !climbsOut(h.url, target):
		return h.url.ResolveReference(target).String(), true
	case !href.IsRelative(ref):
		return ref, false
	}
	end := strings.IndexAny(ref+"#", "?#")
	resolved = path.Join(path.Dir(h.path), ref[:end])
	if !strings.HasPrefix(resolved, "../") {
		resolved = "./" + resolved
	}
	return resolved + ref[end:], false
}

// climbsOut reports whether ref leads above the top of base's server. A URL
// cannot, so resolving it would give one that looks right and is not.
func climbsOut(base, ref *url.URL) bool {
	return strings.HasPrefix(path.Join(path.Dir(strings.TrimPrefix(base.Path, "/")), ref.Path), "../")
}

// detach resolves the hrefs of a document that leaves its tree, and returns
// the links that still mean something. Assets are changed in place.
func (e *Exporter) detach(name string, links []stac.Link, assets map[string]stac.Asset) []stac.Link {
	h := e.homeOf(name, links)
	resolve := func(ref string) string {
		resolved, absolute := h.resolve(ref)
		if !absolute {
			e.relative.Store(true)
		}
		return resolved
	}
	for key, asset := range assets {
		asset.Href = resolve(asset.Href)
		assets[key] = asset
	}
	kept := make([]stac.Link, 0, len(links))
	for _, link := range links {
		switch link.Rel {
		case "child", "item":
			continue
		case "root", "parent", "self":
			if h.url == nil {
				continue
			}
		}
		if link.Rel == "self" {
			link.Href = h.url.String()
		}
		link.Href = resolve(link.Href) // the collection link stays: STAC wants it with the collection field
		kept = append(kept, link)
	}
	return kept
}
