package config

import (
	"maps"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/glob"
	"github.com/pds3stac/pds3stac/internal/mapping/rule"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
)

// DataSet returns the settings of a data set: the built-in ones, the profile's,
// the catalogue's and the user's, each laid over those before. It fails when
// rules that were sound alone disagree on a property's type.
func (c *Config) DataSet(id string) (*DataSet, error) {
	return merge(slices.DeleteFunc(slices.Clone(c.layers), func(d *DataSet) bool {
		return d.Match != nil && !glob.MatchAny(d.Match, id)
	}))
}

func merge(layers []*DataSet) (*DataSet, error) {
	all := &DataSet{}
	for _, layer := range layers {
		if err := all.take(layer); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func (d *DataSet) take(over *DataSet) error {
	d.About.take(&over.About)
	d.Ownership.take(&over.Ownership)
	override(&d.Group, over.Group)
	override(&d.Extent, over.Extent)
	override(&d.AllKeywords, over.AllKeywords)
	override(&d.Include, over.Include)
	override(&d.Exclude, over.Exclude)
	override(&d.ItemID, over.ItemID)
	override(&d.ItemCredits, over.ItemCredits)
	for _, keyword := range slices.Sorted(maps.Keys(over.Defaults)) {
		addKeys(&d.Defaults, map[string]string{strings.ToUpper(keyword): over.Defaults[keyword]})
	}
	addKeys(&d.ItemAssets, over.ItemAssets)
	d.Proprietary = append(d.Proprietary, over.Proprietary...)
	d.ItemLinks = append(d.ItemLinks, over.ItemLinks...)
	d.ItemExtensions = append(d.ItemExtensions, over.ItemExtensions...)
	d.Footprint = over.Footprint.Over(d.Footprint)
	for _, property := range over.Properties {
		i := slices.IndexFunc(d.Properties, func(e strictyaml.Entry[rule.Rules]) bool { return e.Key == property.Key })
		if i < 0 {
			i = len(d.Properties)
			first := strictyaml.Entry[rule.Rules]{Key: property.Key, Value: typeOf(property.Key)}
			d.Properties = append(d.Properties, first)
		}
		var err error
		d.Properties[i].Value, err = property.Value.Over(d.Properties[i].Value)
		if err != nil {
			return err
		}
	}
	return nil
}

func (a *About) take(over *About) {
	override(&a.ID, over.ID)
	override(&a.Title, over.Title)
	override(&a.Description, over.Description)
	overrideList(&a.Keywords, over.Keywords)
	a.Citation.Take(over.Citation)
	a.Links = append(a.Links, over.Links...)
	a.Extensions = append(a.Extensions, over.Extensions...)
	addKeys(&a.Assets, over.Assets)
	addKeys(&a.Extra, over.Extra)
}

// Take replaces what over states.
func (c *Citation) Take(over Citation) {
	override(&c.DOI, over.DOI)
	override(&c.Citation, over.Citation)
	overrideList(&c.Publications, over.Publications)
}

// Take replaces what over states.
func (c *Credits) Take(over Credits) {
	override(&c.License, over.License)
	overrideList(&c.Providers, over.Providers)
	overrideList(&c.Contacts, over.Contacts)
}

func (o *Ownership) take(over *Ownership) {
	if i := slices.IndexFunc(over.Providers, isHost); i >= 0 {
		o.Host = &over.Providers[i].Organization
	} else if over.Host != nil {
		o.Host, o.Providers = over.Host, slices.DeleteFunc(slices.Clone(o.Providers), isHost)
	}
	o.Credits.Take(over.Credits)
	override(&o.Laboratory, over.Laboratory)
	override(&o.Acknowledgment, over.Acknowledgment)
}

func override[T comparable](value *T, over T) {
	var unset T
	if over != unset {
		*value = over
	}
}

func overrideList[L ~[]T, T any](list *L, over L) {
	if over != nil {
		*list = over
	}
}

func addKeys[T any](to *map[string]T, from map[string]T) {
	if *to == nil && len(from) > 0 {
		*to = map[string]T{}
	}
	maps.Copy(*to, from)
}
