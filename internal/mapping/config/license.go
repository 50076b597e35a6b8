package config

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/mediatype"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/stac"
)

// A License is an SPDX identifier or expression.
type License string

var licenseName = regexp.MustCompile(`^[\w.+-]+$`)

func (l License) words() []string {
	return strings.Fields(strings.NewReplacer("(", " ( ", ")", " ) ").Replace(string(l)))
}

func isOperator(word string) bool {
	return slices.Contains([]string{"AND", "OR", "WITH"}, strings.ToUpper(word))
}

// Validate refuses what is neither an identifier nor a well-formed expression.
func (l License) Validate() error {
	malformed := fmt.Errorf("%q is not an SPDX identifier, such as CC-BY-4.0, an SPDX expression, nor other", l)
	depth, wantsName := 0, true
	for _, word := range l.words() {
		name := strings.ToUpper(word)
		switch {
		case word == "(" && wantsName:
			depth++
		case word == ")" && !wantsName && depth > 0:
			depth--
		case isOperator(word) && !wantsName:
			wantsName = true
		case !wantsName || isOperator(word) || !licenseName.MatchString(word):
			return malformed
		case (name == "CC0" || strings.HasPrefix(name, "CC-BY")) && !strings.Contains(name, "."):
			return fmt.Errorf("%q is not an SPDX identifier without its version, as in CC-BY-SA-4.0 and CC0-1.0", word)
		default:
			wantsName = false
		}
	}
	if wantsName || depth > 0 {
		return malformed
	}
	return nil
}

func (l License) isExpression() bool { return len(l.words()) > 1 }

// In spells the licence for a version of STAC. 1.1 renamed the catch-all. An
// expression gets the catch-all, because STAC's published schemas refuse a space.
func (l License) In(stacVersion string) string {
	isOther := l == "" || l == "other" || l.isExpression()
	switch {
	case stacVersion == "1.0.0" && isOther:
		return "proprietary"
	case stacVersion != "1.0.0" && (isOther || l == "proprietary" || l == "various"):
		return "other"
	}
	return strings.TrimSpace(string(l))
}

// Write puts an expression into a field of its own, and returns a link to each
// licence and exception of SPDX's list that it names.
func (l License) Write(fields stac.Fields) (links []stac.Link) {
	if !l.isExpression() {
		return nil
	}
	fields[field.LicenseExpression] = oneLine(string(l))
	for _, word := range l.words() {
		isLinked := slices.ContainsFunc(links, func(link stac.Link) bool { return link.Title == word })
		if isLinked || isOperator(word) || !licenseName.MatchString(word) || strings.Contains(word, "Ref-") {
			continue
		}
		page := "https://spdx.org/licenses/" + strings.TrimSuffix(word, "+") + ".html"
		links = append(links, stac.Link{Rel: "license", Href: page, Type: mediatype.Of(page), Title: word})
	}
	return links
}
