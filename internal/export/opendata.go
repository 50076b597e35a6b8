package export

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/csvcell"
	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

var (
	openDataColumns = []string{
		"COLL_NOM", "COLL_SIRET", "ID", "TITRE", "DESCRIPTION", "THEME", "PRODUCTEUR_NOM", "PRODUCTEUR_SIRET",
		"COUV_SPAT_MAILLE", "COUV_SPAT_NOM", "COUV_TEMP_DEBUT", "COUV_TEMP_FIN", "DATE_PUBL", "FREQ_MAJ", "DATE_MAJ",
		"MOTS_CLES", "LICENCE", "NOMBRE_RESSOURCES", "FORMAT_RESSOURCES", "URL",
	}
	// openDataConstants are the columns that a configuration may set, and what each may hold.
	openDataConstants = map[string]*constraint{
		"COLL_NOM": shortName, "PRODUCTEUR_NOM": shortName, "THEME": shortName, "COUV_SPAT_NOM": shortName,
		"COLL_SIRET": siret, "PRODUCTEUR_SIRET": siret, "DATE_PUBL": isoDate,
		"FREQ_MAJ": oneOf("Inconnue", "Ponctuelle", "Irrégulière", "Continuelle", "Toutes les heures",
			"Quotidienne ou plusieurs fois par jour", "Hebdomadaire ou plusieurs fois par semaine",
			"Mensuelle ou plusieurs fois par mois", "Bimestrielle", "Trimestrielle", "Semestrielle",
			"Annuelle", "Biennale", "Triennale", "Quinquennale"),
	}
)

const maxNameLength = 140

// OpenData writes the French open-data catalogue, one row a collection.
// constants come from the configuration file source, by the name of their column.
func (e *Exporter) OpenData(ctx context.Context, name string, constants map[string]string, source string) error {
	constants, err := e.checkConstants(constants, source)
	if err != nil {
		return err
	}
	lacking := map[string]*published.Collection{} // the first with no value, by column
	return e.write(&File{Name: name, Rows: len(e.catalog.Collections)}, func(w io.Writer) error {
		table := csvcell.NewTable(w)
		table.Row(openDataColumns...)
		for _, collection := range e.catalog.Collections {
			row, err := e.openDataRow(ctx, collection)
			if err != nil {
				return err
			}
			maps.Copy(row, constants)
			cells := make([]string, len(openDataColumns))
			for i, column := range openDataColumns {
				cells[i] = words.SpellControls(row[column])
				if cells[i] == "" && lacking[column] == nil {
					lacking[column] = collection
				}
			}
			if err := table.Row(cells...); err != nil {
				return err
			}
		}
		e.reportLacking(lacking, source)
		return table.Close()
	})
}

// reportLacking names all the missing constants in one warning, since one edit supplies them.
func (e *Exporter) reportLacking(lacking map[string]*published.Collection, source string) {
	var constants []string
	for _, column := range openDataColumns {
		if lacking[column] != nil && openDataConstants[column] != nil {
			constants = append(constants, column)
		}
	}
	if len(constants) > 0 {
		e.options.Report(diag.Warnf("opendata-constant-missing", source, 0,
			"left empty for want of a value: %s", strings.Join(constants, ", ")).
			WithHint("give each under opendata in a configuration, and name it with -c FILE"))
	}
	if c := lacking["URL"]; c != nil {
		e.options.Report(diag.Warnf("opendata-url-missing", c.Path, 0,
			"the collection has no address, so URL is left empty").
			WithHint("give --base-url URL, here or to convert"))
	}
}

// checkConstants returns the constants that have a value, under upper-case names.
func (e *Exporter) checkConstants(given map[string]string, source string) (map[string]string, error) {
	constants := map[string]string{}
	for _, key := range slices.Sorted(maps.Keys(given)) {
		column, value := strings.ToUpper(key), strings.TrimSpace(given[key])
		check := openDataConstants[column]
		if check == nil {
			known := strings.Join(slices.Sorted(maps.Keys(openDataConstants)), ", ")
			return nil, fmt.Errorf("%s: opendata has no constant %q; it has %s", source, key, known)
		}
		if strings.HasSuffix(column, "_SIRET") { // which is often printed in groups
			value = strings.Join(strings.Fields(value), "")
		}
		if value == "" {
			continue
		}
		if !check.accepts(value) {
			e.options.Report(diag.Warnf("opendata-constant-invalid", source, 0,
				"%s is %q, but should be %s", column, value, check.want))
		}
		constants[column] = value
	}
	return constants, nil
}

