package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/mail"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/mediatype"
	"github.com/pds3stac/pds3stac/internal/mapping/rule"
	"github.com/pds3stac/pds3stac/stac"
)

// A Link leads from a catalogue, collection or item to something else.
type Link struct {
	// The relation: describedby, preview, license, wms, wmts, xyz or any other.
	Rel string `yaml:"rel" required:"true"`
	// The URL, which may be a template. A link whose template lacks a value is left out.
	Href *rule.Template `yaml:"href" required:"true"`
	// The media type.
	Type string `yaml:"type"`
	// The title, which may be a template.
	Title *rule.Template `yaml:"title"`
	// The layers of a wms or wmts link, which may be templates.
	Layers []*rule.Template `yaml:"layers"`
	// Further fields, such as wms:styles.
	Extra map[string]any `yaml:"extra"`
}

var layerFields = map[string]string{"wms": "wms:layers", "wmts": "wmts:layer"}

// Validate refuses a link that would make its document invalid.
func (l *Link) Validate() error {
	target := l.Href.Outline()
	layered := layerFields[l.Rel] != ""
	has := func(part string) bool { return strings.Contains(target, part) }
	switch {
	case slices.Contains([]string{"root", "parent", "child", "item", "collection", "self"}, l.Rel):
		return fmt.Errorf("%s links are made by pds3stac", l.Rel)
	case layered != (len(l.Layers) > 0):
		return errors.New("wms and wmts links need layers, and no others take them")
	case l.Rel == "xyz" && !(has("{x}") && has("{y}") && has("{z}")):
		return errors.New("the href of an xyz link needs {x}, {y} and {z}")
	}
	return URL(target).Validate()
}

// Fill makes the link for a product or a data set.
func (l *Link) Fill(s rule.Source) (stac.Link, bool) {
	target, ok := l.Href.URL(s)
	link := stac.Link{Rel: l.Rel, Href: target, Type: l.Type, Title: fill(l.Title, s), Extra: maps.Clone(l.Extra)}
	if len(l.Layers) > 0 {
		layers := make([]string, len(l.Layers))
		for i, layer := range l.Layers {
			layers[i] = fill(layer, s)
		}
		link.Extra = stac.Fields{layerFields[l.Rel]: layers}
		maps.Copy(link.Extra, l.Extra)
		ok = ok && !slices.Contains(layers, "")
	}
	return link, ok
}

func fill(t *rule.Template, s rule.Source) string {
	if t == nil {
		return ""
	}
	text, _ := t.Text(s)
	return text
}

// An Asset is a file outside the archive.
type Asset struct {
	// The URL, which may be a template. An asset whose template lacks a value is left out.
	Href *rule.Template `yaml:"href" required:"true" shorthand:"true"`
	// The media type. The default follows from the file's extension.
	Type string `yaml:"type"`
	// The title, which may be a template.
	Title *rule.Template `yaml:"title"`
	// The roles, such as thumbnail, overview, data or metadata.
	Roles []string `yaml:"roles"`
	// Further fields, such as description.
	Extra map[string]any `yaml:"extra"`
}

// Validate refuses an asset with no absolute URL.
func (a *Asset) Validate() error {
	target := URL(a.Href.Outline())
	return cmp.Or(target.Validate(), target.without("{}"))
}

// Fill makes the asset for a product or a data set.
func (a Asset) Fill(s rule.Source) (stac.Asset, bool) {
	target, ok := a.Href.URL(s)
	file, _, _ := strings.Cut(target, "?")
	return stac.Asset{Href: target, Type: cmp.Or(a.Type, mediatype.Of(file)), Title: fill(a.Title, s),
		Roles: slices.Clone(a.Roles), Extra: maps.Clone(a.Extra)}, ok
}

// An Organization is a body with a name.
type Organization struct {
	// The name.
	Name string `yaml:"name" required:"true" shorthand:"true"`
	// What it did, in CommonMark.
	Description string `yaml:"description"`
	// Its home page.
	URL URL `yaml:"url"`
}

// A Provider is an organisation behind data.
type Provider struct {
	Organization `yaml:",inline"`

	// What it is to the data.
	Roles []string `yaml:"roles" enum:"licensor|producer|processor|host"`
}

// Providers have one host at most.
type Providers []Provider

