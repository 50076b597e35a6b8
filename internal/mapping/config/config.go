// Package config reads the configuration file and the profile, and lays them
// over the built-in mappings.
package config

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/browse"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/geo/bodies"
	"github.com/pds3stac/pds3stac/internal/mapping/rule"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
	"github.com/pds3stac/pds3stac/mappings"
	"github.com/pds3stac/pds3stac/schemas"
	"github.com/pds3stac/pds3stac/stac"
)

const maxFileSize = 16 << 20

// A Config is everything that decides how products are mapped. It does not change
// once loaded, so it is safe for concurrent use.
type Config struct {
	STACVersion string        // the version to write
	Profile     *Profile      // that of plain STAC asks for nothing
	Bodies      *bodies.Table // the built-in ones with the user's

	name    string // of the user's file
	content string // what that file says of a conversion
	file    File
	layers  []*DataSet

	keepsAll bool // by the command line
}

// Load reads a configuration file. The profile, a name or a file, and the STAC
// version win over the file's. Any of the three may be "". Errors are findings.
func Load(file, profile, stacVersion string) (*Config, error) {
	if file == "" {
		return Parse("", nil, profile, stacVersion)
	}
	text, err := readFile(file)
	if err != nil {
		return nil, err
	}
	return Parse(file, text, profile, stacVersion)
}

// Parse is [Load] for the text of a file that is already in memory.
func Parse(file string, text []byte, profile, stacVersion string) (*Config, error) {
	c := &Config{name: file}
	var err error
	if file != "" {
		if err := strictyaml.Decode(file, text, &c.file); err != nil {
			return nil, err
		}
		c.content, err = strictyaml.Content(text, "processing")
		if err != nil {
			return nil, err
		}
	}
	if profile != "" {
		c.Profile, err = readProfile(Setting{Text: profile}, "")
	} else {
		c.Profile, err = readProfile(c.file.Profile, filepath.Dir(file))
	}
	if err != nil {
		return nil, err
	}
	if stacVersion != "" {
		c.file.STACVersion = Setting{Text: stacVersion}
	}
	if err := c.chooseVersion(); err != nil {
		return nil, err
	}
	c.Bodies = bodies.New(c.file.Bodies)
	everywhere := &DataSet{ItemExtensions: c.Profile.Declares, Ownership: c.file.Catalog.Ownership}
	everywhere.Extensions = c.Profile.Declares
	c.layers = slices.Concat(builtinProperties().DataSets, builtinMissions().DataSets,
		c.Profile.DataSets, []*DataSet{everywhere}, c.file.DataSets)
	if err := c.checkRules(); err != nil {
		return nil, err
	}
	return c, nil
}

func readFile(name string) ([]byte, error) {
	file, err := os.Open(name)
	var text []byte
	if err == nil {
		defer file.Close()
		text, err = io.ReadAll(io.LimitReader(file, maxFileSize+1))
	}
	if fault, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, diag.Errorf("config-unreadable", name, 0, "cannot be read: %v", fault.Err)
	}
	if len(text) > maxFileSize {
		return nil, diag.Errorf("config-unreadable", name, 0, "is larger than %d MiB", maxFileSize>>20)
	}
	return text, err
}

func (c *Config) chooseVersion() error {
	allowed, chosen := c.Profile.STACVersions, c.file.STACVersion
	if len(allowed) == 0 {
		allowed = []string{"1.1.0", "1.0.0"}
	}
	c.STACVersion = cmp.Or(chosen.Text, allowed[0])
	if !slices.Contains(allowed, c.STACVersion) {
		return chosen.Place.Errorf("the %s profile writes STAC %s, not %q",
			c.Profile.Name, strings.Join(allowed, " or "), chosen.Text)
	}
	return nil
}

// checkRules checks the property rules of the user and of the profile. Each
// entry is first laid over the earlier ones that apply to all data sets.
func (c *Config) checkRules() error {
	var general []*DataSet
	for _, layer := range c.layers {
		withLayer := append(slices.Clip(general), layer)
		if layer.Match == nil {
			general = withLayer
		}
		if !slices.Contains(c.file.DataSets, layer) && !slices.Contains(c.Profile.DataSets, layer) {
			continue
		}
		merged, err := merge(withLayer)
		if err != nil {
			return err
		}
		for _, property := range merged.Properties {
			if err := c.checkProperty(property.Key, property.Value); err != nil {
				return err
			}
		}
	}
	return nil
}

// timeProperties must each be one time, because the mapper computes with them.
var timeProperties = []string{"start_datetime", "end_datetime", "created", "updated"}

func (c *Config) checkProperty(name string, rules rule.Rules) error {
	for _, r := range rules {
		if name == "datetime" {
			return r.Place.Errorf("datetime is always the start; write a rule for start_datetime")
		}
		if slices.Contains(timeProperties, name) && (r.Type != rule.Time || r.List) {
			return r.Place.Errorf("%s is one value of type %s", name, rule.Time)
		}
		words := c.Profile.Vocabularies[name]
		if words == nil || name == "ssys:targets" || r.Place.File != c.name { // targets are respelt first
			continue
		}
		for _, text := range r.Constants() {
			if !slices.Contains(words, text) {
				return r.Place.Errorf("in the %s profile %s cannot be %q; %s",
					c.Profile.Name, name, text, strictyaml.Suggest(text, words))
			}
		}
	}
	return nil
}

