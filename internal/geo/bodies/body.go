// Package bodies knows the targets that PDS3 labels name: their IAU spelling,
// class, size and coordinate system.
package bodies

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/geo"
)

// Classes is the vocabulary of ssys:target_class.
var Classes = []string{
	"asteroid", "calibration", "comet", "dwarf_planet", "exoplanet", "interplanetary_medium", "planet",
	"sample", "satellite", "sky", "spacecraft", "spacejunk", "star",
}

// A Body is a target. Those that a [Table] returns have all three radii or none.
type Body struct {
	// Name is written to ssys:targets. A name of a built-in body adds to that body.
	Name string `yaml:"name"`
	// Class is a value of ssys:target_class.
	Class string `yaml:"class"`
	// NAIF is NAIF's id.
	NAIF int `yaml:"naif"`
	// Number is that of a minor planet.
	Number int `yaml:"number"`
	// Radius is that of the sphere that footprints lie on, in metres.
	Radius float64 `yaml:"radius"`
	// Equatorial is the equatorial radius in metres, for planetographic latitudes.
	Equatorial float64 `yaml:"equatorial"`
	// Polar is the polar radius in metres, for planetographic latitudes.
	Polar float64 `yaml:"polar"`
	// Rotation is how fast the body turns east, in degrees a day. It bends ground tracks.
	Rotation float64 `yaml:"rotation"`
	// Aliases are other spellings of TARGET_NAME.
	Aliases []string `yaml:"aliases"`
	// NoSurface says that there is nothing to put a footprint on.
	NoSurface bool `yaml:"no_surface"`

	iauName    string // as the IAU 2015 systems spell it; "" for other bodies
	wkt2, code string
	listed     bool // it is in the table, built in or configured
	ring       bool
}

// IsRing reports whether the target is a planet's rings, or a part of them.
func (b Body) IsRing() bool { return b.ring }

// IsUnknown reports whether nothing tells what the target is. The table has every
// planet, so a planet that it lacks is unknown too.
func (b Body) IsUnknown() bool {
	return !b.listed && !b.NoSurface && (b.Class == "" || b.Class == "planet")
}

// Validate says what is wrong with a body that a user wrote.
func (b Body) Validate() error {
	if key(b.Name) == "" {
		return errors.New("a body needs a name")
	}
	if b.Class != "" && !slices.Contains(Classes, b.Class) {
		return fmt.Errorf("class %q of %s is not one of %s", b.Class, b.Name, strings.Join(Classes, ", "))
	}
	for _, radius := range []float64{b.Radius, b.Equatorial, b.Polar} {
		if !(radius >= 0) || math.IsInf(radius, 0) {
			return fmt.Errorf("the radii of %s must be positive numbers of metres", b.Name)
		}
	}
	if b.Polar > cmp.Or(b.Equatorial, b.Radius) {
		return fmt.Errorf("the polar radius of %s needs an equatorial radius at least as large", b.Name)
	}
	return nil
}

// Datum returns the sphere that footprints on b refer to. Its radii are zero
// when the size of b is unknown.
func (b Body) Datum() geo.Datum {
	if b.iauName == "" {
		return geo.Sphere(b.Name+" - Sphere", b.Radius)
	}
	datum := geo.Sphere(b.iauName+" (2015) - Sphere", b.Radius)
	datum.IAU = b.NAIF * 100
	return datum
}

// CRS returns the planetocentric, east-positive system of b. A body outside
// IAU 2015 has no code, and one of unknown size has no WKT2 either.
func (b Body) CRS() (wkt2, code string) { return b.wkt2, b.code }

// PROJJSON returns the same system as [Body.CRS], or nil.
func (b Body) PROJJSON() json.RawMessage {
	if b.wkt2 == "" {
		return nil
	}
	return b.Datum().PROJJSON()
}

// completed fills in the radii that b leaves out, and its coordinate system.
func (b Body) completed() Body {
	b.listed = true
	b.Radius = cmp.Or(b.Radius, b.Equatorial)
	b.Equatorial = cmp.Or(b.Equatorial, b.Radius)
	b.Polar = cmp.Or(b.Polar, b.Equatorial)
	if b.Radius > 0 {
		datum := b.Datum()
		b.wkt2, b.code = datum.WKT2(), geo.IAUCode(datum.IAU)
	}
	return b
}

// over lays what a user states over a built-in body. A sphere of another size
// is no longer that of IAU 2015.
func (b Body) over(base Body) Body {
	if b.Radius != 0 && b.Radius != base.Radius {
		base.Radius, base.Equatorial, base.Polar, base.iauName = b.Radius, 0, 0, ""
	}
	if b.Equatorial != 0 {
		base.Equatorial, base.Polar = b.Equatorial, 0
	}
	base.Polar = cmp.Or(b.Polar, base.Polar)
	if b.NAIF != 0 && b.NAIF != base.NAIF {
		base.NAIF, base.iauName = b.NAIF, ""
	}
	if key(b.Name) != key(base.Name) {
		b.Aliases = append(slices.Clip(b.Aliases), base.Name)
		base.Name = b.Name
	}
	base.Class = cmp.Or(b.Class, base.Class)
	base.Rotation = cmp.Or(b.Rotation, base.Rotation)
	base.Number = cmp.Or(b.Number, base.Number)
	base.NoSurface = base.NoSurface || b.NoSurface
	base.Aliases = slices.Concat(base.Aliases, b.Aliases)
	return base
}
