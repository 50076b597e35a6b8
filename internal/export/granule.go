package export

import (
	"cmp"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/geo/bodies"
	"github.com/pds3stac/pds3stac/stac"
)

const (
	lightSpeed  = 299_792_458e6 // micrometres a second
	unixEpochJD = 2440587.5

	publishedField = "published" // of the timestamps extension, which a rule or another tool may write
)

// A granule is an item on its way to being a row of EPNCore.
type granule struct {
	*published.Item
	collection *published.Collection
	home       home
	data       stac.Asset // the largest data file
	cells      map[string]string
	findings   []diag.Finding
}

func (e *Exporter) granuleOf(collection *published.Collection, item *published.Item, service string) *granule {
	g := &granule{Item: item, collection: collection, home: e.homeOf(item.Path, item.Links)}
	g.cells = make(map[string]string, len(epnFields))
	g.cells["service_title"] = service
	if data := published.Assets(item.Assets, "data"); data != nil {
		g.data = slices.MaxFunc(data, func(a, b stac.Asset) int { return cmp.Compare(sizeOf(a), sizeOf(b)) })
	}
	g.identify()
	g.classify()
	g.date()
	g.locate()
	g.measure()
	g.access()
	return g
}

func (g *granule) warn(f diag.Finding) { g.findings = append(g.findings, f) }

func (g *granule) identify() {
	c, p := g.cells, g.Properties
	c["granule_uid"], c["granule_gid"], c["obs_id"] = g.collection.ID+":"+g.ID, g.collection.ID, g.ID
	g.nameTargets()
	listed := func(name string) string { return hashList(field.Values(p, name)) }
	c["instrument_host_name"] = cmp.Or(listed(field.Platform), listed(field.InstrumentHostID))
	instruments := slices.Concat(field.Values(p, field.Instruments), field.Values(p, field.InstrumentName))
	c["instrument_name"], c["instrument_type"] = hashList(distinctNames(instruments)), listed(field.InstrumentType)
	c["filter"] = listed(field.FilterName)
	c["bib_reference"] = cmp.Or(p.String("sci:doi"), g.collection.Extra.String("sci:doi"))
	c["publisher"], c["producer_institute"] = providerWith("host", g.collection), providerWith("producer", g.collection)
}

func (g *granule) classify() {
	c, p := g.cells, g.Properties
	c["dataproduct_type"] = g.productType()
	if c["dataproduct_type"] == "" {
		c["dataproduct_type"] = "ca"
		g.warn(diag.Warnf("dataproduct-type-unknown", g.Path, 0,
			"EPN-TAP needs a dataproduct_type and the item gives none, so it is ca (catalogue)").
			WithHint("convert with a rule for product:type, such as Image, Spectrum or Time Series"))
	}
	if !slices.Contains(bodies.Classes, c["target_class"]) {
		c["target_class"] = "sky"
		g.warn(diag.Warnf("target-class-unknown", g.Path, 0,
			"EPN-TAP needs a target_class and the item gives none, so it is sky").
			WithHint("convert with the target listed under bodies in the configuration, " +
				"or with --default TARGET_NAME=NAME"))
	}
	codmac := levelsByCODMAC[p.String(field.ProcessingLevelID)]
	level := cmp.Or(levelsByName[strings.ToLower(p.String(field.ProcessingLevel))], codmac)
	if level == "2" && codmac == "1" { // STACPlanet calls both Raw
		level = "1"
	}
	c["processing_level"], c["processing_level_desc"] = level, p.String(field.ProcessingLevel)
	if level == "" {
		g.warn(diag.Warnf("processing-level-unknown", g.Path, 0,
			"the item has no known processing level, so processing_level is empty").
			WithHint("convert with --default PROCESSING_LEVEL_ID=N"))
	}
}

func (g *granule) productType() string {
	named := func(key string) string { return productTypes[strings.ToLower(g.Properties.String(key))] }
	if stated := named(field.ProductKind); stated != "" {
		return stated
	}
	extension := strings.ToLower(path.Ext(cmp.Or(href.FileName(g.data.Href), g.ID)))
	kind := cmp.Or(named(field.ObjectType), productTypesByExtension[extension])
	instrument := strings.ToUpper(g.cells["instrument_type"])
	switch {
	case (kind == "im" || kind == "") && g.mapAsset().Href != "":
		return "ma"
	case kind == "ca" && strings.Contains(instrument, "SPECTROMETER"):
		return "sp"
	case kind == "ca" && strings.Contains(instrument, "MAGNETOMETER"):
		return "ts"
	case kind == "" && slices.Contains(g.Properties.Strings(field.Instruments), "SPICE"):
		return "ci"
	case kind == "" && strings.Contains(instrument, "CAMERA"):
		return "im"
	}
	return kind
}

