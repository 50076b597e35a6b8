package config

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/mediatype"
	"github.com/pds3stac/pds3stac/internal/mapping/prose"
	"github.com/pds3stac/pds3stac/internal/mapping/rule"
	"github.com/pds3stac/pds3stac/stac"
)

// Describe writes the settings into a catalogue or collection, and returns its
// assets. The id, the keywords and the citation are left to the caller.
func (a *About) Describe(c *stac.Catalog, s rule.Source) map[string]stac.Asset {
	override(&c.Title, oneLine(a.Title))
	override(&c.Description, strings.TrimSpace(a.Description))
	c.Links = AppendLinks(c.Links, a.Links, s)
	c.Extensions = Strings(a.Extensions)
	maps.Copy(c.Extra, a.Extra)
	assets := map[string]stac.Asset{}
	AddAssets(assets, a.Assets, s)
	return assets
}

// AppendLinks adds the configured links that can be filled and are new.
func AppendLinks(links []stac.Link, configured []Link, s rule.Source) []stac.Link {
	for i := range configured {
		link, ok := configured[i].Fill(s)
		repeats := func(l stac.Link) bool { return l.Rel == link.Rel && l.Href == link.Href && link.Extra == nil }
		if ok && !slices.ContainsFunc(links, repeats) {
			links = append(links, link)
		}
	}
	return links
}

// AddAssets adds the configured assets that can be filled.
func AddAssets(assets map[string]stac.Asset, configured map[string]Asset, s rule.Source) {
	for _, key := range slices.Sorted(maps.Keys(configured)) {
		if asset, ok := configured[key].Fill(s); ok {
			assets[key] = asset
		}
	}
}

// Strings returns URLs as plain text.
func Strings(urls []URL) []string {
	var texts []string
	for _, u := range urls {
		if !slices.Contains(texts, string(u)) {
			texts = append(texts, string(u))
		}
	}
	return texts
}

// Write sets the fields of the scientific extension, and returns its link.
func (c Citation) Write(fields stac.Fields) []stac.Link {
	if citation := strings.TrimSpace(c.Citation); citation != "" {
		fields["sci:citation"] = citation
	}
	var publications []any
	for _, p := range c.Publications {
		publications = append(publications, present("doi", string(p.DOI), "citation", strings.TrimSpace(p.Citation)))
	}
	if publications != nil {
		fields["sci:publications"] = publications
	}
	if c.DOI == "" {
		return nil
	}
	fields["sci:doi"] = string(c.DOI)
	return []stac.Link{c.DOI.link("cite-as", "")}
}

// mention cites through links and words, because the scientific extension is
// not valid on a catalogue.
func (c Citation) mention(catalog *stac.Catalog) {
	if c.DOI != "" {
		catalog.Links = append(catalog.Links, c.DOI.link("cite-as", ""))
	}
	if c.Citation != "" {
		catalog.Description += "\n\nCite as: " + prose.Escape(oneLine(c.Citation))
	}
	for _, p := range c.Publications {
		if p.DOI != "" {
			catalog.Links = append(catalog.Links, p.DOI.link("related", oneLine(p.Citation)))
		} else if p.Citation != "" {
			catalog.Description += "\n\nSee: " + prose.Escape(oneLine(p.Citation))
		}
	}
}

func (d DOI) link(rel, title string) stac.Link {
	return stac.Link{Rel: rel, Href: "https://doi.org/" + href.Escape(string(d)), Title: title}
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// WriteContacts sets the field of the contacts extension.
func WriteContacts(fields stac.Fields, contacts []Contact) {
	var list []any
	for _, c := range contacts {
		contact := present("name", cmp.Or(c.Name, c.Organization), "organization", c.Organization,
			"position", c.Position, "identifier", c.Identifier)
		for key, value := range map[string]string{"emails": c.Email, "phones": c.Phone} {
			if value != "" {
				contact[key] = []any{present("value", value)}
			}
		}
		if c.URL != "" {
			contact["links"] = []any{present("rel", "about", "href", string(c.URL), "type", mediatype.HTML)}
		}
		if len(c.Roles) > 0 {
			contact["roles"] = c.Roles
		}
		list = append(list, contact)
	}
	if list != nil {
		fields["contacts"] = list
	}
}

// present makes an object of the key and value pairs that have a value.
func present(pairs ...string) map[string]any {
	object := map[string]any{}
	for pair := range slices.Chunk(pairs, 2) {
		if pair[1] != "" {
			object[pair[0]] = pair[1]
		}
	}
	return object
}

// Ordered lists the archive's producers, unless ps names its own, then ps, and
// the host last.
func (ps Providers) Ordered(producers []string, host *Organization) []stac.Provider {
	var all Providers
	if !slices.ContainsFunc(ps, func(p Provider) bool { return slices.Contains(p.Roles, "producer") }) {
		for _, name := range producers {
			all = append(all, Provider{Organization{Name: name}, []string{"producer"}})
		}
	}
	all = append(all, slices.DeleteFunc(slices.Clone(ps), isHost)...)
	if i := slices.IndexFunc(ps, isHost); i >= 0 {
		all = append(all, ps[i])
	} else if host != nil {
		all = append(all, Provider{*host, []string{"host"}})
	}
	var providers []stac.Provider
	for _, p := range all {
		providers = append(providers, stac.Provider{Name: p.Name, Description: strings.TrimSpace(p.Description),
			URL: string(p.URL), Roles: p.Roles})
	}
	return providers
}

// Link is the copyright link that PDSSP asks for.
func (l *Laboratory) Link() stac.Link {
	return stac.Link{Rel: "copyright", Href: string(l.URL), Type: mediatype.HTML, Title: "© " + l.Name}
}

// SafeID replaces each character outside A-Za-z0-9._- with an underscore.
func SafeID(text string) string {
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' || r == '.' || r == '-' {
			return r
		}
		return '_'
	}, text)
}
