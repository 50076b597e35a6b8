package pdap

import (
	"cmp"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/search/filter"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/access"
	"github.com/pds3stac/pds3stac/internal/server/pdap/query"
)

// A kind tells the formats that care what a column holds.
type kind int

const (
	plain kind = iota
	instant
	link
)

// The columns that lead to files.
const (
	dataReference = "DATA_ACCESS_REFERENCE"
	iconReference = "ICON_ACCESS_REFERENCE"
)

// A column is one field of an answer. PDAP makes every one of them text.
type column struct {
	id, name, utype, unit string
	kind                  kind
	value                 func(subject) cell
}

// A subject is what one row describes.
type subject struct {
	*index.Description
	dataSet *index.DataSet
	product *index.Product // nil in a row for a data set
}

// A view makes the columns of one resource class, for one request.
type view struct {
	*Service
	index *index.Index
	pass  *access.Pass // only for a web page, and for SHOW_PROPRIETARY
	class query.Class
	base  string
	list  []column
}

// add appends a column. One with an owner has the utype pdap:OWNER.NAME; the
// others are known by their ID alone.
func (v *view) add(owner query.Class, c column, value func(subject) cell) {
	c.id = c.name
	if owner != "" {
		c.id = string(owner) + "." + c.name
	}
	c.utype, c.value = "pdap:"+c.id, value
	v.list = append(v.list, c)
}

// columns lists the fields. Programs may count them, so new ones go last.
func (v *view) columns(request *query.Request) []column {
	own := query.Product
	if v.class == query.DataSet {
		own = query.DataSet
	}
	v.addIdentity(own)
	v.addObservation(own)
	if v.class == query.MapProjected {
		v.addPlace()
	}
	v.addReference(own)
	v.add(own, column{name: "TIME_NOTE"}, timeNote)
	if own == query.Product {
		v.addFile()
	}
	if request.Format == query.VOTable {
		v.addPrefixed(own)
	}
	if request.ShowProprietary {
		v.add("", column{name: hasAccess}, func(s subject) cell { return accessCell(v.judge(s)) })
	}
	return v.list
}

// timeNote marks the times that are not those of an observation.
func timeNote(s subject) cell {
	switch {
	case s.TimeSource == "":
		return nil
	case s.product == nil:
		return text("includes stand-in dates")
	}
	return text("stand-in: " + s.TimeSource)
}

// addPrefixed repeats the references under the IDs that ESA's archive gives them, which its client reads.
func (v *view) addPrefixed(own query.Class) {
	for _, c := range slices.Clone(v.list) {
		if c.name == dataReference || c.name == iconReference {
			v.add("", column{name: string(own) + "." + c.name, kind: c.kind}, c.value)
		}
	}
}

// addFile describes a product's main file, and sums the sizes of all.
func (v *view) addFile() {
	for i, name := range []string{query.FileName, "FILE_SIZE", "CHECKSUM", "CHECKSUM_TYPE"} {
		v.add(query.Product, column{name: name}, func(s subject) cell { return fileCells(mainFile(s.product))[i] })
	}
	v.add(query.Product, column{name: "TOTAL_SIZE"}, func(s subject) cell { return sizeCell(totalSize(s.product)) })
}

// download returns the address of a subject's files.
func (v *view) download(s subject) string {
	if s.product == nil {
		return v.base + ProductPath + "?" + query.DataSetID + "=" + url.QueryEscape(s.dataSet.Collection)
	}
	return v.base + ProductPath + "?" + query.URN + "=" + href.Escape(s.product.FullID())
}