// Digest changes whenever the same products could be mapped otherwise.
func (c *Config) Digest() string {
	sum := sha256.New()
	fmt.Fprintf(sum, "%s %q %q %t", c.STACVersion, c.content, c.Profile.text, c.keepsAll)
	for _, d := range c.file.DataSets { // A finding that is replayed may cite the place of a rule.
		for _, property := range d.Properties {
			for _, r := range property.Value {
				fmt.Fprintf(sum, " %d:%d", r.Place.Line, r.Place.Column)
			}
		}
	}
	builtin, _ := fs.Glob(mappings.FS, "*.yaml")
	for _, name := range builtin {
		text, _ := fs.ReadFile(mappings.FS, name)
		sum.Write(text)
	}
	return fmt.Sprintf("%x", sum.Sum(nil))
}

// ProfileSchemas returns what documents must pass beyond STAC, or nil if the profile asks for nothing.
func (c *Config) ProfileSchemas() *schemas.Profile { return c.Profile.schemas() }

// KeepAllKeywords sets all_keywords for every data set. It is for the time before the first use.
func (c *Config) KeepAllKeywords() {
	c.layers, c.keepsAll = append(c.layers, &DataSet{AllKeywords: new(true)}), true
}

// IsUsers reports whether a rule is from the user's file.
func (c *Config) IsUsers(r *rule.Rule) bool { return c.name != "" && r.Place.File == c.name }

// Browse returns the user's rules for browse images.
func (c *Config) Browse() browse.Rules { return c.file.Browse }

// OpenData returns the constant columns of the open data export.
func (c *Config) OpenData() map[string]string { return c.file.OpenData }

// URN starts the ids of a pdssp tree, and is "" for a flat one.
func (c *Config) URN() string {
	lab := c.file.Catalog.Laboratory
	if c.tree() != layout.PDSSP || lab == nil {
		return ""
	}
	return "urn:pdssp:" + SafeID(strings.ToLower(cmp.Or(lab.ID, lab.Name)))
}

func (c *Config) tree() layout.Tree {
	return cmp.Or(c.file.Tree.Layout, c.Profile.Tree.Layout, layout.Flat)
}

// Layout returns the shape of the tree and its root.
func (c *Config) Layout() layout.Layout {
	return layout.Layout{
		Root:                 c.root(),
		Tree:                 c.tree(),
		URN:                  c.URN(),
		Group:                cmp.Or(c.file.Tree.Group, c.Profile.Tree.Group, layout.ByID),
		DerivedFrom:          *cmp.Or(c.file.Tree.DerivedFrom, c.Profile.Tree.DerivedFrom, new(false)),
		CollectionFields:     c.Profile.CollectionFields,
		CollectionProperties: c.Profile.CollectionProperties,
	}
}

func (c *Config) root() stac.Catalog {
	about := &c.file.Catalog
	root := stac.Catalog{
		Version:     c.STACVersion,
		ID:          cmp.Or(fill(about.ID, noProduct{}), c.URN(), "pds3"),
		Title:       "PDS3 archive",
		Description: "The products of a PDS3 archive, with one collection for each data set.",
		Extra:       stac.Fields{},
	}
	if about.Laboratory != nil {
		root.Links = append(root.Links, about.Laboratory.Link())
	}
	WriteContacts(root.Extra, about.Contacts)
	if len(about.Keywords) > 0 {
		root.Extra["keywords"] = about.Keywords
	}
	if assets := about.Describe(&root, noProduct{}); len(assets) > 0 {
		root.Extra["assets"] = (&stac.Collection{Assets: assets}).Document()["assets"]
	}
	if pictures := c.basePictures(); pictures != nil {
		root.Extra[field.BasePictures] = pictures
	}
	if period := c.unlistedFiles(); period != nil {
		root.Extra[field.UnlistedFiles] = period
	}
	about.Citation.mention(&root)
	return root
}

// Validate refuses templates, which the root has nothing to fill with.
func (c *Catalog) Validate() error {
	templates := []*rule.Template{c.ID}
	for _, link := range c.Links {
		templates = slices.Concat(templates, []*rule.Template{link.Href, link.Title}, link.Layers)
	}
	for _, asset := range c.Assets {
		templates = append(templates, asset.Href, asset.Title)
	}
	if slices.ContainsFunc(templates, func(t *rule.Template) bool { return t != nil && !t.Constant() }) {
		return errors.New("${...} has no value in the root catalogue; move it under datasets")
	}
	return c.About.Validate()
}

// noProduct is the source for the root's templates, which are constant and never ask it anything.
type noProduct struct{ rule.Source }
