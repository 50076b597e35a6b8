package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/glob"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/rule"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
)

const mostMonths = 1200

// A Period closes some products for a time.
type Period struct {
	// When the products open: a day, which starts at midnight UTC, or an RFC 3339 time.
	Until *Moment `yaml:"until"`
	// How many months after the end of its observation each product opens.
	Months *int `yaml:"months"`
	// The groups of serve --users that may have the products until then. The default is none.
	Groups []Group `yaml:"groups"`

	Selection `yaml:",inline"`
}

// Validate refuses a period with no one end, and one that could close nothing.
func (p *Period) Validate() error {
	switch {
	case (p.Until == nil) == (p.Months == nil):
		return errors.New("give either until or months, as in {until: 2031-01-01} or {months: 6}")
	case p.Months != nil && (*p.Months < 1 || *p.Months > mostMonths):
		return fmt.Errorf("months is from 1 to %d, not %d", mostMonths, *p.Months)
	case p.Paths != nil && len(p.Paths) == 0, slices.Contains(p.Paths, ""):
		return errors.New("an empty path would close nothing; leave paths out to close every product")
	}
	return nil
}

// End returns when a product opens whose observation ended at a time. A day that the
// last month lacks becomes that month's last.
func (p *Period) End(observed time.Time) time.Time {
	if p.Until != nil {
		return time.Time(*p.Until)
	}
	end := observed.AddDate(0, *p.Months, 0)
	if end.Day() != observed.Day() {
		return end.AddDate(0, 0, -end.Day())
	}
	return end
}

// GroupNames returns the groups as texts.
func (p *Period) GroupNames() (names []string) {
	for _, group := range p.Groups {
		names = append(names, string(group))
	}
	return names
}

// A Moment is the start of a day or a time, in UTC.
type Moment time.Time

// UnmarshalText takes a time with no zone to be in UTC.
func (m *Moment) UnmarshalText(text []byte) error {
	spelled := strings.Replace(strings.ToUpper(string(text)), " ", "T", 1)
	for _, layout := range []string{time.DateOnly, time.RFC3339, "2006-01-02T15:04:05"} {
		t, err := time.Parse(layout, spelled)
		if err == nil && t.Year() > 1 && !t.After(field.Never) {
			*m = Moment(t.UTC())
			return nil
		}
	}
	return fmt.Errorf("%q is not a day or a time, such as 2031-01-01 or 2031-01-01T12:00:00Z", text)
}

// A Group is the name of a group of users.
type Group string

// Validate refuses a name that a users' file could not hold.
func (g *Group) Validate() error {
	name := string(*g)
	if name == "" || name != strings.TrimSpace(name) || strings.ContainsAny(name, ",:\r\n") {
		return fmt.Errorf("%q is not the name of one group; list several as [team, guests]", name)
	}
	return nil
}

// HasPeriods reports whether any product could be proprietary.
func (c *Config) HasPeriods() bool {
	opens, _ := c.WidestPeriod()
	return !opens.IsZero()
}

// WidestPeriod returns the period of a product of which nothing is known: the last end
// that any could have, and the groups that every period admits. It is zero if there are no periods.
func (c *Config) WidestPeriod() (opens time.Time, groups []string) {
	setsPeriod := func(property strictyaml.Entry[rule.Rules]) bool { return property.Key == field.ProprietaryUntil }
	if slices.ContainsFunc(c.layers, func(d *DataSet) bool { return slices.ContainsFunc(d.Properties, setsPeriod) }) {
		return field.Never, nil // A rule may give any date and any groups.
	}
	for i, period := range c.Periods("") {
		if i == 0 {
			groups = period.GroupNames()
		}
		groups = slices.DeleteFunc(groups, func(name string) bool { return !slices.Contains(period.Groups, Group(name)) })
		end := field.Never
		if period.Until != nil {
			end = time.Time(*period.Until)
		}
		opens = field.Later(opens, end)
	}
	return opens, groups
}

// unlistedFiles returns the widest period as the root catalogue gives it, or nil.
func (c *Config) unlistedFiles() map[string]any {
	opens, groups := c.WidestPeriod()
	if opens.IsZero() {
		return nil
	}
	period := map[string]any{field.ProprietaryUntil: opens.Format(time.RFC3339Nano)}
	if len(groups) > 0 {
		period[field.ProprietaryGroups] = groups
	}
	return period
}

// Periods returns those that may apply to a data set. Any may, if its id is not known.
func (c *Config) Periods(id string) (periods []*Period) {
	for _, layer := range c.layers {
		if id == "" || layer.Match == nil || glob.MatchAny(layer.Match, id) {
			periods = append(periods, layer.Proprietary...)
		}
	}
	return periods
}
