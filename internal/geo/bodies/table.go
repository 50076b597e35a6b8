package bodies

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"
)

// maxRemembered bounds the cache: a survey may name a million asteroids.
const maxRemembered = 4096

// A Table finds bodies by the names that labels use. It is safe for
// concurrent use, and reads the built-in bodies on first need.
type Table struct {
	index func() map[string]*Body

	mu         sync.RWMutex
	remembered map[[2]string]Body
}

// New returns the built-in bodies and the extra ones. An extra body that has
// a name of a built-in one adds to it.
func New(extra []Body) *Table {
	return &Table{
		index:      sync.OnceValue(func() map[string]*Body { return newIndex(extra) }),
		remembered: map[[2]string]Body{},
	}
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
	question := [2]string{targetName, targetType}
	t.mu.RLock()
	body, ok := t.remembered[question]
	t.mu.RUnlock()
	if ok {
		return body
	}
	// The arguments may be slices of a whole label, which the cache must not keep alive.
	question = [2]string{strings.Clone(targetName), strings.Clone(targetType)}
	body = t.find(question[0], question[1])
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.remembered) >= maxRemembered {
		clear(t.remembered)
	}
	t.remembered[question] = body
	return body
}

func (t *Table) find(targetName, targetType string) Body {
	name, stated := key(targetName), builtin().typeOf(key(targetType))
	if body := t.known(name, stated.class); body != nil {
		return *body
	}
	certain, likely := builtin().formOf(name)
	kind := cmp.Or(certain, stated, likely)
	return Body{Name: strings.Join(strings.Fields(targetName), " "), Class: kind.class, NoSurface: kind.noSurface}
}

func (t *Table) known(name, statedClass string) *Body {
	index := t.index()
	body := index[name]
	if body == nil {
		for _, decoration := range builtin().Decorations {
			if bare := decoration.Pattern.find(name); bare != nil {
				if body := index[bare[1]]; body != nil && slices.Contains(decoration.Classes, body.Class) {
					return body
				}
			}
		}
		return nil
	}
	if body.Class == "satellite" { // moons share their names with much else
		switch statedClass {
		case "asteroid":
			return cmp.Or(index["ASTEROID "+name], body)
		case "star", "comet":
			return nil
		}
	}
	return body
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
	if err != nil || authority != "IAU" && authority != "IAU 2015" {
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
	words := strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return strings.ToUpper(strings.Join(words, " "))
}
