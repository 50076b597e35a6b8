package crawl

import (
	"context"
	"slices"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// A Survey counts, for each collection, the items that have what users look for. A nil one counts nothing.
type Survey struct {
	rows  []report.Coverage
	index map[string]int
}

// SurveyOf reads a catalogue for the sake of a survey alone.
func SurveyOf(ctx context.Context, target string) ([]report.Coverage, error) {
	var s Survey
	_, err := Validate(ctx, target, Options{Survey: &s}, func(diag.Finding) {})
	return s.Coverage(), err
}

// Coverage returns the counts, in the order in which the collections' items were met.
func (s *Survey) Coverage() []report.Coverage {
	if s == nil {
		return nil
	}
	return s.rows
}

// traits are what one item has, each as 1 or 0.
type traits struct{ time, target, footprint, picture, checksum uint8 }

func (s *Survey) add(collection string, t traits) {
	if s == nil {
		return
	}
	if s.index == nil {
		s.index = map[string]int{}
	}
	if _, found := s.index[collection]; !found {
		s.index[collection] = len(s.rows)
		s.rows = append(s.rows, report.Coverage{Collection: collection})
	}
	row := &s.rows[s.index[collection]]
	row.Items++
	row.Time += int(t.time)
	row.Target += int(t.target)
	row.Footprint += int(t.footprint)
	row.Picture += int(t.picture)
	row.Checksum += int(t.checksum)
}

// observed are the sources of a time at which a product was really being observed.
var observed = []string{"", "index", "stop_time"}

func traitsOf(item map[string]any) (t traits) {
	properties := jsonval.Object(item["properties"])
	_, hasInstant := jsonval.Time(properties[field.Datetime])
	_, hasStart := jsonval.Time(properties[field.StartDatetime])
	if (hasInstant || hasStart) && slices.Contains(observed, jsonval.Text(properties[field.TimeSource])) {
		t.time = 1
	}
	if len(jsonval.Texts(properties[field.Targets])) > 0 {
		t.target = 1
	}
	if len(jsonval.Object(item["geometry"])) > 0 {
		t.footprint = 1
	}
	var all, data []bool // whether each asset has a checksum
	for _, value := range jsonval.Object(item["assets"]) {
		asset := jsonval.Object(value)
		roles, hasSum := jsonval.Texts(asset["roles"]), jsonval.Text(asset[field.FileChecksum]) != ""
		if slices.ContainsFunc(roles, isPicture) {
			t.picture = 1
		}
		all = append(all, hasSum)
		if slices.Contains(roles, "data") {
			data = append(data, hasSum)
		}
	}
	if data == nil { // Without roles, any asset may be the data.
		data = all
	}
	if data != nil && !slices.Contains(data, false) {
		t.checksum = 1
	}
	return t
}

func isPicture(role string) bool {
	return role == "thumbnail" || role == "overview" || role == "visual"
}
