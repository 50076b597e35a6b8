package config

import (
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
)

// A Need is a key that only the provider can fill.
type Need struct {
	Key     string // under catalog, or in an entry of datasets
	Example string // a value in YAML's flow style

	given func(*DataSet) bool
}

var needs = []Need{
	{"license", "SPDX-ID", func(d *DataSet) bool { return d.License != "" }},
	{"host", "{name: NAME, url: URL}", func(d *DataSet) bool { return d.Host != nil }},
	{"laboratory", "{name: NAME, url: URL}", func(d *DataSet) bool { return d.Laboratory != nil }},
	{"providers", "[{name: NAME, roles: [producer]}]", func(d *DataSet) bool { return len(d.Providers) > 0 }},
	{"contacts", "[{name: NAME, email: ADDRESS}]", func(d *DataSet) bool { return len(d.Contacts) > 0 }},
	{"doi", "DOI", func(d *DataSet) bool { return d.DOI != "" }},
}

// Path says where the key is usually written.
func (n Need) Path() string {
	if n.Key == "doi" {
		return "datasets[].doi"
	}
	return "catalog." + n.Key
}

// Needs lists what the profile and the tree ask for and the configuration
// lacks. With no data sets known, any entry may supply a key.
func (c *Config) Needs(dataSets []string) ([]Need, error) {
	var settings []*DataSet
	for _, id := range dataSets {
		d, err := c.DataSet(id)
		if err != nil {
			return nil, err
		}
		settings = append(settings, d)
	}
	if len(dataSets) == 0 {
		all := &DataSet{}
		for _, layer := range c.layers {
			all.About.take(&layer.About)
			all.Ownership.take(&layer.Ownership)
		}
		settings = append(settings, all)
	}
	isMet := func(n Need) bool {
		if n.Key == "laboratory" && c.tree() == layout.PDSSP {
			return c.URN() != ""
		}
		lacking := slices.ContainsFunc(settings, func(d *DataSet) bool { return !n.given(d) })
		return !lacking || !slices.Contains(c.Profile.Asks, n.Key)
	}
	return slices.DeleteFunc(slices.Clone(needs), isMet), nil
}

// Ready returns one finding that names every key that is still needed to
// convert these data sets, or nil.
func (c *Config) Ready(dataSets []string) error {
	lacking, err := c.Needs(dataSets)
	if len(lacking) == 0 {
		return err
	}
	var keys, examples []string
	for _, need := range lacking {
		keys, examples = append(keys, need.Path()), append(examples, need.Key+": "+need.Example)
	}
	asker := "the " + c.Profile.Name + " profile"
	if len(c.Profile.Asks) == 0 {
		asker = "the pdssp tree"
	}
	return diag.Errorf("config-incomplete", c.name, 0, "%s needs what only the provider knows: %s",
		asker, strings.Join(keys, ", ")).
		WithHint("in the file given to -c, which 'pds3stac init' drafts, set " + strings.Join(examples, "; "))
}
