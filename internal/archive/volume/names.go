package volume

import (
	"cmp"
	"strings"
)

// Archives were mastered for ISO 9660 and copied by many hands since, so names
// are compared without letter case and without the version suffix ";1".

func upper(c byte) byte {
	if 'a' <= c && c <= 'z' {
		return c - 'a' + 'A'
	}
	return c
}

// unversioned drops the ";1" from a name.
func unversioned(name string) string {
	if short, ok := strings.CutSuffix(name, ";1"); ok && short != "" {
		return strings.TrimSuffix(short, ".")
	}
	return name
}

// fold returns the spelling that all spellings of a name share. Unlike
// strings.ToUpper, it leaves bytes that are not UTF-8 as they are.
func fold(name string) string {
	name = unversioned(name)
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

// compareNames orders names as their folded forms would, without making them.
func compareNames(a, b string) int {
	a, b = unversioned(a), unversioned(b)
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			if x, y := upper(a[i]), upper(b[i]); x != y {
				return cmp.Compare(x, y)
			}
		}
	}
	return cmp.Compare(len(a), len(b))
}

func sameName(a, b string) bool { return compareNames(a, b) == 0 }

// hashName is the FNV-1a hash of the folded parts.
func hashName(parts ...string) uint64 {
	const offset, prime = 14695981039346656037, 1099511628211
	h := uint64(offset)
	for _, part := range parts {
		part = unversioned(part)
		for i := range len(part) {
			h = (h ^ uint64(upper(part[i]))) * prime
		}
		h = (h ^ '/') * prime
	}
	return h
}

// split and join take "" for the root, so that they need not clean.
func split(name string) (dir, base string) {
	i := strings.LastIndexByte(name, '/')
	return name[:max(i, 0)], name[i+1:]
}

func join(dir, base string) string {
	if dir == "" || base == "" {
		return dir + base
	}
	return dir + "/" + base
}

// splitExt cuts the last name of a path at its last dot.
func splitExt(name string) (stem, ext string) {
	_, base := split(unversioned(name))
	if i := strings.LastIndexByte(base, '.'); i > 0 {
		return base[:i], base[i+1:]
	}
	return base, ""
}

func hasExt(name string, exts ...string) bool {
	_, ext := splitExt(name)
	for _, want := range exts {
		if sameName(ext, want) {
			return true
		}
	}
	return false
}

// within reports whether name is the folder dir or lies under it.
func within(name, dir string) bool {
	return dir == "" || name == dir || len(name) > len(dir) && name[len(dir)] == '/' && name[:len(dir)] == dir
}

// hidden covers version control, our own state and the "._" files of macOS.
func hidden(base string) bool { return strings.HasPrefix(base, ".") || base == "__MACOSX" }

// isFinderNote is true of what macOS leaves in a folder that is merely looked at.
func isFinderNote(base string) bool { return base == ".DS_Store" || strings.HasPrefix(base, "._") }
