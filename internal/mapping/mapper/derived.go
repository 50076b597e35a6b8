package mapper

import (
	"math"
	"path"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/glob"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/mapping/mapgrid"
	"github.com/pds3stac/pds3stac/internal/mapping/rule"
	"github.com/pds3stac/pds3stac/pds3"
)

// derived returns the keywords that no file states, but that rules may use.
func (r *reading) derived(keyword string) pds3.Value {
	var text string
	switch keyword {
	case "DATA_SET_ID":
		text = r.set.statedID()
	case "FILE_NAME":
		text = r.Variable("file")
		if r.product != nil && len(r.product.Files) > 0 {
			text = path.Base(r.files()[0].Path)
		}
	case "FILE_STEM":
		text = r.Variable("stem")
	case "MAP_SCALE":
		if r.place.Grid != nil {
			return rule.ValueOf(r.place.Grid.Scale)
		}
	case "LINES", "LINE_SAMPLES":
		return r.imageSize(keyword)
	case "MARS_YEAR", "SOLAR_LONGITUDE":
		return r.marsSeason(keyword)
	case "CENTER_LATITUDE", "SUB_SPACECRAFT_LATITUDE", "SUB_SOLAR_LATITUDE":
		if p, ok := r.place.Point(strings.TrimSuffix(keyword, "_LATITUDE")); ok {
			return rule.ValueOf(p.Lat())
		}
	case "CENTER_LONGITUDE", "SUB_SPACECRAFT_LONGITUDE", "SUB_SOLAR_LONGITUDE":
		if p, ok := r.place.Point(strings.TrimSuffix(keyword, "_LONGITUDE")); ok {
			return rule.ValueOf(p.Lon())
		}
	case "SUN_ELEVATION":
		if incidence, ok := r.Property(field.IncidenceAngle).(float64); ok {
			return rule.ValueOf(rounded(90-incidence, 6))
		}
	case "OBJECT_TYPE":
		if r.product != nil && r.product.Label != nil {
			_, text = dataObject(r.product.Label)
		}
	case "PROCESSING_LEVEL_ID":
		text = r.level()
	case "RELEASE":
		if release := r.ids("RELEASE_ID"); release != nil {
			text = strings.Join(append(release[:1], r.ids("REVISION_ID")...), ".")
		}
	case "TARGET_CLASS":
		text = r.body.Class
	case "TARGET_REGION":
		if r.seesRings {
			text = "rings"
		}
	}
	return pds3.Value{Raw: text, Quoted: true}
}

func rounded(x float64, decimals int) float64 {
	return math.Round(x*math.Pow10(decimals)) / math.Pow10(decimals)
}

// imageSize returns the LINES or LINE_SAMPLES of the main image or cube.
func (r *reading) imageSize(keyword string) pds3.Value {
	if r.product == nil || r.product.Label == nil {
		return pds3.Value{}
	}
	object, _ := dataObject(r.product.Label)
	shape := mapgrid.ShapeOf(object)
	switch {
	case shape == nil:
		return pds3.Value{}
	case keyword == "LINES":
		return rule.ValueOf(shape[0])
	}
	return rule.ValueOf(shape[1])
}

// dataObject returns a label's main data object and its class.
func dataObject(label *pds3.Label) (best *pds3.Object, class string) {
	kinds := config.BuiltinKinds()
	rank := len(kinds.Objects)
	var visit func(objects []*pds3.Object)
	visit = func(objects []*pds3.Object) {
		for _, o := range objects {
			word := o.Name[strings.LastIndexAny(o.Name, "_:")+1:]
			switch i := slices.Index(kinds.Objects, word); {
			case o.Group:
			case word == "FILE":
				visit(o.Objects)
			case i >= 0 && i < rank && !glob.MatchAny(kinds.SideObjects, o.Name):
				best, class, rank = o, word, i
			}
		}
	}
	visit(label.Objects)
	return best, class
}

// splitDataSetID reads host-target-instrument-level-...-version. The level is
// the first field of lone digits, which is not always the fourth.
func splitDataSetID(id string) (parts map[string]pds3.Value, levels []string) {
	separator := "-"
	if !strings.Contains(id, "-") {
		separator = "_"
	}
	fields := strings.Split(strings.ToUpper(id), separator)
	parts = map[string]pds3.Value{}
	if last := fields[len(fields)-1]; len(last) > 1 && last[0] == 'V' && strings.Trim(last[1:], "0123456789.") == "" {
		parts["VERSION"] = rule.ValueOf(last)
	}
	at := slices.IndexFunc(fields, isLevels)
	if at < 0 && len(fields) > 4 && fields[3] == "N" { // in second place, N is Neptune
		at, levels = 3, []string{"N"}
	}
	if at < 1 {
		return parts, nil
	}
	for _, part := range fields[at:] {
		if !isLevels(part) {
			break
		}
		levels = append(levels, strings.Split(part, "/")...)
	}
	parts["INSTRUMENT_HOST_ID"] = rule.ValueOf(strings.Split(fields[0], "/"))
	if at == 3 { // in other forms, which field is which cannot be told
		parts["TARGET_CODE"] = rule.ValueOf(fields[1])
		parts["INSTRUMENT_ID"] = rule.ValueOf(strings.Split(fields[2], "/"))
	}
	return parts, slices.DeleteFunc(levels, func(level string) bool { return !isLevel(level) })
}

// isLevels reports whether text is single digits between slashes, such as 2/3.
func isLevels(text string) bool {
	isNoDigit := func(part string) bool { return len(part) != 1 || part < "0" || part > "9" }
	return !slices.ContainsFunc(strings.Split(text, "/"), isNoDigit)
}

func isLevel(text string) bool { return len(text) == 1 && strings.Contains("12345678N", text) }

// level returns the CODMAC level, or "".
func (r *reading) level() string {
	allowed := r.set.levels
	if len(allowed) == 1 {
		return allowed[0]
	}
	if stated := r.ids("PROCESSING_LEVEL_ID"); len(stated) == 1 {
		level := strings.ToUpper(strings.TrimLeft(stated[0], "0"))
		if isLevel(level) && (len(allowed) == 0 || slices.Contains(allowed, level)) {
			return level
		}
	}
	if types := r.ids("PRODUCT_TYPE"); len(types) == 1 && len(allowed) > 0 {
		meant, _ := config.BuiltinKinds().ProductTypes.Match(types[0])
		isRuledOut := func(level string) bool { return !slices.Contains(allowed, level) }
		if picked := slices.DeleteFunc(slices.Clone(meant), isRuledOut); len(picked) == 1 {
			return picked[0]
		}
	}
	return ""
}

// doubtLevel reports a compound level that no rule has settled.
func (r *reading) doubtLevel() {
	if len(r.set.levels) <= 1 || r.properties[field.ProcessingLevel] != nil {
		return
	}
	if rules := r.set.Properties[r.set.positions[field.ProcessingLevel]].Value; len(rules) > 0 {
		r.Report(diag.Warnf("level-ambiguous", r.product.Path, 0,
			"the data set has levels %s, and neither PROCESSING_LEVEL_ID nor PRODUCT_TYPE picks one",
			strings.Join(r.set.levels, "/")).
			WithHint("give --default PROCESSING_LEVEL_ID=N, or a rule for pds3:processing_level_id"))
	}
}
