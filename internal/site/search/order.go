package search

import (
	"cmp"
	"slices"
	"strings"
)

const day = 24 * 60 * 60 * 1000 // milliseconds

// A layout is an order of entries, and how it is cut into shards. Entries of
// different tiers never share a shard, so that one long observation or large
// footprint does not make a shard of small ones relevant to every search.
type layout struct {
	shardSize int // the usual one, in bytes
	rowSize   func(*entry) int
	tier      func(*entry) int
}

// rowOverhead is about what a row holds beside its stored texts.
const rowOverhead = 50

var (
	byTime  = layout{64 << 10, func(e *entry) int { return rowOverhead + int(e.facts) }, timeTier}
	byPlace = layout{12 << 10, func(e *entry) int { return rowOverhead + int(e.facts+e.shape) }, placeTier}
	ofCards = layout{12 << 10, func(e *entry) int { return int(e.card + e.shape) }, timeTier}
)

// cut divides sorted entries into shards. Where a shard ends depends on the key
// of its last entry, so a new product moves no boundary that is far from it.
func (l layout) cut(entries []*entry) (shards [][]*entry) {
	half := l.shardSize / 2
	first, size := 0, 0
	for i, e := range entries {
		size += l.rowSize(e)
		isChosen := size >= half && int(e.key%uint64(half)) < l.rowSize(e)
		endsTier := i+1 == len(entries) || l.tier(entries[i+1]) != l.tier(e)
		if isChosen || endsTier || size >= 2*l.shardSize {
			shards = append(shards, entries[first:i+1])
			first, size = i+1, 0
		}
	}
	return shards
}

// timeTier puts observations of up to a month first, and undated products last.
func timeTier(e *entry) int {
	switch {
	case !e.dated:
		return 2
	case e.stop-e.start > 31*day:
		return 1
	}
	return 0
}

func sortByTime(entries []*entry) {
	slices.SortFunc(entries, func(a, b *entry) int {
		if order := cmp.Or(timeTier(a)-timeTier(b), cmp.Compare(a.start, b.start)); order != 0 {
			return order
		}
		return cmp.Or(strings.Compare(a.id, b.id), cmp.Compare(a.key, b.key))
	})
}

// sizeClass is 0 up to 2 degrees, 1 up to 8, 2 up to 32 and 3 above.
func sizeClass(tenths int16) (class int) {
	for limit := int16(20); tenths > limit && class < 3; limit *= 4 {
		class++
	}
	return class
}

// placeTier puts small footprints first, and keeps strips apart from patches.
func placeTier(e *entry) int {
	width, height := sizeClass(e.box.East-e.box.West), sizeClass(e.box.North-e.box.South)
	return (width+height)*4 + width
}

// sortByPlace orders each tier along a curve that keeps neighbours together.
func sortByPlace(entries []*entry) {
	for _, e := range entries {
		x, y := (int(e.box.West)+int(e.box.East))/2+1800, (int(e.box.South)+int(e.box.North))/2+900
		e.place = uint64(placeTier(e))<<32 | uint64(hilbert(x, y))
	}
	slices.SortFunc(entries, func(a, b *entry) int {
		return cmp.Or(cmp.Compare(a.place, b.place), cmp.Compare(a.start, b.start), cmp.Compare(a.key, b.key))
	})
}

// hilbert returns how far along Hilbert's curve a cell of a square grid lies.
func hilbert(x, y int) (distance int) {
	const side = 4096
	for half := side / 2; half > 0; half /= 2 {
		isRight, isUp := x&half != 0, y&half != 0
		switch {
		case isUp && isRight:
			distance += 2 * half * half
		case isUp:
			distance += half * half
		case isRight:
			distance += 3 * half * half
			x, y = side-1-y, side-1-x
		default:
			x, y = y, x
		}
	}
	return distance
}
