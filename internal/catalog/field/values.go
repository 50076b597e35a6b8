package field

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/stac"
)

// Numbers returns the numbers in some fields, each of which may hold a list.
func Numbers(fields stac.Fields, names ...string) (numbers []float64) {
	for _, name := range names {
		for _, value := range jsonval.AsList(fields[name]) {
			if number, ok := jsonval.Number(value); ok {
				numbers = append(numbers, number)
			}
		}
	}
	return numbers
}

// IsBrowseFile reports whether an asset's fields are those of a browse image that
// can be copied: it is on disk, and no proprietary period withholds it.
func IsBrowseFile(asset stac.Fields) bool {
	return asset[BrowseUsage] != nil && asset[FileSize] != nil && asset[ProprietaryUntil] == nil
}

// separator joins the values of a keyword that has several.
const separator = ", "

// Pieces returns what lies between the commas of a field that may join several
// values into one string, or nil.
func Pieces(fields stac.Fields, name string) []string {
	mayJoin := strings.HasPrefix(name, Prefix) || name == Platform
	if text := fields.String(name); mayJoin && strings.Contains(text, separator) {
		return strings.Split(text, separator)
	}
	return nil
}

// Values returns a field's values as text, whether it lists or joins them.
func Values(fields stac.Fields, name string) (values []string) {
	if pieces := Pieces(fields, name); pieces != nil && isJoined(fields, name, len(pieces)) {
		return pieces
	}
	for _, value := range jsonval.AsList(fields[name]) {
		switch v := value.(type) {
		case string:
			values = append(values, v)
		case float64:
			values = append(values, strconv.FormatFloat(v, 'f', -1, 64))
		}
	}
	return values
}

// isJoined reports whether the pieces of a field are separate values. The name
// of a host, an instrument or a target may have a comma of its own, so another
// field has to tell.
func isJoined(fields stac.Fields, name string, pieces int) bool {
	switch name {
	case Platform, InstrumentHostName:
		return len(Values(fields, InstrumentHostID)) == pieces
	case InstrumentName:
		return len(Values(fields, InstrumentID)) == pieces
	case TargetName:
		// Targets cannot be counted, since two spellings of a body are one target.
		return !slices.Contains(fields.Strings(Targets), fields.String(name))
	}
	return true
}

// HasStandInTime reports whether an item is dated by something other than a time
// of its observation.
func HasStandInTime(properties stac.Fields) bool {
	switch properties.String(TimeSource) {
	case "creation_time", "data_set", "default", "earth_received_time", "release_date":
		return true
	}
	return false
}
