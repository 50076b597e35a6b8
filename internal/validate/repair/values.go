package repair

import (
	"path"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// values mends the values that the schemas refuse for their form alone.
func (m *mending) values() {
	if m.had("schema", "") || m.had("extension-field", "") {
		m.reform()
	}
}

func (m *mending) reform() {
	faults := m.schemaFaults()
	tried := map[string]bool{}
	// Mending one value may bring others to light, so the list is searched from its start each time.
	for {
		i := slices.IndexFunc(faults, func(f diag.Finding) bool { return !tried[f.Pointer+" "+f.Rule] })
		if i < 0 {
			return
		}
		f := faults[i]
		tried[f.Pointer+" "+f.Rule] = true
		faults = m.try(f, faults)
	}
}

func (m *mending) schemaFaults() []diag.Finding {
	return slices.DeleteFunc(m.Validator.Check(m.Name, m.body), func(f diag.Finding) bool {
		return f.Code != "schema" && f.Code != "extension-field"
	})
}

// try gives a faulty value another form, and keeps that if the schemas accept it. It returns the faults that are left.
func (m *mending) try(f diag.Finding, faults []diag.Finding) []diag.Finding {
	kind, pointer, value := m.otherForm(f)
	if kind == "" {
		return faults
	}
	was := jsonval.At(m.body, pointer)
	isAddition := pointer != f.Pointer
	put(m.body, pointer, value)
	after := m.schemaFaults()
	parent := strings.TrimSuffix(path.Dir(pointer), "/")
	isRefused := slices.ContainsFunc(after, func(a diag.Finding) bool {
		isNew := !slices.Contains(faults, a)
		return isUnder(a.Pointer, pointer) || (isNew && a.Pointer == parent)
	})
	switch {
	case isRefused && isAddition:
		put(m.body, pointer, absent{})
		return faults
	case isRefused:
		put(m.body, pointer, was)
		return faults
	case isAddition:
		m.note(kind, pointer, "added %s", show(value))
	case kind == "null":
		m.note(kind, pointer, "removed a field that was null")
	default:
		m.note(kind, pointer, "%s became %s", show(was), show(value))
	}
	return after
}

// otherForm returns a value that means what the faulty one does, and the kind of that change, or "".
func (m *mending) otherForm(f diag.Finding) (kind, pointer string, value any) {
	value = jsonval.At(m.body, f.Pointer)
	parent, name := path.Split(f.Pointer)
	_, isMember := jsonval.Object(jsonval.At(m.body, strings.TrimSuffix(parent, "/")))[jsonval.Unescape(name)]
	switch v := value.(type) {
	case nil:
		if isMember {
			return "null", f.Pointer, absent{}
		}
		return "", "", nil
	case map[string]any:
		_, hasInstant := v[field.Datetime]
		if f.Pointer == "/properties" && !hasInstant && v[field.StartDatetime] != nil && v[field.EndDatetime] != nil {
			return "time", "/properties/datetime", nil
		}
		return "", "", nil
	case []any:
		return "", "", nil
	case string:
		if utc := inUTC(v); utc != "" && utc != v && parent != "/summaries/" {
			return "time", f.Pointer, utc
		}
		// Text that may join several values is no list of one, but a summary does say what the items have.
		if parent != "/summaries/" && strings.ContainsAny(v, ",;") {
			return "", "", nil
		}
	}
	if parent == "/summaries/" {
		return "summary", f.Pointer, []any{value}
	}
	return "list", f.Pointer, []any{value}
}

var looseTime = regexp.MustCompile(`^(\d{4}-\d\d-\d\d)[Tt ](\d\d:\d\d)(:\d\d(?:\.\d+)?)?([Zz]|[-+]\d\d:?\d\d)?$`)

// inUTC writes a time as STAC wants it, with all its decimals, or returns "". One without a zone is in UTC.
func inUTC(text string) string {
	parts := looseTime.FindStringSubmatch(text)
	if parts == nil {
		return ""
	}
	seconds, zone := parts[3], strings.ReplaceAll(parts[4], ":", "")
	if seconds == "" {
		seconds = ":00"
	}
	if len(zone) <= 1 {
		zone = "+0000"
	}
	minute, err := time.Parse("2006-01-02 15:04-0700", parts[1]+" "+parts[2]+zone)
	if err != nil {
		return ""
	}
	return minute.UTC().Format("2006-01-02T15:04") + seconds + "Z"
}
