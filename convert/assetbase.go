package convert

import (
	"cmp"
	"fmt"
	"net/url"
	"path"
	"strings"

	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/plan"
	"github.com/pds3stac/pds3stac/stac"
)

func expandBase(base, volumeID, folder string) string {
	if !strings.Contains(base, "{") {
		return base
	}
	base = strings.ReplaceAll(base, "{volume}", href.Escape(volumeID))
	base = strings.ReplaceAll(base, "{volume_lower}", href.Escape(strings.ToLower(volumeID)))
	return strings.ReplaceAll(base, "{folder}", href.Escape(folder))
}

func checkAssetBase(base string) error {
	if base == "" {
		return nil
	}
	example := expandBase(base, "v", "v")
	if strings.ContainsAny(example, "{}") {
		return fmt.Errorf("the asset base %q has a placeholder other than {volume}, {volume_lower} and {folder}", base)
	}
	_, err := url.Parse(example)
	if err != nil || href.IsRelative(example) || strings.ContainsAny(example, " ?#\\") {
		return fmt.Errorf("the asset base %q is not the absolute URL of a folder, such as "+
			"https://example.org/archive/{volume}/", base)
	}
	return nil
}

// publish turns hrefs from the volume's root into URLs under the asset base. Without
// one, files on a server get their own URLs, and those in a bundle the bundle's.
func (r *run) publish(v *volume.Volume, volumeID string, links []stac.Link, assets map[string]stac.Asset) {
	var base, below string
	switch bundle, _ := v.Bundle(); {
	case r.options.AssetBase != "":
		base, below = baseOf(v, r.options.AssetBase, cmp.Or(volumeID, v.Name))
	case bundle != "":
		r.pointIntoBundle(v, links, assets)
		return
	case v.IsLocal():
		return
	default:
		base = v.Root + "/"
	}
	plan.Rebase(links, assets, func(ref string, owner stac.Fields) string {
		if r.localBrowse && field.IsBrowseFile(owner) {
			return ref
		}
		return join(base, below, ref)
	})
}

// baseOf returns a URL, and the folder of the volume that is published there.
// The asset base stands for the path that was given, but for the volume's root
// if it names the volume or the path is an index, whose rows count from there.
func baseOf(v *volume.Volume, template, volumeID string) (base, below string) {
	base = strings.TrimSuffix(expandBase(template, volumeID, v.Folder), "/") + "/"
	switch {
	case strings.Contains(template, "{"):
	case v.Rel != "":
		base += href.Escape(v.Rel) + "/"
	case v.Below != "" && !strings.EqualFold(path.Base(v.Below), "index"):
		below = href.Escape(v.Below) + "/"
	}
	return base, below
}

func join(base, below, ref string) string {
	if rest, ok := strings.CutPrefix(ref, below); ok {
		return base + rest
	}
	folder, _ := url.Parse(base) // checked with the options
	target, err := folder.Parse(href.Relative(below, ref))
	if err != nil {
		return base + ref
	}
	return target.String()
}
