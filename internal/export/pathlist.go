package export

import (
	"bytes"
	"math"
)

// A pathList holds a million paths in a few tens of megabytes, by keeping only
// the part of each that differs from the one before.
type pathList struct {
	coded []byte // for each path: the length of the shared start, the rest, a NUL
	last  string
}

func (l *pathList) add(name string) {
	shared := 0
	for shared < min(len(name), len(l.last), math.MaxUint8) && name[shared] == l.last[shared] {
		shared++
	}
	l.coded = append(l.coded, byte(shared))
	l.coded = append(l.coded, name[shared:]+"\x00"...)
	l.last = name
}

func (l *pathList) all(yield func(string) bool) {
	name := ""
	for coded := l.coded; len(coded) > 0; {
		rest, next, _ := bytes.Cut(coded[1:], []byte{0})
		name, coded = name[:coded[0]]+string(rest), next
		if !yield(name) {
			return
		}
	}
}
