package export

import (
	"cmp"
	"encoding/json"
	"regexp"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/geo"
	"github.com/pds3stac/pds3stac/internal/geo/bodies"
	"github.com/pds3stac/pds3stac/stac"
)

// A surface is what the footprints in one GeoParquet file lie on.
type surface struct {
	target string
	datum  geo.Datum // zero for a target of unknown size
}

// crs returns PROJJSON. GeoParquet's null means unknown, whereas no crs at all would mean the Earth.
func (s surface) crs() json.RawMessage {
	if s.datum.Equatorial == 0 {
		return json.RawMessage("null")
	}
	return s.datum.PROJJSON()
}

var (
	builtinBodies = bodies.New(nil)
	wktEllipsoid  = regexp.MustCompile(`ELLIPSOID\[\s*"((?:[^"]|"")*)"\s*,\s*([\d.eE+]+)\s*,\s*([\d.eE+]+)`)
)

// surfaceOf trusts the item before the table of bodies, since a configuration
// may have given the body, or another size for it.
func surfaceOf(properties stac.Fields) surface {
	var target string
	if targets := properties.Strings(field.Targets); len(targets) > 0 {
		target = targets[0]
	}
	if body, ok := bodies.ByCode(properties.String(field.ProjCode)); ok {
		return surface{cmp.Or(target, body.Name), body.Datum()}
	}
	if stated := wktEllipsoid.FindStringSubmatch(properties.String(field.ProjWKT2)); stated != nil {
		radius, err := strconv.ParseFloat(stated[2], 64)
		inverseFlattening, _ := strconv.ParseFloat(stated[3], 64)
		if err == nil && radius > 0 && inverseFlattening == 0 {
			return surface{target, geo.Sphere(strings.ReplaceAll(stated[1], `""`, `"`), radius)}
		}
	}
	if body := builtinBodies.Lookup(target, properties.String(field.TargetClass)); body.Radius > 0 {
		return surface{target, body.Datum()}
	}
	return surface{target: target}
}
