// Package draft writes a first configuration file from what an archive holds.
package draft

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/mapping/mapper"
	"github.com/pds3stac/pds3stac/internal/mapping/pipeline"
	"github.com/pds3stac/pds3stac/pds3"
)

const (
	sampleSize     = 4000 // products, shared among the volumes
	leastPerVolume = 20
	samplesShown   = 3
	maxDetailed    = 50  // data sets whose keywords are listed
	maxKeywords    = 400 // of one data set
)

var errEnough = errors.New("the sample is complete")

// A survey is what a sample of the products shows.
type survey struct {
	dataSets map[string]*dataSet
	refusals []string
	partial  bool
}

type dataSet struct {
	title    string
	products int
	label    keywords
	row      keywords
	feeds    map[string][]string // properties, by the keyword that gave them
	gaps     map[string]string   // remedies, by property
}

// keywords are names with a few of their values, in the order first seen.
type keywords struct {
	names   []string
	samples map[string][]string
}

func (k *keywords) add(name string, value pds3.Value) {
	samples, known := k.samples[name]
	if !known {
		if len(k.names) == maxKeywords {
			return
		}
		k.names = append(k.names, name)
	}
	if len(samples) < samplesShown && !value.Null() {
		text := value.Text()
		if value.Unit != "" {
			text += " <" + value.Unit + ">"
		}
		text = excerpt(text)
		if !slices.Contains(samples, text) {
			samples = append(samples, text)
		}
	}
	k.samples[name] = samples
}

// addObject passes over the layout of tables, which says nothing of a product.
func (k *keywords) addObject(prefix string, o *pds3.Object) {
	for _, s := range o.Statements {
		if !strings.HasPrefix(s.Key, "^") {
			k.add(prefix+s.Key, s.Value)
		}
	}
	for _, child := range o.Objects {
		if !slices.Contains([]string{"COLUMN", "FIELD", "CONTAINER", "ELEMENT", "HISTORY"}, child.Name) {
			k.addObject(child.Name+".", child)
		}
	}
}

func (s *survey) dataSet(id string) *dataSet {
	if s.dataSets[id] == nil {
		s.dataSets[id] = &dataSet{label: keywords{samples: map[string][]string{}},
			row:   keywords{samples: map[string][]string{}},
			feeds: map[string][]string{}, gaps: map[string]string{}}
	}
	return s.dataSets[id]
}

func (s *survey) read(ctx context.Context, cfg *config.Config, v *volume.Volume, limit int) error {
	quiet := func(diag.Finding) {} // faults are for convert and check to report
	reading, err := pipeline.Open(ctx, cfg, v, pipeline.Options{}, quiet)
	if err != nil {
		return err
	}
	refusals, err := reading.Try(ctx, func(p *volume.Product, trial mapper.Trial) error {
		if limit == 0 {
			return errEnough
		}
		limit--
		s.dataSet(trial.DataSet).add(p, trial)
		return nil
	})
	if errors.Is(err, errEnough) {
		s.partial, err = true, nil
		for _, id := range v.DataSets {
			s.dataSet(id)
		}
	}
	for id, d := range s.dataSets {
		information := v.Catalogs(quiet).DataSet(id).Child("DATA_SET_INFORMATION")
		if name, _ := information.Get("DATA_SET_NAME"); !name.Null() {
			d.title = name.Text()
		}
	}
	for _, f := range refusals {
		if !slices.Contains(s.refusals, f.Message) {
			s.refusals = append(s.refusals, f.Message)
		}
	}
	return err
}

func (d *dataSet) add(p *volume.Product, trial mapper.Trial) {
	d.products++
	maps.Copy(d.gaps, trial.Gaps)
	if p.Label != nil {
		d.label.addObject("", &p.Label.Object)
	}
	for row := range p.Rows() {
		for i, column := range row.Table.Columns {
			d.row.add(column.Name, row.Cell(i))
		}
	}
	for property, origin := range trial.Origins {
		if fed := d.feeds[origin.Keyword]; !slices.Contains(fed, property) {
			d.feeds[origin.Keyword] = append(fed, property)
		}
	}
}
