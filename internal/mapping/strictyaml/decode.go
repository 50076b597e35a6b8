// Package strictyaml reads YAML that people edit. Every fault is a finding with
// line and column, an unknown key names the nearest valid one, and text stays
// as typed, so that 0010 is not 8.
//
// Beside the yaml tag, a struct field may have required:"true", enum:"a|b" and
// shorthand:"true", which lets a lone value stand for the whole struct. A lone
// value also stands for a list of one. A field of type [Place] is told where
// its struct is, and a method Validate() error is called once a value is read.
package strictyaml

import (
	"bytes"
	"cmp"
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/charset"
	"github.com/pds3stac/pds3stac/internal/base/glob"
	"github.com/pds3stac/pds3stac/mappings"
)

// maxValues stops aliases that expand without end.
const maxValues = 1 << 20

// A Place is where a value was written.
type Place struct {
	File         string
	Line, Column int
}

// Mark moves a finding to this place.
func (p Place) Mark(f diag.Finding) diag.Finding {
	f.File, f.Line, f.Column = p.File, p.Line, p.Column
	return f
}

// Errorf refuses the value at this place.
func (p Place) Errorf(format string, args ...any) diag.Finding {
	return p.Mark(diag.Errorf("config-value", "", 0, format, args...))
}

// A Map keeps its keys in the order they were written.
type Map[V any] []Entry[V]

// An Entry is one key of a [Map].
type Entry[V any] struct {
	Key   string
	Value V
}

// Ordered tells a Map from other slices.
func (Map[V]) Ordered() {}

// Match returns the value of the first key that, as a pattern, fits the text.
func (m Map[V]) Match(text string) (value V, ok bool) {
	for _, entry := range m {
		if glob.Match(entry.Key, text) {
			return entry.Value, true
		}
	}
	return value, false
}

// Decode reads a file's content over what target already holds.
func Decode(file string, data []byte, target any) error {
	root, err := parse(file, data, keysAtOnce)
	if err == nil {
		err = new(decoder).decode(root, reflect.ValueOf(target).Elem(), "the file")
	}
	if fault, ok := errors.AsType[diag.Finding](err); ok {
		return pointOutNoBreakSpace(fault, charset.Text(data))
	}
	return err
}

// noBreakSpace matches one in a line's indentation or after its first key, where text
// from a web page has them. YAML takes it for a letter, and an editor shows a blank.
var noBreakSpace = regexp.MustCompile(`(?m)^[ -]*([\w:]+:)?\x{a0}`)

func pointOutNoBreakSpace(fault diag.Finding, text []byte) diag.Finding {
	at := noBreakSpace.FindIndex(text)
	if at == nil {
		return fault
	}
	line := 1 + bytes.Count(text[:at[0]], []byte("\n"))
	return fault.WithHint(fmt.Sprintf("line %d has a no-break space; type a plain one in its place", line))
}

// Builtin returns a function that reads a file of package mappings on first
// need. The tests read them all, so a fault in one is a bug.
func Builtin[T any](name string) func() *T {
	return sync.OnceValue(func() *T {
		value := new(T)
		text, err := mappings.FS.ReadFile(name)
		if err := cmp.Or(err, Decode("mappings/"+name, text, value)); err != nil {
			panic(err)
		}
		return value
	})
}

type decoder struct{ values int }

func (d *decoder) decode(n *node, v reflect.Value, name string) error {
	d.values++
	if d.values > maxValues {
		return n.Errorf("the file expands to more than %d values", maxValues)
	}
	if n.kind == null {
		return nil
	}
	if v.Kind() == reflect.Pointer {
		if v.IsNil() {
			v.Set(reflect.New(v.Type().Elem()))
		}
		return d.decode(n, v.Elem(), name)
	}
	err := d.fill(n, v, name)
	if checked, ok := v.Addr().Interface().(interface{ Validate() error }); ok && err == nil {
		err = checked.Validate()
	}
	if finding, _ := errors.AsType[diag.Finding](err); err != nil && finding.Line == 0 { // it has no place yet
		return n.Errorf("%s: %v", name, err)
	}
	return err
}

func (d *decoder) fill(n *node, v reflect.Value, name string) error {
	switch target := v.Addr().Interface().(type) {
	case encoding.TextUnmarshaler:
		if n.kind != scalar {
			return n.wrongType(name, "text")
		}
		return target.UnmarshalText([]byte(n.text))
	case interface{ UnmarshalYAML(func(any) error) error }:
		return target.UnmarshalYAML(func(into any) error { return d.decode(n, reflect.ValueOf(into).Elem(), name) })
	case interface{ Ordered() }:
		return d.entries(n, v, name)
	}
	switch v.Kind() {
	case reflect.Struct:
		return d.fields(n, v, name)
	case reflect.Map:
		return d.keyed(n, v, name)
	case reflect.Slice, reflect.Array:
		return d.members(n, v, name)
	case reflect.Interface:
		return d.free(n, v, name)
	}
	return n.scalar(v, name)
}

func (n *node) wrongType(name, want string) error {
	got := n.kind.String()
	if n.kind == scalar {
		got = strconv.Quote(n.text)
	}
	return n.Mark(diag.Errorf("config-type", "", 0, "%s takes %s, not %s", name, want, got))
}

