package mapper

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/glob"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/mapping/mapgrid"
	"github.com/pds3stac/pds3stac/pds3"
	"github.com/pds3stac/pds3stac/stac"
)

// contents returns the objects that each file holds, by its name in the label in
// upper case. A compressed file holds the object of what it would expand to.
func (r *reading) contents() map[string][]*pds3.Object {
	p := r.product
	if p.Label == nil {
		return nil
	}
	contents := map[string][]*pds3.Object{}
	for _, pointer := range p.Pointers {
		object := pointer.In.Child(pointer.Name)
		if object != nil && !glob.MatchAny(config.BuiltinKinds().SideObjects, object.Name) {
			file := strings.ToUpper(pointer.File)
			contents[file] = append(contents[file], object)
		}
	}
	if len(contents) == 0 && len(p.Files) > 0 {
		if object, _ := dataObject(p.Label); object != nil {
			contents[strings.ToUpper(r.files()[0].Pointer.File)] = []*pds3.Object{object}
		}
	}
	return contents
}

// describeContents gives an asset the fields of its first raster or, if it has
// none, of its only table.
func (r *reading) describeContents(fields stac.Fields, objects []*pds3.Object) {
	var tables []*pds3.Object
	for _, o := range objects {
		if mapgrid.ShapeOf(o) != nil {
			r.describeRaster(fields, o)
			return
		}
		if _, ok := o.Get("ROWS"); ok {
			tables = append(tables, o)
		}
	}
	if len(tables) != 1 {
		return
	}
	if rows, ok := stated(tables[0], "ROWS").Int(); ok && rows >= 0 {
		fields[field.TableRowCount] = rows
	}
	if columns := appendColumns(nil, tables[0]); columns != nil {
		fields[field.TableColumns] = columns
	}
}

// stated returns the first of an object's keywords that is not null.
func stated(o *pds3.Object, keywords ...string) pds3.Value {
	for _, keyword := range keywords {
		if v, _ := o.Get(keyword); !v.Null() {
			return v
		}
	}
	return pds3.Value{}
}

func appendColumns(columns []any, table *pds3.Object) []any {
	for _, o := range table.Objects {
		name := stated(o, "NAME").Text()
		if o.Name == "CONTAINER" {
			columns = appendColumns(columns, o)
		}
		if o.Name != "COLUMN" && o.Name != "FIELD" || name == "" {
			continue
		}
		column := map[string]any{"name": name}
		if kind := stated(o, "DATA_TYPE").Text(); kind != "" {
			column["type"] = kind
		}
		if unit := stated(o, "UNIT", "UNITS").Text(); unit != "" {
			column["unit"] = unit
		}
		columns = append(columns, column)
	}
	return columns
}

func (r *reading) describeRaster(fields stac.Fields, raster *pds3.Object) {
	if r.writesOldSTAC() {
		return
	}
	kind, bits := sampleType(raster)
	if kind != "" {
		fields["data_type"] = kind + strconv.Itoa(bits)
	}
	if value, ok := noData(raster, kind, bits); ok {
		fields["nodata"] = value
	}
	if unit := stated(raster, "UNIT", "CORE_UNIT").Text(); unit != "" {
		fields["unit"] = unit
	}
	if scale, ok := stated(raster, "SCALING_FACTOR", "CORE_MULTIPLIER").Float(); ok && scale != 0 && scale != 1 {
		fields[field.RasterScale] = scale
	}
	if offset, ok := stated(raster, "OFFSET", "CORE_BASE").Float(); ok && offset != 0 {
		fields[field.RasterOffset] = offset
	}
	if bands := r.bands(raster); bands != nil {
		fields[field.Bands] = bands
	}
}

