package config

import (
	"github.com/pds3stac/pds3stac/browse"
	"github.com/pds3stac/pds3stac/internal/base/glob"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/geo/bodies"
	"github.com/pds3stac/pds3stac/internal/mapping/footprint"
	"github.com/pds3stac/pds3stac/internal/mapping/rule"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
)

// The comments on the fields in this file and in parts.go are also the
// descriptions of the JSON Schema, which `go test -update` writes.

// A File is a configuration file.
type File struct {
	// The version of this file's format.
	Version int `yaml:"version" enum:"1"`
	// stac, pdssp, stacplanet, stacplanet-1.1, or a profile file's path from this file's folder.
	Profile Setting `yaml:"profile"`
	// The version of STAC to write. The default is the profile's.
	STACVersion Setting `yaml:"stac_version"`
	// The root catalogue, and what every collection inherits from it.
	Catalog Catalog `yaml:"catalog"`
	// The shape of the catalogue.
	Tree Tree `yaml:"tree"`
	// Settings for data sets. Every entry that matches applies, and later ones win.
	DataSets []*DataSet `yaml:"datasets"`
	// Where browse images are kept and how they are named.
	Browse browse.Rules `yaml:"browse"`
	// Further bodies, or additions to built-in ones.
	Bodies []bodies.Body `yaml:"bodies"`
	// Constant columns of export --to opendata.
	OpenData map[string]string `yaml:"opendata"`
	// The commands that process runs on request, by PROFILE.
	Processing map[string]Processing `yaml:"processing"`
}

// A Setting is a text that remembers its place, because it is checked later.
type Setting struct {
	Text  string
	Place strictyaml.Place
}

// UnmarshalYAML reads the text.
func (s *Setting) UnmarshalYAML(read func(any) error) error {
	var placed struct {
		Place strictyaml.Place
		Text  string `shorthand:"true"`
	}
	if err := read(&s.Text); err != nil {
		return err
	}
	err := read(&placed)
	s.Place = placed.Place
	return err
}

// A Catalog describes the root catalogue.
type Catalog struct {
	About     `yaml:",inline"`
	Ownership `yaml:",inline"`

	// Pictures to lie under the site's maps, by the name of the body.
	BasePictures map[string]BasePicture `yaml:"base_pictures"`
}

// About describes one catalogue or collection, and is not inherited.
type About struct {
	// The STAC id. For a data set it may be a template.
	ID *rule.Template `yaml:"id"`
	// A title of one line.
	Title string `yaml:"title"`
	// A description in CommonMark.
	Description string `yaml:"description"`
	// Words to search by.
	Keywords []string `yaml:"keywords"`

	Citation `yaml:",inline"`

	// Links to documentation, previews and map services.
	Links []Link `yaml:"links"`
	// Assets, by key.
	Assets map[string]Asset `yaml:"assets"`
	// Further fields, written as they are.
	Extra map[string]any `yaml:"extra"`
	// URLs of further schemas to declare in stac_extensions.
	Extensions []URL `yaml:"extensions"`
}

// A Citation says how to cite data.
type Citation struct {
	// The DOI of the data.
	DOI DOI `yaml:"doi"`
	// The recommended citation.
	Citation string `yaml:"citation"`
	// Papers and documents that describe the data.
	Publications []Publication `yaml:"publications"`
}

// Credits name the terms and the people behind data.
type Credits struct {
	// An SPDX identifier or expression, or other.
	License License `yaml:"license"`
	// Organisations, oldest contribution first. They follow the archive's producer, unless one is a producer.
	Providers Providers `yaml:"providers"`
	// Whom to ask. These are the only e-mail addresses and telephone numbers published.
	Contacts []Contact `yaml:"contacts"`
}

// Ownership is what only the provider knows.
type Ownership struct {
	Credits `yaml:",inline"`

	// The organisation that serves the data. It becomes the last provider.
	Host *Organization `yaml:"host"`
	// The laboratory named by the copyright link and in the ids of the pdssp tree.
	Laboratory *Laboratory `yaml:"laboratory"`
	// What users of the data should print. A profile's own sentence is added to it.
	Acknowledgment string `yaml:"acknowledgment"`
}

// A Tree shapes the catalogue.
type Tree struct {
	// flat, or pdssp for body, mission, platform, instrument, collection.
	Layout layout.Tree `yaml:"layout" enum:"flat|pdssp" shorthand:"true"`
	// How a collection's items are grouped in sub-catalogues.
	Group layout.Grouping `yaml:"group" enum:"id|directory|date|orbit"`
	// Links items to those that their SOURCE_PRODUCT_ID names.
	DerivedFrom *bool `yaml:"derived_from"`
}

// A DataSet holds settings for the data sets that it matches.
type DataSet struct {
	// Patterns for DATA_SET_ID, with * and ?. The default is all.
	Match []string `yaml:"match"`

	About     `yaml:",inline"`
	Ownership `yaml:",inline"`

	// How this collection's items are grouped in sub-catalogues.
	Group layout.Grouping `yaml:"group" enum:"id|directory|date|orbit"`
	// What the collection's extent holds at the least. Items outside it widen it.
	Extent *Extent `yaml:"extent"`
	// Takes only these products.
	Include *Selection `yaml:"include"`
	// Leaves these products out.
	Exclude *Selection `yaml:"exclude"`
	// Closes products for a time. Where several periods apply, the latest end and the common groups hold.
	Proprietary []*Period `yaml:"proprietary"`
	// Values for products that lack a keyword, as --default gives them.
	Defaults map[string]string `yaml:"defaults"`
	// A template for item ids. The default is PRODUCT_ID, else the file's stem.
	ItemID *rule.Template `yaml:"item_id"`
	// Rules for item properties. They replace earlier rules for that property, and null leaves it out.
	Properties strictyaml.Map[rule.Rules] `yaml:"properties"`
	// Keeps every keyword of the label's top level, and every column, as a pds3: property.
	AllKeywords *bool `yaml:"all_keywords"`
	// Footprint keywords and conventions.
	Footprint footprint.Rules `yaml:"footprint"`
	// Links for every item, such as WMS, WMTS and XYZ services.
	ItemLinks []Link `yaml:"item_links"`
	// Further assets for every item, by key.
	ItemAssets map[string]Asset `yaml:"item_assets"`
	// URLs of further schemas for items to declare in stac_extensions.
	ItemExtensions []URL `yaml:"item_extensions"`
	// The items' own licence, providers, contacts and citation, where they are not the collection's.
	ItemCredits *ItemCredits `yaml:"item_credits"`
}

// ItemCredits are the credits that items carry themselves.
type ItemCredits struct {
	Credits  `yaml:",inline"`
	Citation `yaml:",inline"`
}

// A Selection is the products that fit one of its paths and its condition.
type Selection struct {
	// Patterns for the product's path from the volume's root, with * and ?.
	Paths []string `yaml:"paths" shorthand:"true"`
	// A condition on the product's keywords.
	When *rule.Condition `yaml:"when"`
}

// Selects reports whether the product is among the selection.
func (s *Selection) Selects(product rule.Source) bool {
	fitsPaths := s.Paths == nil || glob.MatchAny(s.Paths, product.Variable("path"))
	return fitsPaths && (s.When == nil || s.When.Holds(product))
}
