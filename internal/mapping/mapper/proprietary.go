package mapper

import (
	"slices"
	"time"

	"github.com/pds3stac/pds3stac/browse"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/codec"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
)

// A Closure says until when a product's files are closed. The zero value is that of a
// product with no proprietary period.
type Closure struct {
	Opens time.Time
	Files []string // the product's path, its data files and its browse images
}

func (c *Closure) carry(k *codec.Codec) {
	codec.Each(k, &c.Files, k.Text)
	if c.Files != nil {
		k.Time(&c.Opens)
	}
}

func closureOf(p *volume.Product, images []browse.Image, opens time.Time) Closure {
	c := Closure{Opens: opens, Files: []string{p.Path}}
	for _, file := range p.Files {
		c.Files = append(c.Files, file.Path)
	}
	for _, image := range images {
		c.Files = append(c.Files, image.Path)
	}
	return c
}

// doubtfulClosure is that of a product which has no item, and so no time of observation.
// Its images may yet be shared with a product that has one.
func doubtfulClosure(p *volume.Product, images []browse.Image, periods []*config.Period) Closure {
	if len(periods) == 0 {
		return Closure{}
	}
	return closureOf(p, images, lastEnd(periods, field.Never))
}

// lastEnd returns when the last of some periods ends, for an observation that ended at a time.
func lastEnd(periods []*config.Period, observed time.Time) (last time.Time) {
	for _, period := range periods {
		if end := period.End(observed); end.After(last) {
			last = end
		}
	}
	if last.After(field.Never) {
		return field.Never
	}
	return last
}

// A doubter is a reading that notices when an expression fails.
type doubter struct {
	*reading
	inDoubt bool
}

func (d *doubter) Report(f diag.Finding) {
	d.inDoubt = true
	d.reading.Report(f)
}

// choosePeriods returns the periods that select the product, or whose condition fails.
func (r *reading) choosePeriods() (chosen []*config.Period) {
	for _, period := range r.set.Proprietary {
		product := &doubter{reading: r}
		if period.Selects(product) || product.inDoubt {
			chosen = append(chosen, period)
		}
	}
	return chosen
}

// findPeriod gives the item the latest end of its periods, and the groups that all of them
// admit. An end that a rule for the property has given counts as one more period.
func (r *reading) findPeriod(periods []*config.Period, images []browse.Image) {
	_, isRuled := r.properties[field.ProprietaryUntil]
	if !isRuled && len(periods) == 0 {
		return
	}
	opens := lastEnd(periods, r.observedUntil(periods))
	var admitted [][]string
	if isRuled {
		ruled, ok := r.properties.Time(field.ProprietaryUntil)
		if !ok {
			ruled = field.Never
		}
		if ruled.After(opens) {
			opens = ruled
		}
		admitted = append(admitted, r.properties.Strings(field.ProprietaryGroups))
	}
	for _, period := range periods {
		admitted = append(admitted, period.GroupNames())
	}

	r.properties[field.ProprietaryUntil] = opens.Format(time.RFC3339Nano)
	delete(r.properties, field.ProprietaryGroups)
	if groups := common(admitted); len(groups) > 0 {
		r.properties[field.ProprietaryGroups] = groups
	}
	if len(periods) > 0 {
		r.origins.note(field.ProprietaryUntil, "proprietary of the configuration")
		r.origins.copy(field.ProprietaryGroups, field.ProprietaryUntil)
	}
	r.trace.Closure = closureOf(r.product, images, opens)
}

// observedUntil returns the end of the observation, or [field.Never] if it is not known.
func (r *reading) observedUntil(periods []*config.Period) time.Time {
	if !field.HasStandInTime(r.properties) {
		end, ok := r.properties.Time(field.EndDatetime)
		if !ok {
			end, _ = r.properties.Time("datetime")
		}
		return end
	}
	if slices.ContainsFunc(periods, func(p *config.Period) bool { return p.Months != nil }) {
		r.Report(diag.Warnf("proprietary-undated", r.product.Path, r.startLine(),
			"the product has no time of observation for its proprietary months to count from, so it stays closed").
			WithHint("close it with until in place of months, or write a rule for start_datetime"))
	}
	return field.Never
}

// common returns, sorted, the names that are in every list.
func common(lists [][]string) []string {
	names := slices.Compact(slices.Sorted(slices.Values(lists[0])))
	for _, list := range lists[1:] {
		names = slices.DeleteFunc(names, func(name string) bool { return !slices.Contains(list, name) })
	}
	return names
}