// sampleType returns int, uint or float, or "" for what STAC has no name for.
// Bytes that are called signed seldom are, so they get no name either.
func sampleType(raster *pds3.Object) (kind string, bits int) {
	name := strings.ToUpper(stated(raster, "SAMPLE_TYPE", "CORE_ITEM_TYPE").Text())
	size, _ := stated(raster, "SAMPLE_BITS").Int()
	bytes, _ := stated(raster, "CORE_ITEM_BYTES").Int()
	size = cmp.Or(size, 8*bytes)
	isReal := strings.HasSuffix(name, "REAL") || name == "FLOAT"
	switch {
	case !slices.Contains([]int64{8, 16, 32, 64}, size), strings.HasPrefix(name, "ASCII"):
	case isReal && size >= 32 && !strings.HasPrefix(name, "VAX") && !strings.HasPrefix(name, "IBM"):
		kind = "float"
	case strings.Contains(name, "UNSIGNED"):
		kind = "uint"
	case strings.HasSuffix(name, "INTEGER") && size > 8:
		kind = "int"
	}
	return kind, int(size)
}

// noData returns the stored value that stands for none. One written in another
// base, such as 16#FF7FFFFB#, is the pattern of its bits.
func noData(raster *pds3.Object, kind string, bits int) (float64, bool) {
	v := stated(raster, "CORE_NULL", "MISSING_CONSTANT", "NULL", "MISSING")
	value, ok := v.Float()
	if !ok || kind == "" {
		return 0, false
	}
	span, isPattern := math.Exp2(float64(bits)), strings.Contains(v.Raw, "#")
	switch {
	case kind == "float" && isPattern:
		value = float64(math.Float32frombits(uint32(value)))
		return value, bits == 32 && !math.IsNaN(value) && !math.IsInf(value, 0)
	case kind == "float":
		return value, true
	case kind == "uint":
		return value, value == math.Trunc(value) && value >= 0 && value < span
	case isPattern && value >= span/2:
		value -= span
	}
	return value, value == math.Trunc(value) && value >= -span/2 && value < span/2
}

func bandCount(raster *pds3.Object) int64 {
	sizes := stated(raster, "CORE_ITEMS").List()
	for i, axis := range stated(raster, "AXIS_NAME").List() {
		if strings.EqualFold(axis.Text(), "BAND") && i < len(sizes) {
			count, _ := sizes[i].Int()
			return count
		}
	}
	count, _ := stated(raster, "BANDS").Int()
	return max(count, 1)
}

// bands returns the raster's bands, or nil unless the label gives each a name or a wavelength.
func (r *reading) bands(raster *pds3.Object) []any {
	count, bin := bandCount(raster), cmp.Or(raster.Child("BAND_BIN"), raster)
	perBand := func(keywords ...string) []pds3.Value {
		inProduct, _ := r.product.FromLabel(keywords...)
		for _, v := range [...]pds3.Value{stated(bin, keywords...), stated(raster, keywords...), inProduct.Value} {
			if list := v.List(); !v.Null() && int64(len(list)) == count {
				return list
			}
		}
		return nil
	}
	names := perBand("BAND_NAME", "FILTER_NAME")
	centres := perBand("BAND_BIN_CENTER", "CENTER_FILTER_WAVELENGTH")
	widths := perBand("BAND_BIN_WIDTH", "BANDWIDTH")
	binUnit := stated(bin, "BAND_BIN_UNIT").Text()
	bands := make([]any, max(len(names), len(centres)))
	for i := range bands {
		band := map[string]any{}
		if names != nil && !names[i].Null() {
			band["name"] = names[i].Text()
		}
		for name, values := range map[string][]pds3.Value{field.BandWavelength: centres, field.BandWidth: widths} {
			if values != nil && micrometres(values[i], binUnit) > 0 {
				band[name] = micrometres(values[i], binUnit)
			}
		}
		if len(band) == 0 {
			return nil
		}
		bands[i] = band
	}
	if len(bands) == 0 {
		return nil
	}
	return bands
}

// micrometres returns 0 for what is no length, or has no unit.
func micrometres(v pds3.Value, assumedUnit string) float64 {
	length, _ := v.Float()
	unit := strings.ToUpper(cmp.Or(v.Unit, assumedUnit))
	switch {
	case unit == "UM" || strings.HasPrefix(unit, "MICRO"):
		return length
	case unit == "NM" || strings.HasPrefix(unit, "NANO"):
		return rounded(length/1e3, 9)
	case strings.HasPrefix(unit, "ANGSTROM"):
		return rounded(length/1e4, 9)
	}
	return 0
}