func (v *view) addIdentity(own query.Class) {
	if own == query.Product {
		v.add(own, column{name: query.ProductID}, func(s subject) cell { return text(s.product.ID) })
	}
	v.add(query.DataSet, column{name: query.DataSetID}, func(s subject) cell { return text(s.dataSet.ID) })
	v.add(query.DataSet, column{name: "DATA_SET_NAME"}, func(s subject) cell { return text(s.dataSet.Name) })
	v.add("", column{name: query.ResourceClass}, func(subject) cell { return text(string(v.class)) })
	v.add("", column{name: dataReference, kind: link}, func(s subject) cell { return text(v.download(s)) })
	if own == query.Product {
		v.add("", column{name: iconReference, kind: link}, func(s subject) cell {
			return text(v.address(s.product.Path, s.product.Thumbnail))
		})
		v.add("", column{name: query.URN}, func(s subject) cell { return text(s.product.FullID()) })
	}
	v.add("", column{name: "STAC_REFERENCE", kind: link}, func(s subject) cell {
		if s.product == nil {
			return text(v.base + "/" + href.Escape(s.dataSet.Path))
		}
		return text(v.base + "/" + href.Escape(s.product.Path))
	})
}

// address returns where a browser would look for an href in the file from.
func (v *view) address(from, ref string) string {
	if href.IsRemote(ref) {
		return ref
	}
	name, ok := published.Resolve(from, ref)
	if ref == "" || !ok {
		return ""
	}
	return v.base + href.Escape(path.Clean("/"+name))
}

func (v *view) addObservation(own query.Class) {
	words := func(owner query.Class, parameters ...string) {
		for _, name := range parameters {
			topic := query.Lookup(name).Topic
			v.add(owner, column{name: name}, func(s subject) cell { return s.Words[topic] })
		}
	}
	words(query.DataSet, query.MissionName, query.HostName)
	words(own, query.InstrumentID, query.InstrumentName, query.InstrumentType, query.TargetName, query.TargetType)
	v.add(own, column{name: query.StartTime, kind: instant}, func(s subject) cell { return timeCell(s.Start) })
	v.add(own, column{name: query.StopTime, kind: instant}, func(s subject) cell { return timeCell(s.Stop) })
	v.add(own, column{name: query.Altitude, unit: query.AltitudeUnit}, func(s subject) cell {
		return text(strings.Join(slices.Compact(ends(s.Altitude)), "/"))
	})
	for end, name := range []string{"MINIMUM_WAVELENGTH", "MAXIMUM_WAVELENGTH"} {
		wavelength := column{name: name, unit: query.WavelengthUnit}
		v.add(own, wavelength, func(s subject) cell { return text(ends(s.Wavelength)[end]) })
	}
}

func (v *view) addPlace() {
	const owner = query.MapProjected
	var current place // worked out by the first of its three columns
	v.add(owner, column{name: "FOOTPRINT"}, func(s subject) cell {
		current = newPlace(s.product.Footprint)
		return text(current.footprint)
	})
	for axis, name := range []string{"CENTER_LONGITUDE", "CENTER_LATITUDE"} {
		v.add(owner, column{name: name, unit: "deg"}, func(subject) cell { return text(degrees(current.center[axis])) })
	}
	v.add(owner, column{name: "COORDINATE_SYSTEM_TYPE"}, func(subject) cell { return text("BODY-FIXED ROTATING") })
	v.add(owner, column{name: "COORDINATE_SYSTEM_NAME"}, func(subject) cell { return text("PLANETOCENTRIC") })
}

func (v *view) addReference(own query.Class) {
	v.add(own, column{name: "REFERENCE_FORMAT"}, func(subject) cell { return text("PDS3") })
	v.add(own, column{name: "PUBLISHER"}, func(s subject) cell {
		return text(cmp.Or(strings.Join(s.dataSet.Hosts, ","), v.Publisher))
	})
	v.add(own, column{name: "CONTRIBUTOR"}, func(s subject) cell { return s.dataSet.Producers })
	v.add(own, column{name: "PUBLISHING_DATE", kind: instant}, func(s subject) cell {
		if s.Published.IsZero() {
			return timeCell(s.dataSet.Published)
		}
		return timeCell(s.Published)
	})
	v.add(own, column{name: "RIGHTS"}, func(s subject) cell { return text(s.dataSet.Licence) })
}

func timeCell(t time.Time) cell {
	if t.IsZero() {
		return nil
	}
	return cell{t.UTC().Format("2006-01-02T15:04:05.000")}
}

// ends writes the two ends of a range, which are empty if it is unknown.
func ends(r *filter.Range) []string {
	if r == nil {
		return []string{"", ""}
	}
	return []string{number(r.Low), number(r.High)}
}

func number(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
