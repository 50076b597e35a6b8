// Package filename compares and takes apart the slash paths of an archive.
//
// Archives were mastered for ISO 9660 and copied by many hands since, so names
// are compared without letter case, without the version suffix ";1", and without
// the ".gz" of a file that a mirror has compressed. The root of a tree is "", so that
// no path needs cleaning.
package filename

import (
	"cmp"
	"slices"
	"strings"
)

// Unversioned drops the ";1" from a name, and the dot that ISO 9660 puts before
// it when there is no extension.
func Unversioned(name string) string {
	if short, ok := strings.CutSuffix(name, ";1"); ok && short != "" {
		return strings.TrimSuffix(short, ".")
	}
	return name
}

// Gzipped reports whether a name ends in ".gz", in any letter case.
func Gzipped(name string) bool { return endsInGz(Unversioned(name)) }

// Plain drops the version and the ".gz" from a name.
func Plain(name string) string {
	if n := len(name); n == 0 || name[n-1] != '1' && upper(name[n-1]) != 'Z' {
		return name
	}
	name = Unversioned(name)
	if endsInGz(name) {
		return name[:len(name)-len(".gz")]
	}
	return name
}

func endsInGz(name string) bool {
	n := len(name)
	return n > 3 && name[n-3] == '.' && name[n-4] != '/' && upper(name[n-2]) == 'G' && upper(name[n-1]) == 'Z'
}

func upper(c byte) byte {
	if 'a' <= c && c <= 'z' {
		return c - 'a' + 'A'
	}
	return c
}

// Fold returns the spelling, in upper case, that all spellings of a name share.
// Unlike strings.ToUpper, it leaves bytes that are not UTF-8 as they are.
func Fold(name string) string {
	name = Plain(name)
	for i := range len(name) {
		if upper(name[i]) != name[i] {
			folded := []byte(name)
			for ; i < len(folded); i++ {
				folded[i] = upper(folded[i])
			}
			return string(folded)
		}
	}
	return name
}

// Lower is [Fold] for names that are held against rules written in lower case.
func Lower(name string) string { return strings.ToLower(Unversioned(name)) }

// Equal reports whether a and b are spellings of one name.
func Equal(a, b string) bool { return Compare(a, b) == 0 }

// Compare orders names as their folded forms would, without making them.
func Compare(a, b string) int {
	a, b = Plain(a), Plain(b)
	if i := SharedLength(a, b); i < min(len(a), len(b)) {
		return cmp.Compare(upper(a[i]), upper(b[i]))
	}
	return cmp.Compare(len(a), len(b))
}

// CompareLower orders names that have no version as if their ASCII letters were
// in lower case. That puts "_" before the letters, where [Compare] puts it after.
func CompareLower(a, b string) int {
	if i := SharedLength(a, b); i < min(len(a), len(b)) {
		return cmp.Compare(lower(a[i]), lower(b[i]))
	}
	return cmp.Compare(len(a), len(b))
}

func lower(c byte) byte {
	if 'A' <= c && c <= 'Z' {
		return c - 'A' + 'a'
	}
	return c
}

// SharedLength returns how many bytes a and b start with alike, whatever the case.
func SharedLength(a, b string) int {
	shorter := min(len(a), len(b))
	i := 0
	for i+8 <= shorter && a[i:i+8] == b[i:i+8] { // neighbours in a folder start alike
		i += 8
	}
	for ; i < shorter; i++ {
		if a[i] != b[i] && upper(a[i]) != upper(b[i]) {
			return i
		}
	}
	return shorter
}

// Hash is the FNV-1a hash of the folded parts.
func Hash(parts ...string) uint64 {
	const offset, prime = 14695981039346656037, 1099511628211
	h := uint64(offset)
	for _, part := range parts {
		part = Plain(part)
		for i := range len(part) {
			h = (h ^ uint64(upper(part[i]))) * prime
		}
		h = (h ^ '/') * prime
	}
	return h
}

// Split cuts a path at its last slash.
func Split(name string) (dir, base string) {
	i := strings.LastIndexByte(name, '/')
	return name[:max(i, 0)], name[i+1:]
}

// Dir returns the folder that holds name.
func Dir(name string) string {
	dir, _ := Split(name)
	return dir
}

// Join puts a slash between two paths, unless one is empty.
func Join(dir, base string) string {
	if dir == "" || base == "" {
		return dir + base
	}
	return dir + "/" + base
}

// SplitExt cuts the last name of a path at its last dot.
func SplitExt(name string) (stem, ext string) {
	_, base := Split(Plain(name))
	if i := strings.LastIndexByte(base, '.'); i > 0 {
		return base[:i], base[i+1:]
	}
	return base, ""
}

// Stem returns the last name of a path without its extension.
func Stem(name string) string {
	stem, _ := SplitExt(name)
	return stem
}

// HasExt reports whether a name has one of the extensions, which have no dot.
func HasExt(name string, exts ...string) bool {
	_, ext := SplitExt(name)
	return slices.ContainsFunc(exts, func(want string) bool { return Equal(ext, want) })
}

// Within reports whether name is the folder dir or lies under it. Both must be
// spelled alike.
func Within(name, dir string) bool {
	rest, ok := strings.CutPrefix(name, dir)
	return ok && (dir == "" || rest == "" || rest[0] == '/')
}

// Hidden reports whether a path is or lies in something hidden, such as version
// control, our own state or the "._" files of macOS.
func Hidden(name string) bool {
	for base := range strings.SplitSeq(name, "/") {
		if strings.HasPrefix(base, ".") || base == "__MACOSX" {
			return true
		}
	}
	return false
}

// EndsIn reports whether the last names in a path are those of tail, in any letter case.
func EndsIn(path, tail string) bool {
	cut := len(path) - len(tail)
	return tail == "" || cut >= 0 && Equal(path[cut:], tail) && (cut == 0 || path[cut-1] == '/')
}
