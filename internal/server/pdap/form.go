package pdap

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/search/filter"
	"github.com/pds3stac/pds3stac/internal/server/pdap/query"
)

// A searchForm holds what the user typed, and what is wrong with it.
type searchForm struct {
	Action       string
	Common, More []input
	Answer       []input
	ShowsMore    bool    // one of the further fields is filled in
	Wrong        []input // also those that the form has no place for
}

// An input is one field of the form.
type input struct {
	query.Parameter
	Value, Fault string
	Choices      []choice
	Suggestions  []string
}

type choice struct{ Value, Label string }

var (
	commonFields = []string{
		query.TargetName, query.MissionName, query.InstrumentName, query.DataSetID,
		query.PeriodFrom, query.PeriodTo, query.Latitude, query.Longitude, query.ProductID, query.FileName, query.Query,
	}
	moreFields = []string{
		query.StartTime, query.StopTime, query.Wavelength, query.Altitude, query.TargetType, query.HostName,
		query.InstrumentID, query.InstrumentType, query.URN, query.PageSize, query.Limit,
		query.LastTrackVersion, query.ShowProprietary,
	}
	// The first choice is the default.
	choices = map[string][]choice{
		query.ResourceClass: {
			{string(query.Product), "Products"},
			{string(query.MapProjected), "Products with a footprint"},
			{string(query.DataSet), "Data sets"},
			{string(query.ProductMetadata), "One product's properties"},
		},
		query.LastTrackVersion: {{"", "The latest"}, {"FALSE", "All"}},
		query.ShowProprietary:  {{"", "Left out"}, {"TRUE", "Added"}},
		query.ReturnType: {
			{string(query.HTML), "Web page"},
			{string(query.CSV), "CSV, all rows"},
			{string(query.VOTable), "VOTable, all rows"},
			{string(query.XML), "XML, all rows"},
		},
	}
)

func (a *answer) searchForm() searchForm {
	form := searchForm{
		Action: a.Root + strings.TrimPrefix(a.route(), "/"),
		Common: a.formInputs(commonFields...), More: a.formInputs(moreFields...),
		Answer: a.formInputs(query.ResourceClass, query.ReturnType),
	}
	form.ShowsMore = slices.ContainsFunc(moreFields, a.form.Has)
	for _, fault := range a.faults() {
		form.Wrong = append(form.Wrong, a.formInputs(fault.Name)...)
	}
	return form
}

func (a *answer) faults() query.Faults {
	if a.refusal == nil {
		return nil
	}
	faults, _ := errors.AsType[query.Faults](a.refusal.Cause)
	return faults
}

func (a *answer) formInputs(names ...string) (list []input) {
	for _, name := range names {
		in := input{Parameter: query.Lookup(name), Value: strings.Join(a.form[name], ","), Choices: choices[name]}
		switch {
		case name == query.Query:
			in.Value = strings.Join(a.form[name], " or ")
		case in.Choices != nil:
			in.Value = cmp.Or(filter.Fold(in.Value), in.Choices[0].Value)
		case in.Topic != "" && a.end == a.start: // A page of results is long enough without them.
			in.Suggestions = a.suggestions(in.Topic)
		}
		for _, fault := range a.faults() {
			if fault.Name == name {
				in.Fault = fault.Cause
			}
		}
		list = append(list, in)
	}
	return list
}

// maxSuggestions keeps the form small. A longer list is left out, since a part would mislead.
const maxSuggestions = 500

// suggestions returns the words that the catalogue has on a topic.
func (a *answer) suggestions(topic filter.Topic) []string {
	known := map[string]bool{}
	for _, d := range a.dataSets {
		if topic == filter.DataSetID {
			known[d.ID] = true
		}
		for _, word := range d.Words[topic] {
			known[word] = true
		}
	}
	if len(known) > maxSuggestions {
		return nil
	}
	return slices.Sorted(maps.Keys(known))
}