func (n *node) scalar(v reflect.Value, name string) error {
	switch {
	case v.Kind() == reflect.Bool:
		truth, ok := natural(n.text).(bool)
		if !ok {
			return n.wrongType(name, "true or false")
		}
		v.SetBool(truth)
	case v.CanInt():
		whole, err := strconv.ParseInt(n.text, 10, v.Type().Bits())
		if err != nil {
			return n.wrongType(name, "a whole number")
		}
		v.SetInt(whole)
	case v.CanFloat():
		number, err := strconv.ParseFloat(n.text, 64)
		if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
			return n.wrongType(name, "a number")
		}
		v.SetFloat(number)
	case n.kind != scalar:
		return n.wrongType(name, "text")
	default:
		v.SetString(n.text)
	}
	return nil
}

// natural reads a bare scalar as JSON would, and keeps the rest as text.
func natural(text string) any {
	var value any
	if json.Unmarshal([]byte(strings.ToLower(text)), &value) != nil {
		return text
	}
	return value
}

// free reads into an any, as JSON would be read.
func (d *decoder) free(n *node, v reflect.Value, name string) error {
	var holder reflect.Value
	switch n.kind {
	case list:
		holder = reflect.ValueOf(new([]any)).Elem()
	case mapping:
		holder = reflect.ValueOf(new(map[string]any)).Elem()
	default:
		v.Set(reflect.ValueOf(n.typed))
		return nil
	}
	err := d.fill(n, holder, name)
	v.Set(holder)
	return err
}

func (d *decoder) members(n *node, v reflect.Value, name string) error {
	members := n.members()
	if v.Kind() == reflect.Slice {
		v.Set(reflect.MakeSlice(v.Type(), len(members), len(members)))
	} else if v.Len() != len(members) {
		return n.wrongType(name, "a list of "+strconv.Itoa(v.Len()))
	}
	for i, member := range members {
		if member.kind == null && v.Index(i).Kind() != reflect.Interface {
			return member.Errorf("%s has an empty entry", name)
		}
		if err := d.decode(member, v.Index(i), name); err != nil {
			return err
		}
	}
	return nil
}

func (d *decoder) keyed(n *node, v reflect.Value, name string) error {
	if n.kind != mapping {
		return n.wrongType(name, mapping.String())
	}
	if v.IsNil() {
		v.Set(reflect.MakeMap(v.Type()))
	}
	for i, k := range n.keys {
		key, value := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		if err := d.decode(k, key, name); err != nil {
			return err
		}
		if err := d.decode(n.values[i], value, k.text); err != nil {
			return err
		}
		v.SetMapIndex(key, value)
	}
	return nil
}

func (d *decoder) entries(n *node, v reflect.Value, name string) error {
	if n.kind != mapping {
		return n.wrongType(name, mapping.String())
	}
	v.Set(reflect.MakeSlice(v.Type(), len(n.keys), len(n.keys)))
	for i, key := range n.keys {
		entry := v.Index(i)
		entry.FieldByName("Key").SetString(key.text)
		if err := d.decode(n.values[i], entry.FieldByName("Value"), key.text); err != nil {
			return err
		}
	}
	return nil
}

func (d *decoder) fields(n *node, v reflect.Value, name string) error {
	if place := v.FieldByName("Place"); place.IsValid() && place.Type() == reflect.TypeFor[Place]() {
		place.Set(reflect.ValueOf(n.Place))
	}
	fields := Fields(v.Type())
	if n.kind != mapping {
		i := slices.IndexFunc(fields, func(f Field) bool { return f.Shorthand })
		if i < 0 {
			return n.wrongType(name, mapping.String())
		}
		return d.field(n, v, fields[i], name)
	}
	for i, key := range n.keys {
		at := slices.IndexFunc(fields, func(f Field) bool { return f.Key == key.text })
		if at < 0 {
			return unknownKey(key, fields)
		}
		if err := d.field(n.values[i], v, fields[at], key.text); err != nil {
			return err
		}
	}
	for _, f := range fields {
		if f.Required && v.FieldByIndex(f.Index).IsZero() {
			return n.Errorf("%s needs the key %q", name, f.Key)
		}
	}
	return nil
}

func (d *decoder) field(n *node, owner reflect.Value, f Field, name string) error {
	if err := d.decode(n, owner.FieldByIndex(f.Index), name); err != nil {
		return err
	}
	for _, member := range n.members() {
		if f.Enum != nil && member.kind != null && !slices.Contains(f.Enum, member.text) {
			return member.Errorf("%s cannot be %q; %s", name, member.text, Suggest(member.text, f.Enum))
		}
	}
	return nil
}

func unknownKey(key *node, fields []Field) error {
	var keys, owners []string
	for _, f := range fields {
		keys = append(keys, f.Key)
		if accepts(f.Type, key.text) {
			owners = append(owners, f.Key)
		}
	}
	hint := "the keys here are " + strings.Join(keys, ", ")
	if owners != nil {
		hint = key.text + " belongs under " + strings.Join(owners, " or ") + "; " + hint
	}
	return key.Mark(diag.Errorf("config-unknown-key", "", 0, "unknown key %q; the nearest valid key is %q",
		key.text, Nearest(key.text, keys))).WithHint(hint)
}