func (e *Exporter) openDataRow(ctx context.Context, c *published.Collection) (map[string]string, error) {
	count := 0
	released, _ := c.Extra.Time(field.ReleaseDate)
	updated := released
	err := published.Items(ctx, e.catalog, c, func(item *published.Item) (*published.Item, error) {
		return item, nil
	}, func(item *published.Item) error {
		if e.skipsEarlier(item) {
			return nil
		}
		count++
		changed, ok := item.Properties.Time(field.Updated)
		if !ok {
			changed, _ = item.Properties.Time(field.Created)
		}
		if changed.After(updated) {
			updated = changed
		}
		return nil
	})
	targets := c.Extra.Strings(field.Targets)
	if targets == nil {
		targets = c.Summaries.Strings(field.Targets)
	}
	row := map[string]string{
		"COLL_NOM":          shortened(providerWith("host", c)),
		"ID":                c.ID,
		"TITRE":             cmp.Or(c.Title, c.ID),
		"DESCRIPTION":       c.Description,
		"PRODUCTEUR_NOM":    shortened(cmp.Or(providerWith("processor", c), providerWith("producer", c))),
		"COUV_SPAT_MAILLE":  "Autre",
		"COUV_SPAT_NOM":     shortened(strings.Join(targets, ", ")),
		"DATE_PUBL":         day(released),
		"DATE_MAJ":          day(updated),
		"MOTS_CLES":         keywordList(c.Keywords),
		"LICENCE":           licenceFamily(c.License),
		"NOMBRE_RESSOURCES": strconv.Itoa(count),
		"FORMAT_RESSOURCES": "stac",
	}
	if len(c.Extent.Intervals) > 0 {
		for i, column := range []string{"COUV_TEMP_DEBUT", "COUV_TEMP_FIN"} {
			end, _ := time.Parse(time.RFC3339Nano, c.Extent.Intervals[0][i]) // zero for an open end
			row[column] = day(end)
		}
	}
	if address := e.homeOf(c.Path, c.Links).url; address != nil {
		row["URL"] = address.String()
	}
	return row, err
}

func day(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format(time.DateOnly)
}

func shortened(name string) string {
	if letters := []rune(name); len(letters) > maxNameLength {
		return string(letters[:maxNameLength-1]) + "…"
	}
	return name
}

func keywordList(keywords []string) string {
	var list []string
	for _, keyword := range keywords {
		keyword = strings.ReplaceAll(unaccented(keyword), ";", ",")
		if !slices.Contains(list, keyword) {
			list = append(list, keyword)
		}
	}
	return strings.Join(list, ";")
}

// licenceFamily sorts an SPDX identifier into the four kinds that the format knows.
func licenceFamily(spdx string) string {
	switch family, _, _ := strings.Cut(strings.ToLower(spdx), "-"); family {
	case "etalab":
		return "Licence Ouverte-LO"
	case "odbl":
		return "Open Database License-ODBL"
	case "cc", "cc0":
		return "Creative Commons-CC"
	}
	return "Spécifique ou autre"
}

// A constraint is what a constant may hold.
type constraint struct {
	want    string
	accepts func(value string) bool
}

var (
	shortName = &constraint{"at most 140 characters long", func(value string) bool { return shortened(value) == value }}
	siret     = &constraint{"14 digits", regexp.MustCompile(`^\d{14}$`).MatchString}
	isoDate   = &constraint{"a date such as 2024-01-31", func(value string) bool {
		_, err := time.Parse(time.DateOnly, value)
		return err == nil
	}}
)

func oneOf(values ...string) *constraint {
	listed := func(value string) bool { return slices.Contains(values, value) }
	return &constraint{"one of: " + strings.Join(values, ", "), listed}
}
