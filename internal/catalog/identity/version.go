package identity

import (
	"cmp"
	"strings"
	"time"
)

// compareVersions orders two versions of a product, the latest last.
func compareVersions(a, b *Candidate) int {
	return cmp.Or(compareStated(a, b), a.Updated.Compare(b.Updated))
}

// compareStated orders by kind, and then by the version keywords.
func compareStated(a, b *Candidate) int {
	return cmp.Or(compareKinds(a, b),
		natural(a.Version, b.Version), natural(a.Release, b.Release), natural(a.Revision, b.Revision))
}

// compareKinds puts what was made from a label after what was made from a row alone.
func compareKinds(a, b *Candidate) int {
	switch {
	case a.FromRow && !b.FromRow:
		return -1
	case b.FromRow && !a.FromRow:
		return 1
	}
	return 0
}

// sameObservation is how far two versions of one product may differ in their start.
const sameObservation = time.Hour

// observedApart reports whether two candidates are surely of different observations.
func observedApart(a, b *Candidate) bool {
	return !a.StandIn && !b.StandIn && a.Start.Sub(b.Start).Abs() > sameObservation
}

// CompareSources orders candidates by volume, path and delivery.
func CompareSources(a, b *Candidate) int {
	return cmp.Or(strings.Compare(a.Volume, b.Volume), strings.Compare(a.Path, b.Path), a.Delivery-b.Delivery)
}

// natural compares version texts as people read them: 02 is 2, V1.10 follows
// v1.9, and a leading V says nothing.
func natural(a, b string) int {
	a, b = bare(a), bare(b)
	for a != "" && b != "" {
		var x, y string
		x, a = nextToken(a)
		y, b = nextToken(b)
		if isDigit(x[0]) && isDigit(y[0]) {
			x, y = strings.TrimLeft(x, "0"), strings.TrimLeft(y, "0")
			if len(x) != len(y) {
				return len(x) - len(y)
			}
		}
		if order := strings.Compare(x, y); order != 0 {
			return order
		}
	}
	return len(a) - len(b)
}

// bare returns a version in lower case, without a "v" or "version" before its number.
func bare(version string) string {
	version = strings.ToLower(version)
	for _, prefix := range []string{"version", "v"} {
		rest, found := strings.CutPrefix(version, prefix)
		number := strings.TrimLeft(rest, " ._")
		if found && number != "" && isDigit(number[0]) {
			return number
		}
	}
	return version
}

// nextToken cuts a run of digits, or a run of anything else.
func nextToken(s string) (token, rest string) {
	end := 1
	for end < len(s) && isDigit(s[end]) == isDigit(s[0]) {
		end++
	}
	return s[:end], s[end:]
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