func (g *granule) date() {
	start, end, dated := g.Interval()
	if dated {
		g.cells["time_min"], g.cells["time_max"], g.cells["time_scale"] = julianDay(start), julianDay(end), "UTC"
	}
	updated, hasUpdated := g.Properties.Time(field.Updated)
	created, ok := g.Properties.Time(field.Created)
	if !ok {
		created, ok = updated, hasUpdated
	}
	if !ok {
		created, ok = g.collection.Extra.Time(field.ReleaseDate)
	}
	if !ok {
		created = end
		g.warn(diag.Warnf("creation-date-unknown", g.Path, 0,
			"EPN-TAP needs a creation_date and the item gives none, so it is the end of the observation").
			WithHint("convert with --default PRODUCT_CREATION_TIME=DATE"))
	}
	if !hasUpdated {
		updated = created
	}
	const layout = "2006-01-02T15:04:05.999999"
	g.cells["creation_date"], g.cells["modification_date"] = created.Format(layout), updated.Format(layout)
	g.cells["release_date"] = g.released(created).Format(layout)
}

// released returns when the product became public. A data set may grow after its
// release, so a product that was made later counts as public from its creation.
func (g *granule) released(created time.Time) time.Time {
	if opens, ok := field.OpensAt(g.Properties); ok {
		return opens
	}
	if own, ok := g.Properties.Time(publishedField); ok {
		return own
	}
	if release, ok := g.collection.Extra.Time(field.ReleaseDate); ok && release.After(created) {
		return release
	}
	return created
}

func julianDay(t time.Time) string {
	return decimal(unixEpochJD + (float64(t.Unix())+float64(t.Nanosecond())/1e9)/86400)
}

func (g *granule) locate() {
	box, ok := boxOf(g.Item)
	if !ok {
		g.cells["spatial_frame_type"] = "none"
		return
	}
	g.cells["spatial_frame_type"] = "body"
	g.cells["spatial_coordinate_description"] = g.Properties.String(field.ProjCode)
	west, east := eastward(box[0]), eastward(box[2])
	if box[2]-box[0] >= 360 {
		west, east = 0, 360
	} else if east == 0 && west > 0 {
		east = 360
	}
	g.setLimits("c1", west, east)
	g.setLimits("c2", box[1], box[3])
	var region []string
	for _, p := range contour(g.Geometry) {
		region = append(region, decimal(p.Lon()), decimal(p.Lat()))
	}
	g.cells["s_region"] = strings.Join(region, " ")
}

// measures gives the field behind each pair of limits. Both have the same unit.
var measures = map[string]string{
	"time_exp_":        field.ExposureDuration,
	"incidence_":       field.IncidenceAngle,
	"emergence_":       field.EmissionAngle,
	"phase_":           field.PhaseAngle,
	"solar_longitude_": field.SolarLongitude,
	"local_time_":      field.LocalTime,
}

func (g *granule) measure() {
	numbers := func(names ...string) []float64 { return field.Numbers(g.Properties, names...) }
	for stem, name := range measures {
		minimum, maximum := field.Bounds(name)
		low, high := numbers(minimum), numbers(maximum)
		if low != nil && high != nil { // not sorted: a season or a local time may run past its zero
			g.setLimits(stem, slices.Min(low), slices.Max(high))
		} else if values := numbers(name); values != nil {
			g.setLimits(stem, slices.Min(values), slices.Max(values))
		}
	}
	wavelengths := numbers(field.MinimumWavelength, field.MaximumWavelength, field.CenterFilterWavelength)
	if wavelengths != nil && slices.Min(wavelengths) > 0 {
		g.setLimits("spectral_range_", lightSpeed/slices.Max(wavelengths), lightSpeed/slices.Min(wavelengths))
	}
	metres := numbers(field.MapScale)
	if metres == nil {
		metres = numbers(field.GSD)
	}
	if metres != nil {
		finest, coarsest := slices.Min(metres), slices.Max(metres)
		g.setLimits("pixelscale_", finest/1000, coarsest/1000)
		if radius := surfaceOf(g.Properties).datum.Equatorial; radius > 0 && g.Geometry != nil {
			perDegree := radius * math.Pi / 180
			g.setLimits("c1_resol_", finest/perDegree, coarsest/perDegree)
			g.setLimits("c2_resol_", finest/perDegree, coarsest/perDegree)
		}
	}
	grid := g.mapAsset().Extra
	g.cells["map_projection"] = grid.String(field.ProjWKT2)
	if size := field.Values(grid, "proj:shape"); len(size) == 2 {
		g.cells["map_height"], g.cells["map_width"] = size[0], size[1]
	}
}

func (g *granule) setLimits(stem string, low, high float64) {
	g.cells[stem+"min"], g.cells[stem+"max"] = decimal(low), decimal(high)
}

func decimal(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// hashList joins values as EPN-TAP does. It has no escape for a # inside one.
func hashList(values []string) string {
	var joined []string
	for _, value := range values {
		joined = append(joined, strings.ReplaceAll(value, "#", " "))
	}
	return strings.Join(joined, "#")
}
