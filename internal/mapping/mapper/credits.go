package mapper

import (
	"regexp"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/mapping/prose"
	"github.com/pds3stac/pds3stac/internal/mapping/rule"
	"github.com/pds3stac/pds3stac/pds3"
	"github.com/pds3stac/pds3stac/stac"
)

// credits are the archive's, with the configuration's laid over them.
type credits struct {
	config.ItemCredits
	producers []string // organisations, else people
	authors   []config.Contact
}

func (m *Mapper) creditsOf(d *dataSet) credits {
	r := m.newReading(d, nil)
	var c credits
	producer := m.volume.Description.Child("DATA_PRODUCER")
	c.producers = r.phrases([]*pds3.Object{producer}, "INSTITUTION_NAME")
	people := r.phrases(r.described(rule.DataSet), "PRODUCER_FULL_NAME")
	if people == nil {
		people = r.phrases([]*pds3.Object{producer}, "FULL_NAME")
	}
	for _, name := range people {
		c.authors = append(c.authors, config.Contact{Name: name, Roles: []string{"producer"}})
	}
	if c.producers == nil {
		c.producers = people
	}
	c.Citation.Citation = strings.Join(r.phrases(r.described(rule.DataSet), "CITATION_DESC"), " ")
	identifiers := r.phrases(r.described(rule.DataSet), "DIGITAL_OBJECT_IDENTIFIER")
	c.DOI = findDOI(strings.Join(identifiers, " ") + " " + c.Citation.Citation)
	keys, _ := r.Find(rule.DataSet, "REFERENCE_KEY_ID")
	for _, reference := range each(texts(keys), m.catalogs.Reference) {
		for _, citation := range r.phrases([]*pds3.Object{reference}, "REFERENCE_DESC") {
			c.Publications = append(c.Publications, config.Publication{DOI: findDOI(citation), Citation: citation})
		}
	}
	c.Credits.Take(d.Credits)
	c.Citation.Take(d.Citation)
	return c
}

// phrases returns a keyword's different values, each on one line.
func (r *reading) phrases(objects []*pds3.Object, keyword string) (phrases []string) {
	value, _ := r.catalogs.find(objects, keyword)
	for _, text := range texts(value) {
		text = prose.Line(text)
		if !slices.Contains(phrases, text) {
			phrases = append(phrases, text)
		}
	}
	return phrases
}

var doiPattern = regexp.MustCompile(`\b10\.\d{4,9}/ ?[^\s",]+`)

// findDOI returns the first DOI in a text. One that a line break may have cut
// short is passed over, since it would lead to the wrong place.
func findDOI(text string) config.DOI {
	doi := strings.TrimRight(strings.Replace(doiPattern.FindString(text), "/ ", "/", 1), ".;:")
	for _, pair := range []string{"()", "[]", "<>"} {
		if strings.HasSuffix(doi, pair[1:]) && strings.Count(doi, pair[:1]) < strings.Count(doi, pair[1:]) {
			doi = strings.TrimRight(doi[:len(doi)-1], ".")
		}
	}
	_, suffix, _ := strings.Cut(doi, "/")
	if strings.HasSuffix(doi, "-") || strings.HasSuffix(doi, "/") || !strings.ContainsAny(suffix, "0123456789") {
		return ""
	}
	return config.DOI(doi)
}

// credit gives a composite or derived item credits of its own, and returns the
// links that go with them.
func (r *reading) credit() []stac.Link {
	own := r.set.ItemCredits
	if own == nil && !slices.Contains(r.config.Profile.CompositeLevels, r.properties.String(field.ProcessingLevel)) {
		return nil
	}
	c := r.set.credits()
	c.Publications = nil // they are about the whole data set
	if own != nil {
		c.Credits.Take(own.Credits)
		c.Citation.Take(own.Citation)
	}
	if institutions := r.ids("PRODUCER_INSTITUTION_NAME"); institutions != nil {
		c.producers = []string{prose.Line(strings.Join(institutions, ", "))}
	}
	if people := r.ids("PRODUCER_FULL_NAME"); people != nil {
		c.authors = []config.Contact{{Name: prose.Line(strings.Join(people, ", ")), Roles: []string{"producer"}}}
	}
	fields := stac.Fields{"license": c.License.In(r.config.STACVersion)}
	if providers := c.Providers.Ordered(c.producers, r.set.Host); providers != nil {
		fields["providers"] = providers
	}
	if c.Contacts == nil {
		c.Contacts = c.authors
	}
	config.WriteContacts(fields, c.Contacts)
	if doi := r.properties.String("sci:doi"); doi != "" { // from a rule
		c.DOI = config.DOI(doi)
	}
	links := append(c.Citation.Write(fields), c.License.Write(fields)...)
	for name, value := range fields {
		if r.properties[name] == nil {
			r.properties[name] = value
			r.origins.note(name, "the item's credits: the configuration, then the label and the catalog files")
		}
	}
	return links
}
