package export

import (
	"regexp"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
)

var (
	// A comet's number or provisional designation, as in 9P/Tempel 1, C/1995 O1 (Hale-Bopp) and C/LINEAR (1999 S4).
	periodicComet    = regexp.MustCompile(`^(?i:COMET )?(\d+[PDI])(?:[/ _]|$)`)
	provisionalComet = regexp.MustCompile(`^(?i:COMET )?([PCDXA])[/ _](?:.*[ (_])?(\d{4})[ _]?([A-Z]{1,2}\d+(?:-[A-Z])?)\b`)
	cometName        = regexp.MustCompile(`^\d+[PDI]/([^(]*[^( ])|\((\pL[^)]*)\)`)
	numberedAsteroid = regexp.MustCompile(`^\(?\d+\)?[ _](\pL[\pL'][\pL' _-]+|\d{4} \pL\pL\d*)$`)
	// A planet's name or initial in that of a ring, as in S RINGS and SATURN F RING.
	ringPlanet = regexp.MustCompile(`JUPITER|SATURN|URANUS|NEPTUNE|^[JSUN][ _]?RINGS?\b`)
	planets    = map[byte]string{'J': "Jupiter", 'S': "Saturn", 'U': "Uranus", 'N': "Neptune"}
)

// nameTargets names the targets as EPN-TAP wants them: a comet by its designation, an asteroid
// without its number, and rings as their planet. Other spellings go to alt_target_name.
func (g *granule) nameTargets() {
	c, p := g.cells, g.Properties
	class := p.String(field.TargetClass)
	if region := p.String(field.TargetRegion); region != "" {
		c["target_region"] = strings.Replace(region, "rings", "ring", 1)
	}
	var names, others []string
	for i, target := range p.Strings(field.Targets) {
		name := target
		body := builtinBodies.Lookup(target, "")
		switch {
		case body.IsRing():
			c["target_region"] = "ring"
			if planet := g.planetOf(target); planet != "" {
				name = planet
				if i == 0 {
					class = "planet"
				}
			}
		case body.Class == "comet" || i == 0 && class == "comet":
			name = cometDesignation(target)
			if popular := cometName.FindStringSubmatch(target); popular != nil {
				others = append(others, popular[1]+popular[2])
			}
		case i == 0 && class == "asteroid":
			if match := numberedAsteroid.FindStringSubmatch(target); match != nil {
				name = asteroidName(match[1])
			}
		}
		names, others = append(names, name), append(others, target)
	}
	names = distinctNames(names)
	all := distinctNames(slices.Concat(names, others, field.Values(p, field.TargetName)))
	c["target_name"], c["alt_target_name"], c["target_class"] = hashList(names), hashList(all[len(names):]), class
}

// planetOf returns the planet of some rings: the one in their name, else the only one
// with rings among the targets of the item or of its collection, else "".
func (g *granule) planetOf(rings string) string {
	if name := ringPlanet.FindString(strings.ToUpper(rings)); name != "" {
		return planets[name[0]]
	}
	for _, targets := range [][]string{
		g.Properties.Strings(field.Targets),
		slices.Concat(g.collection.Extra.Strings(field.Targets), g.collection.Summaries.Strings(field.Targets)),
	} {
		ringed := slices.DeleteFunc(distinctNames(targets), func(name string) bool {
			return name == "" || planets[name[0]] != name
		})
		if len(ringed) == 1 {
			return ringed[0]
		}
	}
	return ""
}

// cometDesignation returns the name itself if it holds none.
func cometDesignation(name string) string {
	if match := periodicComet.FindStringSubmatch(name); match != nil {
		return match[1]
	}
	if match := provisionalComet.FindStringSubmatch(name); match != nil {
		return match[1] + "/" + match[2] + " " + match[3]
	}
	return name
}

var laterLetters = regexp.MustCompile(`\B[A-Z]+`)

// asteroidName gives a name in capitals the usual case, since EPN-TAP compares names exactly.
func asteroidName(name string) string {
	if strings.ContainsAny(name, "0123456789") || name != strings.ToUpper(name) {
		return name
	}
	return laterLetters.ReplaceAllStringFunc(strings.ReplaceAll(name, "_", " "), strings.ToLower)
}

// distinctNames keeps the first of the values that differ only in letter case.
func distinctNames(values []string) (kept []string) {
	seen := map[string]bool{}
	for _, value := range values {
		if key := strings.ToLower(value); !seen[key] {
			kept, seen[key] = append(kept, value), true
		}
	}
	return kept
}
