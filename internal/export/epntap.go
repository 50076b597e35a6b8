package export

import (
	"cmp"
	"context"
	_ "embed"
	"encoding/xml"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"github.com/pds3stac/pds3stac/internal/base/csvcell"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/export/votable"
)

// serviceName is what PostgreSQL takes for a schema without quotes.
var serviceName = regexp.MustCompile(`^[a-z][a-z0-9_]{0,62}$`)

// EPNTAP writes the EPNCore table, as CSV or VOTable by the extension of name,
// and a DaCHS resource descriptor beside it. service names the schema; if it
// is empty, the catalogue's id does.
func (e *Exporter) EPNTAP(ctx context.Context, name, service string) error {
	extension := filepath.Ext(name)
	if !slices.Contains([]string{".csv", ".xml", ".vot", ".votable", ""}, strings.ToLower(extension)) {
		return fmt.Errorf("%s: the name of an EPN-TAP table ends in "+
			".xml, .vot or .votable for a VOTable, or in .csv", name)
	}
	d := descriptor{
		Service: cmp.Or(service, defaultService(e.catalog.Root.ID)),
		Title:   cmp.Or(e.catalog.Root.Title, e.catalog.Root.ID), Description: e.catalog.Root.Description,
		Table: filepath.Base(name), CSV: strings.EqualFold(extension, ".csv"), Creators: map[string]bool{},
	}
	if !serviceName.MatchString(d.Service) {
		return fmt.Errorf("the service's name %q is not a lower-case letter "+
			"followed by at most 62 letters, digits and underscores", d.Service)
	}
	beside := &File{Name: strings.TrimSuffix(name, extension) + ".rd", About: "DaCHS resource descriptor"}
	if err := e.CheckOutput(beside.Name); err != nil {
		return err
	}
	file := &File{Name: name}
	err := e.write(file, func(w io.Writer) error {
		table := d.newTable(w)
		err := eachItem(ctx, e, func(c *published.Collection, item *published.Item) (*granule, error) {
			if e.skipsEarlier(item) {
				return nil, nil
			}
			e.withhold(item)
			return e.granuleOf(c, item, d.Service), nil
		}, func(g *granule) error {
			if g == nil {
				return nil
			}
			for _, finding := range g.findings {
				e.options.Report(finding)
			}
			file.Rows++
			d.note(g)
			if !d.CSV && g.cells["s_region"] != "" {
				g.cells["s_region"] = regionPrefix + g.cells["s_region"]
			}
			cells := make([]string, len(epnFields))
			for i, column := range epnFields {
				cells[i] = g.cells[column.Name]
			}
			return table.Row(cells...)
		})
		return cmp.Or(err, table.Close())
	})
	if err != nil || IsStream(name) {
		return err
	}
	return e.write(beside, d.write)
}

func defaultService(catalogID string) string {
	name := slug(catalogID, "_")
	if name == "" || name[0] <= '9' || name == "public" || strings.HasPrefix(name, "pg_") {
		name = "epn_" + name
	}
	return name[:min(len(name), 63)]
}

// A descriptor is what DaCHS has to know to publish a table.
type descriptor struct {
	Service, Title, Description string
	Table                       string // the file's name
	CSV                         bool
	Created                     string // of the first granule; the clock is never read
	Creators                    map[string]bool
}

// A tableWriter takes rows of text.
type tableWriter interface {
	Row(cells ...string) error
	Close() error
}

func (d *descriptor) newTable(w io.Writer) tableWriter {
	if d.CSV {
		table := csvcell.NewTable(w)
		table.Row(namesOf(epnFields)...)
		return table
	}
	head := votable.Head{
		Version: votable.V14, Description: d.Title, TimeSystems: []votable.TimeSystem{timeFrame},
		Table: "epn_core", Fields: epnFields,
	}
	return votable.NewWriter(w, head)
}

func (d *descriptor) note(g *granule) {
	created := g.cells["creation_date"][:len("2006-01-02T15:04:05")]
	if d.Created == "" || created < d.Created {
		d.Created = created
	}
	if producer := g.cells["producer_institute"]; producer != "" {
		d.Creators[producer] = true
	}
}

//go:embed descriptor.rd
var descriptorText string

func (d *descriptor) write(w io.Writer) error {
	escaped := func(text string) string {
		var out strings.Builder
		xml.EscapeText(&out, []byte(text))
		return strings.ReplaceAll(out.String(), "&#xA;", "\n")
	}
	return template.Must(template.New("descriptor").Funcs(template.FuncMap{
		// A lone backslash would start a macro.
		"meta": func(text string) string { return escaped(strings.ReplaceAll(text, `\`, `\\`)) },
		"pattern": func(name string) string {
			return escaped(strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]").Replace(name))
		},
		"optional": func() []string { return namesOf(optionalFields) },
	}).Parse(descriptorText)).Execute(w, d)
}
