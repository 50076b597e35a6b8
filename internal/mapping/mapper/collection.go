package mapper

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/mediatype"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/mapping/prose"
	"github.com/pds3stac/pds3stac/internal/mapping/rule"
	"github.com/pds3stac/pds3stac/stac"
)

const (
	maxDocuments = 50 // a DOCUMENT folder may hold thousands of scanned pages
	maxTargets   = 10 // more would drown the other keywords
)

// Collection returns the draft of a collection that an item has named. It has
// no extent and no summaries, and is the same in whatever order they were mapped.
func (m *Mapper) Collection(id string) *stac.Collection {
	d := m.describing(id)
	if d == nil {
		return nil
	}
	r, credits := m.newReading(d, nil), d.credits()
	catalogTitle := strings.Join(r.phrases(r.described(rule.DataSet), "DATA_SET_NAME"), ", ")
	c := &stac.Collection{
		Catalog: stac.Catalog{
			ID:          id,
			Title:       cmp.Or(catalogTitle, prose.Line(d.name), d.madeTitle()),
			Description: r.description(),
			Extra:       r.collectionFields(),
		},
		Keywords:  d.Keywords,
		License:   credits.License.In(m.config.STACVersion),
		Providers: credits.Providers.Ordered(credits.producers, d.Host),
	}
	if len(c.Keywords) == 0 {
		c.Keywords = r.keywords()
	}
	c.Links = slices.Concat(credits.Citation.Write(c.Extra), credits.License.Write(c.Extra), r.documents())
	if d.Laboratory != nil {
		c.Links = append(c.Links, d.Laboratory.Link())
	}
	config.WriteContacts(c.Extra, credits.Contacts)
	c.Assets = d.Describe(&c.Catalog, r)
	return c
}

func (r *reading) collectionFields() stac.Fields {
	d, fields := r.set, stac.Fields{}
	if d.named {
		fields[field.DataSetID] = d.id
	}
	if d.catalog != nil {
		fields[field.DescribedBy] = r.catalogs.File(d.catalog)
	}
	if d.Group != "" {
		fields[field.GroupBy] = string(d.Group)
	}
	if assets := d.itemAssets(); len(assets) > 0 && !r.writesOldSTAC() {
		fields["item_assets"] = assets
	}
	if d.Extent != nil {
		fields[field.StatedExtent] = d.Extent.Document()
	}
	published, _ := r.Find(rule.Volume, "PUBLICATION_DATE")
	released, _ := r.Find(rule.DataSet, "DATA_SET_RELEASE_DATE")
	if date, ok := released.Time(); ok {
		fields[field.ReleaseDate] = date
	} else if date, ok := published.Time(); ok {
		fields[field.ReleaseDate] = date
	}
	thanks := strings.TrimSpace(d.Acknowledgment)
	if sentence := r.config.Profile.Acknowledgment; !strings.Contains(thanks, sentence) {
		thanks = strings.TrimSpace(thanks + " " + sentence + ".")
	}
	if thanks != "" {
		fields["acknowledgment"] = thanks
	}
	return fields
}

// description is the data set's abstract and full text, then the opening of
// what the volume says of the instrument and the mission.
func (r *reading) description() string {
	text := func(in rule.Scope, keyword string) string {
		value, _ := r.Find(in, keyword)
		return prose.Markdown(value.List()[0].Raw)
	}
	abstract := cmp.Or(text(rule.DataSet, "ABSTRACT_DESC"), text(rule.DataSet, "DATA_SET_TERSE_DESC"))
	full := text(rule.DataSet, "DATA_SET_DESC")
	var parts []string
	switch {
	case abstract == "" && full == "":
		parts = []string{r.set.madeDescription()}
	case prose.Repeats(full, abstract):
		parts = []string{full}
	default:
		parts = slices.DeleteFunc([]string{abstract, full}, func(part string) bool { return part == "" })
	}
	if opening := firstParagraph(text(rule.Instrument, "INSTRUMENT_DESC")); opening != "" {
		parts = append(parts, "## Instrument", opening)
	}
	if opening := firstParagraph(text(rule.Mission, "MISSION_DESC")); opening != "" {
		parts = append(parts, "## Mission", opening)
	}
	return strings.Join(parts, "\n\n")
}

// firstParagraph passes over headings, tables and scraps.
func firstParagraph(markdown string) string {
	for block := range strings.SplitSeq(markdown, "\n\n") {
		if len(block) > 80 && !strings.HasPrefix(block, "#") && !strings.Contains(block, "\n") {
			return block
		}
	}
	return ""
}

func (r *reading) keywords() []string {
	var keywords []string
	add := func(words ...string) {
		for _, word := range words {
			if word != "" && !slices.ContainsFunc(keywords, func(k string) bool { return strings.EqualFold(k, word) }) {
				keywords = append(keywords, word)
			}
		}
	}
	if targets := r.ids("TARGET_NAME", rule.DataSet); len(targets) > 0 && len(targets) <= maxTargets {
		for _, name := range targets {
			add(r.config.Bodies.Lookup(name, "").Name)
		}
	} else {
		r.findTargets()
		if len(targets) == 0 {
			add(r.properties.Strings(field.Targets)...)
		}
	}
	for _, name := range []string{"mission", "platform", "instruments", field.InstrumentName, field.InstrumentType} {
		r.Property(name)
		add(r.properties.Strings(name)...)
	}
	add(r.phrases(r.described(rule.DataSet), "DATA_OBJECT_TYPE")...)
	add("PDS3")
	return keywords
}

// documents links the catalog files behind the collection and the volume's
// documents. Illustrations are reached through the documents that show them.
func (r *reading) documents() []stac.Link {
	var links []stac.Link
	add := func(file, title string) {
		target := href.Escape(file)
		isLinked := slices.ContainsFunc(links, func(l stac.Link) bool { return l.Href == target })
		if file != "" && len(links) < maxDocuments && !isLinked {
			links = append(links, stac.Link{Rel: "describedby", Href: target, Type: mediatype.Of(file), Title: title})
		}
	}
	titles := []string{"Data set", "Instrument", "Instrument host", "Mission"}
	for i, in := range []rule.Scope{rule.DataSet, rule.Instrument, rule.Host, rule.Mission} {
		for _, object := range r.described(in) {
			file := r.catalogs.File(object)
			add(file, titles[i]+" catalog file, "+path.Base(file))
		}
	}
	for _, wanted := range []string{mediatype.PDF, "text/"} {
		for _, document := range r.catalogs.Documents {
			if strings.HasPrefix(mediatype.Of(document.Path), wanted) {
				add(document.Path, path.Base(document.Path))
			}
		}
	}
	return links
}
