package bodies

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"
)

// A Table finds bodies by the names that labels use. It is safe for
// concurrent use, and reads the built-in bodies on first need.
type Table struct {
	index func() map[string]*Body
}

// New returns the built-in bodies and the extra ones. An extra body that has
// a name of a built-in one adds to it.
func New(extra []Body) *Table {
	return &Table{sync.OnceValue(func() map[string]*Body { return newIndex(extra) })}
}

func newIndex(extra []Body) map[string]*Body {
	index := map[string]*Body{}
	add := func(body *Body) {
		*body = body.completed()
		for _, spelling := range body.spellings() {
			index[key(spelling)] = body
		}
	}
	for _, body := range builtin().bodies {
		add(&body)
	}
	for _, body := range extra {
		if known := index[key(body.Name)]; known != nil {
			*known = body.over(*known)
			add(known)
		} else {
			add(&body)
		}
	}
	return index
}

func (b Body) spellings() []string {
	names := append([]string{b.Name}, b.Aliases...)
	if b.Number != 0 {
		number := strconv.Itoa(b.Number)
		bare := strings.TrimPrefix(b.Name, number+" ")
		names = append(names, number+" "+bare, "ASTEROID "+number, "ASTEROID "+bare)
	}
	return names
}

// Lookup returns the body that a TARGET_NAME and a TARGET_TYPE mean; either
// may be empty. An unknown target keeps its name and has no size.
func (t *Table) Lookup(targetName, targetType string) Body {
	name, typeName := key(targetName), key(targetType)
	stated := builtin().kindWhere(func(r kindRule) bool { return slices.Contains(r.Types, typeName) })
	if body := t.known(name, stated.class); body != nil {
		if stated.ring && body.Class == "planet" {
			return body.Rings()
		}
		return *body
	}
	certain := builtin().kindWhere(func(r kindRule) bool { return r.Certain.find(name) != nil })
	likely := builtin().kindWhere(func(r kindRule) bool { return r.Likely.find(name) != nil })
	kind := cmp.Or(certain, stated, likely)
	// The argument may be a slice of a whole label, which the body must not keep alive.
	spelling := strings.Clone(strings.Join(strings.Fields(targetName), " "))
	return Body{Name: spelling, Class: kind.class, NoSurface: kind.noSurface, ring: kind.ring}
}

// Rings returns the rings of a body, under the body's own name, class and CRS.
func (b Body) Rings() Body {
	b.NoSurface, b.ring = true, true
	return b
}

// Names returns the names of the bodies in the table, in order.
func (t *Table) Names() []string {
	var names []string
	for _, body := range t.index() {
		names = append(names, body.Name)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (t *Table) known(name, statedClass string) *Body {
	index := t.index()
	if body := index[name]; body != nil {
		isMoon := body.Class == "satellite" // moons share their names with much else
		switch {
		case isMoon && statedClass == "asteroid":
			return cmp.Or(index["ASTEROID "+name], body)
		case isMoon && (statedClass == "star" || statedClass == "comet"):
			return nil
		}
		return body
	}
	for _, decoration := range builtin().Decorations {
		if bare := decoration.Pattern.find(name); bare != nil {
			if body := index[bare[1]]; body != nil && slices.Contains(decoration.Classes, body.Class) {
				return body
			}
		}
	}
	return nil
}

// ByCode returns the body that a geographic or projected system of IAU 2015
// belongs to. It takes IAU_2015:49900, IAU:49900 and the OGC's URN and URL.
func ByCode(code string) (Body, bool) {
	cut := strings.LastIndexAny(code, ":/") + 1
	number, err := strconv.Atoi(code[cut:])
	authority := strings.TrimPrefix(key(code[:cut]), "URN OGC DEF CRS ")
	if _, path, isURL := strings.Cut(authority, " OPENGIS NET DEF CRS "); isURL {
		authority = path
	}
	if err != nil || (authority != "IAU" && authority != "IAU 2015") {
		return Body{}, false
	}
	body, ok := iauByNAIF()[number/100]
	return body, ok
}

var iauByNAIF = sync.OnceValue(func() map[int]Body {
	byNAIF := map[int]Body{}
	for _, body := range builtin().bodies {
		if body.iauName != "" {
			byNAIF[body.NAIF] = body.completed()
		}
	}
	return byNAIF
})

// key makes spellings comparable: upper-case words with one space between.
func key(name string) string {
	isBreak := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	if strings.ContainsFunc(name, isBreak) {
		name = strings.Join(strings.FieldsFunc(name, isBreak), " ")
	}
	return strings.ToUpper(name)
}