// Validate refuses a second host.
func (ps Providers) Validate() error {
	if first := slices.IndexFunc(ps, isHost); first >= 0 && slices.ContainsFunc(ps[first+1:], isHost) {
		return errors.New("only one provider can be the host")
	}
	return nil
}

func isHost(p Provider) bool { return slices.Contains(p.Roles, "host") }

// A Laboratory holds the copyright.
type Laboratory struct {
	// The name.
	Name string `yaml:"name" required:"true"`
	// Its home page.
	URL URL `yaml:"url" required:"true"`
	// Its short name in urn:pdssp: ids. The default is made from the name.
	ID string `yaml:"id"`
}

// A Contact is a person or an organisation to ask.
type Contact struct {
	// The person's name. The default is the organisation's.
	Name string `yaml:"name"`
	// The organisation's name.
	Organization string `yaml:"organization"`
	// The person's position in it.
	Position string `yaml:"position"`
	// An identifier, such as an ORCID URL.
	Identifier string `yaml:"identifier"`
	// An e-mail address.
	Email string `yaml:"email"`
	// A telephone number with its country code, in quotes.
	Phone string `yaml:"phone"`
	// A web page.
	URL URL `yaml:"url"`
	// What to ask them about.
	Roles []string `yaml:"roles"`
}

var (
	phoneForm = regexp.MustCompile(`^\+[1-9]\d{3,14}$`)
	doiForm   = regexp.MustCompile(`^\d{4,}/[^ \t\n]+$`) // after the "10."
)

// Validate refuses what the contacts extension would.
func (c *Contact) Validate() error {
	if c.Name == "" && c.Organization == "" {
		return errors.New("a contact needs a name or an organization")
	}
	if address, err := mail.ParseAddress(c.Email); c.Email != "" && (err != nil || address.Address != c.Email) {
		return fmt.Errorf("%q is not an e-mail address", c.Email)
	}
	c.Phone = strings.NewReplacer(" ", "", "-", "", ".", "").Replace(c.Phone)
	if c.Phone != "" && !phoneForm.MatchString(c.Phone) {
		return errors.New("phone is + and the country code, then digits")
	}
	return nil
}

// A Publication is a paper or a document.
type Publication struct {
	// Its DOI.
	DOI DOI `yaml:"doi"`
	// Its citation.
	Citation string `yaml:"citation"`
}

// Validate refuses a publication that says nothing.
func (p *Publication) Validate() error {
	if p.DOI == "" && p.Citation == "" {
		return errors.New("a publication needs a doi or a citation")
	}
	return nil
}

// A URL is absolute, because a catalogue's files lie at many depths.
type URL string

// Validate refuses anything else.
func (u URL) Validate() error {
	parsed, err := url.Parse(strings.NewReplacer("{", "", "}", "").Replace(string(u)))
	if err != nil || parsed.Scheme == "" || strings.ContainsAny(string(u), " \t\n") {
		return fmt.Errorf("%q is not an absolute URL without spaces, such as https://example.org/page", u)
	}
	return u.without("<>\"\\^`|")
}

func (u URL) without(marks string) error {
	if i := strings.IndexAny(string(u), marks); i >= 0 {
		return fmt.Errorf("the URL %q holds %q, which must be written %%%X", u, u[i], u[i])
	}
	return nil
}

// A DOI is a digital object identifier, without its resolver.
type DOI string

// UnmarshalText also takes a DOI as a URL or after "doi:".
func (d *DOI) UnmarshalText(text []byte) error {
	_, name, _ := strings.Cut(string(text), "10.")
	if !doiForm.MatchString(name) {
		return fmt.Errorf("%q is not a DOI, such as 10.1000/182", text)
	}
	*d = DOI("10." + name)
	return nil
}

// Validate refuses a selection that says nothing.
func (s *Selection) Validate() error {
	if s.Paths == nil && s.When == nil {
		return errors.New("give paths, when or both")
	}
	return nil
}

// Validate keeps free fields from replacing those that pds3stac writes.
func (a *About) Validate() error {
	for _, key := range []string{"type", "stac_version", "stac_extensions", "id", "title", "description",
		"links", "assets", "extent", "summaries", "license", "providers", "keywords"} {
		if _, clash := a.Extra[key]; clash {
			return fmt.Errorf("extra cannot hold %q, which is a field of STAC itself", key)
		}
	}
	return nil
}
