package mapper

import (
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
)

// findTargets respells the targets. The body that the product lies on is the
// first that has a surface, and leads the list.
func (r *reading) findTargets() {
	r.Property(field.Targets)
	names := r.properties.Strings(field.Targets)
	types := r.ids("TARGET_TYPE")
	var targets []string
	listed := map[string]bool{}
	for i, name := range names {
		var kind string
		if len(types) == len(names) {
			kind = types[i]
		} else if len(types) > 0 && i == 0 {
			kind = types[0]
		} else {
			stated, _ := r.catalogs.find(each(names[i:i+1], r.catalogs.Target), "TARGET_TYPE")
			kind = stated.Text()
		}
		body := r.config.Bodies.Lookup(name, kind)
		if i == 0 || r.body.NoSurface && !body.NoSurface {
			targets = slices.DeleteFunc(targets, func(target string) bool { return target == body.Name })
			r.body, targets = body, slices.Insert(targets, 0, body.Name)
		} else if !listed[body.Name] {
			targets = append(targets, body.Name)
		}
		listed[body.Name] = true
		r.seesRings = r.seesRings || body.IsRing()
	}
	if ring := r.describedRing(); ring != "" && (r.body.Class == "planet" || targets == nil) {
		// The coordinates of such a product are those of a point in the ring plane.
		r.body, r.seesRings = r.body.Rings(), true
		if !listed[ring] && r.config.Profile.Vocabularies[field.Targets] == nil {
			targets = append(targets, ring)
		}
	}
	if targets != nil {
		r.properties[field.Targets] = targets
	}
}

// lookAtTarget takes from the geometry summaries the rows of the body that the product
// lies on, and lists the other bodies that they have rows for.
func (r *reading) lookAtTarget() {
	var others []string
	for _, name := range slices.Compact(slices.Sorted(slices.Values(r.product.InView()))) {
		body := r.config.Bodies.Lookup(name, "")
		if body.Name == r.body.Name {
			r.product.LookAt(name)
		} else if !slices.Contains(others, body.Name) {
			others = append(others, body.Name)
		}
	}
	if others != nil {
		r.properties[field.OtherBodies] = others
		r.origins.note(field.OtherBodies, "the rows of geometry summaries")
	}
}

// describedRing returns the product's TARGET_DESC if that is the name of a ring.
// Some cameras give only the planet as TARGET_NAME.
func (r *reading) describedRing() string {
	const longestName = 3 // words; more are a sentence
	described := r.ids("TARGET_DESC")
	if len(described) != 1 || len(strings.Fields(described[0])) > longestName {
		return ""
	}
	if body := r.config.Bodies.Lookup(described[0], ""); body.IsRing() {
		return body.Name
	}
	return ""
}

// doubtTarget reports a target that is unknown, and a footprint that has no CRS.
func (r *reading) doubtTarget() {
	const consequence = "readers will take the footprint to be on the Earth"
	isAdrift := r.place.Geometry != nil && r.properties[field.ProjWKT2] == nil
	isUnknown := r.body.Name != "" && r.body.IsUnknown()
	if !isAdrift && !isUnknown {
		return
	}
	file, line := r.product.Path, 0
	if found, ok := r.product.Get("TARGET_NAME"); ok {
		file, line = found.File, found.Line
	}
	switch {
	case isUnknown:
		outcome := "the item has no CRS"
		if isAdrift {
			outcome += ", and " + consequence
		}
		r.Report(diag.Warnf("target-unknown", file, line, "the target %.60q is unknown, so %s", r.body.Name, outcome).
			WithHint("correct the name, or add it under bodies in the configuration, as a body or an alias; " +
				"the nearest known name is " + r.nearestBody(r.body.Name)))
	case r.body.Name == "":
		r.Report(diag.Warnf("footprint-no-crs", file, line, "the product names no target, so %s", consequence).
			WithHint("give --default TARGET_NAME=NAME"))
	default:
		r.Report(diag.Warnf("footprint-no-crs", file, line,
			"the size of %.60s is unknown, so the item has no CRS, and %s", r.body.Name, consequence).
			WithHint("give its name and radius under bodies in the configuration"))
	}
}

// nearestBody remembers its last answer, since the products of a volume repeat a slip.
func (m *Mapper) nearestBody(name string) string {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.misspelt != name {
		m.misspelt, m.nearest = name, strictyaml.Nearest(name[:min(len(name), 60)], m.config.Bodies.Names())
	}
	return m.nearest
}
